import { defineDriver } from '../kit/definition.ts';
import { serialSource } from './config.ts';

export const serial = defineDriver({
  type: 'serial',
  settings: serialSource,
  example: `- { name: radio1, type: serial, path: /dev/ttyUSB0, baud: 9600, profile: tl1 }
- { name: modem, type: serial, path: /dev/ttyUSB2, profile: at-modem }`,
  load: () => import('./index.ts'),
  protocols: async () => (await import('./protocols.ts')).PROTOCOLS,
  claim: ({ path }) => ({ key: 'path', value: path }),
  // A second reader would take the gateway's bytes off the line.
  isExclusive: () => true,
});
