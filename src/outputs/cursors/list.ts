import { randomUUID } from 'node:crypto';
import { every, type Timer } from '../../model/clock.ts';
import type { PublishedAlarm, PublishedNotification } from '../../model/published.ts';
import { SEVERITIES } from '../../model/severity.ts';
import { timestamp } from '../../model/text.ts';
import { allOf, type Page } from '../cursor.ts';
import type { AlarmChange } from '../output.ts';
import { alarmKey, rootsFirst } from '../selection.ts';
import { EndedAlarms } from './ended-alarms.ts';
import { alarmIn } from './restate.ts';
import { SiteRecords } from './site-records.ts';
import { SitesToCheck } from './sites-to-check.ts';
import { type CursorParts, mapName, type OutputCursor, resume, storeProgress } from './state.ts';

interface ListRecord extends AlarmChange {
  /** The receiver has confirmed this state. `told` and `offered` are then left out. */
  readonly settled?: true;
}

const PAGE = 2000;
const SITES_AT_ONCE = 200;
// Comparing a site's whole list after each commit of a storm would slow the storm's delivery.
const LOOK_EVERY = 200;
/** With this many changes unsent, events and short alarms wait in the history. */
const MOST_PENDING = 10_000;

function differs(a: PublishedAlarm, b: PublishedAlarm): boolean {
  return (['severity', 'text', 'operatorState', 'source', 'qualifier'] as const).some(
    (field) => a[field] !== b[field],
  );
}

function changeIn(record: ListRecord): AlarmChange {
  return record.settled ? { ...record, told: record.alarm, offered: [record.alarm] } : record;
}

/**
 * Gives an output the difference between the list and what its receiver was last told, so that an
 * outage is followed by the present and not by a replay. The history adds only what the list never
 * showed: events, and alarms that came and went. A change is stored before it is offered,
 * unless the disk fails.
 */
export class ListCursor implements OutputCursor<AlarmChange> {
  readonly #parts: CursorParts;
  readonly #records: SiteRecords<ListRecord>;
  readonly #toCheck: SitesToCheck;
  /** What the receiver has yet to confirm, with the rank of its severity. */
  readonly #pending = new Map<string, number>();
  readonly #toRepeat = new Set<string>();
  /** From the history, until their site is checked. */
  readonly #heard = new Map<string, Map<string, Partial<Pick<AlarmChange, 'alarm' | 'ending'>>>>();
  readonly #ended: EndedAlarms;
  /** The keys of the alarms that wait in the selection, by site. */
  readonly #waiting = new Map<string, string[]>();
  readonly #stops: (() => void)[];
  /** The sites that the present round has yet to check. */
  #round: string[] = [];
  #through: number;
  #delivered: number;
  #lookedAt = -Infinity;
  #lookSoon: Timer | undefined;

  constructor(parts: CursorParts, repeatEvery: number | undefined) {
    const { store, key, clock, selection, list, upstream } = parts;
    this.#parts = parts;
    this.#ended = new EndedAlarms(clock);
    this.#records = new SiteRecords(store.map(mapName('list', key)));
    resume(parts);
    this.#through = this.#delivered = upstream.position;
    for (const [each, record] of this.#records.all()) if (!record.settled) this.#note(each, record);
    const sites = (): string[] => [...list.siteNames(), ...this.#records.sites()];
    this.#toCheck = new SitesToCheck(clock, selection, sites);
    this.#stops = [list.onListChange((site) => this.#toCheck.add(site))];
    if (repeatEvery === undefined) return;
    const repeat = (): void => {
      for (const [each, { settled }] of this.#records.all()) if (settled) this.#toRepeat.add(each);
      this.#toCheck.changed.emit();
    };
    repeat();
    this.#stops.push(every(clock, repeatEvery, repeat).cancel);
  }

  get position(): number {
    return this.#delivered;
  }

  get backlog(): number {
    return this.#pending.size + this.#parts.upstream.backlog;
  }

  get missed(): number {
    return this.#parts.upstream.missed;
  }

  async next(limit: number): Promise<Page<AlarmChange> | undefined> {
    const more = this.#look();
    await this.#store();
    // A first message should hold every site's news, not those that were checked first.
    if (more) return { items: [], confirm: (): void => {} };
    const worstFirst = SEVERITIES.map((): string[] => []);
    for (const [key, rank] of this.#pending) worstFirst[rank]?.push(key);
    const keys = worstFirst.flatMap((own) => own.slice(0, limit)).slice(0, limit);
    for (const key of this.#toRepeat) {
      if (keys.length === limit) break;
      keys.push(key);
    }
    if (keys.length === 0) {
      if (this.#toCheck.size === 0) this.#delivered = this.#through;
      return undefined;
    }
    const items = keys.map((key) => changeIn(this.#records.get(key) as ListRecord));
    return { items, confirm: (): Promise<void> => this.#confirm(keys) };
  }

  onChange(listener: () => void): () => void {
    return allOf(this.#parts.upstream.onChange(listener), this.#toCheck.changed.add(listener));
  }

  held(): AlarmChange[] {
    return this.#records.all().map(([, record]) => changeIn(record));
  }

  close(): void {
    for (const stop of this.#stops) stop();
    this.#lookSoon?.cancel();
    this.#toCheck.close();
  }

  /** Does one step of a round, and returns whether the round goes on. */
  #look(): boolean {
    const { clock, upstream } = this.#parts;
    if (this.#round.length === 0) {
      const mayRead = this.#pending.size < MOST_PENDING && upstream.backlog > 0;
      if (!mayRead && this.#toCheck.size === 0) return false;
      const early = this.#lookedAt + LOOK_EVERY - clock.monotonic();
      if (early > 0) {
        this.#lookIn(early);
        return false;
      }
      const page = mayRead ? upstream.next(PAGE) : undefined;
      for (const { notification } of page?.items ?? []) this.#hear(notification);
      this.#through = page?.through ?? this.#through;
      this.#round = this.#toCheck.take(Infinity);
    }
    for (const site of this.#round.splice(0, SITES_AT_ONCE)) this.#check(site);
    if (this.#round.length > 0) return true;
    const isBehind = this.#through < upstream.position + upstream.backlog;
    if (isBehind) this.#lookIn(0);
    else this.#lookedAt = clock.monotonic();
    return false;
  }

  #lookIn(ms: number): void {
    this.#lookSoon?.cancel();
    this.#lookSoon = this.#parts.clock.after(Math.ceil(ms), () => this.#toCheck.changed.emit());
  }

  #hear(notification: PublishedNotification): void {
    const { site, alarmId, kind, time, text, severity } = notification;
    const { selection } = this.#parts;
    if (kind === 'listRebuilt' || kind === 'operatorState') return;
    const alarm = alarmIn(notification);
    const wanted = !selection.settings.after && selection.fits(alarm) && selection.isOpen(time);
    if (alarmId === 0) {
      const id = notification.id ?? String(notification.seq);
      if (wanted) this.#note(`${site}/event/${id}`, { id, state: 'event', alarm, offered: [] });
      return;
    }
    const key = alarmKey(alarm, alarmId);
    const heard = this.#heard.get(site) ?? new Map();
    this.#heard.set(site, heard);
    if (severity === 'cleared') {
      heard.set(key, { ...heard.get(key), ending: { time, text } });
    } else {
      const isConsequence = selection.settings.rootCausesOnly && alarm.rootCause !== undefined;
      const isNews = this.#ended.isNews(key, alarm.raisedAt);
      heard.set(key, { alarm: wanted && isNews && !isConsequence ? alarm : heard.get(key)?.alarm });
    }
    this.#toCheck.add(site);
  }

  #check(site: string): void {
    const { list, selection } = this.#parts;
    const active = new Set<string>();
    const sent = new Set<number>();
    const waiting: string[] = [];
    const isOpen = selection.isOpen();
    let again = Infinity;
    for (const alarm of rootsFirst(list.alarmsOf(site))) {
      const key = alarmKey(alarm, alarm.id);
      const record = this.#records.get(key);
      active.add(key);
      if (record?.state !== 'active') {
        const delay = selection.delayOf(key, alarm, sent.has(alarm.rootCause ?? 0));
        waiting.push(key);
        if (delay > 0) again = Math.min(again, delay);
        if (delay > 0 || !isOpen) continue;
      }
      sent.add(alarm.id);
      if (record?.state === 'active' && !(isOpen && differs(record.alarm, alarm))) continue;
      const { told, offered = [] } = record ? changeIn(record) : {};
      const others = offered.filter(
        (each) => each.severity !== alarm.severity || each.source !== alarm.source,
      );
      this.#note(key, {
        id: randomUUID(),
        state: 'active',
        alarm,
        told,
        offered: [...others, alarm],
      });
    }
    for (const key of this.#waiting.get(site) ?? []) {
      if (!active.has(key) || this.#records.get(key)?.state === 'active') selection.forget(key);
    }
    if (waiting.length > 0) this.#waiting.set(site, waiting);
    else this.#waiting.delete(site);
    this.#toCheck.addIn(site, again);
    this.#endMissing(site, active);
  }

  /** Ends what the receiver has and the list has not, and tells of what came and went unseen. */
  #endMissing(site: string, active: ReadonlySet<string>): void {
    const heard = this.#heard.get(site);
    for (const [key, record] of this.#records.of(site)) {
      if (record.state !== 'active' || active.has(key)) continue;
      this.#end(key, changeIn(record), heard?.get(key)?.ending);
    }
    for (const [key, { alarm, ending }] of heard ?? []) {
      const isUnseen = alarm && !active.has(key) && !this.#records.get(key);
      // The list hides a state that the site has said is outdated. What follows may be no clear.
      const isOpenEnded =
        isUnseen && !ending && this.#lastOf(key, alarm)?.changedAt === alarm.changedAt;
      if (isOpenEnded) continue;
      if (isUnseen) this.#end(key, { alarm, offered: [] }, ending);
      heard?.delete(key);
    }
    if (heard?.size === 0) this.#heard.delete(site);
  }

  /** The list's last word on an alarm that is not active. */
  #lastOf(key: string, { site, id }: PublishedAlarm): PublishedAlarm | undefined {
    const last = this.#parts.list.clearedAlarm?.(site, id);
    return last && alarmKey(last, id) === key ? last : undefined;
  }

  #end(
    key: string,
    { alarm, told, offered }: Pick<AlarmChange, 'alarm' | 'told' | 'offered'>,
    heard: AlarmChange['ending'],
  ): void {
    // After a site's outage the list has the last clear long before the history gets there.
    const last = this.#lastOf(key, alarm);
    const ending = last
      ? { time: last.changedAt, text: last.text }
      : (heard ?? { time: timestamp(this.#parts.clock.now()) });
    this.#note(key, { id: randomUUID(), state: 'cleared', alarm, told, offered, ending });
    this.#ended.add(key, (last ?? alarm).raisedAt);
  }

  #note(key: string, record: ListRecord): void {
    this.#records.set(key, record);
    this.#pending.set(key, SEVERITIES.indexOf(record.alarm.severity));
    this.#toRepeat.delete(key);
  }

  async #store(flush = true): Promise<void> {
    const { store, storeId, upstream } = this.#parts;
    const through = this.#round.length > 0 ? upstream.position : this.#through;
    if (!this.#records.isWritten) {
      const progress = { through, storeId, waiting: this.#pending.size };
      try {
        await store[flush ? 'attempt' : 'attemptUnflushed']((tx) => {
          this.#records.write(tx);
          storeProgress(tx, this.#parts, progress);
        });
      } catch (error) {
        // Silence would leave people untold and let alerts expire. The list stands still while the
        // disk fails, so after a crash the same differences are found again.
        if (store.failure) return;
        throw error;
      }
    }
    if (through > upstream.position) upstream.moveTo(through);
  }

  async #confirm(keys: readonly string[]): Promise<void> {
    for (const key of keys) {
      this.#toRepeat.delete(key);
      if (!this.#pending.delete(key)) continue;
      const { id, state, alarm } = this.#records.get(key) as ListRecord;
      const settled = { id, state, alarm, offered: [], settled: true } as const;
      this.#records.set(key, state === 'active' ? settled : undefined);
    }
    if (this.#pending.size === 0 && this.#toCheck.size === 0) this.#delivered = this.#through;
    await this.#store(false);
  }
}
