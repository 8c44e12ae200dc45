import { defineDriver } from '../kit/definition.ts';
import { redfishSource } from './config.ts';

export const redfish = defineDriver({
  type: 'redfish',
  settings: redfishSource,
  example: `- name: server2   # a BMC over HTTPS; "trapline discover HOST" prints its fingerprint
  type: redfish
  url: https://192.0.2.11
  user: monitor
  password: \${BMC_PASSWORD}`,
  load: () => import('./index.ts'),
  discover: async () => (await import('./probe.ts')).probe,
  claim: ({ url }) => ({ key: 'url', value: url }),
});
