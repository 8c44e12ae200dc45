import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileMatch, MatchList } from '../../src/filters/match.ts';

const texts = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 3 });
const patterns = fc.array(texts('a', 'b', '/', '*', '?', '\\'), { minLength: 1, maxLength: 2 });
const match = fc.record(
  { source: patterns, resource: patterns, subtree: patterns },
  { requiredKeys: [] },
);
const name = texts('a', 'b', '/', '*');

test('a list finds the same first match as trying each in turn', () => {
  const agrees = fc.property(
    fc.array(fc.record({ match })),
    name,
    name,
    (items, source, resource) => {
      const subject = { source, resource, type: '', qualifier: '' };
      expect(new MatchList(items).first(subject)).toBe(
        items.find((item) => compileMatch(item.match)(subject)),
      );
    },
  );
  fc.assert(agrees, { seed: 15, numRuns: 3000 });
});
