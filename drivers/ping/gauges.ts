import type { AlarmType } from '../../src/model/alarm.ts';
import type { GaugeSpec } from '../kit/gauge.ts';
import type { PingSettings } from './config.ts';

export const CANNOT_PING = 'ping-unavailable';

export const ALARM_TYPES: readonly AlarmType[] = [
  { type: 'round-trip-high', description: 'A host answers slowly', clears: true },
  { type: 'packet-loss', description: 'A host leaves some pings unanswered', clears: true },
  {
    type: CANNOT_PING,
    description: 'The gateway may not send ICMP',
    clears: true,
    severities: ['minor'],
  },
];

export function gaugesOf({ name, rtt, loss }: PingSettings): Record<'rtt' | 'loss', GaugeSpec> {
  const alarm = {
    resource: name,
    eventType: 'qualityOfServiceAlarm',
    repairAdvice: 'Check the path to the host for fading, errors and congestion.',
  } as const;
  return {
    rtt: {
      reading: { id: 'rtt', name: 'Round trip', type: 'time', unit: 'ms', precision: 2 },
      alarm: { ...alarm, type: 'round-trip-high', probableCause: 'excessiveResponseTime' },
      limits: rtt,
    },
    loss: {
      reading: { id: 'loss', name: 'Loss', type: 'loss', unit: 'percent', precision: 0 },
      alarm: { ...alarm, type: 'packet-loss', probableCause: 'excessiveErrorRate' },
      limits: loss,
    },
  };
}
