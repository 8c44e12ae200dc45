import { isIP } from 'node:net';
import { sleep } from '../../src/model/clock.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { resolveHost } from '../../src/snmp/udp.ts';
import { networkFailure } from '../kit/retry.ts';
import type { PingSettings } from './config.ts';
import { Icmp, tcpProbe } from './probes.ts';

/** A name is looked up again after this long, and after each miss. */
const ADDRESS_LIFE = 300_000;

/** The round trip in ms, or why there was none. */
export type Answer = number | string;

/** Tries one host, a try at a time. */
export class Pinger {
  /** For people. */
  readonly target: string;
  readonly #settings: PingSettings;
  readonly #context: DriverContext;
  readonly #icmp = new Icmp();
  #address: string | undefined;
  #lookedUpAt = -Infinity;
  #lookingUp: Promise<void> | undefined;
  #lookUpFailure = 'cannot be looked up';

  constructor(settings: PingSettings, context: DriverContext) {
    const { host, port } = settings;
    this.target = port === undefined ? host : formatEndpoint({ host, port });
    this.#settings = settings;
    this.#context = context;
    if (isIP(host)) this.#address = host;
  }

  /** Throws a TraplineError if this machine will not send ICMP. */
  async ping(signal?: AbortSignal): Promise<Answer> {
    const { clock, configPath } = this.#context;
    const { port, timeout } = this.#settings;
    const lookingUp = this.#lookUp();
    // A name server that is itself cut off must not stop the tries of a known address.
    if (!this.#address) await this.#within(timeout, signal, (end) => void lookingUp.then(end));
    const address = this.#address;
    if (!address) return this.#lookUpFailure;
    const probe =
      port === undefined ? await this.#icmp.probe(address, configPath) : tcpProbe(address, port);
    let answer: Answer = 'does not answer';
    let abandon = (): void => {};
    await this.#within(timeout, signal, (end) => {
      const sent = clock.monotonic();
      abandon = probe((failure) => {
        answer = failure ?? clock.monotonic() - sent;
        end();
      });
    });
    abandon();
    if (typeof answer === 'string') this.#lookedUpAt = -Infinity;
    return answer;
  }

  close(): void {
    this.#icmp.close();
  }

  async #within(
    span: number,
    signal: AbortSignal | undefined,
    start: (end: () => void) => void,
  ): Promise<void> {
    if (signal?.aborted) return;
    const ended = new AbortController();
    const end = (): void => ended.abort();
    signal?.addEventListener('abort', end);
    start(end);
    await sleep(this.#context.clock, span, ended.signal);
    signal?.removeEventListener('abort', end);
  }

  async #lookUp(): Promise<void> {
    const now = this.#context.clock.monotonic();
    if (now - this.#lookedUpAt < ADDRESS_LIFE) return;
    this.#lookingUp ??= resolveHost(this.#settings.host)
      .then((address) => {
        this.#address = address;
        this.#lookedUpAt = now;
      })
      .catch((error: unknown) => {
        this.#lookUpFailure = networkFailure(error);
      })
      .finally(() => {
        this.#lookingUp = undefined;
      });
    await this.#lookingUp;
  }
}
