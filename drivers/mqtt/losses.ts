/** The ways in which a broker loses messages, and what is said of each. */
import type { AlarmType } from '../../src/model/alarm.ts';
import type { Condition, EventObservation } from '../../src/model/observation.ts';
import { formatDuration } from '../../src/model/text.ts';

export const ALARM_TYPES: readonly AlarmType[] = [
  {
    type: 'broker-qos',
    description: 'A broker grants only QoS 0',
    clears: true,
    severities: ['warning'],
  },
  {
    type: 'broker-session-lost',
    description: 'A broker has lost the session',
    clears: false,
    severities: ['warning'],
  },
];

export function downgradeAlarm(source: string, filters: readonly string[]): Condition {
  return {
    resource: source,
    type: 'broker-qos',
    severity: 'warning',
    eventType: 'communicationsAlarm',
    probableCause: 'configurationOrCustomizationError',
    text: `The broker grants only QoS 0 for ${filters.join(', ')}, so messages are lost while the gateway is away`,
    repairAdvice: 'Allow QoS 1 at the broker; in Mosquitto, that is the setting max_qos.',
  };
}

export function lostSessionEvent(source: string): EventObservation {
  return {
    kind: 'event',
    resource: source,
    type: 'broker-session-lost',
    severity: 'warning',
    eventType: 'communicationsAlarm',
    probableCause: 'informationMissing',
    text: 'The broker has lost the session, and with it what was published while the gateway was away',
    repairAdvice: 'Make the broker keep its sessions on disk, and for longer than an outage lasts.',
  };
}

export function describeExpiry(expiry: number): string {
  const span = expiry === 0 ? 'not at all' : `for only ${formatDuration(expiry)}`;
  return `the broker keeps a session ${span}, so a longer outage loses messages; raise its limit on session expiry`;
}
