import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvLine } from '../../src/model/csv.ts';
import { parseEndpoint } from '../../src/model/endpoint.ts';
import { OrderedMap } from '../../src/model/ordered-map.ts';
import { cutToBytes, printable } from '../../src/model/text.ts';

test('an ordered map walks as a sorted list does', () => {
  const step = fc.tuple(fc.nat(3), fc.nat(4000), fc.nat(400));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
      const real = new OrderedMap<number>();
      const model = new Set<number>();
      for (const [choice, from, length] of steps) {
        for (let key = from; key < from + length; key++) {
          if (choice) {
            real.set(key, key);
            model.add(key);
          } else if (real.delete(key) !== model.delete(key)) throw new Error(`deleting ${key}`);
        }
      }
      expect([...real.values()]).toEqual([...model].sort((a, b) => a - b));
    }),
    { seed: 4, numRuns: 40 },
  );
});

test('text is cut at the last character that fits', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.nat(30), (text, bytes) => {
      const cut = cutToBytes(text, bytes);
      const [next] = text.slice(cut.length);
      expect(text.startsWith(cut) && Buffer.byteLength(cut) <= bytes).toBe(true);
      if (next) expect(Buffer.byteLength(cut + next)).toBeGreaterThan(bytes);
    }),
    { seed: 5, numRuns: 500 },
  );
});

test('controls are escaped for terminals', () => {
  expect(printable('a\x1b[2J\n\u009b\u202eé')).toBe('a\\x1b[2J\\x0a\\x9b\\u202eé');
});

test('a CSV cell stays text, and a number stays a number', () => {
  expect(csvLine(['=1+1', '+a', '-b', '@c', -5, 'a,"b"', null])).toBe(
    `'=1+1,'+a,'-b,'@c,-5,"a,""b""",`,
  );
});

test.each([
  ['127.0.0.1:162', { host: '127.0.0.1', port: 162 }],
  ['[::1]:162', { host: '::1', port: 162 }],
  ['nms.example', { host: 'nms.example', port: 161 }],
  ['::1:162', undefined],
  ['162', undefined],
  ['host:70000', undefined],
])('the endpoint %s', (text, endpoint) => {
  expect(parseEndpoint(text, 161)).toEqual(endpoint);
});
