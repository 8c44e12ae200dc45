import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseOid } from '../../../src/snmp/oid.ts';
import type { Varbind } from '../../../src/snmp/varbind.ts';
import { ManualClock } from '../../support/clock.ts';
import {
  driverOf,
  int,
  R,
  scripted,
  snmpClient,
  str,
  testAgent,
} from '../../support/snmp-agent.ts';

const [ACTIVE, NOT_IN_SERVICE, NOT_READY, GO, WAIT, DESTROY] = [1, 2, 3, 4, 5, 6];
const uint = (oid: string, value: number): Varbind => ({
  oid: parseOid(oid),
  type: 'gauge32',
  value,
});
const cells = (table: number, name: string) => (column: number) =>
  `${R}.1.${table}.1.${column}.${[Buffer.byteLength(name), ...Buffer.from(name)].join('.')}`;
const rule = cells(25, 'slow');
const NLM = '1.3.6.1.2.1.92.1';

describe('RowStatus', () => {
  test('a row is made step by step, is in force only while active, and survives a restart', async () => {
    const first = await testAgent();
    expect(await first.client.set(int(rule(2), WAIT), str(rule(14), 'los, ber'))).toBe('ok');
    expect(await first.client.get(rule(2), rule(4))).toEqual([
      NOT_READY,
      expect.stringContaining('exactly one of'),
    ]);
    expect(await first.client.set(int(rule(2), ACTIVE))).toBe('inconsistentValue 1');
    await first.gateway.stop();
    const { client, core, raise } = await testAgent({}, { dir: first.dir });
    expect(await client.set(uint(rule(7), 3600))).toBe('ok');
    expect(await client.get(rule(2), rule(14))).toEqual([NOT_IN_SERVICE, 'los,ber']);
    expect(await client.set(int(rule(2), ACTIVE))).toBe('ok');
    await raise(1);
    expect(await client.walk(`${R}.1.36.1`)).toMatchObject({ '1.1': 3, '2.1': 'slow' });
    expect(await client.set(int(rule(2), NOT_IN_SERVICE))).toBe('ok');
    expect(core.alarms.isReported(1)).toBe(true);
    expect(await client.get(rule(2), rule(7))).toEqual([NOT_IN_SERVICE, 3600]);
    const log = [...core.alarms.controls.log.pages({ match: {}, kind: ['audit'] })].flat();
    expect(log.map(({ system, text }) => `${system}: ${text}`)).toEqual([
      'snmp 127.0.0.1: Added rule slow: transient 1h for type=los,ber',
      'snmp 127.0.0.1: Removed rule slow',
    ]);
  });

  test('a SET with one bad varbind changes nothing, in any table', async () => {
    const { client, at, core } = await testAgent({
      rules: [{ name: 'fixed', transient: { activeFor: '9s' } }],
    });
    const [job, shelf, other] = [cells(29, 'daily'), cells(26, 'works'), cells(25, 'other')];
    const rmonEvent = (column: number) => `1.3.6.1.2.1.16.9.1.1.${column}.7`;
    const good = [
      ...[
        int(rule(2), GO),
        uint(rule(7), 30),
        int(job(2), GO),
        str(job(6), '*'),
        int(shelf(2), GO),
      ],
      ...[int(rmonEvent(7), 2), int(`${R}.1.34.1.0`, 1), uint(`${NLM}.1.1.0`, 5)],
    ];
    const state = async () => [
      await client.walk(`${R}.1`),
      await client.walk('1.3.6.1.2.1.16'),
      await client.walk(NLM),
    ];
    const before = await state();
    for (const [bad, error] of [
      [[str(rule(16), 'dire')], 'wrongValue'],
      [[uint(job(8), 7)], 'wrongValue'],
      [[str(shelf(9), 'someday')], 'wrongValue'],
      [[int(shelf(5), 1)], 'wrongType'],
      [[int(other(2), NOT_READY)], 'wrongValue'],
      [[int(other(2), GO)], 'inconsistentValue'],
      [[int(other(2), ACTIVE)], 'inconsistentValue'],
      [[uint(other(7), 5)], 'inconsistentName'],
      [[int(other(2), GO), uint(other(7), 9)], 'inconsistentValue'],
      [[int(cells(25, 'fixed')(2), DESTROY)], 'notWritable'],
      [[int(cells(25, 'a/b')(2), WAIT)], 'noCreation'],
      [[int(`${R}.1.25.1.2.2.255.300`, WAIT)], 'noCreation'],
      [[int(`${R}.1.25.1.2.7`, WAIT)], 'noCreation'],
      [[int(cells(29, 'a b')(2), GO), str(cells(29, 'a b')(6), '*')], 'inconsistentValue'],
      [[int('1.3.6.1.2.1.16.3.1.1.12.1', 1)], 'inconsistentValue'],
      [[str(`${R}.1.34.2.0`, 'gossip')], 'wrongValue'],
    ] as const) {
      expect(await client.set(...good, ...bad), JSON.stringify(bad)).toBe(
        `${error} ${good.length + 1}`,
      );
    }
    // Only the commit finds that two rows of one request are the same rule.
    expect(await client.set(...good, int(other(2), GO), uint(other(7), 30))).toBe('commitFailed 1');
    expect(await (await snmpClient(at, 'public')).set(...good)).toBe('noAccess 1');
    expect(await state()).toEqual(before);
    expect(await client.set(...good)).toBe('ok');
    expect(core.pm.jobs.all()).toHaveLength(1);
  });

  test('a row left half made expires, and both kinds of row have a limit', async () => {
    const clock = new ManualClock();
    const { client } = await testAgent({}, { clock });
    for (let n = 0; n < 100; n++) {
      const [draft, job] = [cells(29, `draft${n}`), cells(29, `job${n}`)];
      expect(await client.set(int(draft(2), WAIT), int(job(2), GO), str(job(6), 'x'))).toBe('ok');
    }
    expect(await client.set(int(cells(29, 'more')(2), WAIT))).toBe('resourceUnavailable 1');
    await clock.advance(30 * 60_000);
    const kept = cells(29, 'draft0');
    expect(await client.set(str(kept(6), 'x'))).toBe('ok');
    expect(await client.set(int(kept(2), ACTIVE))).toBe('resourceUnavailable 1');
    await clock.advance(32 * 60_000);
    expect(
      Object.values(await client.walk(`${R}.1.29.1.2`)).filter((status) => status !== ACTIVE),
    ).toEqual([NOT_READY]);
  });

  test('whatever is set, a refusal changes nothing and the rule is in force just while active', async () => {
    const { client, core } = await testAgent();
    const varbind = fc.oneof(
      fc
        .constantFrom(ACTIVE, ACTIVE, GO, GO, WAIT, NOT_IN_SERVICE, NOT_READY, DESTROY)
        .map((status) => int(rule(2), status)),
      fc
        .tuple(fc.constantFrom(5, 6, 7, 7, 7), fc.constantFrom(0, 0, 3, 5000))
        .map(([column, n]) => uint(rule(column), n)),
      fc.constantFrom('', 'major', 'x').map((severity) => str(rule(16), severity)),
    );
    let activations = 0;
    const property = fc.asyncProperty(
      fc.array(varbind, { minLength: 1, maxLength: 3 }),
      async (varbinds) => {
        const before = await client.walk(`${R}.1.25`);
        const outcome = await client.set(...varbinds);
        expect(outcome).not.toMatch(/genErr|Failed/);
        if (outcome !== 'ok') expect(await client.walk(`${R}.1.25`)).toEqual(before);
        const [status] = await client.get(rule(2));
        expect(core.alarms.controls.rules.all().length).toBe(Number(status === ACTIVE));
        activations += Number(status === ACTIVE);
      },
    );
    await fc.assert(property, { seed: 2579, numRuns: 300 });
    expect(activations).toBeGreaterThan(0);
  });
});

test('a shelf and a severity profile change while active, and a shelf goes at its end', async () => {
  const clock = new ManualClock();
  const { client, core, raise } = await testAgent({}, { clock });
  const [shelf, profile] = [cells(26, 'Dächer'), cells(27, 'hop')];
  await raise(2);
  await client.set(int(profile(2), GO), int(profile(5), 3), str(profile(12), 'link/1'));
  await client.set(
    str(profile(12), 'link/2'),
    int(shelf(2), GO),
    uint(shelf(8), 5),
    str(shelf(9), 'sat'),
  );
  expect(await client.get(`${R}.1.3.1.4.1`, `${R}.1.3.1.4.2`, shelf(9))).toEqual([
    4,
    3,
    'sat 00:00-24:00',
  ]);
  expect(await client.set(uint(shelf(8), 20))).toBe('ok');
  await clock.advance(19_000);
  expect(core.alarms.isReported(1)).toBe(false);
  await clock.advance(1000);
  expect([core.alarms.isReported(1), await client.get(shelf(2))]).toEqual([
    true,
    ['noSuchInstance'],
  ]);
});

test('registers are suspended and reset, and a configured job can only be suspended', async () => {
  const clock = new ManualClock();
  const config = { sources: [scripted('radio')], pm: { jobs: [{ name: 'fixed', points: '*' }] } };
  const first = await testAgent(config, { clock });
  const second = {
    kind: 'second',
    point: 'hop',
    end: 'near',
    blocks: 100,
    errored: 1,
    defect: false,
  } as const;
  driverOf('radio').context.samples([{ ...second, time: clock.now() }]);
  await clock.advance(1000);
  const [es, suspended, job] = [`${R}.1.21.1.6.1.1.1`, `${R}.1.20.1.7.1`, cells(29, 'fixed')];
  expect(await first.client.get(es)).toEqual([1]);
  expect(await first.client.set(int(suspended, 1), int(`${R}.1.20.1.9.1`, 2), int(job(5), 1))).toBe(
    'ok',
  );
  expect(await first.client.set(str(job(6), 'hop'))).toBe('notWritable 1');
  await first.gateway.stop();
  const { client } = await testAgent(config, { clock, dir: first.dir });
  driverOf('radio').context.samples([{ ...second, time: clock.now() }]);
  expect(await client.get(es, suspended, job(14))).toEqual([0, 1, 4]);
});

test('NOTIFICATION-LOG-MIB shows the newest notifications, within its limits and across a restart', async () => {
  const clock = new ManualClock();
  const config = { shelves: [{ name: 'works', match: { resource: 'link/2' } }] };
  const first = await testAgent(config, { clock });
  await first.client.set(uint(`${NLM}.1.1.0`, 3));
  await clock.advance(1000);
  await first.raise(5);
  const ids = (client: typeof first.client) => client.walk(`${NLM}.3.1.1.9`);
  expect(await ids(first.client)).toEqual({
    '0.4': `${R}.0.1`,
    '0.5': `${R}.0.1`,
    '0.6': `${R}.0.1`,
  });
  expect(await first.client.get(`${NLM}.2.1.0`, `${NLM}.2.2.0`, `${NLM}.3.1.1.2.0.6`)).toEqual([
    4, 1, 100,
  ]);
  await first.gateway.stop();

  const { client, raise } = await testAgent(config, { clock, dir: first.dir });
  const variable = (column: number) => `${NLM}.3.2.1.${column}.0.6.3`;
  expect(await client.get(`${NLM}.3.1.1.2.0.6`, ...[2, 3, 7, 8].map(variable))).toEqual([
    0,
    `${R}.1.5.7.0`,
    6,
    'noSuchInstance',
    'link/5',
  ]);
  expect(await client.set(int(`${NLM}.1.3.1.4.0`, 2))).toBe('ok');
  await raise(6);
  expect(await client.get(`${NLM}.1.3.1.5.0`, `${R}.1.34.1.0`)).toEqual([1, 1]);
  expect(Object.keys(await ids(client))).toEqual(['0.4', '0.5', '0.6']);
  clock.setWall(clock.now() + 25 * 3_600_000);
  expect(await ids(client)).toEqual({});
});
