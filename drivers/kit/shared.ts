export interface Lease<T> {
  readonly value: T;
  /** The last user's release closes the value. */
  release(): Promise<void>;
}

/** What several sources use together, such as a line or a port, by a key that names it. */
export class Shared<T extends { close(): Promise<void> }> {
  readonly #entries = new Map<string, { value: T; users: number }>();

  lease(key: string, create: () => T): Lease<T> {
    const entry = this.#entries.get(key) ?? { value: create(), users: 0 };
    this.#entries.set(key, entry);
    entry.users++;
    let held = true;
    return {
      value: entry.value,
      release: async (): Promise<void> => {
        if (!held) return;
        held = false;
        if (--entry.users > 0) return;
        this.#entries.delete(key);
        await entry.value.close();
      },
    };
  }
}
