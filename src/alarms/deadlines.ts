/** Alarm ids by the time at which they fall due: a binary heap. */
export class Deadlines {
  readonly #heap: { at: number; id: number }[] = [];
  /** Each id's earliest time in the heap. A deadline that only moves later adds nothing. */
  readonly #queued = new Map<number, number>();

  get earliest(): number {
    return this.#heap[0]?.at ?? Infinity;
  }

  /** The id comes up at `at` or before. Whoever takes it looks at the alarm and adds it again. */
  add(id: number, at: number): void {
    if (at >= (this.#queued.get(id) ?? Infinity)) return;
    this.#queued.set(id, at);
    const heap = this.#heap;
    let index = heap.length;
    for (let parent = (index - 1) >> 1; index > 0; parent = (index - 1) >> 1) {
      const above = heap[parent];
      if (!above || above.at <= at) break;
      heap[index] = above;
      index = parent;
    }
    heap[index] = { at, id };
  }

  /** Removes up to `limit` ids that are due, and returns them by time and then by id. */
  take(now: number, limit: number): number[] {
    const due: { at: number; id: number }[] = [];
    for (let top = this.#heap[0]; top && top.at <= now && due.length < limit; top = this.#heap[0]) {
      this.#removeTop();
      if (this.#queued.get(top.id) !== top.at) continue;
      this.#queued.delete(top.id);
      due.push(top);
    }
    return due.sort((a, b) => a.at - b.at || a.id - b.id).map(({ id }) => id);
  }

  #removeTop(): void {
    const heap = this.#heap;
    const last = heap.pop();
    if (!last || heap.length === 0) return;
    let index = 0;
    for (;;) {
      const left = 2 * index + 1;
      const child = (heap[left + 1]?.at ?? Infinity) < (heap[left]?.at ?? 0) ? left + 1 : left;
      const below = heap[child];
      if (!below || below.at >= last.at) break;
      heap[index] = below;
      index = child;
    }
    heap[index] = last;
  }
}
