// Node.js reads at most 32 datagrams in one turn of its event loop.
const IN_A_TURN = 8;

/** Lets few callers through in each turn of the event loop, so that traps keep coming in. */
export class Turnstile {
  readonly #waiting: (() => void)[] = [];

  pass(): Promise<void> {
    return new Promise((resolve) => {
      if (this.#waiting.push(resolve) === 1) setImmediate(this.#turn);
    });
  }

  readonly #turn = (): void => {
    for (const resolve of this.#waiting.splice(0, IN_A_TURN)) resolve();
    if (this.#waiting.length > 0) setImmediate(this.#turn);
  };
}
