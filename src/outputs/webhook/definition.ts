import { originOf } from '../address.ts';
import type { OutputDefinition } from '../definition.ts';
import { schema, type WebhookEntry } from './config.ts';

export const webhook: OutputDefinition<WebhookEntry> = {
  type: 'webhook',
  schema,
  follows: 'changes',
  longestPause: 10_000,
  target: ({ url }) => originOf(url),
  load: () => import('./output.ts'),
};
