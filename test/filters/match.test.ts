import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Deadlines } from '../../src/alarms/deadlines.ts';
import { compileMatch, literal } from '../../src/filters/match.ts';
import { inSchedule, scheduleSchema } from '../../src/filters/schedule.ts';

const fits = (match: object, resource: string) =>
  compileMatch(match)({ source: 's', resource, type: 't', qualifier: '' });
const word = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });

test('a glob agrees with the regular expression that it stands for', () => {
  fc.assert(
    fc.property(word('a', '/', '📡', '*', '?'), word('a', '/', '📡'), (glob, text) => {
      const expression = new RegExp(`^${glob.replaceAll('?', '.').replaceAll('*', '.*')}$`, 'u');
      expect(fits({ resource: [glob] }, text)).toBe(expression.test(text));
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test('a literal fits its own text and no other', () => {
  const text = word('a', '\\', '*', '?');
  fc.assert(
    fc.property(text, text, (own, other) => {
      expect(fits({ resource: [literal(own)] }, own)).toBe(true);
      expect(fits({ resource: [literal(own)] }, other)).toBe(own === other);
    }),
    { seed: 2, numRuns: 1000 },
  );
});

test('a type fits in any case, and a resource only in its own', () => {
  const subject = { source: 's', resource: 'A', type: 'LOS', qualifier: '' };
  const matches = [{ type: ['los'] }, { type: ['Lo*'] }, { type: ['lof'] }, { resource: ['a'] }];
  expect(matches.map((match) => compileMatch(match)(subject))).toEqual([true, true, false, false]);
});

test('a subtree ends at a slash', () => {
  const found = ['radio', 'radio/1/tx', 'radios'].map((name) => fits({ subtree: ['radio'] }, name));
  expect(found).toEqual([true, true, false]);
});

test.each([
  [{ days: 'fri', from: '22:00', to: '06:00' }, '2026-03-14T05:59Z', true],
  [{ days: 'fri', from: '22:00', to: '06:00' }, '2026-03-14T22:00Z', false],
  [{ days: ['Monday', 'fri-sun'] }, '2026-03-15T23:59Z', true],
  [{ days: 'mon-fri' }, '2026-03-14T12:00Z', false],
  // 02:30 comes twice in Rome on this night.
  [{ from: '02:00', to: '03:00', timeZone: 'Europe/Rome' }, '2026-10-25T00:30Z', true],
  [{ from: '02:00', to: '03:00', timeZone: 'Europe/Rome' }, '2026-10-25T01:30Z', true],
  [{ from: '02:00', to: '03:00', timeZone: 'Europe/Rome' }, '2026-10-25T02:00Z', false],
])('%j at %s is %s', (period, time, open) => {
  expect(inSchedule(scheduleSchema.parse({ timeZone: 'UTC', ...period }), Date.parse(time))).toBe(
    open,
  );
});

test.each([
  { days: 'funday' },
  { from: '25:00' },
  { timeZone: 'Mars/Olympus' },
  { from: '8:00', to: '08:00' },
])('the period %j is refused', (period) =>
  expect(scheduleSchema.safeParse(period).success).toBe(false),
);

test('deadlines come out in order, each id once at its earliest', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(30), fc.nat(100)), { maxLength: 80 }),
      fc.nat(100),
      (added, now) => {
        const deadlines = new Deadlines();
        const earliest = new Map<number, number>();
        for (const [id, at] of added) {
          deadlines.add(id, at);
          earliest.set(id, Math.min(at, earliest.get(id) ?? at));
        }
        const due = [...earliest]
          .filter(([, at]) => at <= now)
          .sort((a, b) => a[1] - b[1] || a[0] - b[0]);
        expect(deadlines.take(now, 99)).toEqual(due.map(([id]) => id));
      },
    ),
    { seed: 3 },
  );
});
