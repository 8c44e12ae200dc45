import type { Report } from './notification.ts';

const SAMPLES = 5;
const LEAST_GAP = 20;

/** The time between one site's heartbeats: what the site says, or else what is seen of it. */
export class HeartbeatInterval {
  /** In ms; undefined while it is not known. */
  interval: number | undefined;
  /** The site is new or has restarted, so its interval may have changed. */
  wantsAsking = true;
  #told = false;
  #gaps: number[] = [];
  #previous: { at: number; upTime: number } | undefined;
  #upTime = 0;

  /** 0 is a site without heartbeats, and undefined one that did not say. */
  told(ms: number | undefined): void {
    if (ms === undefined) return;
    this.#told = true;
    this.interval = ms === 0 ? undefined : ms;
  }

  /** Times are in ms: the site's sysUpTime, and our monotonic clock. */
  observe({ items, trapNum, ackedThrough }: Report, upTime: number, now: number): void {
    // A late copy is behind by less than this; a restart soon after the last is caught by a poll.
    if (upTime < this.#upTime - 2000) this.wantsAsking = true;
    this.#upTime = upTime;
    if (items.length > 0) return;
    const previous = this.#previous;
    // A site with something unconfirmed sends extra heartbeats.
    this.#previous = trapNum === ackedThrough ? { at: now, upTime } : undefined;
    if (!previous || !this.#previous) return;
    const gap = now - previous.at;
    const restarted = upTime > 0 && upTime - previous.upTime < gap / 2;
    if (restarted || gap < LEAST_GAP) return;
    if (this.#told) {
      // A reload may have shortened it.
      if (gap < (this.interval ?? Infinity) / 2) this.wantsAsking = true;
      return;
    }
    this.#gaps = [gap, ...this.#gaps].slice(0, SAMPLES);
    if (this.#gaps.length < 2) return;
    this.interval = this.#gaps.toSorted((a, b) => a - b)[this.#gaps.length >> 1];
  }
}
