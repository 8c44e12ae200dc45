/** Keeps the first `size` of any number of items, without sorting them all. */
export class Top<Item> {
  readonly #size: number;
  readonly #compare: (a: Item, b: Item) => number;
  #items: Item[] = [];
  /** Nothing that sorts after it can be among the first. */
  #last: Item | undefined;

  constructor(size: number, compare: (a: Item, b: Item) => number) {
    this.#size = size;
    this.#compare = compare;
  }

  add(item: Item): void {
    if (this.#last !== undefined && this.#compare(item, this.#last) >= 0) return;
    if (this.#items.push(item) >= 2 * this.#size) this.#last = this.sorted().at(-1);
  }

  sorted(): Item[] {
    this.#items = this.#items.sort(this.#compare).slice(0, this.#size);
    return this.#items;
  }
}
