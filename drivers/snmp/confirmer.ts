import type { Setting } from './client.ts';

/** Beyond this a confirmation is dropped, and the equipment sends its trap again. */
const MOST_WAITING = 4096;
const MOST_IN_FLIGHT = 8;

interface Confirmation {
  number: Setting;
  epoch: Setting | undefined;
}

/** Sends confirmations, several in a request where the equipment allows. It never retries. */
export class Confirmer {
  readonly #set: (settings: readonly Setting[]) => Promise<void>;
  readonly #batch: number;
  readonly #waiting: Confirmation[] = [];
  #inFlight = 0;

  /** `set` must not reject. */
  constructor(set: (settings: readonly Setting[]) => Promise<void>, batch: number) {
    this.#set = set;
    this.#batch = batch;
  }

  confirm(number: Setting, epoch: Setting | undefined): void {
    if (this.#waiting.length >= MOST_WAITING) return;
    // The traps of one commit are released together, and share requests.
    if (this.#waiting.push({ number, epoch }) === 1) setImmediate(() => this.#pump());
  }

  #pump(): void {
    while (this.#inFlight < MOST_IN_FLIGHT && this.#waiting[0]) {
      const { epoch } = this.#waiting[0];
      const other = this.#waiting.findIndex(
        (each, at) => at >= this.#batch || each.epoch?.value !== epoch?.value,
      );
      const taken = this.#waiting.splice(0, other < 0 ? this.#waiting.length : other);
      this.#inFlight++;
      void this.#set([...(epoch ? [epoch] : []), ...taken.map(({ number }) => number)]).then(() => {
        this.#inFlight--;
        this.#pump();
      });
    }
  }
}
