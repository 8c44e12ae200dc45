import { expect, test } from 'vitest';
import { clear, raise, raises, site } from '../north/corba/site.ts';
import { ManualClock } from '../support/clock.ts';
import type { IrpEvent } from '../support/corba.ts';
import { until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';
import { driverOf, scripted, writeScriptedDriver } from '../support/snmp-agent.ts';
import { pushed, type StartManager, VERSION } from './corba-fixture.ts';

const SYSTEM = 'ManagedElement=test-site';
const [EVENTS, HEARTBEAT] = ['Trapline events V1', 'telecommunications'];

/** A manager that knows nothing but the entry point's URL. */
export function entryPointTests(manager: StartManager) {
  async function entered(...options: Parameters<typeof site>) {
    const running = await site(...options);
    const oss = await manager();
    const outline = await oss.call<[string, string[]][]>(
      'enter',
      `corbaloc::127.0.0.1:${running.port}/EPIRP`,
    );
    return { ...running, oss, outline };
  }

  test('are found from the entry point, which refuses what it does not have', async () => {
    const { oss, outline } = await entered();
    expect(outline.map(([id]) => id)).toEqual([
      'AlarmIRP',
      'NotificationIRP',
      'AlarmSynchronization',
      'AlarmSummary',
      'Heartbeat',
    ]);
    expect(await oss.call('alarm-versions')).toEqual([VERSION]);
    expect(await oss.call('outline', VERSION)).toEqual(['AlarmIRP']);
    // One public manager passes the outline's first version as its category.
    await oss.call('attach', oss.reference, 0, outline[0]![1][0]!, '-');
    expect(await oss.call('release', await oss.call<string>('reference', SYSTEM, 'AlarmIRP'))).toBe(
      0,
    );
    await expect(oss.call('outline', 'V9')).rejects.toThrow('InvalidIRPVersion');
    await expect(oss.call('reference', SYSTEM, 'CSIRP')).rejects.toThrow(
      'InvalidRequestedParameters',
    );
    await expect(oss.call('reference', 'A=1', 'AlarmIRP')).rejects.toThrow(
      'InvalidRequestedParameters',
    );
    await expect(oss.call('release', oss.reference)).rejects.toThrow('UnknownIRPReference');
  });

  test('synchronise by both standards, and sum up by object', async () => {
    const { oss, observe } = await entered(
      {},
      { more: { shelves: [{ name: 'works', match: { type: 'ber' } }] } },
    );
    const hot = raise('r1', {
      eventType: 'environmentalAlarm',
      probableCause: 'highTemperature',
      severity: 'critical',
    });
    await observe('plant', ...raises(702), clear('r0'), hot, raise('r1', { type: 'ber' }));
    expect(await oss.list()).toHaveLength(702);
    const sizes = async (first: number, further: number) =>
      (await oss.call<IrpEvent[][]>('synchronize', 0, first, further)).map(({ length }) => length);
    expect(await sizes(0, 400)).toEqual([0, 400, 301]);
    expect(await sizes(65_535, 65_535)).toEqual([500, 201]);
    const [first] = await oss.call<IrpEvent[][]>('synchronize', 0, 2, 500);
    expect(first).toMatchObject([
      {
        domain: 'telecommunications',
        type: 'itut_x780::Notifications::environmentalAlarm',
        source: `${SYSTEM},Equipment=plant,Resource=r1`,
        perceivedSeverity: 2,
        probableCause: 123,
        eventTime: expect.any(Number),
      },
      { type: 'itut_x780::Notifications::equipmentAlarm', additionalText: 'No signal on r2' },
    ]);
    await expect(oss.call('synchronize', 2, 5, 5)).rejects.toThrow('SelectionCriteriaNotSupported');
    await expect(oss.call('synchronize', 0, 5, 0)).rejects.toThrow('BAD_PARAM');
    expect(await oss.call('summary', "$h == 2 or $i == 'ber'")).toEqual([
      [
        `${SYSTEM},Equipment=plant,Resource=r1`,
        [
          [2, 0],
          [3, 1],
        ],
      ],
    ]);
  });

  test("carry X.733's fields, in filterable_data and in remainder_of_body", async () => {
    const topology = [
      { name: 'power', match: { resource: 'mains' } },
      { name: 'cell', match: { resource: 'cell' }, dependsOn: 'power' },
    ];
    const { oss, observe } = await entered(
      {},
      { more: { correlation: { topology, hold: '1ms' } } },
    );
    await oss.call('remainder');
    await oss.attach();
    const threshold = {
      observed: -101.5,
      threshold: -100,
      direction: 'down',
      clearsAt: -97,
    } as const;
    const details = { threshold, sensor: 'rssi', backUp: { backedUp: true, object: 'spare' } };
    await observe('plant', raise('mains'), raise('cell', details));
    await pushed(oss, 2);
    await observe('plant', raise('cell', { ...details, severity: 'critical' }));
    const dn = `${SYSTEM},Equipment=plant,Resource=`;
    const both = {
      a: 3,
      f: '2',
      i: 'los',
      j: 'No signal on cell',
      n: 2,
      p: true,
      q: `${dn}spare`,
      r: ['rssi', -101.5, 'DOWN', -100, -97],
      s: 2,
      w: [[`${dn}mains`, [1]]],
    };
    const event = (await pushed(oss, 3))[2];
    expect(event).toMatchObject({ ...both, d: 'Resource', h: 2 });
    expect(event?.remainder).toEqual(both);
  });

  test("push a day's threshold report, a file's announcement and heartbeats, only to who asks", async () => {
    const [clock, dir] = [new ManualClock(), tempDir()];
    writeScriptedDriver(dir);
    const pm = {
      thresholds: { '24h': { es: 1 } },
      jobs: [{ name: 'hops', points: '*', granularity: '1m' }],
    };
    const { oss, stateDir, observe } = await entered(
      { heartbeat: 'off', timeout: '1h' },
      { clock, dir, more: { pm, sources: [scripted('radio')] } },
    );
    const plain = await manager(stateDir);
    await plain.attach();
    await oss.call('attach', oss.reference, 0, EVENTS, '-');
    const id = await oss.call('attach', oss.reference, 0, HEARTBEAT, '-');
    await expect(oss.call('attach', oss.reference, 0, `${VERSION},${EVENTS}`, '-')).rejects.toThrow(
      'AlreadySubscribed',
    );
    const began = clock.now();
    await clock.advance(60_000);
    const second = {
      kind: 'second',
      point: 'hop',
      end: 'near',
      blocks: 100,
      errored: 1,
      defect: false,
    } as const;
    driverOf('radio').context.samples([0, 59].map((n) => ({ ...second, time: began + n * 1000 })));
    await clock.advance(5000);
    expect(await pushed(oss, 2)).toMatchObject([
      { domain: EVENTS, type: 'es-threshold', name: 'x4', r: ['es-threshold', 1, 'UP', null, 1] },
      { domain: EVENTS, type: 'file-ready', j: expect.stringContaining('hops-2026') },
    ]);

    expect([await oss.call('period'), await oss.call('period', 20)]).toEqual([0, 20]);
    await pushed(oss, 3);
    await clock.advance(20_000);
    const beat = {
      domain: HEARTBEAT,
      type: 'itut_q816::Notifications::heartbeat',
      name: '',
      systemLabel: SYSTEM,
      channelID: id,
      period: 20,
    };
    expect((await pushed(oss, 4)).slice(2)).toEqual([
      { ...beat, timeStamp: began + 65_000 },
      { ...beat, timeStamp: began + 85_000 },
    ]);
    await observe('plant', raise('a'));
    await until(() => plain.pushed.length > 0);
    expect([plain.pushed.map(({ type }) => type), oss.pushed.length]).toEqual([['x1'], 4]);
  });
}
