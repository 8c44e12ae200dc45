import { defineDriver } from '../kit/definition.ts';
import { osmocomSource } from './config.ts';

export const osmocom = defineDriver({
  type: 'osmocom',
  settings: osmocomSource,
  example: '- { name: bsc, type: osmocom, host: 127.0.0.1, port: 4249 }',
  load: () => import('./index.ts'),
  protocols: async () => [(await import('./protocol.ts')).OSMOCOM],
});
