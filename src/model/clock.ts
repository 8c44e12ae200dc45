export interface Timer {
  cancel(): void;
}

/** All time comes through here, so that tests can drive it. */
export interface Clock {
  /** Wall time in ms since 1970. It can step, and can be 1970 after a boot: never time with it. */
  now(): number;
  /** Milliseconds from an arbitrary start. Never steps. */
  monotonic(): number;
  /** Calls back once, after any length of monotonic time. */
  after(ms: number, callback: () => void): Timer;
}

/** An earlier wall time means that the machine has not set its clock yet. */
export const EARLIEST_PLAUSIBLE_TIME = Date.UTC(2024, 0, 1);

// setTimeout fires at once when given more than this.
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: (): number => Date.now(),
  monotonic: (): number => performance.now(),
  after(ms: number, callback: () => void): Timer {
    let handle: NodeJS.Timeout;
    const arm = (left: number): void => {
      handle =
        left > LONGEST_TIMEOUT
          ? setTimeout(arm, LONGEST_TIMEOUT, left - LONGEST_TIMEOUT)
          : setTimeout(callback, left);
    };
    arm(Math.max(0, ms));
    return { cancel: (): void => clearTimeout(handle) };
  },
};

/** Calls back every `ms` until cancelled. */
export function every(clock: Clock, ms: number, callback: () => void): Timer {
  let timer: Timer;
  const tick = (): void => {
    timer = clock.after(ms, tick);
    callback();
  };
  timer = clock.after(ms, tick);
  return { cancel: (): void => timer.cancel() };
}

/** Resolves after `ms`, or as soon as `signal` aborts. */
export function sleep(clock: Clock, ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal?.aborted) return resolve();
    const finish = (): void => {
      timer.cancel();
      signal?.removeEventListener('abort', finish);
      resolve();
    };
    const timer = clock.after(ms, finish);
    signal?.addEventListener('abort', finish);
  });
}
