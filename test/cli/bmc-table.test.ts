import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { printTable } from '../../src/cli/output.ts';
import { widthOf } from '../../src/cli/table.ts';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

function printed(rows: string[][], columns: number) {
  vi.stubEnv('COLUMNS', String(columns));
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  printTable(
    rows,
    rows[0]!.map((_, at) => ({ title: `C${at}`, value: (row) => row[at] })),
  );
  const text = String(write.mock.calls[0]?.[0]);
  write.mockRestore();
  return text.trimEnd().split('\n');
}

test('a long last column is wrapped, or goes under its row where little room is left', () => {
  const text = 'one two three four five six seven';
  expect(printed([['a', text]], 30)).toEqual([
    'C0  C1',
    'a   one two three four five',
    '    six seven',
  ]);
  expect(printed([['a'.repeat(20), text]], 40)).toEqual(['C0', 'a'.repeat(20), `    ${text}`]);
});

test('any table fits any terminal, and loses no character', () => {
  const cell = fc.string({
    unit: fc.constantFrom('x', 'x', 'x', ' ', '漢'),
    maxLength: 120,
    size: 'max',
  });
  const table = fc.integer({ min: 1, max: 9 }).chain((length) =>
    fc.array(fc.array(cell, { minLength: length, maxLength: length }), {
      minLength: 1,
      maxLength: 3,
    }),
  );
  const letters = (text: string) => text.match(/[x漢]/g)?.length;
  const property = fc.property(table, fc.integer({ min: 20, max: 200 }), (rows, columns) => {
    const lines = printed(rows, columns);
    expect(lines.filter((line) => widthOf(line) > columns)).toEqual([]);
    expect(letters(lines.join())).toBe(letters(rows.join()));
  });
  fc.assert(property, { seed: 80, numRuns: 300 });
});
