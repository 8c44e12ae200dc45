import { Allowance, TRAP_BYTES } from './allowance.ts';
import type { Backlog } from './backlog-index.ts';
import type { Flight, Holding, OpenFlight, WindowSettings } from './flight.ts';
import { type Bundler, type Cargo, Loader } from './loader.ts';
import { RoundTrip } from './round-trip.ts';
import { SendQueue } from './send-queue.ts';

// After resending, the process keeps this multiple of the time it took for reading the answers.
const REST = 4;
const LONGEST_REST = 2000;
/** In ms. After a longer silence another manager may have taken the place of one that takes bundles. */
const TRUSTED_FOR = 3000;
/** Single traps that go before the manager has shown again that it takes bundles. */
const WHILE_UNSURE = 4;
/** In ms: how exact `sentAt` is. */
const TICK = 10;
const SCOUTS = 2;
const BUNDLE_OVERHEAD = 280;

/** How far single traps may run ahead of the oldest unconfirmed one; there sending waits. */
export const LONGEST_SPAN = 65_536;

/**
 * Decides what to send to one manager, and when. It has no socket and no timer: after any news,
 * and at `deadline`, call `poll` and send what it returns. Times are monotonic ms.
 */
export class Window {
  readonly #backlog: Backlog;
  readonly #random: () => number;
  readonly #queue: SendQueue;
  readonly #loader: Loader;
  #settings: WindowSettings;
  #roundTrip: RoundTrip;
  #allowance = new Allowance();
  /** Oldest first. A Map's outgrown tables would carry each flight into the old generation. */
  #flights: OpenFlight[] = [];
  /** Single traps that were taken back into the queue. An answer to one may be to its old copy. */
  #abandoned: number[] = [];
  /** Set while the manager is one that takes bundles. */
  #managerRun: number | undefined;
  #heardAt = -Infinity;
  #unsure = false;
  #serial = 0;
  /** Every send up to this one has arrived or is lost. */
  #answered = 0;
  #idle = false;
  #unreachable = false;
  #probeAt = Infinity;
  #earlyProbeAt = Infinity;
  #deadline = Infinity;
  #restUntil = -Infinity;

  constructor(
    backlog: Backlog,
    settings: WindowSettings,
    bundler: () => Bundler,
    random: () => number = Math.random,
  ) {
    this.#backlog = backlog;
    this.#settings = settings;
    this.#random = random;
    this.#roundTrip = new RoundTrip(settings.timeout);
    this.#queue = new SendQueue(backlog);
    this.#loader = new Loader(backlog, this.#queue, bundler);
    this.#startOver(false);
  }

  get idle(): boolean {
    return this.#idle;
  }

  /** Idle because nothing is confirmed, and not merely because the manager asked for it. */
  get unreachable(): boolean {
    return this.#unreachable;
  }

  /** Whether the manager that was last heard takes bundles. */
  get bundles(): boolean {
    return this.#managerRun !== undefined;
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

  /** The new settings may name another manager. */
  configure(settings: WindowSettings, now: number): void {
    if (settings.timeout !== this.#settings.timeout) {
      this.#roundTrip = new RoundTrip(settings.timeout);
    }
    this.#settings = settings;
    this.#managerRun = undefined;
    this.#allowance = new Allowance();
    this.#startOver(false);
    this.resume(now);
  }

  /** The manager has confirmed something, new or not, and the backlog shows it. */
  confirmed(now: number, holding?: Holding): void {
    const another = holding?.managerRun !== this.#managerRun;
    const plain = this.#managerRun === undefined;
    this.#managerRun = holding?.managerRun;
    if (another && !plain) this.#startOver(false);
    for (const position of holding?.positions ?? []) this.#queue.hold(position);
    this.#heardAt = now;
    this.#unsure = false;
    const clean = this.#land(now, holding?.sentAt);
    if (another && plain) this.#startOver(true, this.#flights);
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
    if (this.#idle) {
      // What was urgent before an outage is not what is urgent now.
      if (this.#unreachable) this.#allowance.restart();
      const stay = this.bundles ? [] : this.#flights.slice(0, this.#allowance.bytes / TRAP_BYTES);
      for (const flight of stay) flight.dueAt = now;
      this.#startOver(true, stay);
    }
    for (const flight of this.#flights) {
      flight.strikes = 0;
      flight.dueAt = Math.min(flight.dueAt, now + flight.patience);
    }
    this.#idle = false;
    this.#unreachable = false;
  }

  /** Goes idle. */
  suspend(now: number): void {
    if (this.#idle) return;
    this.#idle = true;
    this.#planProbe(now);
  }

  /** What to send now. */
  poll(now: number): Flight[] {
    // Retention moves confirmedThrough past what it drops.
    const { confirmedThrough } = this.#backlog;
    const dropped = ({ positions }: Flight): boolean => (positions.at(-1) ?? 0) <= confirmedThrough;
    if (this.#flights.some(dropped))
      this.#startOver(
        true,
        this.#flights.filter((each) => !dropped(each)),
      );
    const critical = this.#queue.update(!this.#idle);
    // The link may be back, so a new critical brings the next probe forward.
    if (critical && this.#unreachable) this.#probeAt = Math.min(this.#probeAt, this.#earlyProbeAt);
    const due: OpenFlight[] = [];
    if (!this.#idle && now >= this.#restUntil) this.#findOverdue(now, due);
    if (this.#idle) return this.#probe(now);
    // Another manager ignores bundles, so it is given something that it will answer.
    const bundle = due.length > 0 ? this.#flights.find(({ payload }) => payload) : undefined;
    const ignored = bundle && bundle.strikes >= 2 && due.includes(bundle);
    this.#admit(now, due);
    for (const flight of due) this.#launch(flight, now);
    this.#deadline = Infinity;
    for (const { dueAt } of this.#flights) this.#deadline = Math.min(this.#deadline, dueAt);
    const oldest = ignored ? this.#loader.single(confirmedThrough + 1) : undefined;
    return oldest ? [...due, { ...oldest, sends: 2 }] : due;
  }

  /**
   * Sending what the last poll gave, copies among it, took from `began` until `now`. Where that is
   * longer than the timeout, all is overdue again at once, and no confirmation would ever be read.
   */
  resent(began: number, now: number): void {
    this.#restUntil = now + Math.min(REST * (now - began), LONGEST_REST);
  }

  get #overtakes(): boolean {
    const { overtake, delivery, window } = this.#settings;
    return window > 1 && (overtake ?? (this.bundles || delivery === 'inform'));
  }

  get #inFlight(): number {
    return this.#flights.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Chooses afresh what to send, but for the flights that `stay`. */
  #startOver(keepsHeld: boolean, stay: OpenFlight[] = []): void {
    const overtaking = this.bundles ? 'present' : 'worst';
    this.#queue.reset(this.#overtakes ? overtaking : 'none', this.#settings.reorders, keepsHeld);
    this.#loader.reset();
    this.#abandoned = this.#flights.flatMap((flight) =>
      stay.includes(flight) ? [] : (flight.entry?.position ?? []),
    );
    this.#flights = stay;
    for (const { positions } of stay) for (const position of positions) this.#queue.take(position);
  }

  /** Closes the flights that have arrived. Returns the last that is known to be answered at once. */
  #land(now: number, sentAt: number | undefined): OpenFlight | undefined {
    let newest: OpenFlight | undefined;
    let clean: OpenFlight | undefined;
    const inFlight = this.#inFlight;
    const flights = this.#flights;
    this.#flights = [];
    for (const flight of flights) {
      if (!flight.positions.every((position) => this.#queue.isSettled(position))) {
        this.#flights.push(flight);
        continue;
      }
      if (flight.entry) this.#queue.release(flight.entry.position);
      // An answer to an earlier copy shows that nothing was lost.
      this.#roundTrip.count(flight.sends > 1 && (sentAt ?? Infinity) >= flight.lastSentAt - TICK);
      newest = flight;
      if (flight.sends === 1) clean = flight;
    }
    for (const { serial, lastSentAt } of flights) {
      if (sentAt !== undefined && lastSentAt < sentAt - TICK)
        this.#answered = Math.max(this.#answered, serial);
    }
    const since = this.bundles ? sentAt : clean?.firstSentAt;
    if (since !== undefined) {
      this.#roundTrip.sample(now - since);
      this.#allowance.sample(now, now - since, inFlight - this.#inFlight, inFlight);
    } else if (!newest) this.#roundTrip.countRepeat();
    else if (!this.bundles) this.#roundTrip.sampleAmbiguous(newest.firstSentAt, now);
    return clean;
  }

  #findOverdue(now: number, due: OpenFlight[]): void {
    // A manager that is merely busy has them all, so a few bundles first find out which it is.
    let scouts = this.#roundTrip.lossy ? Infinity : SCOUTS;
    for (const flight of this.#flights) {
      const doubtful = flight.payload && flight.serial > this.#answered;
      const held = doubtful && scouts-- <= 0;
      if (flight.dueAt > now) continue;
      if (held) {
        flight.dueAt = now + flight.patience;
        continue;
      }
      due.push(flight);
      if (flight.strikes < this.#settings.tries) continue;
      this.suspend(now);
      this.#unreachable = true;
    }
  }

  #planProbe(now: number): void {
    const probe = this.#settings.probe ?? Infinity;
    this.#probeAt = now + probe;
    this.#earlyProbeAt = now + probe / 4;
  }

  #probe(now: number): Flight[] {
    const due = now >= this.#probeAt;
    if (due) this.#planProbe(now);
    this.#deadline = this.#probeAt;
    const position = this.#backlog.confirmedThrough + 1;
    const cargo = due ? this.#loader.single(position) : undefined;
    if (!cargo) return [];
    const oldest =
      this.#flights.find(({ entry }) => entry?.position === position) ?? this.#open(cargo, now);
    if (oldest.strikes >= this.#settings.tries) this.#unreachable = true;
    this.#launch(oldest, now);
    return [oldest];
  }

  #admit(now: number, due: OpenFlight[]): void {
    const { window } = this.#settings;
    if (this.#flights.length === 0)
      this.#unsure = this.bundles && now - this.#heardAt > TRUSTED_FOR;
    const room = this.#unsure ? Math.min(window, WHILE_UNSURE) : window;
    const opened = due.length;
    for (let inFlight = this.#inFlight; this.#flights.length < room; ) {
      const over = inFlight - this.#allowance.bytes;
      // A new change may take a little more than the link is allowed.
      if (over >= 0 && (over >= 4 * TRAP_BYTES || !this.#queue.hasFresh)) break;
      const cargo =
        this.bundles && !this.#unsure ? this.#nextBundle() : this.#nextSingle(over >= 0);
      if (!cargo) break;
      const flight = this.#open(cargo, now);
      due.push(flight);
      inFlight += flight.bytes;
    }
    // What leaves together has nothing to gain by overtaking.
    if (due.length - opened < 2 || this.bundles) return;
    const positionOf = ({ entry }: Flight): number => entry?.position ?? 0;
    due.push(...due.splice(opened).sort((a, b) => positionOf(a) - positionOf(b)));
  }

  #nextBundle(): Cargo | undefined {
    const cargo = this.#loader.bundle(!this.#allowance.ample || this.#roundTrip.lossy);
    if (cargo || this.#flights.length > 0) return cargo;
    return this.#loader.single(this.#backlog.confirmedThrough + 1);
  }

  #nextSingle(onlyFresh: boolean): Cargo | undefined {
    const queue = this.#queue;
    const { reorders, delivery } = this.#settings;
    const { confirmedThrough } = this.#backlog;
    const { oldest } = queue;
    if (oldest === 0) return undefined;
    const limit =
      delivery === 'inform' && this.#overtakes ? Infinity : confirmedThrough + LONGEST_SPAN;
    // The oldest of all is always on its way, so nothing starves.
    if (this.#overtakes && !this.bundles && (onlyFresh || oldest > confirmedThrough + 1)) {
      const urgent = queue.takeUrgent(limit, onlyFresh);
      if (urgent !== 0) return this.#loader.single(urgent);
    }
    if (onlyFresh || oldest > limit || !(reorders || queue.isFirstOfAlarm(oldest)))
      return undefined;
    return this.#loader.single(queue.take(oldest));
  }

  #open({ positions, entry, payload, sentBefore }: Cargo, now: number): OpenFlight {
    const ambiguous = entry !== undefined && this.#abandoned.includes(entry.position);
    const flight = {
      positions,
      entry,
      payload,
      sentBefore,
      bytes: payload ? payload.length + BUNDLE_OVERHEAD : TRAP_BYTES,
      sends: Number(ambiguous),
      strikes: 0,
      firstSentAt: ambiguous ? -Infinity : now,
      lastSentAt: now,
      serial: 0,
      dueAt: now,
      patience: 0,
    };
    this.#flights.push(flight);
    return flight;
  }

  #launch(flight: OpenFlight, now: number): void {
    const chance = this.#random();
    flight.patience = this.#roundTrip.timeout(0, chance);
    // Backing off further than an idle row does would only delay the news of the link's return.
    const longest = Math.max(2 * flight.patience, this.#settings.probe ?? Infinity);
    flight.dueAt = now + Math.min(longest, this.#roundTrip.timeout(flight.strikes, chance));
    flight.lastSentAt = now;
    flight.serial = ++this.#serial;
    flight.sends++;
    flight.strikes++;
  }
}
