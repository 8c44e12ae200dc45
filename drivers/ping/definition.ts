import { defineDriver } from '../kit/definition.ts';
import { pingSource } from './config.ts';

export const ping = defineDriver({
  type: 'ping',
  settings: pingSource,
  example: '- { name: backhaul, type: ping, host: 192.0.2.1 }   # with port: a TCP connection',
  load: () => import('./index.ts'),
  alarmTypes: async () => (await import('./gauges.ts')).ALARM_TYPES,
});
