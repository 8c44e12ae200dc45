/** What Trapline says about its outputs. */
import type { AlarmType } from '../model/alarm.ts';
import type { Clear, EventObservation, Raise } from '../model/observation.ts';

export type OwnObservation = Raise | Clear | EventObservation;

export const FAILING: AlarmType = {
  type: 'output-failing',
  description: 'An output keeps failing; its notifications wait',
  clears: true,
  severities: ['major'],
};
export const REFUSED_TYPE = 'notification-refused';
export const TEST_TYPE = 'test-alarm';

export const resourceOf = (name: string): string => `output/${name}`;

export function failing(name: string, reason: string): Raise {
  return {
    kind: 'raise',
    resource: resourceOf(name),
    type: FAILING.type,
    severity: 'major',
    eventType: 'communicationsAlarm',
    probableCause: 'communicationsSubsystemFailure',
    text: `The output ${name} keeps failing: ${reason}`,
    repairAdvice: 'Run "trapline doctor"; its notifications wait while there is room for them',
  };
}

export function notFailing(resource: string, text: string): Clear {
  return { kind: 'clear', resource, type: FAILING.type, text };
}

function event(name: string, type: string, text: string): EventObservation {
  return {
    kind: 'event',
    resource: resourceOf(name),
    type,
    severity: 'minor',
    eventType: 'processingErrorAlarm',
    probableCause: 'configurationOrCustomizationError',
    text,
  };
}

export function refused(name: string, count: number, reason: string): EventObservation {
  const text = `The output ${name} set ${count} notification(s) aside: ${reason}; see "trapline outputs refused ${name}"`;
  return event(name, REFUSED_TYPE, text);
}

export function removed(name: string, text: string): EventObservation {
  return event(name, 'output-removed', text);
}
