import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { ipmiAlarmTypes } from '../../../drivers/ipmi/alarms/profile.ts';
import { SENSOR_TYPES } from '../../../drivers/ipmi/codes/sensor-types.ts';
import { knownStates } from '../../../drivers/kit/server/kinds.ts';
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

test('trap numbers keep their meaning', () => {
  const numbered = ipmiAlarmTypes().map(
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
  ['selArchive: old', /selArchive: .*add selClear: true/],
  ['allowWrites: true\n    privilege: user', /:8: .*too low for allowWrites/],
])('%s is refused', (line, message) => {
  const config = `site: a\nstate: s\nsources:\n  - name: srv\n    type: ipmi\n    host: bmc\n    ${line}\n`;
  expect(() => parseConfig(config)).toThrow(message);
});
