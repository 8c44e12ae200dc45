/** Whether one thing has a fault, by what is said of it alone. */
import type { ThresholdName } from '../../../src/model/equipment.ts';
import { type Fault, type ServerPolicy, thresholdAlarmType } from '../../kit/server/policy.ts';
import { isBad, type Measure, worseHealth } from '../tree/item.ts';
import type { Health } from '../tree/terms.ts';
import { isUnused, type Thing } from './merge.ts';
import { kindOf } from './roles.ts';

export interface Verdict {
  thing: Thing;
  /** `absent` is an empty bay or an unused sensor. */
  health: Health | 'absent';
  /** Absent from a bad health if `severities` says `none`. */
  fault?: Fault | undefined;
  /** The health is Trapline's own comparison with the thresholds, since the BMC gives none. */
  compared?: boolean;
  /** Why it is unknown. */
  note?: string | undefined;
  /** Another thing's fault accounts for this one, which is therefore no alarm. */
  explained?: boolean;
  /** Its alarm stands, though the tree does not show the fault. */
  standing?: boolean;
}

export interface Circumstances {
  policy: ServerPolicy;
  /** No system is off or starting, when readings are meaningless. */
  powered: boolean;
  /** The threshold whose crossing the thing has an alarm for. */
  crossed(thing: Thing): { threshold: number; direction: 'up' | 'down' } | undefined;
}

const SEVERE: readonly ThresholdName[] = [
  'upperNonRecoverable',
  'lowerNonRecoverable',
  'upperCritical',
  'lowerCritical',
];
const MILD: readonly ThresholdName[] = ['upperNonCritical', 'lowerNonCritical'];
/** The share of a threshold by which a reading must come back, where Trapline compares. */
const HYSTERESIS = 0.02;
/** A Disabled one of these that is there and unhealthy was switched off for its fault. */
const MAPPED_OUT = ['memory', 'processor', 'drive'];

function beyond(
  { value, thresholds }: Measure,
  among: readonly ThresholdName[],
  held?: number,
): ThresholdName | undefined {
  return among.find((name) => {
    const limit = thresholds[name];
    if (value === null || limit === undefined) return false;
    const margin = limit === held ? Math.abs(limit) * HYSTERESIS : 0;
    return name.startsWith('upper') ? value >= limit - margin : value <= limit + margin;
  });
}

function faultOf(
  thing: Thing,
  health: 'degraded' | 'failed',
  policy: ServerPolicy,
): Fault | undefined {
  const { role, measure } = thing;
  const kind = kindOf(thing);
  const failed = health === 'failed';
  if (thing.fault) return policy.fault(kind, thing.fault);
  if (role === 'redundancy')
    return policy.fault(kind, failed ? 'redundancy-lost' : 'redundancy-degraded');
  if (role === 'volume') return policy.fault(kind, failed ? 'failed-array' : 'critical-array');
  if (kind === 'physical-security') return policy.fault(kind, 'chassis');
  if (thing.state === 'Disabled' && role !== 'drive') return policy.fault(kind, 'disabled');
  const crossed = measure && beyond(measure, failed ? SEVERE : MILD);
  if (crossed) return policy.thresholdFault(kind, crossed);
  const fault = policy.healthFault(kind, health);
  if (!fault) return undefined;
  if (role === 'leak')
    return { ...fault, qualifier: 'leak', problem: 'Leak detected, or the detector has failed' };
  if (fault.qualifier && role !== 'summary') return fault;
  const type = role === 'sensor' && !thing.discrete ? thresholdAlarmType(kind) : fault.type;
  return { ...fault, type, qualifier: '', problem: `Health is ${failed ? 'Critical' : 'Warning'}` };
}

function compare(
  thing: Thing,
  measure: Measure,
  { policy, powered, crossed }: Circumstances,
): Verdict {
  const threshold = beyond(measure, [...SEVERE, ...MILD], crossed(thing)?.threshold);
  if (!threshold) return { thing, health: 'ok', compared: true };
  if (!powered) return { thing, health: 'unknown', note: 'the server is off' };
  const health = MILD.includes(threshold) ? 'degraded' : 'failed';
  return { thing, health, fault: policy.thresholdFault(kindOf(thing), threshold), compared: true };
}

/** Health counts before thresholds, which are often 0 for "none" or meant for another scale. */
export function judge(thing: Thing, circumstances: Circumstances): Verdict {
  const { role, state, measure } = thing;
  const unknown = (note?: string): Verdict => ({ thing, health: 'unknown', note });
  const told = (thing.conditions ?? [])
    .map(({ health }): Health | undefined => health)
    .reduce(worseHealth, thing.health);
  const health = thing.fault ? (told === 'failed' ? told : 'degraded') : told;
  const fitted = thing.details?.serial !== undefined || thing.details?.sizeMiB !== undefined;
  if (state === 'Disabled' && fitted && !(isBad(health) && MAPPED_OUT.includes(role)))
    return unknown('it is disabled');
  if (isUnused(thing) && !(state === 'Disabled' && fitted)) return { thing, health: 'absent' };
  if (state === 'Starting' || state === 'Updating') {
    if (health !== 'ok') return unknown(`it is ${state.toLowerCase()}`);
  }
  if (role === 'sensor' && state === 'UnavailableOffline') return unknown('it is offline');
  if (health === 'degraded' || health === 'failed') {
    // OpenBMC calls a sensor Critical when it cannot read it, as with an empty optical port.
    if (
      role === 'sensor' &&
      !thing.discrete &&
      measure?.type === 'temperature' &&
      measure.value === null
    ) {
      return unknown('the BMC cannot read it');
    }
    return { thing, health, fault: faultOf(thing, health, circumstances.policy) };
  }
  if (health === undefined && measure && measure.value !== null)
    return compare(thing, measure, circumstances);
  return health === 'ok' ? { thing, health } : unknown('the BMC gives no health for it');
}
