import { defineDriver } from '../kit/definition.ts';
import { PROMPTLY, pingSource } from './config.ts';

export const ping = defineDriver({
  type: 'ping',
  settings: pingSource,
  example: '- { name: backhaul, type: ping, host: 192.0.2.1 }   # with port: a TCP connection',
  load: () => import('./index.ts'),
  alarmTypes: async () => (await import('./gauges.ts')).ALARM_TYPES,
  watchedPath: ({ name, leadsTo, poll, timeout, tries }) => ({
    source: name,
    leadsTo,
    // One more try may be under way when it is asked, and the verdict has to reach the disk.
    verdictWithin: (tries + 1) * Math.max(timeout, Math.min(poll, PROMPTLY)) + PROMPTLY,
  }),
});
