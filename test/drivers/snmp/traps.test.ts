import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ManualClock } from '../../support/clock.ts';
import { recordingContext } from '../../support/driver-context.ts';
import { interop } from '../../support/interop.ts';
import { until } from '../../support/process.ts';
import { dataPath } from '../../support/programs.ts';
import { writeProfile } from '../../support/radio.ts';
import { loadProfile, prepareTrial } from '../../support/radio-profiles.ts';
import { recording, varbindsOf } from './recordings.ts';
import { startAgent, startSource } from './source.ts';

const R = '1.3.6.1.4.1.32473.7';
const listening = (profile: string, context = recordingContext()) =>
  startSource({ port: 161 }, { profile, community: undefined, poll: '1h' }, context);

test('traps with no rule become events at a bounded rate, and the rest are counted', async () => {
  const clock = new ManualClock();
  const source = await listening(
    writeProfile('protocol: snmp\n'),
    recordingContext('source1', clock),
  );
  await Promise.all(
    Array.from({ length: 500 }, () => source.trap(`${R}.0.9`, varbindsOf(`${R}.1.0|4|hot`))),
  );
  expect(source.events()).toHaveLength(60);
  expect(source.events()[0]).toMatchObject({ type: `${R}.0.9`, text: `${R}.0.9 ${R}.1.0=hot` });
  // No further trap and no poll is due, and the count must still be told.
  await clock.advance(60_000);
  await until(() => source.events().length === 61);
  expect(source.events()[60]).toMatchObject({
    type: 'trap-flood',
    text: expect.stringMatching(/^440 more/),
  });
});

test('a trap fits in either form, unless the profile tells the two apart', async () => {
  const rules = [`${R}.1`, `${R}.0.2`, `${R}.3`, `${R}.0.3`].map(
    (oid, at) => `  - { trap: ${oid}, event: { type: rule${at} } }`,
  );
  const source = await listening(writeProfile(`protocol: snmp\nmessages:\n${rules.join('\n')}`));
  for (const arcs of ['0.1', '2', '0.0.2', '3', '0.3']) await source.trap(`${R}.${arcs}`);
  expect(source.events().map(({ type }) => type)).toEqual([
    'rule0',
    'rule1',
    'rule1',
    'rule2',
    'rule3',
  ]);
});

interop("profiles that use vendors' MIBs", { data: true }, () => {
  const profile = (mibs: string[], rules: string) =>
    writeProfile(
      `protocol: snmp\nmibs: [${mibs.map((each) => dataPath('snmp', each))}]\nmessages:\n${rules}`,
    );
  const tried = async (file: string, capture: string) =>
    [...(await prepareTrial(await loadProfile(file)))(Buffer.from(capture))].flatMap(
      ({ results }) => results,
    );
  const UPS = ['standard-mibs/UPS-MIB'];

  test('an SNMPv1 trap matches the name of its notification', async () => {
    const source = await listening(
      profile(UPS, '  - { trap: upsTrapOnBattery, raise: { type: on-battery } }'),
    );
    await source.trap('1.3.6.1.2.1.33.2.0.1');
    expect(source.active()).toEqual(['source1|on-battery|']);
  });

  test("linkDown raises although DragonWave's MIB numbers it as linkUp's neighbour", async () => {
    const rules =
      '  - { trap: linkDown, raise: { type: link } }\n  - { trap: linkUp, clear: { type: link } }';
    const source = await listening(profile(['dragonwave-compact/mibs'], rules));
    await source.trap('1.3.6.1.6.3.1.1.5.3');
    expect(source.active()).toEqual(['source1|link|']);
    await source.trap('1.3.6.1.6.3.1.1.5.2');
    await source.trap('1.3.6.1.6.3.1.1.5.4');
    expect(source.history()).toEqual(['raise link', 'event warmStart', 'clear link']);
  });

  test("a trap that no rule names is an event with the MIB's names and labels", async () => {
    const file = profile([join('vertiv-ncu', 'mibs')], '  - { trap: alarmTrap, ignore: true }');
    expect(
      await tried(file, 'alarmActiveTrap alarmSeverity=6 alarmTime=hex:07ea050d12161800'),
    ).toContainEqual(
      expect.objectContaining({
        kind: 'event',
        type: 'alarmActiveTrap',
        text: 'alarmActiveTrap alarmSeverity=critical alarmTime=2026-05-13T18:22:24.000',
      }),
    );
  });

  test('BITS are shown by their names', async () => {
    const file = profile(
      ['ericsson-minilink-tn/mibs'],
      '  - { walk: xfMMUAlarmStatus, reading: { name: status, resource: modem$index, value: $1 } }',
    );
    const rows = ['10000000', '20000000', '00100000', '00000000'].map(
      (hex, at) => `1.3.6.1.4.1.193.81.3.4.2.1.1.1.1.${at}|4x|${hex}`,
    );
    expect(await tried(file, rows.join('\n'))).toMatchObject(
      [['icc0'], ['rcc2'], ['hcc2'], []].map((states) => ({ states, status: 'ok' })),
    );
  });

  test('an alarm that is an OID has its name', async () => {
    const file = profile(
      UPS,
      '  - { walk: upsAlarmDescr, list: whole, raise: { code: $upsAlarmDescr } }',
    );
    const source = await startSource(await startAgent(recording('tripplite-ups')), {
      profile: file,
    });
    await source.becomes('source1|upsAlarmBatteryBad|');
  });

  test('a profile that writes that OID in numbers still gets it in numbers', async () => {
    const oid = '1.3.6.1.2.1.33.1.6.3.1';
    const rule = '  - { walk: upsAlarmDescr, raise: { code: $upsAlarmDescr } }';
    const file = profile(UPS, `${rule}\ncatalogue:\n  ${oid}: { type: battery }`);
    expect(await tried(file, `upsAlarmDescr.1=${oid}`)).toMatchObject([{ type: 'battery' }]);
  });
});
