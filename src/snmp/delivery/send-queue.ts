import { type Backlog, BacklogIndex, LAST_RANK, MARK } from './backlog-index.ts';

/**
 * What may pass the oldest notification. `worst`: each alarm's oldest, by the alarm's severity.
 * `present`: each alarm's latest, for a manager that keeps its list apart from its history.
 */
export type Overtaking = 'none' | 'worst' | 'present';

/** So many new changes of one severity go before the old ones; more at once are a backlog. */
const MOST_FRESH = 32;
/** The manager holds on its disk what has overtaken. */
export const MOST_AHEAD = 100_000;

class Fifo {
  #items: number[] = [];
  #at = 0;

  get size(): number {
    return this.#items.length - this.#at;
  }

  get first(): number {
    return this.#items[this.#at] ?? Infinity;
  }

  push(item: number): void {
    this.#items.push(item);
  }

  shift(): number {
    const item = this.#items[this.#at++] as number;
    if (2 * this.#at >= this.#items.length) {
      this.#items = this.#items.slice(this.#at);
      this.#at = 0;
    }
    return item;
  }
}

/** Chooses the positions that go next. What is taken is not offered again until `reset`. */
export class SendQueue {
  readonly #backlog: Backlog;
  readonly #index: BacklogIndex;
  #overtaking: Overtaking = 'none';
  /** The manager sorts by number, so a change need not wait until the one before is confirmed. */
  #reorders = false;
  /** For each rank the fresh and then the old. They are checked when they come up. */
  #candidates: Fifo[] = [];
  /** Of each `listRebuilt` that voids the list: to most managers nothing may cross it. */
  #fences: number[] = [];
  /** Nothing before it waits. */
  #next = 1;

  constructor(backlog: Backlog) {
    this.#backlog = backlog;
    this.#index = new BacklogIndex(backlog);
  }

  /** Call before taking. With `live`, what was appended since counts as fresh. True if a critical is among it. */
  update(live: boolean): boolean {
    const index = this.#index;
    const known = index.last > 0;
    const from = index.update();
    const fresh = live && known && index.last - from < MOST_FRESH;
    let critical = false;
    for (let position = from; position <= index.last; position++) {
      const lane = index.laneAt(position);
      critical ||= lane?.last === position && index.rankAt(position) === 0;
      // An earlier run may have sent it ahead.
      if (lane && !known && index.rankAt(position) < LAST_RANK) lane.exposed = true;
      this.#consider(position, fresh);
    }
    for (const fifo of this.#candidates) while (fifo.first < index.first) fifo.shift();
    return critical;
  }

  /** Everything waits again, but for what the manager `keeps` holding. */
  reset(overtaking: Overtaking, reorders: boolean, keeps: boolean): void {
    const index = this.#index;
    this.update(false);
    this.#overtaking = overtaking;
    this.#reorders = reorders;
    this.#candidates = [];
    this.#fences = [];
    this.#next = index.first;
    index.unmarkAll(keeps ? MARK.taken : MARK.taken | MARK.held);
    for (let position = index.first; position <= index.last; position++)
      this.#consider(position, false);
  }

  /** The manager has stored it, and waits for earlier ones. */
  hold(position: number): void {
    this.#index.mark(position, MARK.held);
  }

  /** Whether it needs no more sending. A manager that asks for what it held has lost it. */
  isSettled(position: number): boolean {
    if (this.#backlog.isConfirmed(position)) return true;
    return position > this.#backlog.confirmedThrough + 1 && this.#index.has(position, MARK.held);
  }

  /** Whether no earlier notification about its alarm is unconfirmed. */
  isFirstOfAlarm(position: number): boolean {
    const lane = this.#index.laneAt(position);
    return !lane || this.#index.headOf(lane) === position;
  }

  isOutdated(position: number): boolean {
    return this.#overtaking === 'present' && this.#index.nextInLane(position) !== 0;
  }

  /** Whether something new waits that may overtake. */
  get hasFresh(): boolean {
    for (let at = 0; at < this.#candidates.length; at += 2) if (this.#peek(at)) return true;
    return false;
  }

  /** The oldest position that waits, or 0. */
  get oldest(): number {
    const index = this.#index;
    this.#next = Math.max(this.#next, index.first);
    while (this.#next <= index.last && !this.#waits(this.#next)) this.#next++;
    return this.#next <= index.last ? this.#next : 0;
  }

  /** Takes the most urgent position that may overtake and lies at or before `limit`; 0 if none. */
  takeUrgent(limit: number, onlyFresh = false): number {
    if (this.#index.ahead >= MOST_AHEAD) return 0;
    while (this.#fences[0] !== undefined && !this.#waits(this.#fences[0])) this.#fences.shift();
    const bound = Math.min(limit, (this.#fences[0] ?? Infinity) - 1);
    for (let at = 0; at < this.#candidates.length; at += onlyFresh ? 2 : 1) {
      const position = this.#peek(at);
      if (position === 0 || position > bound) continue;
      this.#candidates[at]?.shift();
      if (this.#overtaking === 'present') this.#index.mark(position, MARK.ahead);
      return this.take(position);
    }
    return 0;
  }

  take(position: number): number {
    this.#index.mark(position, MARK.taken);
    if (this.#overtaking === 'worst' && this.#reorders)
      this.#offer(this.#index.nextInLane(position), false);
    return position;
  }

  /** It leaves now, and `shown` unless it is marked as outdated. Returns whether it left before. */
  sending(position: number, shown: boolean): boolean {
    const index = this.#index;
    const before = index.has(position, MARK.sentBefore);
    index.mark(position, MARK.sentBefore);
    const lane = shown ? index.laneAt(position) : undefined;
    if (lane && !lane.exposed) {
      lane.exposed = true;
      if (this.#overtaking === 'present' && lane.last !== position) this.#offer(lane.last, false);
    }
    return before;
  }

  /** It is confirmed, so the next about its alarm may go. Call it before `update`. */
  release(position: number): void {
    if (this.#overtaking !== 'worst' || position < this.#index.first) return;
    const lane = this.#index.laneAt(position);
    if (lane) this.#offer(this.#index.headOf(lane), false);
  }

  #waits(position: number): boolean {
    if (position < this.#index.first || this.#index.has(position, MARK.taken | MARK.held))
      return false;
    return !this.#backlog.isConfirmed(position);
  }

  #consider(position: number, fresh: boolean): void {
    const index = this.#index;
    const lane = index.laneAt(position);
    if (this.#overtaking === 'present') {
      if (lane?.last === position) this.#offer(position, fresh);
    } else if (this.#overtaking === 'worst') {
      if (index.has(position, MARK.voids)) this.#fences.push(position);
      else if (!lane) this.#offer(position, fresh);
      else if (lane.last === position) {
        // The alarm's rank may have changed with it.
        let first = index.headOf(lane);
        while (this.#reorders && first !== 0 && !this.#waits(first))
          first = index.nextInLane(first);
        this.#offer(first, fresh);
      }
    }
  }

  #offer(position: number, fresh: boolean): void {
    if (position === 0) return;
    if (this.#candidates.length === 0)
      this.#candidates = Array.from({ length: 2 * (LAST_RANK + 1) }, () => new Fifo());
    const at = 2 * this.#index.rankAt(position);
    const [recent, old] = [this.#candidates[at] as Fifo, this.#candidates[at + 1] as Fifo];
    (fresh ? recent : old).push(position);
    if (recent.size > MOST_FRESH) old.push(recent.shift());
  }

  /** The first candidate of a list that is still one, or 0. */
  #peek(at: number): number {
    const index = this.#index;
    for (const fifo = this.#candidates[at] as Fifo; fifo.size > 0; ) {
      const position = fifo.first;
      const lane = position < index.first ? undefined : index.laneAt(position);
      // A clear is urgent only if the manager may know the alarm.
      const wanted =
        this.#overtaking === 'worst' ||
        (lane?.last === position && (lane.exposed || index.rankAt(position) < LAST_RANK));
      if (wanted && this.#waits(position)) return position;
      fifo.shift();
      if (lane && this.#backlog.isConfirmed(position)) this.release(position);
    }
    return 0;
  }
}
