import type { Feed } from '../../model/feed.ts';
import { SEVERITIES } from '../../model/severity.ts';

export type Backlog = Pick<
  Feed,
  'last' | 'confirmedThrough' | 'isConfirmed' | 'read' | 'outline'
> & { readonly reported: Pick<Feed['reported'], 'get'> };

/** One alarm's unconfirmed notifications. */
export interface Lane {
  readonly alarmId: number;
  /** The oldest that may be unconfirmed. */
  head: number;
  last: number;
  /** The manager may be listing the alarm as active. */
  exposed: boolean;
}

/** What is known of an entry, as bits. The lowest three are the rank of an event. */
export const MARK = { taken: 8, held: 16, sentBefore: 32, voids: 64, ahead: 128 } as const;

/** Ranks go from 0, the worst severity, to this, which is for cleared alarms. */
export const LAST_RANK = SEVERITIES.length;
const PAGE = 4096;
const LEAST_ROOM = 16;

/** Which alarm each unconfirmed entry is about, in nine bytes an entry. The entries stay on disk. */
export class BacklogIndex {
  /** The positions that it covers. */
  first = 1;
  last = 0;
  /** How many entries have the mark `ahead`. */
  ahead = 0;
  readonly #backlog: Backlog;
  readonly #lanes = new Map<number, Lane>();
  /** The position at index 0 of the arrays. */
  #base = 1;
  #marks = new Uint8Array(LEAST_ROOM);
  #alarmIds = new Uint32Array(LEAST_ROOM);
  /** The distance to the next entry about the same alarm, or 0. */
  #links = new Uint32Array(LEAST_ROOM);

  constructor(backlog: Backlog) {
    this.#backlog = backlog;
  }

  /** Forgets what is confirmed and takes in what was appended. Returns the first new position. */
  update(): number {
    const backlog = this.#backlog;
    const { confirmedThrough } = backlog;
    for (const end = Math.min(confirmedThrough, this.last); this.first <= end; this.first++) {
      const lane = this.laneAt(this.first);
      if (lane?.last === this.first) this.#lanes.delete(lane.alarmId);
      else if (lane?.head === this.first) lane.head = this.#after(this.first);
      if (this.has(this.first, MARK.ahead)) this.ahead--;
    }
    if (confirmedThrough > this.last)
      [this.first, this.last] = [confirmedThrough + 1, confirmedThrough];
    const from = this.last + 1;
    this.#makeRoom(backlog.last);
    while (this.last < backlog.last) {
      const page = backlog.outline(this.last + 1, PAGE);
      if (page.length === 0) break;
      for (const entry of page) this.#add(entry);
    }
    return from;
  }

  has(position: number, marks: number): boolean {
    return ((this.#marks[position - this.#base] ?? 0) & marks) !== 0;
  }

  mark(position: number, marks: number): void {
    if (position < this.first || position > this.last) return;
    if (marks & MARK.ahead && !this.has(position, MARK.ahead)) this.ahead++;
    (this.#marks[position - this.#base] as number) |= marks;
  }

  unmarkAll(marks: number): void {
    for (let at = this.first - this.#base; at <= this.last - this.#base; at++)
      (this.#marks[at] as number) &= ~marks;
  }

  /** Undefined for what is about no alarm. */
  laneAt(position: number): Lane | undefined {
    return this.#lanes.get(this.#alarmIds[position - this.#base] ?? 0);
  }

  /** The lane's oldest unconfirmed position, or 0. */
  headOf(lane: Lane): number {
    while (this.#backlog.isConfirmed(lane.head)) {
      if (lane.head === lane.last) return 0;
      lane.head = this.#after(lane.head);
    }
    return lane.head;
  }

  /** The next position about the same alarm, or 0. */
  nextInLane(position: number): number {
    return this.#links[position - this.#base] ? this.#after(position) : 0;
  }

  /** By the alarm's present severity, since all of its history stands between it and the manager. */
  rankAt(position: number): number {
    const alarmId = this.#alarmIds[position - this.#base] ?? 0;
    if (alarmId === 0) return (this.#marks[position - this.#base] ?? 0) & 7;
    const alarm = this.#backlog.reported.get(alarmId);
    return alarm ? SEVERITIES.indexOf(alarm.severity) : LAST_RANK;
  }

  #after(position: number): number {
    return position + (this.#links[position - this.#base] ?? 0);
  }

  #add({ alarmId, raises, voids, severity }: ReturnType<Backlog['outline']>[number]): void {
    const position = ++this.last;
    const at = position - this.#base;
    const rank = severity ? Math.max(0, SEVERITIES.indexOf(severity)) : 0;
    this.#marks[at] = voids ? MARK.voids : rank;
    this.#alarmIds[at] = alarmId;
    this.#links[at] = 0;
    if (alarmId === 0) return;
    const lane = this.#lanes.get(alarmId);
    if (lane) {
      this.#links[lane.last - this.#base] = position - lane.last;
      lane.last = position;
    } else this.#lanes.set(alarmId, { alarmId, head: position, last: position, exposed: !raises });
  }

  #makeRoom(last: number): void {
    const needed = last - this.first + 1;
    const room = this.#marks.length;
    if (last - this.#base < room && (room <= PAGE || needed > room / 8)) return;
    const [from, to] = [this.first - this.#base, this.last + 1 - this.#base];
    const size = Math.max(LEAST_ROOM, Math.ceil(needed * 1.5));
    const moved = <T extends Uint8Array | Uint32Array>(old: T, fresh: T): T => {
      fresh.set(old.subarray(from, to));
      return fresh;
    };
    this.#marks = moved(this.#marks, new Uint8Array(size));
    this.#alarmIds = moved(this.#alarmIds, new Uint32Array(size));
    this.#links = moved(this.#links, new Uint32Array(size));
    this.#base = this.first;
  }
}
