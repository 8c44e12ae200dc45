import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { clear, event, R, raise } from '../../../support/delivery.ts';
import { tempDir } from '../../../support/scope.ts';
import { site } from './gateway-fixtures.ts';

describe('the form of a trap', () => {
  test('long text is cut at a character boundary to fit 1,400 bytes', async () => {
    const { noc, say } = await site({ version: '2c' });
    await say(raise('r'.repeat(250), { text: '€'.repeat(1000) }));
    const { bytes, fields } = await noc.trap(2);
    expect(bytes).toBeGreaterThan(1350);
    expect(bytes).toBeLessThanOrEqual(1400);
    expect(fields.get(13)).toMatch(/^€+$/);
  });

  test('a relayed notification keeps its OID and varbinds; one that cannot fit is named and blocks nothing', async () => {
    const { noc, say } = await site({ version: '2c' });
    const relayed = (hex: string) => ({
      relayed: {
        trapOid: '1.3.6.1.6.3.1.1.5.3',
        varbinds: [{ oid: '1.3.6.1.2.1.2.2.1.2.4', type: 'octets', value: hex }],
      },
    });
    await say(
      event('link down', relayed('657468')),
      event('huge', relayed('00'.repeat(2000))),
      event('next'),
    );
    const first = await noc.trap(2);
    expect([first.oid, first.varbinds[0]!.value]).toEqual([
      '1.3.6.1.6.3.1.1.5.3',
      Buffer.from('eth'),
    ]);
    expect([...first.fields.keys()]).toEqual([
      1, 2, 3, 4, 5, 15, 6, 7, 8, 9, 10, 11, 12, 13, 20, 21, 22,
    ]);
    const second = await noc.trap(3);
    expect([second.oid, second.fields.get(8)]).toEqual([`${R}.0.4`, 'notification-unsendable']);
    expect(second.fields.get(13)).toContain('huge');
    expect((await noc.trap(4)).fields.get(13)).toBe('next');
  });

  test('dell gives each step of a temperature its number and previous status', async () => {
    const { noc, observe } = await site({ profile: 'dell', reorders: true });
    const heat = (severity: string, observed: number) =>
      raise('server1/Inlet Temp', {
        type: 'temperature',
        severity,
        threshold: { observed, threshold: 42, direction: 'up' },
      });
    for (const step of [
      heat('warning', 43),
      heat('major', 48),
      heat('critical', 60),
      heat('warning', 44),
      clear('server1/Inlet Temp', { type: 'temperature' }),
      raise('other'),
    ]) {
      await observe('server1', step);
    }
    expect((await noc.trap(7)).oid).toBe(`${R}.0.1`);
    const dell = noc.received.filter(({ oid }) => oid.startsWith('1.3.6.1.4.1.674.10892.1.0.'));
    expect(
      dell.map(
        ({ oid, varbinds }) => `${oid.slice(-4)} ${varbinds[3]!.value} ${varbinds[4]!.value}`,
      ),
    ).toEqual(['1053 4 3', '1054 5 4', '1055 6 5', '1053 4 6', '1052 3 4']);
    expect(dell[1]!.varbinds.slice(0, 6).map(({ oid }) => oid.slice(9).join('.'))).toEqual(
      [1, 2, 3, 4, 5, 6].map((n) => `5000.10.${n}.0`),
    );
    expect(String(dell[1]!.varbinds[2]!.value).split('\n')).toEqual([
      'Temperature sensor detected a failure value',
      'Sensor location: Inlet Temp',
      'Chassis location: test-site server1',
      'Previous state was: Non-Critical (Warning)',
      'Temperature sensor value (in Degrees Celsius): 48',
    ]);
    expect(dell.map(({ fields }) => fields.get(15))).toEqual([1, 2, 2, 2, 3]);
  });

  test.each([
    [{ type: 'fan', severity: 'major' }, 1104, 1102],
    [{ type: 'voltage', severity: 'warning' }, 1153, 1152],
    [{ type: 'current', severity: 'critical' }, 1205, 1202],
    [{ type: 'intrusion' }, 1254, 1252],
    [{ type: 'redundancy', severity: 'warning' }, 1305, 1304],
    [{ type: 'redundancy' }, 1306, 1304],
    [{ type: 'power-supply', qualifier: 'failure' }, 1354, 1352],
    [{ type: 'power-supply', qualifier: 'input-lost' }, 1504, 1502],
    [{ type: 'memory-ecc', severity: 'warning' }, 1403, 1402],
    [{ type: 'part-missing', subsystem: 'cooling' }, 1453, 1452],
    [{ type: 'part-missing', subsystem: 'power', severity: 'minor' }, 1354, 1352],
    [{ type: 'power-supply', qualifier: 'predictive-failure', severity: 'warning' }, 1353, 1352],
    [{ type: 'processor', qualifier: 'thermal-trip', severity: 'critical' }, 1004, 3],
  ])('dell sends %j as %i and its clear as %i', async (what, raised, cleared) => {
    const { noc, say } = await site({ profile: 'dell', reorders: true });
    await say(raise('part', what));
    await say(clear('part', what));
    expect([(await noc.trap(2)).pdu, (await noc.trap(3)).pdu]).toMatchObject([
      { specific: raised },
      { specific: cleared },
    ]);
  });

  test('dell words memory and redundancy as its guide does, with 0.0 for no sensor', async () => {
    const { noc, observe } = await site({ profile: 'dell', reorders: true });
    await observe('server1', raise('server1/DIMM A1', { type: 'memory-ecc', severity: 'warning' }));
    await observe('server1', raise('server1/PS Redundancy', { type: 'redundancy' }));
    const [memory, redundancy] = [await noc.trap(2), await noc.trap(3)];
    expect(memory.varbinds[1]!.value).toEqual([0, 0]);
    expect(String(memory.varbinds[2]!.value).split('\n').slice(0, 2)).toEqual([
      'Memory device ECC Correctable error count crossed a warning threshold',
      'Memory device location: DIMM A1',
    ]);
    expect(String(redundancy.varbinds[2]!.value).split('\n').slice(0, 4)).toEqual([
      'Redundancy lost',
      'Redundancy unit: PS Redundancy',
      'Chassis location: test-site server1',
      'Previous redundancy state was: Normal',
    ]);
  });

  test("a user's profile fills its templates once, and leaves room for the alarm's fields", async () => {
    const dir = tempDir();
    writeFileSync(
      join(dir, 'oss.yaml'),
      `enterprise: 1.3.6.1.4.1.32473.9
maps: { level: { major: 2, default: 9 } }
traps:
  - match: { resource: "port*" }
    number: { cleared: 2, default: 1 }
    varbinds:
      - { oid: ".1.{alarmId}", text: "{site}: {text} {text}" }
      - { oid: .1.3.6.1.2.1.1.7.0, integer: "{severity|level}" }`,
    );
    const { noc, say } = await site({ profile: 'oss.yaml' }, dir);
    await say(
      raise('port1', { text: '{site}' }),
      raise('port2', { severity: 'minor', text: 'x'.repeat(1000) }),
    );
    const [short, long] = [await noc.trap(2), await noc.trap(3)];
    expect(short.oid).toBe('1.3.6.1.4.1.32473.9.0.1');
    expect(short.varbinds.slice(0, 2).map(({ oid, value }) => `${oid.join('.')} ${value}`)).toEqual(
      ['1.3.6.1.4.1.32473.9.1.1 test-site: {site} {site}', '1.3.6.1.2.1.1.7.0 2'],
    );
    expect([long.varbinds[1]!.value, long.fields.get(7), long.bytes <= 1400]).toEqual([
      9,
      'port2',
      true,
    ]);
  });
});
