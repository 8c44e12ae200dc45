import { LONGEST_REQUEST } from '../../../http/remote.ts';
import type { Clock, Timer } from '../../../model/clock.ts';
import { SnmpError } from '../tree/region.ts';

interface Exchange {
  readonly length: number;
  readonly pieces: Map<number, Buffer>;
  readonly timer: Timer;
  running?: Promise<void>;
  answer?: Buffer;
}

const MOST_EXCHANGES = 32;
const MOST_PIECES = 256;
/** Longer than a manager goes on trying one piece. */
const KEPT_FOR = 120_000;
/** The answers that are kept take at most this, and the newest. */
const MOST_BYTES = 2 * 2 ** 20;

/** The whole request, if no piece is missing. */
function joined({ length, pieces }: Exchange): Buffer | undefined {
  const found: Buffer[] = [];
  let at = 0;
  for (let piece = pieces.get(0); piece && at < length; piece = pieces.get(at)) {
    found.push(piece);
    at += piece.length;
  }
  return at === length ? Buffer.concat(found) : undefined;
}

/** Requests that are arriving in pieces, and answers that wait to be read. */
export class Exchanges {
  /** The one that was used longest ago comes first. */
  readonly #all = new Map<string, Exchange>();
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Throws what a SET of this piece fails with. */
  test(key: string, length: number, offset: number, piece: Buffer): void {
    const known = this.#all.get(key);
    if (length > LONGEST_REQUEST || piece.length === 0 || offset + piece.length > length)
      throw new SnmpError('inconsistentValue');
    if (known && known.length !== length) throw new SnmpError('inconsistentValue');
    if (known && known.pieces.size >= MOST_PIECES) throw new SnmpError('resourceUnavailable');
    if (!known && this.#all.size >= MOST_EXCHANGES && this.#oldestIdle() === undefined)
      throw new SnmpError('resourceUnavailable');
  }

  /** With the last piece it runs the request, once, and resolves when the answer can be read. */
  async add(
    key: string,
    length: number,
    offset: number,
    piece: Buffer,
    run: (request: Buffer) => Promise<Buffer>,
  ): Promise<void> {
    const exchange = this.#all.get(key) ?? this.#open(key, length);
    exchange.pieces.set(offset, Buffer.from(piece));
    const request = exchange.running ? undefined : joined(exchange);
    if (request) {
      exchange.running = run(request).then((answer) => {
        this.#makeRoom(answer.length);
        exchange.answer = answer;
      });
    }
    await exchange.running;
  }

  answerOf(key: string): Buffer | undefined {
    const exchange = this.#all.get(key);
    if (exchange && this.#all.delete(key)) this.#all.set(key, exchange);
    return exchange?.answer;
  }

  stop(): void {
    for (const key of this.#all.keys()) this.#drop(key);
  }

  #open(key: string, length: number): Exchange {
    if (this.#all.size >= MOST_EXCHANGES) this.#drop(this.#oldestIdle());
    const timer = this.#clock.after(KEPT_FOR, () => this.#drop(key));
    const exchange = { length, pieces: new Map(), timer };
    this.#all.set(key, exchange);
    return exchange;
  }

  #makeRoom(wanted: number): void {
    let bytes = wanted;
    for (const [key, { answer }] of [...this.#all].reverse()) {
      bytes += answer?.length ?? 0;
      if (answer && bytes > MOST_BYTES) this.#drop(key);
    }
  }

  #oldestIdle(): string | undefined {
    return [...this.#all].find(([, { running, answer }]) => !running || answer)?.[0];
  }

  #drop(key = ''): void {
    this.#all.get(key)?.timer.cancel();
    this.#all.delete(key);
  }
}
