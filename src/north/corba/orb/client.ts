import type { Clock } from '../../../model/clock.ts';
import { formatEndpoint } from '../../../model/endpoint.ts';
import { formatDuration } from '../../../model/text.ts';
import { Channel, type Reply } from './channel.ts';
import { marshalError, SystemException, UserException } from './exceptions.ts';
import { type BodyWriter, REPLY, readSystemException } from './giop.ts';
import { type Ior, readIor, type Target, targetsOf } from './ior.ts';
import type { Interface, Operation, Operations } from './module.ts';
import { record, type Values } from './types.ts';

export const MOST_FORWARDS = 8;
const FORWARDS: readonly number[] = [REPLY.forward, REPLY.forwardPermanent];

export interface ClientOptions {
  clock: Clock;
  /** The addresses of a host that may be dialled. It rejects if there are none. */
  resolve(host: string): Promise<string[]>;
  /** For each connection attempt and each reply, in ms. */
  timeout(): number;
  littleEndian?: boolean;
}

/**
 * Calls one remote object, one call at a time. A call may reach the object twice: it is sent
 * again if a connection that had been idle turns out to be closed.
 */
export class RemoteObject<Ops extends Operations> {
  readonly #type: Interface<Ops>;
  readonly #home: readonly Target[];
  readonly #options: ClientOptions;
  #channel: Channel | undefined;
  #peer = '';
  #closed = false;

  constructor(type: Interface<Ops>, ior: Ior, options: ClientOptions) {
    this.#type = type;
    this.#home = targetsOf(ior);
    this.#options = options;
  }

  /** Rejects with a UserException or a SystemException. */
  async call<Name extends keyof Ops & string>(
    name: Name,
    parameters: Values<Ops[Name]['in']>,
  ): Promise<Values<Ops[Name]['out']>> {
    const operation = this.#type.operations[name] as Operation;
    const write: BodyWriter | undefined =
      Object.keys(operation.in).length > 0
        ? (out): void => record(operation.in).write(out, parameters)
        : undefined;
    const { status, body } = await this.#follow(name, write);
    if (status === REPLY.ok) return record<Ops[Name]['out']>(operation.out).read(body);
    if (status === REPLY.userException) {
      const id = body.string().slice(0, 256);
      const declared = operation.raises.find((exception) => exception.id === id);
      throw new UserException(id, declared?.body.read(body));
    }
    // The next call starts from the original reference, in case a forward has gone stale.
    this.disconnect();
    if (status === REPLY.systemException) throw readSystemException(body);
    throw marshalError(`reply status ${status} is not supported`);
  }

  /** Drops the connection; a later call makes a new one. */
  disconnect(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  close(): void {
    this.#closed = true;
    this.disconnect();
  }

  async #follow(name: string, write: BodyWriter | undefined): Promise<Reply> {
    let reply: Reply | undefined;
    if (this.#channel && !this.#channel.closed) {
      try {
        reply = await this.#timed(this.#channel, this.#channel.request(name, write));
      } catch (error) {
        if (!(error instanceof SystemException && error.kind === 'COMM_FAILURE')) throw error;
      }
    }
    reply ??= await this.#send(this.#home, name, write);
    for (let hops = 0; FORWARDS.includes(reply.status); hops++) {
      this.disconnect();
      if (hops === MOST_FORWARDS) {
        throw new SystemException('TRANSIENT', `forwarded more than ${MOST_FORWARDS} times`);
      }
      reply = await this.#send(targetsOf(readIor(reply.body)), name, write);
    }
    return reply;
  }

  async #send(
    targets: readonly Target[],
    name: string,
    write: BodyWriter | undefined,
  ): Promise<Reply> {
    const channel = await this.#connect(targets);
    return this.#timed(channel, channel.request(name, write));
  }

  async #connect(targets: readonly Target[]): Promise<Channel> {
    let refusal: unknown;
    let failure: unknown;
    for (const target of targets) {
      const addresses = await this.#options.resolve(target.host).catch((error: unknown) => {
        refusal ??= error;
        return [];
      });
      for (const address of addresses) {
        if (this.#closed) throw new SystemException('TRANSIENT', 'the call was abandoned');
        const channel = new Channel(target, address, this.#options.littleEndian ?? true);
        this.#channel = channel;
        this.#peer = formatEndpoint(target);
        try {
          await this.#timed(channel, channel.opened);
          return channel;
        } catch (error) {
          failure ??= error;
        }
      }
    }
    throw failure ?? refusal;
  }

  async #timed<T>(channel: Channel, step: Promise<T>): Promise<T> {
    const timeout = this.#options.timeout();
    const timer = this.#options.clock.after(timeout, () => {
      const detail = `${this.#peer}: no answer within ${formatDuration(timeout)}`;
      channel.close(new SystemException('TIMEOUT', detail, 'maybe'));
    });
    try {
      return await step;
    } finally {
      timer.cancel();
    }
  }
}
