import { defineDriver } from '../kit/definition.ts';
import { ipmiSource } from './config.ts';

export const ipmi = defineDriver({
  type: 'ipmi',
  settings: ipmiSource,
  example: `- name: server1   # a server's BMC; try it first with: trapline sensors -H HOST -U USER -E
  type: ipmi
  host: 192.0.2.10
  user: monitor
  password: \${BMC_PASSWORD}`,
  load: () => import('./index.ts'),
  alarmTypes: async () => (await import('../kit/server/policy.ts')).serverAlarmTypes(),
  discover: async () => (await import('./probe.ts')).probe,
});
