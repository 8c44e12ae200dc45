import { defineDriver } from '../kit/definition.ts';
import { modbusSource } from './config.ts';

export const modbus = defineDriver({
  type: 'modbus',
  settings: modbusSource,
  example: `- { name: genset, type: modbus, host: 192.0.2.20, unit: 10, profile: deepsea-gencomm }
- { name: contacts, type: modbus, path: /dev/ttyUSB1, contacts: { 0: door, 1: smoke } }`,
  load: () => import('./index.ts'),
  protocols: async () => [(await import('./protocol.ts')).MODBUS],
  claim: ({ host, port, path, unit }) => ({ key: 'unit', value: [path ?? [host, port], unit] }),
  // A serial line has room for one client.
  isExclusive: ({ path }) => path !== undefined,
});
