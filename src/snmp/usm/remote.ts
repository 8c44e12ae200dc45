import type { Clock } from '../../model/clock.ts';
import { LocalKeys } from './keys.ts';
import type { UsmUser } from './user.ts';

/** RFC 3414 section 2.2.3, in seconds. */
export const TIME_WINDOW = 150;
export const LAST_BOOTS = 0x7fff_ffff;

/** One user's keys for another engine, and our notion of that engine's clock. */
export class RemoteEngine {
  readonly id: Buffer;
  readonly user: UsmUser;
  readonly keys: LocalKeys | undefined;
  boots = 0;
  readonly #clock: Clock;
  #latestTime = 0;
  #heardAt: number;

  constructor(id: Buffer, user: UsmUser, clock: Clock) {
    // A copy, so that the datagram which named it can be freed.
    this.id = Buffer.alloc(id.length, id);
    this.user = user;
    this.keys = LocalKeys.of(user, this.id);
    this.#clock = clock;
    this.#heardAt = clock.monotonic();
  }

  get time(): number {
    const passed = Math.floor((this.#clock.monotonic() - this.#heardAt) / 1000);
    return Math.min(this.#latestTime + passed, 0x7fff_ffff);
  }

  setClock(boots: number, time: number): void {
    this.boots = boots;
    this.#latestTime = time;
    this.#heardAt = this.#clock.monotonic();
  }

  /** Follows the clock of an authentic message, and says whether it is timely (section 3.2.7b). */
  admit(boots: number, time: number): boolean {
    if (boots > this.boots || (boots === this.boots && time > this.#latestTime)) {
      this.setClock(boots, time);
    }
    return boots === this.boots && boots !== LAST_BOOTS && time >= this.time - TIME_WINDOW;
  }
}
