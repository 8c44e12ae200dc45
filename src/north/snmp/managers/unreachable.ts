import { type AlarmType, GATEWAY_SOURCE, type Subject } from '../../../model/alarm.ts';
import type { Observation } from '../../../model/observation.ts';
import type { SnmpCore } from '../context.ts';

const TYPE = 'manager-unreachable';
const PREFIX = 'manager/';

export const UNREACHABLE: AlarmType = {
  type: TYPE,
  description: 'A manager confirms nothing; its notifications wait in the journal',
  clears: true,
  severities: ['major'],
};

/** A manager is not told that it cannot be reached: by the time it heard, it would be untrue. */
export function isAboutManager({ source, type, resource }: Subject, name: string): boolean {
  return type === TYPE && source === GATEWAY_SOURCE && resource === PREFIX + name;
}

/** The names of the managers that have the alarm. */
export function unreachableManagers(core: SnmpCore): string[] {
  const alarms = core.alarms.activeOf(GATEWAY_SOURCE).filter(({ type }) => type === TYPE);
  return alarms.map(({ resource }) => resource.slice(PREFIX.length));
}

export function unreachableObservation(name: string, active: boolean, text: string): Observation {
  const key = { resource: PREFIX + name, type: TYPE, text };
  if (!active) return { kind: 'clear', ...key };
  return {
    kind: 'raise',
    ...key,
    severity: 'major',
    eventType: 'communicationsAlarm',
    probableCause: 'communicationsSubsystemFailure',
    repairAdvice: 'Run "trapline doctor" at the site; nothing is lost while the journal has room',
  };
}
