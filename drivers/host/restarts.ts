import type { RunningProcess } from './proc.ts';

/** Counts the restarts of one program. Its oldest process stands for it, since workers come and go. */
export class RestartCounter {
  readonly #window: number;
  #identity: string | undefined;
  #newest = -1;
  #times: number[];

  /** `inherited` restarts count from `now`: an alarm from before the gateway started is given its window. */
  constructor(window: number, inherited: number, now: number) {
    this.#window = window;
    this.#times = new Array(inherited).fill(now);
  }

  /** Takes the program's present processes, and gives the restarts within the window. */
  sample(instances: readonly RunningProcess[], now: number): number {
    const [oldest] = [...instances].sort((a, b) => a.started - b.started || a.pid - b.pid);
    if (oldest) {
      const identity = `${oldest.pid}@${oldest.started}`;
      // One that was running before has only outlived its elder.
      const fresh = identity !== this.#identity && oldest.started > this.#newest;
      if (fresh && this.#identity !== undefined) this.#times.push(now);
      this.#identity = identity;
      for (const { started } of instances) this.#newest = Math.max(this.#newest, started);
    }
    this.#times = this.#times.filter((time) => now - time < this.#window);
    return this.#times.length;
  }
}
