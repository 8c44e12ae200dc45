import { expect, test } from 'vitest';
import { describeResult } from '../../drivers/kit/trial.ts';
import { startAgent, startSource } from '../drivers/snmp/source.ts';
import { writeProfile } from '../support/radio.ts';
import { loadProfile, prepareTrial } from '../support/radio-profiles.ts';

async function tried(profile: string, lines: string[]) {
  const trial = await prepareTrial(await loadProfile(writeProfile(`protocol: lines\n${profile}`)));
  return [...trial(Buffer.from(lines.join('\n')))].map(({ results }) =>
    results.map(describeResult).join('; '),
  );
}

test.each([
  ['fault: bad', ['bad', 'odd', '-'], ['raise', 'clear', '']],
  ['good: fine', ['odd', 'FINE', '-'], ['raise', 'clear', '']],
  ['good: 0, fault: 1', ['1', '2', '0.0'], ['raise', '', 'clear']],
  ['low: $limit', ['-75', 'odd', '-74.9'], ['raise', '', 'clear']],
  ['severity: "${state:level}"', ['a', 'b', 'c'], ['raise', '', 'clear']],
])('a state with %s', async (keys, states, kinds) => {
  const profile = `variables: { limit: -75 }
maps: { level: { a: minor, b: unknown, c: cleared } }
messages:
  - { line: '^(?:-|(?P<door>.+))$', raise: { state: $door, type: door, ${keys} } }`;
  expect((await tried(profile, states)).map((each) => each.split(' ')[0])).toEqual(kinds);
});

test('phrases take the first key whose words are all there, and like passes details on', async () => {
  const profile = `phrases: { kind: { hot: [high temp], los: [los] } }
catalogue:
  temperature: { severity: minor }
  hot: { like: temperature, text: Too hot }
messages:
  - { line: .+, raise: { code: "\${line:kind|other}" } }`;
  expect(await tried(profile, ['battTemperatureHIGH', 'cable loss', 'E1_LOS'])).toEqual([
    'raise source temperature minor: Too hot',
    'raise source other indeterminate: other',
    'raise source los indeterminate: los',
  ]);
});

test("a number may carry its reading's unit, but no other", async () => {
  const profile =
    'readings: { load: { unit: Amps } }\nmessages: [{ line: .+, reading: { name: load, value: $line } }]';
  expect(await tried(profile, ['0.45A', '450mA'])).toEqual([
    'reading load = 0.45 Amps',
    expect.stringContaining('not a number'),
  ]);
});

test('an alarm that two objects tell is steady while they disagree, and while they are unknown', async () => {
  const R = '1.3.6.1.4.1.33555.4';
  const profile = writeProfile(`protocol: snmp
optional: true
objects:
  first: { oid: ${R}.1, labels: { 1: up, 2: down } }
  second: { oid: ${R}.2, labels: { 1: up, 2: down } }
messages:
  - get: [first.0, second.0]
    list: whole
    raise:
      - { state: $first, fault: down, type: los, qualifier: "" }
      - { state: $second, fault: down, type: los, qualifier: "" }`);
  const agent = await startAgent(`${R}.1.0|2|1\n${R}.2.0|2|2`);
  const source = await startSource(agent, { profile });
  await source.becomes('source1|los|');
  await source.polled();
  for (const object of [1, 2]) agent.set(`${R}.${object}.0`, { type: 'integer', value: 9 });
  await source.polled();
  expect(source.active()).toEqual(['source1|los|']);
  expect(source.history()).not.toContain('clear los');
  expect(source.seen.rejected.map(({ input }) => input)).toEqual(['first.0=9', 'second.0=9']);
});
