import { type Clock, every } from '../model/clock.ts';
import type { Exchange } from './exchange.ts';

/** A reader that takes nothing for this long is dropped; it can resume. */
export const STREAM_STALL_LIMIT = 10_000;
const KEEP_ALIVE = 15_000;

/** One open `text/event-stream`. It has no queue: its owner writes only while it is `ready`. */
export class EventStream {
  /** Called when it has become ready again. */
  onReady: () => void = () => {};
  readonly closed: Promise<void>;
  readonly #exchange: Exchange;
  #full = false;
  #ended = false;

  constructor(exchange: Exchange, clock: Clock) {
    const { request, response } = exchange;
    this.#exchange = exchange;
    response.writeHead(200, { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' });
    const keepAlive = every(clock, KEEP_ALIVE, () => this.ready && this.write(':\n\n'));
    this.closed = new Promise((resolve) => {
      const close = (): void => {
        this.#ended = true;
        keepAlive.cancel();
        resolve();
      };
      // A pipelined request's response never closes if the connection ends before its turn.
      if (request.socket.destroyed) close();
      else request.socket.once('close', close);
    });
  }

  get ready(): boolean {
    return !this.#full && !this.#ended;
  }

  write(piece: string | Uint8Array): void {
    if (this.#exchange.response.write(piece)) return;
    this.#full = true;
    void this.#exchange.drained(STREAM_STALL_LIMIT).then(() =>
      // Not from within 'drain': a reader that catches up would starve the intake.
      setImmediate(() => {
        this.#full = false;
        this.#ended ||= this.#exchange.response.destroyed;
        this.onReady();
      }),
    );
  }

  end(): void {
    this.#ended = true;
    this.#exchange.response.end();
  }
}
