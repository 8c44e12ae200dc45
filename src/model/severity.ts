/** Worst first. */
export const SEVERITIES = ['critical', 'major', 'minor', 'warning', 'indeterminate'] as const;
export type Severity = (typeof SEVERITIES)[number];

const RANK: Record<Severity, number> = {
  indeterminate: 1,
  warning: 2,
  minor: 3,
  major: 4,
  critical: 5,
};

/** Higher is worse. */
export function severityRank(severity: Severity): number {
  return RANK[severity];
}

export function worstSeverity(severities: Iterable<Severity>): Severity | undefined {
  let worst: Severity | undefined;
  for (const severity of severities) {
    if (worst === undefined || RANK[severity] > RANK[worst]) worst = severity;
  }
  return worst;
}

/** ItuPerceivedSeverity of RFC 3877. */
export const SNMP_SEVERITY = {
  cleared: 1,
  indeterminate: 2,
  critical: 3,
  major: 4,
  minor: 5,
  warning: 6,
} as const satisfies Record<Severity | 'cleared', number>;
