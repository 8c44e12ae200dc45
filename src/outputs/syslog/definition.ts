import { originOf } from '../address.ts';
import type { OutputDefinition } from '../definition.ts';
import { type SyslogEntry, schema } from './config.ts';

export const syslog: OutputDefinition<SyslogEntry> = {
  type: 'syslog',
  schema,
  follows: 'changes',
  longestPause: 10_000,
  target: ({ url }) => originOf(url),
  unconfirmed: () => true,
  load: () => import('./output.ts'),
};
