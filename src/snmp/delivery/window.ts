import type { Feed, FeedEntry } from '../../model/feed.ts';
import { RoundTrip } from './round-trip.ts';

export type Backlog = Pick<Feed, 'last' | 'confirmedThrough' | 'isConfirmed' | 'read'>;

export interface WindowSettings {
  window: number;
  reorders: boolean;
  timeout: number;
  tries: number;
  probe: number | null;
}

/** A trap that was sent and is not confirmed. */
export interface Flight {
  readonly entry: FeedEntry;
  /** Copies so far, with the one that is due now. */
  readonly sends: number;
}

interface OpenFlight extends Flight {
  sends: number;
  /** 0 for what has no alarm. */
  alarmId: number;
  /** Sends since the manager last confirmed anything. */
  strikes: number;
  firstSentAt: number;
  /** Its latest copy's place among all sends. */
  serial: number;
  dueAt: number;
  /** Its timeout before back-off. */
  patience: number;
}

// Entries that wait for long outlive the young generation, which is small in a gateway.
const READ_AHEAD = 64;
// After resending, the process keeps this multiple of the time it took for reading the answers.
const REST = 4;
const LONGEST_REST = 2000;

/** How far sending may run ahead of the oldest unconfirmed trap; there it waits. */
export const LONGEST_SPAN = 65_536;

/**
 * Decides what to send to one manager, and when. It has no socket and no timer: after any news,
 * and at `deadline`, call `poll` and send what it returns. Times are monotonic ms.
 */
export class Window {
  readonly #backlog: Backlog;
  readonly #random: () => number;
  #settings: WindowSettings;
  #roundTrip: RoundTrip;
  /** Oldest first. A Map's outgrown tables would carry each flight into the old generation. */
  #flights: OpenFlight[] = [];
  #ahead: FeedEntry[] = [];
  #aheadAt = 0;
  /** The first position that was never sent. */
  #next = 1;
  #serial = 0;
  #idle = false;
  #unreachable = false;
  #probeAt = Infinity;
  #deadline = Infinity;
  #restUntil = -Infinity;

  constructor(backlog: Backlog, settings: WindowSettings, random: () => number = Math.random) {
    this.#backlog = backlog;
    this.#settings = settings;
    this.#random = random;
    this.#roundTrip = new RoundTrip(settings.timeout);
  }

  get idle(): boolean {
    return this.#idle;
  }

  /** Idle because nothing is confirmed, and not merely because the manager asked for it. */
  get unreachable(): boolean {
    return this.#unreachable;
  }

  get roundTrip(): number | undefined {
    return this.#roundTrip.smoothed;
  }

  /** When to poll again if nothing else happens. It holds from one poll to the next news. */
  get deadline(): number {
    return this.#idle ? this.#deadline : Math.max(this.#deadline, this.#restUntil);
  }

  /** The present timeout if the link has been losing packets. */
  get lossyTimeout(): number | undefined {
    return this.#roundTrip.lossy ? this.#roundTrip.timeout(0, 0) : undefined;
  }

  configure(settings: WindowSettings, now: number): void {
    if (settings.timeout !== this.#settings.timeout) {
      this.#roundTrip = new RoundTrip(settings.timeout);
    }
    this.#settings = settings;
    this.resume(now);
  }

  /** The manager has confirmed something, new or not, and the backlog shows it. */
  confirmed(now: number): void {
    let newest: OpenFlight | undefined;
    let clean: OpenFlight | undefined;
    const flights = this.#flights;
    this.#flights = [];
    for (const flight of flights) {
      if (!this.#backlog.isConfirmed(flight.entry.position)) {
        this.#flights.push(flight);
        continue;
      }
      this.#roundTrip.count(flight.sends > 1);
      newest = flight;
      if (flight.sends === 1) clean = flight;
    }
    if (clean) this.#roundTrip.sample(now - clean.firstSentAt);
    else if (newest) this.#roundTrip.sampleAmbiguous(newest.firstSentAt, now);
    this.resume(now);
    if (!clean) return;
    // What left after a trap that has only now been confirmed may be queued behind it.
    for (const flight of this.#flights) {
      if (flight.serial > clean.serial)
        flight.dueAt = Math.max(flight.dueAt, now + flight.patience);
    }
  }

  /** The manager is there: forget its silence, and the back-off that came of it. */
  resume(now: number): void {
    for (const flight of this.#flights) {
      flight.strikes = 0;
      flight.dueAt = this.#idle ? now : Math.min(flight.dueAt, now + flight.patience);
    }
    this.#idle = false;
    this.#unreachable = false;
  }

  /** Goes idle. */
  suspend(now: number): void {
    if (this.#idle) return;
    this.#idle = true;
    this.#probeAt = now + (this.#settings.probe ?? Infinity);
  }

  /** What to send now. */
  poll(now: number): Flight[] {
    // Retention moves confirmedThrough past what it drops.
    const { confirmedThrough } = this.#backlog;
    while ((this.#flights[0]?.entry.position ?? Infinity) <= confirmedThrough)
      this.#flights.shift();
    const due: OpenFlight[] = [];
    if (!this.#idle && now >= this.#restUntil) this.#findOverdue(now, due);
    if (this.#idle) return this.#probe(now);
    this.#admit(this.#settings.window, now, due);
    for (const flight of due) this.#launch(flight, now);
    this.#deadline = Infinity;
    for (const { dueAt } of this.#flights) this.#deadline = Math.min(this.#deadline, dueAt);
    return due;
  }

  /** Call after sending: reads the next entries while the manager is busy with these. */
  readAhead(): void {
    const from = (this.#ahead.at(-1)?.position ?? Infinity) + 1;
    const left = from - this.#next;
    if (this.#idle || left < 0 || left >= READ_AHEAD || from > this.#backlog.last) return;
    const kept = this.#ahead.slice(this.#aheadAt);
    this.#ahead = kept.concat(this.#backlog.read(from, READ_AHEAD));
    this.#aheadAt = 0;
  }

  /**
   * Sending what the last poll gave, copies among it, took from `began` until `now`. Where that is
   * longer than the timeout, all is overdue again at once, and no confirmation would ever be read.
   */
  resent(began: number, now: number): void {
    this.#restUntil = now + Math.min(REST * (now - began), LONGEST_REST);
  }

  #findOverdue(now: number, due: OpenFlight[]): void {
    for (const flight of this.#flights) {
      if (flight.dueAt > now) continue;
      due.push(flight);
      if (flight.strikes < this.#settings.tries) continue;
      this.suspend(now);
      this.#unreachable = true;
    }
  }

  #probe(now: number): Flight[] {
    let oldest: OpenFlight | undefined;
    if (now >= this.#probeAt) {
      this.#probeAt = now + (this.#settings.probe ?? Infinity);
      this.#admit(1, now, []);
      [oldest] = this.#flights;
    }
    this.#deadline = this.#probeAt;
    if (!oldest) return [];
    if (oldest.strikes >= this.#settings.tries) this.#unreachable = true;
    this.#launch(oldest, now);
    return [oldest];
  }

  #admit(room: number, now: number, due: OpenFlight[]): void {
    if (this.#flights.length >= room) return;
    let busy: Set<number> | undefined;
    for (let entry = this.#peek(); entry; entry = this.#peek()) {
      const { notification, position } = entry;
      if (position - this.#backlog.confirmedThrough > LONGEST_SPAN) return;
      const alarmId = 'alarm' in notification ? notification.alarm.id : 0;
      if (alarmId !== 0 && !this.#settings.reorders) {
        busy ??= new Set(this.#flights.map((flight) => flight.alarmId));
        if (busy.has(alarmId)) return;
        busy.add(alarmId);
      }
      const flight = {
        entry,
        alarmId,
        sends: 0,
        strikes: 0,
        firstSentAt: now,
        serial: 0,
        dueAt: now,
        patience: 0,
      };
      this.#flights.push(flight);
      due.push(flight);
      this.#next = position + 1;
      if (this.#flights.length >= room) return;
    }
  }

  /** The oldest entry that is neither sent nor confirmed. */
  #peek(): FeedEntry | undefined {
    const backlog = this.#backlog;
    this.#next = Math.max(this.#next, backlog.confirmedThrough + 1);
    for (; ; this.#aheadAt++) {
      if (this.#aheadAt >= this.#ahead.length) {
        this.#ahead = this.#next > backlog.last ? [] : backlog.read(this.#next, READ_AHEAD);
        this.#aheadAt = 0;
      }
      const entry = this.#ahead[this.#aheadAt];
      if (entry === undefined) return undefined;
      if (entry.position < this.#next) continue;
      if (!backlog.isConfirmed(entry.position)) return entry;
      this.#next = entry.position + 1;
    }
  }

  #launch(flight: OpenFlight, now: number): void {
    const chance = this.#random();
    flight.patience = this.#roundTrip.timeout(0, chance);
    flight.dueAt =
      now +
      (flight.strikes === 0 ? flight.patience : this.#roundTrip.timeout(flight.strikes, chance));
    flight.serial = ++this.#serial;
    flight.sends++;
    flight.strikes++;
  }
}
