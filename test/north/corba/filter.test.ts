import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Alarm } from '../../../src/model/alarm.ts';
import { TraplineError } from '../../../src/model/errors.ts';
import { listEntry } from '../../../src/north/corba/events.ts';
import { EventFilter } from '../../../src/north/corba/filter.ts';

const origin = { systemDn: 'ManagedElement=s', version: '32.111 V6.2' };
const alarm: Alarm = {
  ...{ id: 7, source: 'plant', resource: 'a,b', type: 'door', qualifier: '', text: "It's open" },
  ...{ severity: 'major', eventType: 'environmentalAlarm', probableCause: 'enclosureDoorOpen' },
  ...{ cleared: false, raisedAt: 1000, changedAt: 1000, operatorState: 'none' },
  ...{ trend: 'moreSevere', backUp: { backedUp: false } },
  threshold: { observed: 41, threshold: 40, direction: 'up' },
};
const matches = (text: string) => new EventFilter(text, origin).matches(listEntry(alarm));
const seeded = { seed: 20260314, numRuns: 3000 };

test.each([
  ['', true],
  [' \r\n', true],
  ['$h == 2 or $h == 3', true],
  ['$h==2', false],
  ['$h == 3 or $h == 2 and FALSE', true],
  ['($h == 3 or $h == 2) AND false', false],
  ['not $h == 3', false],
  ['not ($h < 3) and $h <= 3 and $g > 100 and $g >= 118 and $n != 1', true],
  ["'open' ~ $j", true],
  ["$j ~ 'open'", false],
  ["$j == 'It\\'s open' and $f == '7' and $i == 'door'", true],
  ["$e == 'ManagedElement=s,Equipment=plant,Resource=a\\\\,b'", true],
  ['$g - 18 == 4 * (20 + 5) and -$h < 0 and 1.5e1 / 5 == $h', true],
  ['$h / 0 == 1 or not ($h / 0 == 1)', false],
  ["$type_name == 'x1' and $event_name == 'x3' and $domain_name == '32.111 V6.2'", true],
  ["$.header.fixed_header.event_type.type_name == 'x1' and $.filterable_data(h) == 3", true],
  ['$b.time == 122192928010000000 and $b > 0', true],
  ["$l == 'ann'", false],
  ["not ($l == 'ann')", false],
  ["$l == 'ann' or $h == 3", true],
  ['exist $h and not exist $l', true],
  ["$d == 'Resource' and $p == FALSE and not $p and $s == MoreSevere and $s == 2", true],
  ["exist $r and $r.observedValue > 40 and $r.thresholdLevel.indication == 'UP'", true],
  ["$r == 1 or $r.none + 1 == 1 or $o == 2 or $q == 'x' or 'x' ~ $w.0.source", false],
  [
    "$t == 1 or $u == 'x' or $ff == 0 or 'x' ~ $gg or $hh or $ii == '' or $JJ == '' or $kk > 0",
    false,
  ],
  ['not exist $t and not exist $JJ', true],
])('%j is %s', (text, expected) => expect(matches(text)).toBe(expected));

test.each([
  ['$severity == 2', 'at "$severity", character 1: there is no such field'],
  ['$h.part == 2', 'no such field'],
  ['$constructor == 2', 'no such field'],
  ['$h = 2', 'at "=", character 4: expected an operator'],
  ["$h == '2'", 'a number cannot be compared with a string'],
  ['$h ~ 2', 'expected a string'],
  ['$h', 'expected a condition'],
  ['$h == 2 or 3', 'expected a condition'],
  ['$h == ', 'at the end'],
  ['($h == 2', 'expected ")"'],
  ['$h == 2)', 'expected an operator'],
  ["$j == 'open", 'the text has no end'],
  ['$j == "open"', 'expected a $field'],
  ['1 < $h < 4', 'expected an operator'],
  [`${'('.repeat(4000)}TRUE${')'.repeat(4000)}`, 'nests deeper than 64'],
  [`${'not '.repeat(2000)}TRUE`, 'nests deeper'],
  [`${'-'.repeat(8000)}1 == 1`, 'nests deeper'],
  [' '.repeat(8193), 'longer than 8192'],
])('refuses filter %#', (text, message) => expect(() => matches(text)).toThrow(message));

test('a long flat filter is no deep one', () => {
  expect(matches(`${'1+'.repeat(4000)}1 == 4001`)).toBe(true);
  expect(matches(`${'$h==1 or '.repeat(900)}$h==3`)).toBe(true);
});

const { condition } = fc.letrec<{ condition: [string, boolean] }>((tie) => ({
  condition: fc.oneof(
    { maxDepth: 5 },
    fc.nat(6).map((n): [string, boolean] => [`$h < ${n}`, 3 < n]),
    fc.constantFrom<[string, boolean]>(
      ["$type_name == 'x1'", true],
      ['exist $l', false],
      ['$n == 2', true],
    ),
    tie('condition').map(([text, value]): [string, boolean] => [`not (${text})`, !value]),
    fc
      .tuple(tie('condition'), tie('condition'), tie('condition'))
      .map(([a, b, c]): [string, boolean] => [
        `(${a[0]} or ${b[0]} and ${c[0]})`,
        a[1] || (b[1] && c[1]),
      ]),
  ),
}));

test('logic agrees with JavaScript, and whatever matches is followed', () => {
  const property = fc.property(condition, ([text, expected]) => {
    expect(matches(text)).toBe(expected);
    if (expected) expect(new EventFilter(text, origin).follows(alarm)).toBe(true);
  });
  fc.assert(property, { ...seeded, numRuns: 300 });
});

test('a mutated filter is evaluated or refused', () => {
  const piece = fc.constantFrom(
    ...`()'$\\~-=<. 0e`,
    'not ',
    'exist ',
    '$j',
    '__proto__',
    '\u0000',
    'é',
    '',
  );
  const edits = fc.array(fc.tuple(fc.nat(60), fc.nat(3), piece), { minLength: 1, maxLength: 4 });
  const outcomes = new Set<string>();
  const property = fc.property(edits, (all) => {
    let text = "($h == 2 or $g + 1 > 3) and not ('door' ~ $j) and exist $k.time";
    for (const [at, cut, insert] of all) text = text.slice(0, at) + insert + text.slice(at + cut);
    try {
      outcomes.add(typeof matches(text));
    } catch (error) {
      if (!(error instanceof TraplineError)) throw error;
      outcomes.add(error.code);
    }
  });
  fc.assert(property, seeded);
  expect([...outcomes].sort()).toEqual(['boolean', 'invalid']);
});
