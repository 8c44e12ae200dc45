import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { SENSOR_TYPES } from '../../../drivers/ipmi/codes/sensor-types.ts';
import { GENERIC_STATES, knownStates, PART_KINDS } from '../../../drivers/kit/server/kinds.ts';
import { ServerPolicy, serverAlarmTypes } from '../../../drivers/kit/server/policy.ts';
import { parseConfig } from '../../../src/gateway/config.ts';
import { EVENT_TYPES, PROBABLE_CAUSES } from '../../../src/model/cause.ts';
import { SEVERITIES } from '../../../src/model/severity.ts';

const text = readFileSync('profiles/devices/ipmi.yaml', 'utf8');
const profile = parse(text, { schema: 'failsafe' });

test('the profile names only states, severities and causes that exist', () => {
  for (const section of [profile.alarms, profile.events]) {
    for (const [group, states] of Object.entries<object>(section)) {
      for (const [state, severity] of Object.entries(states)) {
        expect(knownStates().get(group), group).toContain(state);
        expect(SEVERITIES).toContain(severity);
      }
    }
  }
  for (const { eventType, probableCause } of Object.values<Record<string, string>>(profile.types)) {
    expect(EVENT_TYPES).toHaveProperty(eventType!);
    expect(PROBABLE_CAUSES).toHaveProperty(probableCause!);
  }
  for (const { alarm = 'hardware' } of Object.values(SENSOR_TYPES))
    expect(profile.types).toHaveProperty(alarm);
});

test('every state of the standard has a verdict, but for those that makers use both ways', () => {
  const policy = new ServerPolicy();
  const undecided = (kind: string, states: object = {}) =>
    Object.keys(states).filter((state) => !policy.understands(kind, state));
  const own = Object.entries(PART_KINDS).flatMap(([kind, { states }]) =>
    undecided(kind, states).map((state) => `${kind}: ${state}`),
  );
  expect(own).toEqual([
    'slot-or-connector: interlock',
    'slot-or-connector: disabled',
    'acpi-power-state: reserved',
    'acpi-power-state: unknown',
    ...[4, 5, 6, 7].map((offset) => `watchdog-2: reserved-${offset}`),
  ]);
  expect(Object.values(GENERIC_STATES).flatMap((states) => undecided('chassis', states))).toEqual([
    'state-asserted',
    'device-disabled',
    'to-off-line',
  ]);
  for (const [kind, states] of Object.entries<string[]>({ ...profile.normal, ...profile.lasting }))
    expect(knownStates().get(kind), kind).toEqual(expect.arrayContaining(states));
});

test('trap numbers keep their meaning', () => {
  const numbered = serverAlarmTypes().map(
    ({ type, trap }) => `${trap?.profile}.${trap?.number} ${type}`,
  );
  const shipped =
    'temperature fan voltage current threshold intrusion redundancy power-supply power-unit memory ' +
    'memory-ecc processor drive battery cable part-missing bus-error firmware event-logging sel-full ' +
    'management-controller hardware watchdog security system sel-record sel-records-missed pet-test';
  expect(numbered).toEqual(shipped.split(' ').map((type, at) => `1.${at + 1} ${type}`));
});

test.each([
  ['severities: { power-suply: { failure: minor } }', /:7: .*did you mean "power-supply"/],
  ['severities: { power-supply: { input-lots: minor } }', /:7: .*did you mean "input-lost"/],
  ['severities: { fan: { critical: loud } }', /:7: .*"loud" is not known/],
  ['severities: { oem-e8: { state-16: minor } }', /:7: .*did you mean "state-1/],
  ['workarounds: [intel20]', /:7: .*"intel20" is not known; use assumebmcowner/],
  ['targetAddress: 0x83', /:7: .*even address/],
  ['targetChannel: 7', /:7: .*add targetAddress/],
  ['selArchive: old', /selArchive: .*add selClear: true/],
  ['allowWrites: true\n    privilege: user', /:8: .*too low for allowWrites/],
])('%s is refused', (line, message) => {
  const config = `site: a\nstate: s\nsources:\n  - name: srv\n    type: ipmi\n    host: bmc\n    ${line}\n`;
  expect(() => parseConfig(config)).toThrow(message);
});
