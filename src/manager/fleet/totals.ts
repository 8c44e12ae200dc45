import { SEVERITIES } from '../../model/severity.ts';
import { noAlarms, type SeverityCounts } from '../alarm-table.ts';
import type { Ledger } from '../ledger.ts';
import { OWN_SITE } from '../notification.ts';
import type { Site } from '../site.ts';

/** The fleet's counts. Every console asks at each change, so only the sites that changed are counted again. */
export class FleetTotals {
  readonly #ledger: Ledger;
  readonly #alarms = noAlarms();
  readonly #counted = new Map<Site, SeverityCounts>();
  readonly #unreachable = new Set<Site>();
  /** Undefined until somebody first asks. */
  #changed: Set<Site> | undefined;

  constructor(ledger: Ledger) {
    this.#ledger = ledger;
  }

  alarms(): SeverityCounts {
    this.#catchUp();
    return { ...this.#alarms };
  }

  sites(): { up: number; unreachable: number } {
    this.#catchUp();
    const { sites } = this.#ledger;
    const unreachable = this.#unreachable.size;
    return { up: sites.size - unreachable - (sites.get(OWN_SITE) ? 1 : 0), unreachable };
  }

  #catchUp(): void {
    const { sites, alarms } = this.#ledger;
    if (!this.#changed) {
      this.#changed = new Set(sites.values());
      // Losing or regaining contact changes an alarm too.
      alarms.changed.add((site) => this.#changed?.add(site));
    }
    for (const site of this.#changed) {
      const [before, now] = [
        this.#counted.get(site),
        sites.has(site) ? alarms.counts(site) : undefined,
      ];
      for (const each of SEVERITIES)
        this.#alarms[each] += (now?.[each] ?? 0) - (before?.[each] ?? 0);
      if (now) this.#counted.set(site, now);
      else this.#counted.delete(site);
      if (now && site.record.unreachable) this.#unreachable.add(site);
      else this.#unreachable.delete(site);
    }
    this.#changed.clear();
  }
}
