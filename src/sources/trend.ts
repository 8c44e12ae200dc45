const POINTS = 180;
const SPACING_SECONDS = 10;

/** A sensor's recent values, one for each 10 s at most, in 8 bytes each. */
export class Trend {
  readonly #ring = new DataView(new ArrayBuffer(POINTS * 8));
  #count = 0;
  #slot = -1;

  /** `monotonic` is in ms. A later value in the same slot replaces the earlier. */
  add(monotonic: number, value: number | null): void {
    const seconds = Math.floor(monotonic / 1000);
    const slot = Math.floor(seconds / SPACING_SECONDS);
    if (slot !== this.#slot) this.#count++;
    this.#slot = slot;
    const offset = ((this.#count - 1) % POINTS) * 8;
    this.#ring.setUint32(offset, seconds);
    this.#ring.setFloat32(offset + 4, value ?? NaN);
  }

  /** Oldest first. `wallOffset` turns monotonic time into wall time. */
  points(wallOffset: number): [number, number | null][] {
    const points: [number, number | null][] = [];
    for (let at = Math.max(0, this.#count - POINTS); at < this.#count; at++) {
      const offset = (at % POINTS) * 8;
      const value = this.#ring.getFloat32(offset + 4);
      const time = Math.round(this.#ring.getUint32(offset) * 1000 + wallOffset);
      points.push([time, Number.isFinite(value) ? Number(value.toPrecision(7)) : null]);
    }
    return points;
  }
}
