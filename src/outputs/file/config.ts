import * as z from 'zod';
import { choice, path } from '../../config/values.ts';
import { outputKeys, startKey } from '../keys.ts';

export const schema = z.strictObject({
  type: z.literal('file'),
  ...outputKeys,
  path: path().describe('One line is appended for each notification'),
  format: choice(['json', 'text']).prefault('json'),
  start: startKey.prefault('history'),
});
export type FileEntry = z.output<typeof schema>;
