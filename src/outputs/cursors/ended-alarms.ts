import { toTenths } from '../../model/alarm-details.ts';
import type { Clock } from '../../model/clock.ts';

const MOST_REMEMBERED = 50_000;
/** A site's clock may be far behind ours, and must not hide what is new for longer than this. */
const TRUST_CLOCKS_FOR = 3_600_000;

/** The alarms whose end a receiver was told, so that a history that comes later does not tell it again. */
export class EndedAlarms {
  readonly #clock: Clock;
  /** `raisedAt` is by the site's clock and `toldAt` by ours. Oldest first. */
  readonly #ended = new Map<string, { raisedAt: string; toldAt: number }>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  add(key: string, raisedAt: string): void {
    this.#ended.delete(key);
    this.#ended.set(key, { raisedAt, toldAt: toTenths(this.#clock.now()) });
    if (this.#ended.size > MOST_REMEMBERED)
      this.#ended.delete(this.#ended.keys().next().value as string);
  }

  /** Whether this raise came after the end that was told. */
  isNews(key: string, raisedAt: string): boolean {
    const ended = this.#ended.get(key);
    if (!ended) return true;
    if (raisedAt <= ended.raisedAt) return false;
    const isRecent = Math.abs(this.#clock.now() - ended.toldAt) < TRUST_CLOCKS_FOR;
    return !isRecent || Date.parse(raisedAt) >= ended.toldAt;
  }
}
