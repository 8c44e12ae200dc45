import type { AlarmType } from '../../src/model/alarm.ts';
import { sleep } from '../../src/model/clock.ts';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { messageOf } from '../../src/model/errors.ts';
import { formatDuration } from '../../src/model/text.ts';
import { alarmTypesOf } from '../../src/profiles/alarm-types.ts';
import { loadSourceProfile, type Profile } from '../../src/profiles/profile.ts';
import { AddressFilter } from '../../src/snmp/address-filter.ts';
import { SilenceWatch } from '../kit/retry.ts';
import { type Lease, Shared } from '../kit/shared.ts';
import { LEVELS, type SyslogSettings } from './config.ts';
import { SyslogDecoder } from './decoder.ts';
import { ALARM_TYPES, LimitedReporter } from './limiter.ts';
import { Port, type Receiver } from './port.ts';
import { PROTOCOLS } from './protocols.ts';

const BIND_PAUSE = 2000;

const ports = new Shared<Port>();

function leasePorts({ listen, transport }: SyslogSettings): Lease<Port>[] {
  return transport.map((each) =>
    ports.lease(`${each} ${formatEndpoint(listen)}`, () => new Port(listen, each)),
  );
}

/** Gives the reason if a port cannot be bound. One that can stays open. */
async function openAll(
  leases: readonly Lease<Port>[],
  configPath: string,
): Promise<string | undefined> {
  const results = await Promise.allSettled(
    leases.map(({ value }) => value.open(`${configPath}.listen`)),
  );
  const failed = results.find((result) => result.status === 'rejected');
  return failed && messageOf(failed.reason);
}

/** One source's messages. What arrives in one turn of the event loop is counted and committed together. */
class SyslogSource implements Receiver {
  readonly #context: DriverContext;
  readonly #filter: AddressFilter | undefined;
  readonly #reporter: LimitedReporter;
  readonly #decoder: SyslogDecoder;
  readonly #silence: SilenceWatch;
  readonly #leases: Lease<Port>[];
  readonly #stopping = new AbortController();
  readonly #running: Promise<void>;
  #listening = false;
  #messages = 0;
  #unmatched = 0;
  #latestUnmatched = '';

  constructor(settings: SyslogSettings, context: DriverContext, profile: Profile) {
    this.#context = context;
    this.#filter = settings.from && new AddressFilter(settings.from);
    this.#reporter = new LimitedReporter(profile, context, settings);
    const level = settings.level === 'none' ? -1 : LEVELS.indexOf(settings.level);
    this.#decoder = new SyslogDecoder(this.#reporter.engine, level);
    // A console's profile counts on answers to what it sends, and syslog sends nothing.
    const silence = profile.protocol === 'syslog' ? profile.silence : settings.silence;
    this.#silence = new SilenceWatch(context.clock, silence, () =>
      this.#reporter.linkDown(
        `no syslog has come for ${formatDuration(silence ?? 0)}; check the senders and ${context.configPath}.from`,
      ),
    );
    this.#leases = leasePorts(settings);
    for (const { value } of this.#leases) value.receivers.add(this);
    this.#running = this.#listen();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    for (const { value } of this.#leases) value.receivers.delete(this);
    await this.#running;
    this.#silence.cancel();
    void this.#reporter.close();
    await Promise.all(this.#leases.map((lease) => lease.release()));
  }

  allows(sender: string): boolean {
    return this.#filter?.allows(sender) ?? true;
  }

  take(raw: string, sender: string, cut: boolean): void {
    if (this.#messages++ === 0) setImmediate(() => this.#flush());
    if (cut) this.#context.reject('oversized', raw);
    if (this.#decoder.decode(raw, sender)) return;
    this.#unmatched++;
    this.#latestUnmatched = raw;
  }

  stranger(sender: string): void {
    this.#context.reject('unlisted-sender', `${sender} is not in ${this.#context.configPath}.from`);
  }

  async #listen(): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted && !this.#listening) {
      const failure = await openAll(this.#leases, this.#context.configPath);
      if (signal.aborted) return;
      this.#listening = failure === undefined;
      if (failure === undefined) this.#heard();
      else {
        this.#reporter.linkDown(failure);
        await sleep(this.#context.clock, BIND_PAUSE, signal);
      }
    }
  }

  #heard(): void {
    if (!this.#listening) return;
    this.#silence.heard();
    this.#reporter.linkUp();
  }

  #flush(): void {
    if (this.#stopping.signal.aborted) return;
    const context = this.#context;
    context.contact();
    context.count('messages', this.#messages);
    if (this.#unmatched > 0) {
      context.count('unmatched', this.#unmatched - 1);
      context.reject('unmatched', Buffer.from(this.#latestUnmatched, 'latin1').toString());
    }
    this.#messages = 0;
    this.#unmatched = 0;
    this.#latestUnmatched = '';
    this.#heard();
    void this.#reporter.flush();
  }
}

async function diagnose(settings: SyslogSettings, configPath: string): Promise<Finding[]> {
  const leases = leasePorts(settings);
  const failure = await openAll(leases, configPath);
  await Promise.all(leases.map((lease) => lease.release()));
  if (failure) return [{ level: 'failed', text: failure }];
  const where = `${formatEndpoint(settings.listen)} (${settings.transport.join(', ')})`;
  const findings: Finding[] = [{ level: 'ok', text: `it can listen on ${where}` }];
  if (!settings.from && !/^(127\.|::1$|localhost$)/.test(settings.listen.host)) {
    findings.push({
      level: 'warning',
      text: `any sender can raise and clear its alarms; set ${configPath}.from`,
    });
  }
  return findings;
}

export async function createDriver(
  settings: SyslogSettings,
  context: DriverContext,
): Promise<Driver> {
  const profile = await loadSourceProfile(settings, PROTOCOLS, context.configPath);
  let source: SyslogSource | undefined;
  return {
    fingerprint: profile.digest.digest('hex'),
    start(): void {
      source = new SyslogSource(settings, context, profile);
    },
    stop: async (): Promise<void> => source?.stop(),
    alarmTypes: (): AlarmType[] => [...alarmTypesOf(profile), ...ALARM_TYPES],
    diagnose: (): Promise<Finding[]> => diagnose(settings, context.configPath),
  };
}
