import type { OutputDefinition } from '../definition.ts';
import { type FileEntry, schema } from './config.ts';

export const file: OutputDefinition<FileEntry> = {
  type: 'file',
  schema,
  follows: 'changes',
  longestPause: 2000,
  target: (entry) => entry.path,
  load: () => import('./output.ts'),
};
