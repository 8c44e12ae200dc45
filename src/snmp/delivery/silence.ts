const LEAST_GAP = 1000;
const LONGEST_GAP_IN_TIMEOUTS = 4;
const GROWTH = 1.3;
const ALARM_AFTER_TIMEOUTS = 5;

/**
 * The first moments after a row has gone idle, which on a lossy link can be mere bad luck. A
 * manager that hears a heartbeat sets the row active, so extra ones go out at growing gaps and
 * spare it the wait for a probe. Only if they fail is it an alarm. Times are monotonic ms.
 */
export class Silence {
  readonly alarmAt: number;
  /** Of the next extra heartbeat. */
  heartbeatAt: number;
  readonly #longestGap: number;
  #gap: number;

  /** `lossyTimeout` is the present timeout of a link that is known to lose packets. */
  constructor(now: number, timeout: number, lossyTimeout: number | undefined) {
    const usual = Math.max(timeout, LEAST_GAP);
    this.alarmAt = now + ALARM_AFTER_TIMEOUTS * timeout;
    this.#longestGap = LONGEST_GAP_IN_TIMEOUTS * usual;
    this.#gap = lossyTimeout ?? usual;
    this.heartbeatAt = now + this.#gap;
  }

  /** Whether an extra heartbeat is due. It counts as sent. */
  takeHeartbeat(now: number): boolean {
    if (now < this.heartbeatAt) return false;
    this.#gap *= GROWTH;
    this.heartbeatAt = this.#gap > this.#longestGap ? Infinity : now + this.#gap;
    return true;
  }
}
