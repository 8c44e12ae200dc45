import { integer, list, text } from '../../config/values.ts';
import { labelTest } from './labels.ts';

/** What the fleet's lists are all searched by. */
export const searchKeys = {
  search: text({ min: 0, max: 200 }).optional().describe('Words that must all be found'),
  label: list(labelTest, 64).optional(),
};

export const pageKeys = {
  ...searchKeys,
  offset: integer({ min: 0, max: 100_000 }).prefault(0),
  limit: integer({ min: 1, max: 500 }).prefault(50),
};

export function wordsOf(search = ''): string[] {
  return [...new Set(search.toLowerCase().split(/\s+/).filter(Boolean))];
}
