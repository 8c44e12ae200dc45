import { GATEWAY_SOURCE } from '../model/alarm.ts';
import type { Timer } from '../model/clock.ts';
import type { Match } from '../model/match.ts';
import { SEVERITIES } from '../model/severity.ts';
import type { Job, StoredMap, Transaction } from '../model/storage.ts';
import type { SummarySettings } from './config.ts';
import type { AlarmList } from './list.ts';
import { objectName } from './object-name.ts';
import type { Views } from './views.ts';

const OBJECT_BYTES = 880;

/** Sends each configured summary as an event. Its rhythm survives restarts and reloads. */
export class Summaries {
  readonly #list: AlarmList;
  readonly #views: Views;
  readonly #commit: (job: Job<void>) => void;
  /** The steady time at which each summary's present period began. */
  readonly #since: StoredMap<number>;
  #timer: Timer | undefined;
  #running = false;

  constructor(list: AlarmList, views: Views, commit: (job: Job<void>) => void) {
    this.#list = list;
    this.#views = views;
    this.#commit = commit;
    this.#since = list.context.journal.map('alarms.summaries');
  }

  /** Also takes over a new configuration. */
  start(): void {
    this.#running = true;
    this.#commit((tx) => this.#sendDue(tx));
  }

  stop(): void {
    this.#running = false;
    this.#timer?.cancel();
  }

  #sendDue(tx: Transaction): void {
    const { config, journal, clock } = this.#list.context;
    const { summaries } = config.alarms;
    const now = journal.steady();
    for (const [name] of [...this.#since.entries()]) {
      if (!summaries.some((summary) => summary.name === name)) this.#since.delete(tx, name);
    }
    let next = Infinity;
    for (const summary of summaries) {
      let since = this.#since.get(summary.name);
      if (since === undefined || now >= since + summary.every) {
        if (since !== undefined) this.#send(tx, summary);
        since = now - ((now - (since ?? now)) % summary.every);
        this.#since.set(tx, summary.name, since);
      }
      next = Math.min(next, since + summary.every);
    }
    tx.afterCommit(() => {
      this.#timer?.cancel();
      if (!this.#running || next === Infinity) return;
      this.#timer = clock.after(next - journal.steady(), () => this.start());
    });
  }

  /** As many as fit into an event's text, worst first. */
  #objectsOf(match: Match): string {
    const objects = this.#views.objects(match);
    let text = '';
    for (const [at, { source, resource, alarms }] of objects.entries()) {
      const faults = alarms.map(({ severity, type }) => `${severity} ${type}`);
      const next = `${text}; ${objectName(source, resource)}: ${faults.join(', ')}`;
      if (Buffer.byteLength(next) > OBJECT_BYTES) return `${text}; and ${objects.length - at} more`;
      text = next;
    }
    return text;
  }

  #send(tx: Transaction, { name, match, objects }: SummarySettings): void {
    const { active, severities } = this.#views.summary(match);
    const counts = SEVERITIES.map((severity) => `${severities[severity]} ${severity}`);
    this.#list.event(
      tx,
      {
        source: GATEWAY_SOURCE,
        resource: name,
        type: 'alarm-summary',
        qualifier: '',
        severity: 'indeterminate',
        eventType: 'other',
        probableCause: 'other',
        text: `${active} active: ${counts.join(', ')}${objects ? this.#objectsOf(match) : ''}`,
      },
      { time: this.#list.context.clock.now() },
    );
  }
}
