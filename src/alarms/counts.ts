import type { Subsystem } from '../model/equipment.ts';
import type { Severity } from '../model/severity.ts';
import { type Entry, shown } from './entry.ts';

export type Counts = Record<Severity | 'cleared', number>;

/** How many of a source's active alarms have one severity and subsystem. */
export interface AlarmGroup {
  readonly severity: Severity;
  readonly subsystem: Subsystem | undefined;
  count: number;
}

/** Counts of the listed alarms. Kept as they change, it spares each status request a scan. */
export class AlarmCounts {
  readonly counts: Counts = {
    critical: 0,
    major: 0,
    minor: 0,
    warning: 0,
    indeterminate: 0,
    cleared: 0,
  };
  readonly totals = { active: 0, held: 0, shelved: 0, unacknowledged: 0 };
  readonly #groups = new Map<string, AlarmGroup[]>();

  add(entry: Entry | undefined, by: 1 | -1): void {
    if (!entry || entry.notAlarmed) return;
    const { cleared, source, severity, subsystem, operatorState } = entry.alarm;
    this.counts[cleared ? 'cleared' : severity] += by;
    if (cleared) return;
    const { totals } = this;
    totals.active += by;
    if (!shown(entry)) totals.held += by;
    if (entry.shelf !== undefined) totals.shelved += by;
    if (operatorState === 'none') totals.unacknowledged += by;
    const groups = this.#groups.get(source) ?? [];
    if (groups.length === 0) this.#groups.set(source, groups);
    for (const group of groups) {
      if (group.severity !== severity || group.subsystem !== subsystem) continue;
      group.count += by;
      return;
    }
    groups.push({ severity, subsystem, count: by });
  }

  groupsOf(source: string): readonly Readonly<AlarmGroup>[] {
    return this.#groups.get(source)?.filter(({ count }) => count > 0) ?? [];
  }
}
