import type { Socket } from 'node:net';
import type { Clock, Timer } from '../../../model/clock.ts';
import { messageOf } from '../../../model/errors.ts';
import type { Caller, ObjectAdapter } from './adapter.ts';
import { marshalError } from './exceptions.ts';
import { Framer } from './framer.ts';
import { encodeMessage, MESSAGE, type Message } from './giop.ts';

/** How long a peer may leave a message half sent, or a reply unread. */
export const STALL_TIMEOUT = 120_000;
// Closing with unread input resets the connection, which could discard our last message.
const LINGER = 2000;

const plain = (address = ''): string => address.replace(/^::ffff:(?=\d+\.)/, '');

/**
 * One client's connection. It serves a request at a time and reads no further until the reply has
 * left, so a client that floods or never reads holds one message and one reply.
 */
export class Connection {
  readonly caller: Caller;
  /** Monotonic time of its latest message. */
  lastUsed: number;
  readonly #socket: Socket;
  readonly #adapter: ObjectAdapter;
  readonly #clock: Clock;
  readonly #complain: (problem: string) => void;
  #framer: Framer | undefined = new Framer();
  #timer: Timer | undefined;
  #serving = false;
  #ended = false;

  constructor(
    socket: Socket,
    adapter: ObjectAdapter,
    clock: Clock,
    complain: (problem: string) => void,
  ) {
    this.#socket = socket;
    this.#adapter = adapter;
    this.#clock = clock;
    this.#complain = complain;
    this.lastUsed = clock.monotonic();
    this.caller = {
      address: plain(socket.remoteAddress),
      localAddress: plain(socket.localAddress),
    };
    socket.on('data', (chunk: Buffer) => {
      this.#framer?.push(chunk);
      void this.#serve();
    });
    socket.on('end', () => {
      this.#ended = true;
      void this.#serve();
    });
    socket.on('close', () => {
      this.#framer = undefined;
      this.#timer?.cancel();
    });
  }

  /** The memory that it ties up, in bytes. */
  get held(): number {
    return this.#framer ? this.#framer.held + this.#socket.writableLength : 0;
  }

  /** Ends it at once. CloseConnection tells the client that it may safely send again. */
  close(): void {
    if (this.#framer && !this.#serving) {
      this.#socket.write(encodeMessage(this.#framer.dialect, MESSAGE.closeConnection));
    }
    this.#framer = undefined;
    this.#socket.destroy();
  }

  /** Sends MessageError and ends it. */
  reject(problem: string): void {
    if (this.#framer === undefined) return;
    this.#complain(`closed the connection from ${this.caller.address}: ${problem}`);
    if (this.#socket.writableLength > 0) this.#socket.destroy();
    this.#finish(encodeMessage(this.#framer.dialect, MESSAGE.messageError));
  }

  #finish(last: Buffer = Buffer.alloc(0)): void {
    this.#framer = undefined;
    if (this.#socket.destroyed) return;
    this.#socket.end(last).resume();
    this.#arm(LINGER, () => this.#socket.destroy());
  }

  #arm(ms: number, expired: () => void): void {
    this.#timer?.cancel();
    this.#timer = this.#clock.after(ms, expired);
  }

  async #serve(): Promise<void> {
    if (this.#serving) {
      if (this.#framer) this.#socket.pause();
      return;
    }
    this.#serving = true;
    try {
      for (let message = this.#framer?.next(); message; message = this.#framer?.next()) {
        this.#timer?.cancel();
        this.lastUsed = this.#clock.monotonic();
        const reply = await this.#answer(message);
        if (reply) await this.#send(reply);
        // Requests sent back to back must not keep the rest of the gateway waiting.
        if (this.#framer?.held) await new Promise(setImmediate);
      }
      this.#awaitInput();
    } catch (error) {
      this.reject(messageOf(error));
    }
    this.#serving = false;
  }

  #awaitInput(): void {
    if (this.#framer === undefined) return;
    const midMessage = this.#framer.held > 0;
    if (this.#ended) {
      if (midMessage) this.reject('a message was cut short');
      else this.#finish();
      return;
    }
    this.#timer?.cancel();
    if (midMessage) this.#arm(STALL_TIMEOUT, () => this.reject('the rest of a message never came'));
    this.#socket.resume();
  }

  async #answer(message: Message): Promise<Buffer | undefined> {
    switch (message.type) {
      case MESSAGE.request:
        return this.#adapter.serve(message, this.caller);
      case MESSAGE.locateRequest:
        return this.#adapter.locate(message);
      case MESSAGE.closeConnection:
      case MESSAGE.messageError:
        this.#finish();
        return undefined;
      default:
        throw marshalError('a client sent a reply');
    }
  }

  #send(reply: Buffer): Promise<void> {
    return new Promise((resolve) => {
      if (this.#framer === undefined) return resolve();
      this.#arm(STALL_TIMEOUT, () => this.reject('it does not read its replies'));
      this.#socket.write(reply, () => resolve());
    });
  }
}
