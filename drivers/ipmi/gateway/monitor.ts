import { codeOf, TraplineError } from '../../../src/model/errors.ts';
import type { ReceivedTrap } from '../../../src/model/trap.ts';
import { type LinkCounters, LinkError } from '../link/types.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { type Entry, plainEntry } from '../sel/entry.ts';
import { Cadence } from './cadence.ts';
import { LogWatch } from './log-watch.ts';
import { SensorWatch } from './sensor-watch.ts';
import type { Sensors, Server } from './server.ts';
import { TrapWatch } from './trap-watch.ts';

const SECOND_POLL = 1_000;
const RECONNECT = 10_000;
const INVENTORY = 3_600_000;
/** Of the link's counters, those that `status` shows. */
const SHOWN_COUNTERS = [
  'retries',
  'timeouts',
  'logins',
  'loginFailures',
  'malformed',
  'integrityFailures',
] as const;

/** Runs one IPMI source: the poll, the event log and the inventory, each at its own pace. */
export class Monitor {
  readonly #server: Server;
  readonly #log: LogWatch;
  readonly #sensors: SensorWatch;
  readonly #traps: TrapWatch;
  readonly #polls: Cadence;
  readonly #looks: Cadence;
  readonly #inventories: Cadence;
  readonly #stopping = new AbortController();
  /** Undefined until first contact; then the code of what is wrong with the link, or `up`. */
  #link: string | undefined;
  #contact: Promise<Sensors> | undefined;
  #judging: Promise<unknown> | undefined;
  #nextLook: Promise<void> | undefined;
  #inventoried: { sensors: Sensors; present: string } | undefined;
  readonly #counted: Partial<LinkCounters> = {};

  constructor(server: Server) {
    const { clock } = server.context;
    this.#server = server;
    this.#log = new LogWatch(server);
    this.#sensors = new SensorWatch(server, this.#log);
    this.#traps = new TrapWatch(server, () => this.#look(), this.#stopping.signal);
    this.#log.onEntries = (entries): void => this.#afterRecords(entries);
    this.#polls = new Cadence(clock);
    this.#looks = new Cadence(clock);
    this.#inventories = new Cadence(clock);
  }

  start(): void {
    const { settings } = this.#server;
    // A trap may still come for a record that was read just before a restart.
    this.#traps.noteRecords((this.#log.tail ?? []).map((record) => plainEntry(record)));
    this.#polls.start(() => this.#poll());
    this.#looks.start(() => this.#look().then(() => settings.selPoll));
    this.#inventories.start(async () => {
      const sensors = this.#inventoried?.sensors;
      if (sensors) await this.#guarded(() => this.#sensors.readInventory(sensors));
      return INVENTORY;
    });
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    const loops = [this.#polls, this.#looks, this.#inventories].map((cadence) => cadence.stop());
    await this.#server.link.close();
    await Promise.all([...loops, this.#judging]);
  }

  offer(trap: ReceivedTrap): Promise<void> | undefined {
    return this.#traps.offer(trap);
  }

  /** Shows the new thresholds at once, and has them judged. */
  afterWrite(): void {
    this.#sensors.showAll();
    this.#polls.wake();
  }

  /** Once after each loss of the link. The log's end is fixed first: SDRs can take a minute. */
  #makeContact(): Promise<Sensors> {
    const { context, link, turns } = this.#server;
    this.#contact ??= (async (): Promise<Sensors> => {
      await link.connect();
      if (!this.#log.tail) await turns.take(() => this.#log.anchor());
      await this.#traps.learn();
      if (this.#link !== undefined && this.#link !== 'up') {
        context.log.info('the BMC answers again');
        this.#polls.wake();
      }
      this.#link = 'up';
      context.report([{ kind: 'link', up: true }]).catch(() => {});
      return this.#server.refresh();
    })();
    return this.#contact.then((first) => this.#server.sensors ?? first);
  }

  async #poll(): Promise<number> {
    const { settings, context, turns } = this.#server;
    const done = await this.#guarded(async () => {
      const sensors = await (this.#contact
        ? this.#makeContact().then(() => this.#server.refresh())
        : this.#makeContact());
      const poll = await this.#sensors.poll(sensors);
      context.count('polls');
      // While the disk is full a commit does not end, and readings must still be kept fresh.
      this.#judging ??= this.#guarded(async () => {
        await turns.take(() => this.#sensors.judge(poll));
        this.#afterPoll(sensors);
      }).finally(() => {
        this.#judging = undefined;
      });
    });
    return done ? settings.poll : Math.min(settings.poll, RECONNECT);
  }

  #afterPoll(sensors: Sensors): void {
    const { clock } = this.#server.context;
    this.#sensors.showParts();
    if (this.#sensors.hasDoubts) {
      const timer = clock.after(SECOND_POLL, () => {
        this.#stopping.signal.removeEventListener('abort', timer.cancel);
        if (this.#sensors.hasDoubts) this.#polls.wake();
      });
      this.#stopping.signal.addEventListener('abort', timer.cancel);
    }
    // A part that was swapped has a new serial number.
    const present = String(this.#server.context.position('present'));
    if (this.#inventoried?.sensors === sensors && this.#inventoried.present === present) return;
    this.#inventoried = { sensors, present };
    this.#inventories.wake();
  }

  /** Reads the log. Callers who ask before the read has begun share it. */
  #look(): Promise<void> {
    this.#nextLook ??= this.#guarded(async () => {
      const begin = (): void => {
        this.#nextLook = undefined;
      };
      await this.#makeContact().catch((error: unknown) => {
        begin();
        throw error;
      });
      await this.#server.turns.take(() => {
        begin();
        return this.#log.sync(this.#server.sensors as Sensors);
      });
    }).then(() => {});
    return this.#nextLook;
  }

  #afterRecords(entries: readonly Entry[]): void {
    this.#traps.noteRecords(entries);
    const { sensors } = this.#server;
    const senders = new Set<Sensor>(entries.flatMap(({ sensor }) => sensor ?? []));
    if (sensors && entries.length > 0)
      void this.#guarded(() => this.#sensors.glance(sensors, [...senders]));
  }

  /** False if the work failed. Nothing that a BMC does may end the loops. */
  async #guarded(work: () => Promise<unknown>): Promise<boolean> {
    const { context, link } = this.#server;
    try {
      await work();
      if (this.#link === 'up') context.contact();
      return true;
    } catch (error) {
      if (!this.#stopping.signal.aborted) this.#failed(error);
      return false;
    } finally {
      for (const counter of SHOWN_COUNTERS) {
        const more = link.counters[counter] - (this.#counted[counter] ?? 0);
        if (more > 0) context.count(counter, more);
        this.#counted[counter] = link.counters[counter];
      }
    }
  }

  #failed(error: unknown): void {
    const { context } = this.#server;
    context.count('failures');
    this.#contact = undefined;
    if (!(error instanceof LinkError)) {
      const text =
        error instanceof TraplineError
          ? error.message
          : `unexpected failure: ${(error as Error).stack}`;
      this.#server.warnOnce('failure', text);
      return;
    }
    this.#sensors.forget();
    this.#inventoried = undefined;
    if (this.#link === codeOf(error)) return;
    this.#link = error.code;
    context.log.error(error.message);
    context
      .report([{ kind: 'link', up: false, reason: error.message }])
      .then(() => this.#sensors.showParts())
      .catch(() => {});
  }
}
