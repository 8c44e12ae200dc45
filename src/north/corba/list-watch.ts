import { messageOf } from '../../model/errors.ts';
import { LINK_ALARM_TYPE } from '../../model/observation.ts';
import type { Job, StoredMap, Transaction } from '../../model/storage.ts';
import type { Agent } from './agent.ts';
import { listAdvice } from './reports.ts';
import type { Subscriptions } from './subscriptions.ts';

/**
 * Tells subscribers when part of the list may be out of date (x7) and when it is sound again (x6):
 * while a source is unreachable, and after the disk has failed. Returns how to stop.
 */
export function watchList(agent: Agent, subscriptions: Subscriptions): () => void {
  const { alarms, journal, clock } = agent.core;
  /** The sources that subscribers have been warned of. */
  const warned: StoredMap<true> = journal.map('corba.faulty');
  /** The source of each active link alarm. */
  const links = new Map<number, string>();
  let reviewing = false;

  const commit = (job: Job<void>): Promise<void> =>
    journal.commit(job).catch((error: unknown) => agent.log.debug(messageOf(error)));

  const advise = (tx: Transaction, faulty: boolean, source?: string): void => {
    const advice = listAdvice(faulty, clock.now(), source);
    for (const each of subscriptions.all()) {
      if (each.wants('alarms')) journal.feed(each.name)?.append(tx, advice);
    }
  };

  /** Each source whose state differs from what subscribers were told, and whether it is lost. */
  const news = (): [source: string, lost: boolean][] => {
    const lost = new Set(
      [...links].flatMap(([id, source]) => (alarms.isReported(id) ? source : [])),
    );
    const sources = new Set([...lost, ...[...warned.entries()].map(([source]) => source)]);
    return [...sources]
      .filter((source) => lost.has(source) !== warned.has(source))
      .map((source) => [source, lost.has(source)]);
  };

  const review = (): void => {
    if (reviewing || subscriptions.all().length === 0 || news().length === 0) return;
    reviewing = true;
    void commit((tx) => {
      reviewing = false;
      for (const [source, lost] of news()) {
        if (lost) warned.set(tx, source, true);
        else warned.delete(tx, source);
        advise(tx, lost, source);
      }
    });
  };

  const track = (id: number): void => {
    const alarm = alarms.active.get(id);
    if (alarm?.type === LINK_ALARM_TYPE) links.set(id, alarm.source);
    else links.delete(id);
  };

  for (const alarm of alarms.active.values()) track(alarm.id);
  review();
  const listeners = [
    alarms.onUpdate((ids) => {
      for (const id of ids) track(id);
      review();
    }),
    journal.onFailureChange(() => {
      if (!journal.failure) void commit((tx) => advise(tx, false));
    }),
  ];
  return (): void => {
    for (const stopListening of listeners) stopListening();
  };
}
