/** The server policy, asked by IPMI's codes. */
import type { Severity } from '../../../src/model/severity.ts';
import { THRESHOLD_LEVELS } from '../../kit/server/kinds.ts';
import { type EccLevels, ServerPolicy, type Severities } from '../../kit/server/policy.ts';
import { sensorType } from '../codes/sensor-types.ts';
import type { Kind } from '../codes/states.ts';

export { serverAlarmTypes as ipmiAlarmTypes } from '../../kit/server/policy.ts';

/** Cisco's `PSU1_AC_OK` and `PSU1_PWRGD` are asserted while all is well. Dell's `5V PG` is not. */
const NAMES_HEALTH =
  /(?<!not)(?:\b|_|\d|p|pwr|power|vin|vout|[ad]c)(?<!not.)(?:ok|good|gd)[ _]?\d*$/i;

const saysWell = (kind: Kind, key: string): boolean =>
  key === 'state-asserted' && NAMES_HEALTH.test(kind.label ?? '');

export class Profile {
  readonly policy: ServerPolicy;

  constructor(overrides?: Severities, ecc?: EccLevels) {
    this.policy = new ServerPolicy(overrides, ecc);
  }

  alarmSeverity(kind: Kind, key: string): Severity | undefined {
    if (saysWell(kind, key)) return undefined;
    return this.policy.alarmSeverity(sensorType(kind.sensorType).kind, key);
  }

  /** `level` is 0 for non-critical, 1 for critical and 2 for non-recoverable. */
  thresholdSeverity(kind: Kind, level: number): Severity | undefined {
    return this.alarmSeverity(kind, THRESHOLD_LEVELS[level] ?? '');
  }

  eventSeverity(kind: Kind, key: string): Severity | undefined {
    if (saysWell(kind, key)) return undefined;
    return this.policy.eventSeverity(sensorType(kind.sensorType).kind, key);
  }

  eccSeverity(count: number): Severity | undefined {
    return this.policy.eccSeverity(count);
  }
}
