import { type Reading, type Status, SUBSYSTEMS, type Subsystem } from './equipment.ts';
import type { Severity } from './severity.ts';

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

/** The word that people read for a status: a fault goes by its severity, as in the alarm list. */
export function statusWord(status: Status, severity?: Severity): Severity | 'ok' | 'unknown' {
  if (status === 'ok' || status === 'unknown') return status;
  return (
    severity ??
    ({ warning: 'warning', critical: 'major', 'non-recoverable': 'critical' } as const)[status]
  );
}

export interface Health {
  overall: Status;
  /** A subsystem with no known reading and no alarm is `unknown`. */
  subsystems: Record<Subsystem, Status>;
}

/** Rolls one source's readings and active alarms up. */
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
  for (const reading of readings) add(reading.status, reading.subsystem);
  for (const alarm of alarms) add(statusOfSeverity(alarm.severity), alarm.subsystem);
  return health;
}
