import { BackOff } from '../../src/model/back-off.ts';
import { type Clock, sleep, type Timer } from '../../src/model/clock.ts';
import { codeOf, messageOf } from '../../src/model/errors.ts';

const FIRST_PAUSE = 200;
const LONGEST_PAUSE = 5000;
/** A connection that lasted this long was a good one. */
const SETTLED = 10_000;

/**
 * Runs `connection` again whenever it ends, after a growing pause, until `signal` aborts. It gives
 * `now` to skip the pause.
 */
export async function keepConnected(
  clock: Clock,
  signal: AbortSignal,
  connection: () => Promise<'now' | undefined>,
): Promise<void> {
  const backOff = new BackOff(FIRST_PAUSE, LONGEST_PAUSE, 1.5);
  while (!signal.aborted) {
    const began = clock.monotonic();
    if ((await connection()) === 'now') continue;
    if (clock.monotonic() - began >= SETTLED) backOff.reset();
    await sleep(clock, backOff.next(), signal);
  }
}

const NETWORK_FAILURES: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'refused the connection',
  ECONNRESET: 'closed the connection',
  EPIPE: 'closed the connection',
  ETIMEDOUT: 'does not answer',
  EHOSTUNREACH: 'cannot be reached',
  ENETUNREACH: 'cannot be reached',
  ENOTFOUND: 'is not a known host name',
  EAI_AGAIN: 'cannot be looked up',
};

/** What to say after the peer's address. */
export function networkFailure(error: unknown): string {
  return NETWORK_FAILURES[codeOf(error) ?? ''] ?? `failed: ${messageOf(error)}`;
}

/** Calls back when nothing has been heard for `limit`, at no cost in timers for each message. */
export class SilenceWatch {
  readonly #clock: Clock;
  readonly #limit: number | null | undefined;
  readonly #silent: () => void;
  #last = 0;
  #timer: Timer | undefined;

  constructor(clock: Clock, limit: number | null | undefined, silent: () => void) {
    this.#clock = clock;
    this.#limit = limit;
    this.#silent = silent;
  }

  /** Also starts the watch. */
  heard(): void {
    if (!this.#limit) return;
    this.#last = this.#clock.monotonic();
    if (!this.#timer) this.#check(this.#limit);
  }

  cancel(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  #check(limit: number): void {
    const left = this.#last + limit - this.#clock.monotonic();
    this.#timer = left > 0 ? this.#clock.after(left, () => this.#check(limit)) : undefined;
    if (left <= 0) this.#silent();
  }
}
