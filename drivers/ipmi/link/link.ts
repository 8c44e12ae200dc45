import { every, type Timer } from '../../../src/model/clock.ts';
import { messageOf } from '../../../src/model/errors.ts';
import { formatDuration } from '../../../src/model/text.ts';
import { APP, GET_DEVICE_ID, isBridged } from './message.ts';
import { type Job, Pipeline, unansweredError } from './pipeline.ts';
import {
  type Connection,
  closedError,
  ignore,
  type LinkContext,
  type Transport,
} from './transport.ts';
import {
  type IpmiRequest,
  type IpmiResponse,
  type Link,
  type LinkCounters,
  LinkError,
  type LinkErrorCode,
} from './types.ts';

const LONGEST_QUEUE = 4096;
/** What fits the length byte of an IPMI 1.5 packet, even when bridged. */
const LONGEST_DATA = 240;
/** An idle session is used within twice this; BMCs end one after 60 s, some after 30 s. */
const KEEP_ALIVE = 12_000;

const CREDENTIALS_PAUSE = [60_000, 900_000] as const;
/** The first and the longest pause after a refused login. BMCs lock an account that keeps failing. */
const PAUSES: Partial<Record<LinkErrorCode, readonly [number, number]>> = {
  'ipmi.password': CREDENTIALS_PAUSE,
  'ipmi.user': CREDENTIALS_PAUSE,
  'ipmi.kg': CREDENTIALS_PAUSE,
  'ipmi.privilege': CREDENTIALS_PAUSE,
  'ipmi.cipher': [10_000, 60_000],
  'ipmi.busy': [5_000, 60_000],
  'ipmi.protocol': [2_000, 60_000],
};

interface Session {
  connection: Connection;
  pipeline: Pipeline;
  keepAlive: Timer | undefined;
}

/** The life cycle that all interfaces share: log in, keep alive, log in again, back off, close. */
export class ManagedLink implements Link {
  readonly #context: LinkContext;
  readonly #transport: Transport;
  readonly #abort: AbortController;
  readonly #queue: Job[] = [];
  #session: Session | undefined;
  #login: Promise<void> | undefined;
  /** The closing of a lost connection. A serial port must be shut before it can be opened again. */
  #leaving: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #refusal: { error: LinkError; pause: number; until: number } | undefined;

  constructor(context: LinkContext, transport: Transport, abort: AbortController) {
    this.#context = context;
    this.#transport = transport;
    this.#abort = abort;
  }

  get address(): string {
    return this.#transport.address;
  }

  get counters(): LinkCounters {
    return this.#context.counters;
  }

  get window(): number {
    return (
      this.#session?.pipeline.window.size ?? this.#context.options.window ?? this.#transport.window
    );
  }

  get cipherSuite(): number | undefined {
    return this.#transport.cipherSuite;
  }

  connect(): Promise<void> {
    if (this.#session) return Promise.resolve();
    this.#login ??= this.#logIn().then(
      (connection) => this.#begin(connection),
      (error: LinkError) => {
        this.#login = undefined;
        for (const job of this.#queue.splice(0)) job.reject(error);
        throw error;
      },
    );
    return this.#login;
  }

  request(request: IpmiRequest): Promise<IpmiResponse> {
    return new Promise((resolve, reject) => {
      if (this.#closing) return reject(closedError());
      if (this.#queue.length >= LONGEST_QUEUE) {
        return reject(
          new LinkError(
            'ipmi.busy',
            `${LONGEST_QUEUE} requests already wait for the BMC; poll less often`,
          ),
        );
      }
      if ((request.data?.length ?? 0) > LONGEST_DATA) {
        return reject(
          new LinkError('ipmi.protocol', `a request holds at most ${LONGEST_DATA} bytes; split it`),
        );
      }
      this.#context.counters.requests++;
      this.#queue.push({ request: this.#aimed(request), resolve, reject, orphaned: false });
      if (this.#session) this.#session.pipeline.pump();
      else this.connect().catch(ignore);
    });
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  /** With a target, what is meant for the BMC goes there. A board's SDRs name it by either address. */
  #aimed(request: IpmiRequest): IpmiRequest {
    const { targetAddress, targetChannel = 0 } = this.#context.options;
    if (targetAddress === undefined || (isBridged(request) && request.owner !== targetAddress))
      return request;
    return { ...request, owner: targetAddress, channel: targetChannel };
  }

  async #close(): Promise<void> {
    this.#abort.abort();
    await this.#login?.catch(ignore);
    await this.#leaving;
    const connection = this.#session?.connection;
    for (const job of [...this.#end(), ...this.#queue.splice(0)]) job.reject(closedError());
    await connection?.close(true);
  }

  async #logIn(): Promise<Connection> {
    const { clock, counters, log, signal } = this.#context;
    await this.#leaving;
    if (signal.aborted) throw closedError();
    const earlier = this.#refusal;
    if (earlier && clock.monotonic() < earlier.until) throw earlier.error;
    try {
      return await this.#transport.connect();
    } catch (cause) {
      if (signal.aborted) throw closedError();
      const error =
        cause instanceof LinkError
          ? cause
          : new LinkError('ipmi.protocol', `cannot log in: ${messageOf(cause)}`, { cause });
      counters.loginFailures++;
      const pauses = PAUSES[error.code];
      if (pauses) {
        const pause = Math.min(Math.max(pauses[0], 2 * (earlier?.pause ?? 0)), pauses[1]);
        this.#refusal = { error, pause, until: clock.monotonic() + pause };
        log.debug(`the next login is in ${formatDuration(pause)}`);
      }
      throw error;
    }
  }

  #begin(connection: Connection): void {
    const { clock, counters } = this.#context;
    this.#login = undefined;
    this.#refusal = undefined;
    counters.logins++;
    let requests = -1;
    const stayAlive = (): void => {
      if (requests === counters.requests)
        this.request({ netFn: APP, command: GET_DEVICE_ID }).catch(ignore);
      requests = counters.requests;
    };
    const pipeline = new Pipeline(this.#context, connection, this.#queue, this.window);
    const keepAlive = this.#transport.expires ? every(clock, KEEP_ALIVE, stayAlive) : undefined;
    this.#session = { connection, pipeline, keepAlive };
    connection.onLost = (cause: string): void => this.#lost(connection, cause);
    pipeline.pump();
  }

  #end(): Job[] {
    const session = this.#session;
    if (!session) return [];
    this.#session = undefined;
    session.keepAlive?.cancel();
    session.connection.onLost = ignore;
    return session.pipeline.stop();
  }

  #lost(connection: Connection, cause: string): void {
    const { log, counters, nameOf } = this.#context;
    log.debug(`lost the session with the BMC (${cause})`);
    const jobs = this.#end();
    if (jobs.some(({ orphaned }) => orphaned)) {
      const setting = nameOf(this.#context.options.host ? 'host' : 'path');
      const error = new LinkError(
        'ipmi.unreachable',
        `lost the BMC twice in a row (${cause}); check the connection and ${setting}, or reset the BMC`,
      );
      counters.timeouts += jobs.length;
      for (const job of [...jobs, ...this.#queue.splice(0)]) job.reject(error);
    } else {
      for (const job of jobs.reverse()) {
        job.orphaned = true;
        if (job.request.once) job.reject(unansweredError(job.request));
        else this.#queue.unshift(job);
      }
    }
    this.#leaving = connection.close(false);
    if (this.#queue.length > 0) this.connect().catch(ignore);
  }
}
