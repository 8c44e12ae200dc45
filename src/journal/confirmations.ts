export type Range = [from: number, to: number];

/** Which positions are confirmed: all up to `through`, and runs beyond it. */
export class Confirmations {
  through: number;
  /** Rising, and never touching each other or `through`. */
  readonly runs: Range[];

  constructor(through: number, runs: readonly Range[]) {
    this.through = through;
    this.runs = runs.map(([from, to]) => [from, to]);
  }

  get count(): number {
    return this.runs.reduce((sum, [from, to]) => sum + to - from + 1, this.through);
  }

  has(position: number): boolean {
    if (position <= this.through) return true;
    return (this.runs[this.#firstReaching(position)]?.[0] ?? Infinity) <= position;
  }

  /** Returns whether that was news. */
  add(position: number): boolean {
    if (position <= this.through + 1) return this.addThrough(position);
    const at = this.#firstReaching(position - 1);
    const run = this.runs[at];
    const next = this.runs[at + 1];
    if (!run || run[0] > position + 1) this.runs.splice(at, 0, [position, position]);
    else if (run[0] === position + 1) run[0] = position;
    else if (run[1] >= position) return false;
    else if (next?.[0] !== position + 1) run[1] = position;
    else this.runs.splice(at, 2, [run[0], next[1]]);
    return true;
  }

  /** Returns whether that was news. */
  addThrough(position: number): boolean {
    if (position <= this.through) return false;
    this.through = position;
    for (let run = this.runs[0]; run && run[0] <= this.through + 1; run = this.runs[0]) {
      this.through = Math.max(this.through, run[1]);
      this.runs.shift();
    }
    return true;
  }

  /** The index of the first run that ends at or after `position`. */
  #firstReaching(position: number): number {
    let low = 0;
    let high = this.runs.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.runs[middle] as Range)[1] >= position) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
