import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { sleep } from '../../src/model/clock.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { messageOf } from '../../src/model/errors.ts';
import type { ReceivedTrap } from '../../src/model/trap.ts';
import type { Template } from '../../src/profiles/template.ts';
import { AddressFilter } from '../../src/snmp/address-filter.ts';
import { Reporter } from '../kit/reporter.ts';
import { networkFailure } from '../kit/retry.ts';
import { Client, Refused, type Setting } from './client.ts';
import type { SnmpSettings } from './config.ts';
import { Confirmer } from './confirmer.ts';
import type { SnmpNames } from './decoder.ts';
import { pollsOf, runPoll } from './poller.ts';
import type { SnmpProfile } from './profile-keys.ts';
import { TrapIntake } from './traps.ts';

export const SYS_UP_TIME = '1.3.6.1.2.1.1.3.0';
const AUTHORIZATION_ERROR = 16;
const DEFAULT_POLL = 60_000;
/** Between rounds that traps ask for. */
const REFRESH_PAUSE = 250;
/** Traps that are known to be on their way get this many rounds, this far apart, to show. */
const CATCH_UP_ROUNDS = 3;
const CATCH_UP = 1000;
/** A timer can fire this much early. */
const TIMER_SLACK = 5;
/** Between rounds while the agent does not answer. */
const RETRY_PAUSE = 5000;

export function describeFailure(
  error: unknown,
  settings: SnmpSettings,
  configPath: string,
): string {
  const login = settings.user ? 'user' : 'community';
  const cause =
    (error as Error).name === 'RequestTimedOutError' ? 'does not answer' : networkFailure(error);
  return `the SNMP agent at ${formatEndpoint(settings)} ${cause}; check the equipment and ${configPath}.host, port and ${login}`;
}

/** Every address of a host, IPv4 first. */
export async function addressesOf(host: string): Promise<string[]> {
  const found = await lookup(host, { all: true });
  return found.sort((a, b) => a.family - b.family).map(({ address }) => address);
}

/** One piece of SNMP equipment: its traps are taken as they come, and polls repair what was lost. */
export class Element {
  readonly #settings: SnmpSettings;
  readonly #context: DriverContext;
  readonly #names: SnmpNames;
  readonly #reporter: Reporter<SnmpProfile>;
  readonly #traps: TrapIntake;
  readonly #stopping = new AbortController();
  readonly #running: Promise<void>;
  #senders: AddressFilter | undefined;
  #clients: { address: string; reader: Client; writer: Client } | undefined;
  #remembered: Readonly<Record<string, string>>;
  #wake = new AbortController();
  /** Rounds in a row that found traps outstanding and none arriving. */
  #stalled = 0;
  #progress = 0;
  #upTime = 0;

  constructor(
    settings: SnmpSettings,
    context: DriverContext,
    profile: SnmpProfile,
    names: SnmpNames,
  ) {
    this.#settings = settings;
    this.#context = context;
    this.#names = names;
    this.#remembered = (context.position('remembered') ?? {}) as Record<string, string>;
    this.#reporter = new Reporter(profile, context, {
      refresh: (): void => this.#wake.abort(),
      remember: (variables: Readonly<Record<string, string>>): void => this.#remember(variables),
    });
    const confirmer = new Confirmer((values) => this.#set(values), profile.sequence?.batch ?? 1);
    this.#traps = new TrapIntake(context, this.#reporter, names, confirmer);
    const known = settings.trapsFrom ?? (isIP(settings.host) ? [settings.host] : undefined);
    this.#senders = known && new AddressFilter(known);
    context.onTrap((trap: ReceivedTrap) =>
      this.#senders?.allows(trap.address) ? this.#traps.take(trap) : undefined,
    );
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#wake.abort();
    this.#disconnect();
    await this.#running;
  }

  async #run(): Promise<void> {
    const { clock, configPath } = this.#context;
    const { signal } = this.#stopping;
    const { poll = DEFAULT_POLL } = this.#reporter.engine.profile;
    // The first round counts as a return, so that an element that went idle is set active.
    let failures = -1;
    // Values keep their own pace, however often traps ask for the table.
    let valuesDue = 0;
    while (!signal.aborted) {
      const began = clock.monotonic();
      const asked = this.#wake.signal.aborted;
      this.#wake = new AbortController();
      let pause: number;
      try {
        if (failures !== 0) await this.#connect();
        const withValues = failures !== 0 || began >= valuesDue - TIMER_SLACK;
        const settled = await this.#round(asked || failures !== 0, withValues);
        if (withValues) valuesDue = began + poll;
        pause = Math.min(valuesDue - began, settled ? poll : CATCH_UP);
        failures = 0;
      } catch (error) {
        if (signal.aborted) return;
        this.#reporter.engine.abandonList();
        this.#context.count('failures');
        failures = Math.max(failures, 0) + 1;
        // One lost round is ordinary on a radio link.
        if (failures > 1)
          this.#reporter.linkDown(describeFailure(error, this.#settings, configPath));
        pause = failures > 1 ? Math.min(poll, RETRY_PAUSE) : 0;
      }
      void this.#reporter.flush();
      await sleep(clock, Math.min(poll, REFRESH_PAUSE), signal);
      await sleep(clock, began + pause - clock.monotonic(), this.#wake.signal);
    }
  }

  async #connect(): Promise<void> {
    const { host, trapsFrom, community, writeCommunity = community, user, tries } = this.#settings;
    const addresses = await addressesOf(host);
    const [address = host] = addresses;
    this.#senders = new AddressFilter(trapsFrom ?? addresses);
    if (this.#stopping.signal.aborted || (community === undefined && !user)) return;
    // An SNMPv3 session would keep the engine id of an agent that has been replaced.
    if (this.#clients?.address === address && !user) return;
    this.#disconnect();
    this.#clients = {
      address,
      reader: new Client(this.#settings, address, community, tries),
      writer: new Client(this.#settings, address, writeCommunity, 1),
    };
  }

  #disconnect(): void {
    this.#clients?.reader.close();
    this.#clients?.writer.close();
    this.#clients = undefined;
  }

  /** False if the list of alarms was put off. */
  async #round(missedSome: boolean, withValues: boolean): Promise<boolean> {
    const { engine } = this.#reporter;
    const client = this.#clients?.reader;
    if (!client) {
      if (!this.#stopping.signal.aborted) this.#reporter.linkUp();
      return true;
    }
    this.#context.count('polls');
    const lastOid = this.#oidOf(engine.profile.sequence?.last);
    const [upTime, last] = await client
      .get([SYS_UP_TIME, ...(lastOid ? [lastOid] : [])])
      .catch((error: unknown) => {
        if (error instanceof Refused && error.status !== AUTHORIZATION_ERROR) return [];
        throw error;
      });
    this.#context.contact();
    this.#reporter.linkUp();
    if (typeof upTime?.value === 'number') {
      if (upTime.value < this.#upTime) this.#traps.numbering.restarted();
      this.#upTime = upTime.value;
    }
    const behind = typeof last?.value === 'number' && this.#traps.numbering.isBehind(last.value);
    if (behind || missedSome) this.#activate();
    // While a backlog arrives, the table is ahead of it: believing both would raise alarms twice.
    this.#stalled = behind && this.#progress === this.#traps.progress ? this.#stalled + 1 : 0;
    this.#progress = this.#traps.progress;
    const putOff = behind && this.#stalled <= CATCH_UP_ROUNDS;

    const polls = pollsOf(engine.profile.rules, this.#names, engine.scope.with(this.#remembered));
    for (const poll of withValues ? polls : []) {
      if (!poll.lists) await runPoll(poll, client, this.#names, engine);
    }
    const lists = polls.filter((poll) => poll.lists);
    if (lastOid && !last) {
      // An agent that hides this object hides the table too, which would look empty.
      engine.count('missing', `the agent has no ${lastOid}`);
    } else if (lists.length > 0 && !putOff) {
      engine.beginList();
      for (const poll of lists) await runPoll(poll, client, this.#names, engine);
      engine.endList();
    }
    return !putOff;
  }

  #activate(): void {
    const activate = this.#reporter.engine.profile.sequence?.activate;
    const oid = this.#oidOf(activate?.object);
    if (activate && oid) void this.#set([{ oid, type: 'integer', value: activate.value }]);
  }

  async #set(values: readonly Setting[]): Promise<void> {
    try {
      await this.#clients?.writer.set(values);
    } catch (error) {
      if (!(error instanceof Refused)) this.#context.count('retries');
      else {
        const key = `${this.#context.configPath}.${this.#settings.user ? 'user' : 'writeCommunity'}`;
        this.#reporter.engine.count('refused', `SET ${messageOf(error)}; check ${key}`);
      }
    }
  }

  #oidOf(template: Template | undefined): string | undefined {
    return this.#names.oidOf(template?.text(this.#reporter.engine.scope.with(this.#remembered)));
  }

  #remember(variables: Readonly<Record<string, string>>): void {
    if (Object.entries(variables).every(([name, value]) => this.#remembered[name] === value))
      return;
    this.#remembered = { ...this.#remembered, ...variables };
    this.#context.report([], { remembered: this.#remembered }).catch((): void => {});
    this.#wake.abort();
  }
}
