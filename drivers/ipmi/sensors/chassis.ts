/** The faults that Get Chassis Status flags. On some servers no sensor shows them. */
import type { Reading } from '../../../src/model/equipment.ts';
import { statusOfSeverity } from '../../../src/model/health.ts';
import type { Condition } from '../../../src/model/observation.ts';
import { PART_KINDS } from '../../kit/server/kinds.ts';
import { conditionOf, type ServerPolicy } from '../../kit/server/policy.ts';
import { CHASSIS_FLAG } from '../device.ts';
import { resourceOf } from './judge.ts';

export const CHASSIS = 'Chassis';

/** The flag, the kind and state whose severity it takes, and its name and text. */
const FLAGS = [
  [CHASSIS_FLAG.overload, 'power-unit', 'overload-power-down', 'overload', 'Power overload'],
  [CHASSIS_FLAG.interlock, 'power-unit', 'interlock-power-down', 'interlock', 'Interlock is open'],
  [CHASSIS_FLAG.powerFault, 'power-unit', 'failure', 'power-fault', 'Power fault'],
  [
    CHASSIS_FLAG.controlFault,
    'power-unit',
    'control-failure',
    'control-fault',
    'Power control fault',
  ],
  [CHASSIS_FLAG.intrusion, 'physical-security', 'chassis', 'intrusion', 'Intrusion'],
  [CHASSIS_FLAG.driveFault, 'drive-slot', 'fault', 'drive-fault', 'Drive fault'],
  [CHASSIS_FLAG.coolingFault, 'fan', 'critical', 'cooling-fault', 'Cooling or fan fault'],
] as const;

export function chassisConditions(
  source: string,
  flags: number,
  policy: ServerPolicy,
): Condition[] {
  if (flags === 0) return [];
  return FLAGS.flatMap(([flag, kind, state, qualifier, problem]) => {
    const fault = flags & flag ? policy.fault(kind, state) : undefined;
    if (!fault) return [];
    const subject = {
      resource: resourceOf(source, CHASSIS),
      subsystem: PART_KINDS[kind]?.subsystem,
    };
    return conditionOf(subject, { ...fault, qualifier, problem }, `${CHASSIS}: ${problem}`);
  });
}

export function isChassisAlarm(
  source: string,
  { resource, qualifier, sensor }: Condition,
): boolean {
  const ours = resource === resourceOf(source, CHASSIS) && sensor === undefined;
  return ours && FLAGS.some((entry) => entry[3] === qualifier);
}

/** A flag is listed among the sensors while it is set. */
export function chassisReading(condition: Condition): Reading {
  const { qualifier, severity, specificProblem = '', resource, subsystem } = condition;
  return {
    id: `chassis.${qualifier}`,
    name: CHASSIS,
    type: 'chassis',
    value: null,
    unit: '',
    status: statusOfSeverity(severity),
    severity,
    states: [specificProblem],
    thresholds: {},
    resource,
    subsystem,
  };
}
