import { originOf } from '../address.ts';
import type { OutputDefinition } from '../definition.ts';
import { type MailEntry, schema } from './config.ts';

export const mail: OutputDefinition<MailEntry> = {
  type: 'mail',
  schema,
  follows: 'list',
  longestPause: 30_000,
  target: ({ url, to }) => `${originOf(url)} ${to.map(({ address }) => address).join(',')}`,
  load: () => import('./output.ts'),
};
