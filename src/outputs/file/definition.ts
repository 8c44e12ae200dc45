import * as z from 'zod';
import { choice, path } from '../../config/values.ts';
import type { OutputDefinition } from '../definition.ts';
import { outputKeys, startKey } from '../keys.ts';

const schema = z.strictObject({
  type: z.literal('file'),
  ...outputKeys,
  path: path().describe('One line is appended for each notification'),
  format: choice(['json', 'text']).prefault('json'),
  start: startKey.prefault('history'),
});
export type FileEntry = z.output<typeof schema>;

export const file: OutputDefinition<FileEntry> = {
  type: 'file',
  schema,
  follows: 'changes',
  longestPause: 2000,
  target: (entry) => entry.path,
  load: () => import('./output.ts'),
};
