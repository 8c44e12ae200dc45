import { type Clock, sleep, type Timer } from '../../src/model/clock.ts';
import type { Stream, StreamEvents } from '../kit/stream-source.ts';
import {
  type Framing,
  type Range,
  type Reply,
  type Request,
  RtuFraming,
  sizeOf,
  TcpFraming,
} from './frames.ts';

/** A request that got no answer. */
export interface Failure {
  /** Why the line closed, with the remedy; absent if it is open. */
  closed?: string;
  /** What came in place of an answer. */
  noise?: Buffer;
  /** The unit answered another request just before. */
  alive?: boolean;
}

export type Outcome = { reply: Reply } | Failure;

export interface LinePlan {
  /** For RTU: how long a character takes, in ms. Modbus TCP has none. */
  characterTime: number | undefined;
  open(events: StreamEvents): Stream;
}

export interface ReadOptions {
  timeout: number;
  /** A read whose answer has a length that no other answer of this unit has. */
  marker: Range;
  signal: AbortSignal;
}

/** No answer is expected later than this many timeouts, or this long, whichever is more. */
const LATEST_ANSWER = { timeouts: 10, span: 30_000 };
/** With this many timeouts in a row and no byte, a connection may be dead without having closed. */
const MOST_SILENCES = 3;

interface Connection {
  stream: Stream;
  framing: Framing;
  closed: Promise<void>;
}

/**
 * One serial line or TCP connection, for all the units on it. Requests take turns in the order in
 * which they came. It opens when there is something to ask.
 */
export class Line {
  readonly #plan: LinePlan;
  readonly #clock: Clock;
  /** By unit: what to ask first, since an answer to an earlier request may still come. */
  readonly #owing = new Map<number, { marker: Range; until: number }>();
  #queue: Promise<unknown> = Promise.resolve();
  #connection: Connection | undefined;
  #settle: ((outcome: Outcome) => void) | undefined;
  #heardAt = -Infinity;
  #silences = 0;

  constructor(plan: LinePlan, clock: Clock) {
    this.#plan = plan;
    this.#clock = clock;
  }

  /** It never rejects. */
  read(request: Request, options: ReadOptions): Promise<Outcome> {
    const outcome = this.#queue.then(() => this.#turn(request, options));
    this.#queue = outcome;
    return outcome;
  }

  async close(): Promise<void> {
    await this.#hangUp();
    await this.#queue;
  }

  /**
   * An RTU answer does not say which request it is for. But a unit answers in order, so once it has
   * answered the marker, which no other answer resembles, nothing older is on its way.
   */
  async #turn(request: Request, { timeout, marker, signal }: ReadOptions): Promise<Outcome> {
    const { unit } = request;
    const owed = this.#owing.get(unit);
    const doubtful = owed !== undefined && this.#clock.monotonic() < owed.until;
    if (doubtful) {
      const marked = await this.#exchange({ ...owed.marker, unit }, timeout, signal);
      if (!('reply' in marked)) return marked;
      // An exception may be the late answer itself, with the marker's still to come.
      if (typeof marked.reply === 'number') await sleep(this.#clock, timeout, signal);
    }
    this.#owing.delete(unit);
    const outcome = await this.#exchange(request, timeout, signal);
    if ('reply' in outcome || this.#plan.characterTime === undefined) return outcome;
    const latest = Math.max(LATEST_ANSWER.timeouts * timeout, LATEST_ANSWER.span);
    this.#owing.set(unit, { marker, until: this.#clock.monotonic() + latest });
    return { ...outcome, alive: doubtful };
  }

  async #exchange(request: Request, timeout: number, signal: AbortSignal): Promise<Outcome> {
    const { characterTime = 0 } = this.#plan;
    // Modbus over serial line, section 2.5.1.1: frames are 3.5 characters apart, or 1.75 ms.
    const pause = this.#heardAt + Math.max(3.5 * characterTime, 1.75) - this.#clock.monotonic();
    if (characterTime > 0 && pause > 0) await sleep(this.#clock, Math.ceil(pause), signal);
    if (signal.aborted) return {};
    let timer: Timer | undefined;
    const outcome = await new Promise<Outcome>((resolve) => {
      this.#settle = resolve;
      const send = ({ stream, framing }: Connection): void => {
        stream.write(framing.encode(request));
        const transit = (8 + 5 + sizeOf(request)) * characterTime;
        timer = this.#clock.after(timeout + transit, () => {
          this.#silences++;
          resolve(framing.leftOver.length > 0 ? { noise: framing.leftOver } : {});
        });
      };
      if (this.#connection) send(this.#connection);
      else this.#open(send);
    });
    this.#settle = undefined;
    timer?.cancel();
    if ('reply' in outcome) return outcome;
    // Part of a TCP frame would swallow the start of the next.
    if ((outcome.noise && characterTime === 0) || this.#silences >= MOST_SILENCES)
      await this.#hangUp();
    return outcome;
  }

  #open(opened: (connection: Connection) => void): void {
    const framing = this.#plan.characterTime === undefined ? new TcpFraming() : new RtuFraming();
    let ended = (): void => {};
    const closed = new Promise<void>((resolve) => {
      ended = resolve;
    });
    const stream = this.#plan.open({
      opened: (): void => opened(connection),
      data: (chunk: Buffer): void => {
        this.#heardAt = this.#clock.monotonic();
        this.#silences = 0;
        const reply = framing.push(chunk);
        if (reply === undefined) return;
        if (reply === 'broken' && !this.#settle) stream.close();
        this.#settle?.(reply === 'broken' ? { noise: framing.leftOver } : { reply });
      },
      closed: (reason: string): void => {
        this.#connection = undefined;
        this.#silences = 0;
        this.#settle?.({ closed: reason });
        ended();
      },
    });
    const connection: Connection = { stream, framing, closed };
    this.#connection = connection;
  }

  async #hangUp(): Promise<void> {
    this.#connection?.stream.close();
    await this.#connection?.closed;
  }
}
