/** A set of callbacks for one kind of news. */
export class Listeners<Args extends unknown[] = []> {
  readonly #callbacks = new Set<(...args: Args) => void>();

  get size(): number {
    return this.#callbacks.size;
  }

  /** Returns how to stop listening. */
  add(callback: (...args: Args) => void): () => void {
    this.#callbacks.add(callback);
    return (): void => void this.#callbacks.delete(callback);
  }

  emit(...args: Args): void {
    for (const callback of this.#callbacks) callback(...args);
  }
}
