/** A map with number keys that can be walked in order, as an SNMP table is. */
export interface ReadonlyOrderedMap<V> {
  readonly size: number;
  get(key: number): V | undefined;
  has(key: number): boolean;
  /** The least key above `key`, in O(log n). */
  keyAfter(key: number): number | undefined;
  /** In key order. */
  values(): IterableIterator<V>;
}

// Keys live in sorted chunks, so that an insertion moves at most this many.
const CHUNK = 512;

/** The index of the first of `length` rising values that is above `key`. */
function firstAbove(length: number, valueAt: (index: number) => number, key: number): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (valueAt(middle) > key) high = middle;
    else low = middle + 1;
  }
  return low;
}

function indexAbove(chunk: readonly number[], key: number): number {
  return firstAbove(chunk.length, (index) => chunk[index] as number, key);
}

export class OrderedMap<V> implements ReadonlyOrderedMap<V> {
  readonly #values = new Map<number, V>();
  readonly #chunks: number[][] = [];
  /** Changes when a key comes or goes. */
  #revision = 0;

  get size(): number {
    return this.#values.size;
  }

  get(key: number): V | undefined {
    return this.#values.get(key);
  }

  has(key: number): boolean {
    return this.#values.has(key);
  }

  set(key: number, value: V): void {
    const size = this.#values.size;
    this.#values.set(key, value);
    if (this.#values.size === size) return;
    this.#revision++;
    const at = this.#chunkFor(key);
    const chunk = this.#chunks[at];
    if (chunk === undefined) {
      this.#chunks.push([key]);
      return;
    }
    chunk.splice(indexAbove(chunk, key), 0, key);
    if (chunk.length > CHUNK) this.#chunks.splice(at + 1, 0, chunk.splice(CHUNK / 2));
  }

  delete(key: number): boolean {
    if (!this.#values.delete(key)) return false;
    this.#revision++;
    const at = this.#chunkFor(key);
    const chunk = this.#chunks[at] as number[];
    chunk.splice(indexAbove(chunk, key) - 1, 1);
    if (chunk.length === 0) this.#chunks.splice(at, 1);
    return true;
  }

  keyAfter(key: number): number | undefined {
    const at = this.#chunkFor(key);
    const chunk = this.#chunks[at];
    return chunk?.[indexAbove(chunk, key)] ?? this.#chunks[at + 1]?.[0];
  }

  /** The map may change during the walk. */
  *values(): IterableIterator<V> {
    for (let key = this.keyAfter(-Infinity); key !== undefined; key = this.keyAfter(key)) {
      const revision = this.#revision;
      const chunk = this.#chunks[this.#chunkFor(key)] as number[];
      for (
        let at = indexAbove(chunk, key) - 1;
        at < chunk.length && revision === this.#revision;
        at++
      ) {
        key = chunk[at] as number;
        yield this.#values.get(key) as V;
      }
    }
  }

  #chunkFor(key: number): number {
    const chunks = this.#chunks;
    const above = firstAbove(chunks.length, (index) => chunks[index]?.[0] as number, key);
    return Math.max(0, above - 1);
  }
}
