import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { sleep } from '../../src/model/clock.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import type { ReceivedTrap } from '../../src/model/trap.ts';
import { AddressFilter } from '../../src/snmp/address-filter.ts';
import { ERROR_STATUS } from '../../src/snmp/pdu.ts';
import { networkFailure } from '../kit/retry.ts';
import { Client, Refused } from './client.ts';
import type { SnmpSettings } from './config.ts';
import { Device, type Loaded } from './device.ts';
import type { Recogniser } from './recogniser.ts';
import { objectIdOf, SYS_OBJECT_ID, SYS_UP_TIME } from './recognition.ts';
import { Silent } from './session.ts';

const DEFAULT_POLL = 60_000;
/** Between rounds that traps ask for. */
const REFRESH_PAUSE = 250;
/** Between rounds while traps are known to be on their way. */
const CATCH_UP = 1000;
/** A timer can fire this much early. */
const TIMER_SLACK = 5;
/** Between rounds while the agent does not answer. */
const RETRY_PAUSE = 5000;
/** Names and other fixed objects are read this often, and when the agent restarts or returns. */
const FIXED_FOR = 3_600_000;

export function describeFailure(
  error: unknown,
  settings: SnmpSettings,
  configPath: string,
): string {
  const login = settings.user ? 'user' : 'community';
  const cause = error instanceof Silent ? error.message : networkFailure(error);
  return `the SNMP agent at ${formatEndpoint(settings)} ${cause}; check the equipment and ${configPath}.host, port and ${login}`;
}

/** Every address of a host, IPv4 first. */
export async function addressesOf(host: string): Promise<string[]> {
  const found = await lookup(host, { all: true });
  return found.sort((a, b) => a.family - b.family).map(({ address }) => address);
}

export const canPoll = ({ community, user }: SnmpSettings): boolean =>
  (community ?? user) !== undefined;

/** For a source that names no profile. */
export interface Recognising {
  recogniser: Recogniser;
  load(profile: string): Promise<Loaded>;
}

/** One SNMP agent: keeps in touch with it, and gives its traps and polls to the right profile. */
export class Element {
  device: Device;
  readonly #settings: SnmpSettings;
  readonly #context: DriverContext;
  readonly #recognising: Recognising | undefined;
  readonly #stopping = new AbortController();
  readonly #running: Promise<void>;
  #senders: AddressFilter | undefined;
  #client: Client | undefined;
  #wake = new AbortController();
  /** Traps wait for this while it is not known which profile they are for. */
  #deciding: Promise<unknown> | undefined;
  #upTime = 0;
  #fixedUntil = 0;

  constructor(
    settings: SnmpSettings,
    context: DriverContext,
    loaded: Loaded,
    recognising?: Recognising,
  ) {
    this.#settings = settings;
    this.#context = context;
    this.#recognising = recognising;
    this.device = this.#deviceFor(loaded);
    const known = settings.trapsFrom ?? (isIP(settings.host) ? [settings.host] : undefined);
    this.#senders = known && new AddressFilter(known);
    context.onTrap((trap: ReceivedTrap) => {
      if (!this.#senders?.allows(trap.address)) return undefined;
      const take = (): Promise<void> | undefined => this.device.traps.take(trap);
      return this.#deciding ? this.#deciding.then(take) : take();
    });
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#wake.abort();
    this.#client?.close();
    this.device.stop();
    await this.#running;
  }

  #deviceFor(loaded: Loaded): Device {
    return new Device(this.#settings, this.#context, loaded, {
      wake: (): void => this.#wake.abort(),
      client: (): Client | undefined => this.#client,
    });
  }

  /** Makes traps wait until `work` has ended, and keeps their order. */
  async #holdingTraps<T>(work: Promise<T>): Promise<T> {
    if (this.#deciding) return work;
    this.#deciding = work
      .catch((): void => {})
      .then((): void => {
        this.#deciding = undefined;
      });
    return work;
  }

  async #run(): Promise<void> {
    const { clock, configPath } = this.#context;
    const { signal } = this.#stopping;
    // The first round counts as a return, so that an element that went idle is set active.
    let failures = -1;
    // Values keep their own pace, however often traps ask for the table.
    let valuesDue = 0;
    while (!signal.aborted) {
      const { poll = DEFAULT_POLL } = this.device.profile;
      const began = clock.monotonic();
      const asked = this.#wake.signal.aborted;
      const returned = failures !== 0;
      this.#wake = new AbortController();
      let pause: number;
      try {
        const withValues = returned || began >= valuesDue - TIMER_SLACK;
        const round = this.#round(failures, asked || returned, withValues);
        const undecided = failures < 0 && this.#recognising && !this.#recognising.recogniser.known;
        const settled = await (undecided ? this.#holdingTraps(round) : round);
        if (withValues) valuesDue = began + poll;
        pause = Math.min(valuesDue - began, settled ? poll : CATCH_UP);
        failures = 0;
      } catch (error) {
        if (signal.aborted) return;
        const { reporter } = this.device;
        reporter.engine.abandonList();
        this.#context.count('failures');
        failures = Math.max(failures, 0) + 1;
        // One lost round is ordinary on a radio link.
        if (failures > 1) reporter.linkDown(describeFailure(error, this.#settings, configPath));
        pause = failures > 1 ? Math.min(poll, RETRY_PAUSE) : 0;
      }
      this.device.flush();
      await sleep(clock, Math.min(poll, REFRESH_PAUSE), signal);
      await sleep(clock, began + pause - clock.monotonic(), this.#wake.signal);
    }
  }

  /** The agent may have been replaced, so nothing is kept of its version, limits or engine id. */
  async #connect(): Promise<void> {
    const { host, trapsFrom } = this.#settings;
    const addresses = await addressesOf(host);
    const [address = host] = addresses;
    this.#senders = new AddressFilter(trapsFrom ?? addresses);
    if (this.#stopping.signal.aborted || !canPoll(this.#settings)) return;
    this.#client?.close();
    this.#client = new Client({ ...this.#settings, address });
  }

  /** False if the list of alarms was put off. */
  async #round(failures: number, missedSome: boolean, withValues: boolean): Promise<boolean> {
    if (failures !== 0) await this.#connect();
    const client = this.#client;
    if (!client) {
      if (!this.#stopping.signal.aborted) this.device.reporter.linkUp();
      return true;
    }
    this.#context.count('polls');
    const { lastOid = this.#recognising && SYS_OBJECT_ID } = this.device;
    const [upTime, other] = await client
      .get([SYS_UP_TIME, ...(lastOid ? [lastOid] : [])])
      .catch((error: unknown) => {
        if (error instanceof Refused && error.status !== ERROR_STATUS.authorizationError) return [];
        throw error;
      });
    this.#context.contact();
    const restarted = typeof upTime?.value === 'number' && upTime.value < this.#upTime;
    if (typeof upTime?.value === 'number') this.#upTime = upTime.value;
    if (restarted) this.device.traps.numbering.restarted();
    const now = this.#context.clock.monotonic();
    const due = now >= this.#fixedUntil;
    if (due) this.#fixedUntil = now + FIXED_FOR;
    const thorough = due || restarted || failures > 1;
    if (thorough) this.device.poller.refresh(due);

    const sure = await this.#recognise(client, objectIdOf(other), thorough);
    const settled =
      sure && (await this.device.poll(client, { missedSome, withValues, last: other?.value }));
    // Only now: an agent that fails halfway through every round would go up and down for ever.
    this.device.reporter.linkUp();
    return settled;
  }

  /** False while it is in doubt what the device is. */
  async #recognise(
    client: Client,
    sysObjectID: string | undefined,
    thorough: boolean,
  ): Promise<boolean> {
    if (!this.#recognising) return true;
    const { recogniser, load } = this.#recognising;
    const found = await recogniser.check(client, sysObjectID, thorough);
    if (found === 'doubtful') {
      const { engine } = this.device.reporter;
      engine.count('missing', `the agent has none of the objects of ${engine.profile.name}`);
      this.device.poller.forgetAll();
      return false;
    }
    if (!found) return true;
    const replace = async (): Promise<void> => {
      const loaded = await load(found.profile);
      await this.device.reporter.flush();
      await recogniser.accept(found, loaded.profile.description);
      this.#context.readings([], { complete: true });
      this.#context.inventory([]);
      this.device.stop();
      this.device = this.#deviceFor(loaded);
    };
    await this.#holdingTraps(replace());
    return true;
  }
}
