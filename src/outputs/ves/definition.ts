import { originOf } from '../address.ts';
import type { OutputDefinition } from '../definition.ts';
import { schema, type VesEntry } from './config.ts';

export const ves: OutputDefinition<VesEntry> = {
  type: 'ves',
  schema,
  follows: 'changes',
  occurrences: true,
  longestPause: 10_000,
  target: ({ url }) => originOf(url),
  load: () => import('./output.ts'),
};
