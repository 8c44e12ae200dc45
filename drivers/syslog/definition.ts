import { defineDriver } from '../kit/definition.ts';
import { syslogSource } from './config.ts';

export const syslog = defineDriver({
  type: 'syslog',
  settings: syslogSource,
  example: '- { name: switch, type: syslog, listen: "0.0.0.0:514", from: [192.0.2.0/24] }',
  load: () => import('./index.ts'),
  protocols: async () => (await import('./protocols.ts')).PROTOCOLS,
  alarmTypes: async () => (await import('./limiter.ts')).ALARM_TYPES,
  claim: ({ listen, transport, from }) => ({ key: 'from', value: [listen, transport, from] }),
  listeners: ({ listen, transport }) =>
    transport.map((each) => ({ key: 'listen', transport: each, endpoint: listen })),
  isExclusive: () => true,
});
