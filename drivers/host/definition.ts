import { defineDriver } from '../kit/definition.ts';
import { hostSource } from './config.ts';

export const host = defineDriver({
  type: 'host',
  settings: hostSource,
  example: `- name: gateway   # this machine's load, memory and disks
  type: host`,
  enabledByInit: true,
  load: () => import('./index.ts'),
  alarmTypes: async () => (await import('./gauges.ts')).ALARM_TYPES,
});
