import { defineDriver } from '../kit/definition.ts';
import { snmpSource } from './config.ts';

export const snmp = defineDriver({
  type: 'snmp',
  settings: snmpSource,
  example: '- { name: ups, type: snmp, host: 192.0.2.9, community: public }',
  load: () => import('./index.ts'),
  discover: async () => (await import('./discover.ts')).probe,
  protocols: async () => [(await import('./protocol.ts')).SNMP],
  expectsTraps: async (settings) => (await import('./protocol.ts')).expectsTraps(settings.profile),
});
