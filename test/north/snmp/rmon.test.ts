import fc from 'fast-check';
import { expect, test } from 'vitest';
import { crossing, type Direction, difference } from '../../../src/north/snmp/rmon/threshold.ts';
import { parseOid } from '../../../src/snmp/oid.ts';
import type { Varbind } from '../../../src/snmp/varbind.ts';
import { ManualClock } from '../../support/clock.ts';
import { until } from '../../support/process.ts';
import {
  driverOf,
  int,
  listener,
  plain,
  R,
  reading,
  scripted,
  snmpClient,
  str,
  testAgent,
} from '../../support/snmp-agent.ts';

const ALARM = '1.3.6.1.2.1.16.3.1.1';
const VALUE = `${R}.1.4.1.4.1`;
const variable = (oid: string): Varbind => ({
  oid: parseOid(`${ALARM}.3.1`),
  type: 'oid',
  value: parseOid(oid),
});
const status = (value: number) => int(`${ALARM}.12.1`, value);

function fire(samples: number[], rising: number, falling: number, startup: Direction | 'both') {
  let fired: Direction | undefined;
  return samples.flatMap((sample, at) => {
    const direction = crossing({ rising, falling, startup }, sample, samples[at - 1], fired);
    fired = direction ?? fired;
    return direction ? `${direction} ${at + 1}` : [];
  });
}

test('a direction rearms only at the opposite threshold', () => {
  expect(fire([70, 80, 90, 70, 85, 60, 55, 80], 80, 60, 'both')).toEqual([
    'rising 2',
    'falling 6',
    'rising 8',
  ]);
  expect(fire([90, 90, 70, 85], 80, 60, 'falling')).toEqual(['rising 4']);
  expect(fire([50, 50], 80, 60, 'both')).toEqual(['falling 1']);
  expect(fire([0, 1, 1, 1, 0], 1, 1, 'rising')).toEqual(['rising 2', 'falling 5']);
});

test('events alternate, and the last one agrees with a sample beyond a threshold', () => {
  const property = fc.property(fc.array(fc.nat(9), { minLength: 1 }), (samples) => {
    const directions = fire(samples, 6, 3, 'both').map((each) => each.split(' ')[0]);
    expect(directions.filter((each, at) => each === directions[at - 1])).toEqual([]);
    if (samples.at(-1)! >= 6) expect(directions.at(-1)).toBe('rising');
    if (samples.at(-1)! <= 3) expect(directions.at(-1)).toBe('falling');
  });
  fc.assert(property, { seed: 1 });
});

test('counters wrap in a delta, and gauges fall', () => {
  expect(
    difference({ type: 'counter32', value: 4 }, { type: 'counter32', value: 2 ** 32 - 1 }),
  ).toBe(5);
  expect(
    difference({ type: 'counter64', value: 4n }, { type: 'counter64', value: 2n ** 64n - 1n }),
  ).toBe(5);
  expect(difference({ type: 'gauge32', value: 4 }, { type: 'gauge32', value: 9 })).toBe(-5);
});

test('rows from the configuration log and notify through the journal, and a restart fires nothing again', async () => {
  const clock = new ManualClock();
  const noc = await listener();
  const alarm = { variable: VALUE, interval: '10s', risingEvent: 1, fallingEvent: 1 };
  const rmon = {
    events: [{ index: 1, description: 'Inlet' }],
    alarms: [
      { ...alarm, index: 1, rising: 80, falling: 60 },
      { ...alarm, index: 2, sample: 'delta', rising: 25, falling: -99 },
    ],
  };
  const managers = [{ name: 'noc', address: noc.address, delivery: 'trap', community: 't' }];
  const config = { sources: [scripted('server')], managers, snmp: { rmon } };
  const play = async (samples: number[]) => {
    for (const sample of samples) {
      driverOf('server').context.readings([reading('inlet', sample)]);
      await clock.advance(10_000);
    }
  };
  const first = await testAgent(config, { clock });
  await play([70, 80, 90, 70, 85, 60, 55, 80]);
  expect(await first.client.walk('1.3.6.1.2.1.16.9.2.1.3')).toEqual({
    '1.1': 2000,
    '1.2': 6000,
    '1.3': 8000,
    '1.4': 8000,
  });
  const sent = (n: number) =>
    noc.traps(`1.3.6.1.2.1.16.0.${n}`).map(({ varbinds }) => varbinds.slice(0, 5).map(plain));
  await until(() => sent(1).length === 3);
  expect(sent(1)).toEqual([
    [1, VALUE, 1, 80, 80],
    [1, VALUE, 1, 80, 80],
    [2, VALUE, 2, 25, 25],
  ]);
  expect(sent(2)).toEqual([[1, VALUE, 1, 60, 60]]);
  expect(await first.client.set(status(4))).toBe('notWritable 1');

  await first.gateway.stop();
  const { client } = await testAgent(config, { clock, dir: first.dir });
  await clock.advance(20_000);
  await play([85, 60]);
  expect(await client.walk('1.3.6.1.2.1.16.9.2.1.4')).toEqual({
    '1.1': `Inlet: ${VALUE} is 60, at or below the falling threshold 60`,
  });
});

test('a row follows EntryStatus', async () => {
  const clock = new ManualClock();
  const { client } = await testAgent({}, { clock });
  const count = variable(`${R}.1.1.4.0`);
  for (const [varbinds, outcome] of [
    [[status(1)], 'inconsistentValue 1'],
    [[status(3)], 'inconsistentValue 1'],
    [[count], 'inconsistentName 1'],
    [[int(`${ALARM}.12.65536`, 2)], 'noCreation 1'],
    [[status(2), int(`${ALARM}.2.1`, 0)], 'wrongValue 2'],
    [[status(2)], 'ok'],
    [[status(2)], 'inconsistentValue 1'],
    [[status(1)], 'inconsistentValue 1'],
    [[variable(`${R}.1.1.1.0`)], 'wrongValue 1'],
    [[variable(`${R}.1.1.4.1`)], 'wrongValue 1'],
    [[count, status(1)], 'ok'],
    [[str(`${ALARM}.11.1`, 'me'), int(`${ALARM}.7.1`, 5)], 'inconsistentValue 2'],
    [[status(3), int(`${ALARM}.7.1`, 5)], 'ok'],
  ] as const) {
    expect(await client.set(...varbinds)).toBe(outcome);
  }
  expect(await client.get(`${ALARM}.7.1`, `${ALARM}.11.1`, `${ALARM}.12.1`)).toEqual([5, '', 3]);
  await clock.advance(3_600_000);
  expect(await client.walk(ALARM)).toEqual({});
  expect([await client.set(count, status(1)), await client.set(status(4))]).toEqual(['ok', 'ok']);
  expect(await client.walk(ALARM)).toEqual({});
});

test('a community with a view cannot sample what it may not read', async () => {
  const views = [{ name: 'rmon', include: '1.3.6.1.2.1.16' }];
  const { at } = await testAgent({
    snmp: { views, communities: [{ community: 'c', view: 'rmon', access: 'write' }] },
  });
  expect(await (await snmpClient(at, 'c')).set(status(2), variable(`${R}.1.1.2.0`))).toBe(
    'noAccess 2',
  );
});
