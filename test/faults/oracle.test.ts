import { expect, test } from 'vitest';
import {
  judgeList,
  judgePushes,
  judgeStore,
  type Push,
  type Statement,
  type Stored,
  type Verdict,
} from './oracle.ts';
import { trendOf } from './runs.ts';

const raise = { kind: 'raised', resource: 'plant/1', severity: 'major', text: 'a' } as const;
const change = { ...raise, kind: 'changed', severity: 'minor', text: 'b' } as const;
const clear = { ...raise, kind: 'cleared', severity: 'cleared', text: 'c' } as const;
const record = { kind: 'event', raw: '01' } as const;
const said = { plant: [raise, change, clear], server: [record] };

const numbered = (statements: Statement[]): Stored[] =>
  statements.map((each, at) => ({ ...each, type: 't', epoch: 7, seq: at + 1, trapNum: at + 1 }));

const faultsOf = ({ expected, stored, examples, ...faults }: Verdict) =>
  Object.fromEntries(Object.entries(faults).filter(([, count]) => count > 0));

test.each([
  [[raise, record, change, clear], {}],
  [[raise, change, clear], { lost: 1 }],
  [[raise, change, change, clear, record], { twice: 1 }],
  [[raise, clear, change, record], { outOfOrder: 1 }],
  [[raise, { ...change, severity: 'major' }, clear, record], { lost: 1, invented: 1 }],
])('a store, case %#', (statements, faults) => {
  expect(faultsOf(judgeStore(said, numbered(statements)))).toEqual(faults);
});

test.each([{ seq: 5 }, { trapNum: 5 }, { epoch: 8 }])('a store that ends with %o', (last) => {
  const store = numbered([raise, change, clear, record]);
  Object.assign(store[3] as Stored, last);
  expect(faultsOf(judgeStore(said, store))).toEqual({ irregular: 1 });
});

const push = (type: string, a: number, h: number, j: string): Push => ({
  ...{ type, a, h, j },
  e: 'Site=hilltop,Resource=plant/1',
});
const [x1, x2, x5] = [push('x1', 1, 3, 'a'), push('x2', 2, 4, 'b'), push('x5', 3, 6, 'c')];

test.each([
  [[x1, x2, x1, x2, x5], {}],
  [[x1, x5], { lost: 1 }],
  [[x1, x2, x5, { ...x5, a: 4 }], { twice: 1 }],
  [[x1, x5, x2], { outOfOrder: 1, irregular: 1 }],
  [[x1, x2, { ...x5, a: 2 }], { lost: 1, irregular: 1 }],
])('pushes, case %#', (pushes, faults) => {
  expect(faultsOf(judgePushes(said, pushes))).toEqual(faults);
});

test('a list must hold the last state of what is active, and no more', () => {
  expect(judgeList([raise, change], [change])).toEqual([]);
  expect(judgeList([raise, change], [raise])).toEqual(['plant/1']);
  expect(judgeList([raise], [])).toEqual(['plant/1']);
  expect(judgeList([raise, clear], [raise])).toEqual(['plant/1']);
});

test('a soak is flat unless memory or files grow after the warm-up', () => {
  const flat = (megabytes: (at: number) => number, files: (at: number) => number) =>
    trendOf(Array.from({ length: 60 }, (_, at) => ({ megabytes: megabytes(at), files: files(at) })))
      .flat;
  const level = (at: number) => Math.min(40 + 5 * at, 80);
  const rising = (at: number) => 80 + at / 4;
  expect([flat(level, level), flat(rising, level), flat(level, rising)]).toEqual([
    true,
    false,
    false,
  ]);
});
