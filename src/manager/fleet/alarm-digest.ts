import { SEVERITIES, type Severity } from '../../model/severity.ts';
import type { Site } from '../site.ts';

/** What it takes to search, count and sort an active alarm. */
export interface IndexedAlarm {
  readonly site: Site;
  readonly id: number;
  readonly severity: Severity;
  readonly changedAt: number;
  /** The place of its severity and operator state in KINDS. */
  readonly kind: number;
  readonly rootCause: number | undefined;
  readonly source: string;
  /** Its texts, in lower case. */
  readonly words: string;
}

export const KINDS = SEVERITIES.flatMap((severity) =>
  [false, true].map((acknowledged) => ({ severity, acknowledged })),
);

export function kindOf(severity: Severity, acknowledged: boolean): number {
  return 2 * SEVERITIES.indexOf(severity) + Number(acknowledged);
}

export type Compare = (a: IndexedAlarm, b: IndexedAlarm) => number;
export const newest: Compare = (a, b) =>
  b.changedAt - a.changedAt || a.site.id - b.site.id || b.id - a.id;
export const worst: Compare = (a, b) => (a.kind >> 1) - (b.kind >> 1) || newest(a, b);

/** Enough of one site's alarms to count them and to rank the site, whatever the order. */
export class AlarmDigest {
  /** One for each kind that occurs. */
  readonly kinds: { count: number; newest: IndexedAlarm }[] = [];
  hasCauses = false;

  add(alarm: IndexedAlarm): void {
    if (alarm.rootCause !== undefined) this.hasCauses = true;
    for (const known of this.kinds) {
      if (known.newest.kind !== alarm.kind) continue;
      known.count++;
      if (newest(alarm, known.newest) < 0) known.newest = alarm;
      return;
    }
    this.kinds.push({ count: 1, newest: alarm });
  }
}
