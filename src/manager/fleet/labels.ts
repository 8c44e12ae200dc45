import * as z from 'zod';
import { TraplineError } from '../../model/errors.ts';
import type { Storage, StoredMap, Transaction } from '../../model/storage.ts';

export type Labels = Readonly<Record<string, string>>;

const MOST_LABELS = 16;
const NONE: Labels = {};

/** A key also names a Prometheus label. An empty value removes its key. */
export const labelChanges = z
  .record(
    z.string(),
    z
      .string()
      .max(64)
      .regex(/^[^\p{Cc}]*$/u, 'must hold no control characters'),
  )
  .superRefine((changes, context) => {
    const message = 'is no key for a label; use up to 32 of a-z, 0-9 and _, a letter first';
    const wrong = Object.keys(changes).find((key) => !/^[a-z][a-z\d_]{0,31}$/.test(key));
    if (wrong !== undefined) context.addIssue({ code: 'custom', path: [wrong], message });
  });

export const labelTest = z
  .string()
  .max(100)
  .regex(/^\w+=/, 'must be KEY=VALUE, as in region=north')
  .describe('KEY=VALUE. A site must fit one of the values given for each key');

/** What users have said about their sites, such as the region of each. */
export class SiteLabels {
  readonly #map: StoredMap<Labels>;
  #inUse: Record<string, string[]> | undefined;

  constructor(store: Storage) {
    this.#map = store.map('labels');
  }

  of(site: string): Labels {
    return this.#map.get(site) ?? NONE;
  }

  /** Each key with its values, sorted. */
  inUse(): Record<string, string[]> {
    if (this.#inUse) return this.#inUse;
    const values = new Map<string, Set<string>>();
    for (const labels of this.#map.values()) {
      for (const [key, value] of Object.entries(labels))
        values.set(key, (values.get(key) ?? new Set()).add(value));
    }
    const sorted = Array.from(values, ([key, all]) => [key, [...all].sort()] as const).sort();
    this.#inUse = Object.fromEntries(sorted);
    return this.#inUse;
  }

  /** Tests sites against `KEY=VALUE` texts. */
  filter(tests: readonly string[] = []): (site: string) => boolean {
    const wanted = new Map<string, string[]>();
    for (const test of tests) {
      const key = test.slice(0, test.indexOf('='));
      wanted.set(key, [...(wanted.get(key) ?? []), test.slice(key.length + 1)]);
    }
    const all = [...wanted];
    return (site) => all.every(([key, values]) => values.includes(this.of(site)[key] ?? ''));
  }

  change(tx: Transaction, site: string, changes: Labels): Labels {
    const kept = Object.entries({ ...this.of(site), ...changes }).filter(
      ([, value]) => value !== '',
    );
    if (kept.length > MOST_LABELS)
      throw new TraplineError('limit', `a site can have ${MOST_LABELS} labels; remove one`);
    if (kept.length === 0) this.remove(tx, site);
    else this.#map.set(tx, site, Object.fromEntries(kept.sort()));
    this.#inUse = undefined;
    return this.of(site);
  }

  remove(tx: Transaction, site: string): void {
    this.#map.delete(tx, site);
    this.#inUse = undefined;
  }
}
