import { defineDriver } from '../kit/definition.ts';
import { mqttSource } from './config.ts';

export const mqtt = defineDriver({
  type: 'mqtt',
  settings: mqttSource,
  example:
    '- { name: plant, type: mqtt, url: "mqtt://127.0.0.1:1883", topic: "site/#", profile: json }',
  load: () => import('./index.ts'),
  protocols: async () => (await import('./protocols.ts')).PROTOCOLS,
  alarmTypes: async () => (await import('./losses.ts')).ALARM_TYPES,
  claim: ({ url, clientId }) =>
    clientId ? { key: 'clientId', value: [url, clientId] } : undefined,
});
