import { type Reading, type Status, SUBSYSTEMS, type Subsystem } from './equipment.ts';
import { type Severity, worstSeverity } from './severity.ts';

const RANK: Record<Status, number> = {
  unknown: 0,
  ok: 1,
  warning: 2,
  critical: 3,
  'non-recoverable': 4,
};

/** The worse of two. What is known outranks `unknown`. */
export function worseStatus(a: Status, b: Status): Status {
  return RANK[b] > RANK[a] ? b : a;
}

/** The status of a sensor or part that has an alarm of this severity. */
export function statusOfSeverity(severity: Severity): Status {
  if (severity === 'critical') return 'non-recoverable';
  return severity === 'major' ? 'critical' : 'warning';
}

const SEVERITY_OF_STATUS = {
  warning: 'warning',
  critical: 'major',
  'non-recoverable': 'critical',
} as const;

/** The word that people read for a status: a fault goes by its severity, as in the alarm list. */
export function statusWord(
  status: Status,
  severity?: Severity | null,
): Severity | 'ok' | 'unknown' {
  return (
    severity ?? (status === 'ok' || status === 'unknown' ? status : SEVERITY_OF_STATUS[status])
  );
}

/** The worst of a part's faults, where the word for its status would be another. */
export function severityBeyond(
  status: Status,
  faults: readonly (Severity | undefined)[],
): { severity?: Severity } {
  const severity = worstSeverity(faults.filter((each) => each !== undefined));
  return severity === undefined || severity === statusWord(status) ? {} : { severity };
}

export interface Health {
  overall: Status;
  /** A subsystem with no known reading and no alarm is `unknown`. */
  subsystems: Record<Subsystem, Status>;
}

/** Rolls one source's readings and active alarms up. What is not understood is not `ok`. */
export function rollUp(
  readings: Iterable<Reading>,
  alarms: Iterable<{ severity: Severity; subsystem?: Subsystem }>,
): Health {
  const subsystems = Object.fromEntries(SUBSYSTEMS.map((name) => [name, 'unknown']));
  const health = { overall: 'unknown', subsystems } as Health;
  const add = (status: Status, subsystem: Subsystem | undefined): void => {
    health.overall = worseStatus(health.overall, status);
    if (subsystem) health.subsystems[subsystem] = worseStatus(health.subsystems[subsystem], status);
  };
  const strange: Reading[] = [];
  for (const reading of readings) {
    add(reading.status, reading.subsystem);
    if (reading.notUnderstood) strange.push(reading);
  }
  for (const alarm of alarms) add(statusOfSeverity(alarm.severity), alarm.subsystem);
  for (const { subsystem } of strange) {
    if (health.overall === 'ok') health.overall = 'unknown';
    if (subsystem && health.subsystems[subsystem] === 'ok')
      health.subsystems[subsystem] = 'unknown';
  }
  return health;
}

/** The severity of the worst fault, in all and by subsystem. A status alone cannot tell `minor`. */
export function worstFaults(
  faults: Iterable<{ severity?: Severity; subsystem?: Subsystem }>,
): Partial<Record<Subsystem | 'overall', Severity>> {
  const worst: ReturnType<typeof worstFaults> = {};
  for (const { severity, subsystem } of faults) {
    if (!severity) continue;
    for (const key of ['overall', subsystem ?? 'overall'] as const)
      worst[key] = worstSeverity([severity, worst[key] ?? severity]);
  }
  return worst;
}
