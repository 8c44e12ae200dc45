import { expect, test } from 'vitest';
import { BackOff } from '../../src/model/back-off.ts';

test('pauses grow to their limit, stay there for good, and start again after a reset', () => {
  const backOff = new BackOff(100, 500);
  expect([1, 2, 3, 4].map(() => backOff.next())).toEqual([100, 200, 400, 500]);
  for (let n = 0; n < 2000; n++) backOff.next();
  expect([backOff.next(), backOff.next(50)]).toEqual([500, 50]);
  backOff.reset();
  expect([backOff.failures, backOff.next()]).toEqual([0, 100]);
});
