import { originOf } from '../address.ts';
import type { OutputDefinition } from '../definition.ts';
import { type AlertmanagerEntry, schema } from './config.ts';

export const alertmanager: OutputDefinition<AlertmanagerEntry> = {
  type: 'alertmanager',
  schema,
  follows: 'list',
  longestPause: 10_000,
  repeatEvery: ({ resend }) => resend,
  target: ({ url }) => originOf(url),
  load: () => import('./output.ts'),
};
