import { FIRST_ORDER } from '../model/notification-id.ts';
import type { Transaction } from '../model/storage.ts';
import type { AlarmTable } from './alarm-table.ts';
import type { Content } from './notification.ts';
import { type Box, boxOf, type Site } from './site.ts';
import type { Stream } from './stream.ts';

/** Events that are remembered one by one: in case a second path appears, and while there is one. */
const EVENTS = { onePath: 16, twoPaths: 2048 };
const MOST_UNMATCHED = 20_000;

/** An event with this order is emitted. */
export function noteEvent(box: Box, order: number, paths: readonly Stream[]): void {
  const events = [...box.events, order];
  if (order < (box.events.at(-1) ?? 0)) events.sort((a, b) => a - b);
  if (paths.length < 2) {
    box.events = events.slice(-EVENTS.onePath);
    return;
  }
  const passed = Math.min(...paths.map((path) => path.order));
  box.events = events
    .slice(
      Math.max(
        0,
        events.findLastIndex((each) => each <= passed),
      ),
    )
    .slice(-EVENTS.twoPaths);
}

/** Tells which of a box's notifications another of its paths has brought already. */
export class Twins {
  readonly #alarms: AlarmTable;
  /** For notifications without an order: which path is ahead with each content, and by how many. */
  readonly #unmatched = new Map<string, { managerIndex: number; count: number }>();

  constructor(alarms: AlarmTable) {
    this.#alarms = alarms;
  }

  /** Call once for each notification of a box with several paths, in the order of its path. */
  isRepeat(
    tx: Transaction,
    site: Site,
    stream: Stream,
    content: Content,
    version: number,
  ): boolean {
    if (version < FIRST_ORDER) return this.#matches(tx, site, stream, content);
    if (content.alarmId === 0) {
      const { events } = boxOf(site, stream);
      return version <= (events[0] ?? 0) || events.includes(version);
    }
    const row = this.#alarms.row(site, content.alarmId);
    if (!row) return false;
    if (version <= row.emitted) return true;
    // A path that is new, or that has dropped a backlog, states the alarms again under new ids.
    if (content.kind === 'cleared') return row.emitted > 0 && !row.emittedActive;
    const same = row.severity === content.severity && row.raisedAt === content.raisedAt;
    return content.kind === 'raised' && row.emittedActive === 1 && same && row.position !== version;
  }

  #matches(
    tx: Transaction,
    site: Site,
    { managerIndex, joinedAt }: Stream,
    content: Content,
  ): boolean {
    const { kind, alarmId, time, severity, resource, text } = content;
    const key = [site.id, kind, alarmId, time, severity, resource, text].join(' ');
    const before = this.#unmatched.get(key);
    const repeat = before !== undefined && before.managerIndex !== managerIndex;
    if (!repeat && time <= joinedAt) return true;
    const set = (entry: typeof before): void => {
      if (entry?.count) this.#unmatched.set(key, entry);
      else this.#unmatched.delete(key);
    };
    set(
      repeat
        ? { ...before, count: before.count - 1 }
        : { managerIndex, count: (before?.count ?? 0) + 1 },
    );
    tx.onRollback(() => set(before));
    if (this.#unmatched.size > MOST_UNMATCHED)
      this.#unmatched.delete(this.#unmatched.keys().next().value as string);
    return repeat;
  }
}
