import type { Timer } from '../../src/model/clock.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import type { Part } from '../../src/model/equipment.ts';
import { messageOf } from '../../src/model/errors.ts';
import type { Observation } from '../../src/model/observation.ts';
import type { Template } from '../../src/profiles/template.ts';
import { Reporter } from '../kit/reporter.ts';
import { type Client, Refused, type Setting } from './client.ts';
import type { SnmpSettings } from './config.ts';
import { Confirmer } from './confirmer.ts';
import type { SnmpNames } from './names.ts';
import { Poller } from './poller.ts';
import type { SnmpProfile } from './profile-keys.ts';
import { TrapRules } from './trap-rules.ts';
import { TrapIntake } from './traps.ts';

/** Traps that are known to be on their way get this many rounds to show. */
const CATCH_UP_ROUNDS = 3;
/** How long after a flood of traps begins their number is told. */
const FLOOD_REPORT = 10_000;

export interface Loaded {
  profile: SnmpProfile;
  names: SnmpNames;
}

export interface DeviceHooks {
  /** Asks for a round now. */
  wake(): void;
  client(): Client | undefined;
}

export interface Round {
  /** Traps may have been lost. */
  missedSome: boolean;
  /** Values are due, besides the alarms. */
  withValues: boolean;
  /** The answer for `sequence.last`. */
  last: unknown;
}

/** A device as one profile sees it: its traps are taken as they come, and polls repair what was lost. */
export class Device {
  readonly profile: SnmpProfile;
  readonly reporter: Reporter<SnmpProfile>;
  readonly poller: Poller;
  readonly traps: TrapIntake;
  readonly #settings: SnmpSettings;
  readonly #context: DriverContext;
  readonly #names: SnmpNames;
  readonly #hooks: DeviceHooks;
  #flood: Timer | undefined;
  #remembered: Readonly<Record<string, string>>;
  /** Rounds in a row that found traps outstanding and none arriving. */
  #stalled = 0;
  #progress = 0;
  #seenStored: string;
  #serial: string | undefined;

  constructor(settings: SnmpSettings, context: DriverContext, loaded: Loaded, hooks: DeviceHooks) {
    const { profile, names } = loaded;
    this.profile = profile;
    this.#settings = settings;
    this.#context = context;
    this.#names = names;
    this.#hooks = hooks;
    this.#remembered = (context.position('remembered') ?? {}) as Record<string, string>;
    this.#serial = context.position('serial') as string | undefined;
    this.reporter = new Reporter(profile, context, {
      refresh: hooks.wake,
      remember: (variables: Readonly<Record<string, string>>): void => this.#remember(variables),
    });
    const { engine } = this.reporter;
    this.poller = new Poller(engine, names, context.position('seen') as string[] | undefined);
    this.poller.plan(engine.scope.with(this.#remembered));
    this.#seenStored = String([...this.poller.seen]);
    const rules = new TrapRules(engine, names, this.poller);
    rules.onFlood = (): void => {
      this.#flood = context.clock.after(FLOOD_REPORT, () => {
        rules.settle();
        this.flush();
      });
    };
    const confirmer = new Confirmer((values) => this.#set(values), profile.sequence?.batch ?? 1);
    this.traps = new TrapIntake(context, this.reporter, names, rules, confirmer);
  }

  /** The object that holds the number of the latest trap. */
  get lastOid(): string | undefined {
    return this.#oidOf(this.profile.sequence?.last);
  }

  /** False if the list of alarms was put off. */
  async poll(client: Client, { missedSome, withValues, last }: Round): Promise<boolean> {
    const { engine } = this.reporter;
    const behind = typeof last === 'number' && this.traps.numbering.isBehind(last);
    if (behind || missedSome) this.#activate();
    // While a backlog arrives, the table is ahead of it: believing both would raise alarms twice.
    this.#stalled = behind && this.#progress === this.traps.progress ? this.#stalled + 1 : 0;
    this.#progress = this.traps.progress;
    const putOff = behind && this.#stalled <= CATCH_UP_ROUNDS;
    // An agent that hides this object hides the table too, which would look empty.
    const hidden = this.lastOid !== undefined && last === undefined;
    if (hidden) engine.count('missing', `the agent has no ${this.lastOid}`);

    const polls = this.poller.polls.filter(({ lists }) =>
      lists ? !putOff && !hidden : withValues,
    );
    const listing = polls.some(({ lists }) => lists);
    if (listing) engine.beginList();
    await this.poller.read(polls, client);
    if (listing) engine.endList();
    this.#showIdentity();
    await this.#noticeSwap();
    return !putOff;
  }

  stop(): void {
    this.#flood?.cancel();
  }

  /** Commits what a round gave. */
  flush(): void {
    const seen = [...this.poller.seen];
    void this.reporter.flush(String(seen) === this.#seenStored ? undefined : { seen });
    this.#seenStored = String(seen);
  }

  #showIdentity(): void {
    const { identity } = this.poller;
    const { name } = this.#context;
    if (Object.keys(identity).length === 0) return;
    const part: Part = { id: 'device', class: 'chassis', name, present: true, status: 'ok' };
    this.#context.inventory([{ ...part, ...identity }]);
    if (identity.model === undefined) return;
    const model = { id: 'Model', name: 'Model', type: 'model', value: null, unit: '' };
    const states = [identity.model];
    this.reporter.readings(
      [{ ...model, status: 'ok', states, thresholds: {}, resource: name }],
      false,
    );
  }

  /** A spare of the same model differs only in its serial number. */
  async #noticeSwap(): Promise<void> {
    const { serial } = this.poller.identity;
    const before = this.#serial;
    if (serial === undefined || serial === before) return;
    const { name: resource, log } = this.#context;
    const events: Observation[] = [];
    if (before !== undefined) {
      const text = `the device's serial number was ${before}, and is now ${serial}`;
      log.warn(text);
      events.push({ kind: 'event', resource, type: 'device-changed', severity: 'warning', text });
    }
    await this.#context.report(events, { serial });
    this.#serial = serial;
  }

  #activate(): void {
    const activate = this.profile.sequence?.activate;
    const oid = this.#oidOf(activate?.object);
    if (activate && oid) void this.#set([{ oid, type: 'integer', value: activate.value }]);
  }

  async #set(values: readonly Setting[]): Promise<void> {
    const { user, writeCommunity } = this.#settings;
    try {
      await this.#hooks.client()?.set(values, writeCommunity);
    } catch (error) {
      if (!(error instanceof Refused)) this.#context.count('retries');
      else {
        const key = `${this.#context.configPath}.${user ? 'user' : 'writeCommunity'}`;
        this.reporter.engine.count('refused', `SET ${messageOf(error)}; check ${key}`);
      }
    }
  }

  #oidOf(template: Template | undefined): string | undefined {
    return this.#names.oidOf(template?.text(this.reporter.engine.scope.with(this.#remembered)));
  }

  #remember(variables: Readonly<Record<string, string>>): void {
    if (Object.entries(variables).every(([name, value]) => this.#remembered[name] === value))
      return;
    this.#remembered = { ...this.#remembered, ...variables };
    this.poller.plan(this.reporter.engine.scope.with(this.#remembered));
    this.#context.report([], { remembered: this.#remembered }).catch((): void => {});
    this.#hooks.wake();
  }
}
