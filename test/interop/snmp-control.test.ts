import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { formatOid } from '../../src/snmp/oid.ts';
import { ManualClock } from '../support/clock.ts';
import { interop } from '../support/interop.ts';
import { until } from '../support/process.ts';
import {
  driverOf,
  listener,
  netSnmp,
  plain,
  R,
  reading,
  scripted,
  testAgent,
} from '../support/snmp-agent.ts';
import { TOOLS } from './snmp-agent-fixtures.ts';

async function site() {
  const [noc, clock] = [await listener(), new ManualClock()];
  const managers = [{ name: 'noc', address: noc.address, delivery: 'trap', community: 'traps' }];
  const agent = await testAgent({ managers, sources: [scripted('plant')] }, { clock });
  const tool = async (program: string, words: string) => {
    const { status, stdout, stderr } = await netSnmp(
      `${program} -v2c -c private -Oqv ${agent.address} ${words.replaceAll('R.', `.${R}.`)}`,
    );
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return stdout.trim();
  };
  /** The fields of the first trap of a kind, by their numbers. */
  const trap = async (kind: number) => {
    const { varbinds } = await until(async () =>
      clock.advance(100).then(() => noc.traps(`${R}.0.${kind}`)[0]),
    );
    return Object.fromEntries(
      varbinds.map((each) => [formatOid(each.oid).slice(`${R}.1.5.`.length, -2), plain(each)]),
    );
  };
  return { ...agent, clock, noc, tool, trap };
}

interop('control with snmpset alone', TOOLS, () => {
  test('a rule holds an alarm back until all rules are removed', async () => {
    const { tool, raise, trap, core } = await site();
    await tool('snmpset', 'R.1.25.1.7."slow" u 600 R.1.25.1.14."slow" s los R.1.25.1.2."slow" i 4');
    await raise(1);
    expect(await tool('snmpget', 'R.1.36.1.2.1')).toBe('"slow"');
    expect(core.journal.feed('manager:noc')?.reported.size).toBe(0);
    await tool('snmpset', 'R.1.33.1.0 i 2');
    expect(await trap(1)).toMatchObject({ 7: 'link/1' });
  });

  test('a threshold is crossed, and its trap has the threshold information', async () => {
    const { tool, trap } = await site();
    const row = (column: number) => `R.1.28.1.${column}."hot"`;
    await tool('snmpset', `${row(7)} s plant/inlet ${row(8)} s 40.5 ${row(10)} s 2 ${row(2)} i 4`);
    driverOf('plant').context.readings([reading('inlet', 41)]);
    expect(await trap(1)).toMatchObject({
      8: 'reading-threshold',
      27: '41',
      28: '40.5',
      30: 'degrees C',
      60: '38.5',
    });
  });

  test("a trap has X.733's other fields after the released ones", async () => {
    const { observe, trap } = await site();
    const details = {
      specificProblem: 'No input',
      repairAdvice: 'Check the feed',
      backUp: { backedUp: true, object: 'psu2' },
    };
    await observe('plant', {
      kind: 'raise',
      resource: 'psu1',
      type: 'power-supply',
      severity: 'major',
      text: 'Off',
      ...details,
    });
    expect(await trap(1)).toMatchObject({
      39: 'No input',
      40: 'Check the feed',
      61: 1,
      62: 'psu2',
    });
  });

  test("a job's file is announced, fetched and confirmed; so is one on request", async () => {
    const { tool, trap, clock } = await site();
    const fetched = async (id: unknown) => {
      await tool('snmpset', `R.1.35.1.0 u ${id}`);
      const blocks = await tool('snmpbulkwalk -Ox', `R.1.32.1.2.${id}`);
      await tool('snmpset', `R.1.31.1.2.${id} i 6`);
      return gunzipSync(Buffer.from(blocks.replace(/[^\dA-F]/g, ''), 'hex'))
        .toString()
        .trim()
        .split('\r\n');
    };
    driverOf('plant').context.readings(
      Array.from({ length: 400 }, (_, n) => reading(`t${n}`, n * 7)),
    );
    await tool(
      'snmpset',
      'R.1.29.1.7."temps" s plant/* R.1.29.1.8."temps" u 60 R.1.29.1.9."temps" s max R.1.29.1.2."temps" i 4',
    );
    await clock.advance(65_000);
    const ready = await trap(4);
    expect(ready).toMatchObject({ 8: 'file-ready' });
    const rows = await fetched(ready[23]);
    expect([rows.length, rows.at(-1)]).toEqual([
      401,
      'plant,,,t399,1m,2026-03-14T09:00:00.000Z,false,,2793,degrees C',
    ]);

    await tool('snmpset', 'R.1.30.1.5."mine" i 1 R.1.30.1.2."mine" i 4');
    await until(async () => (await tool('snmpget', 'R.1.30.1.13."mine"')) === '2');
    expect((await fetched(await tool('snmpget', 'R.1.30.1.14."mine"'))).join()).toContain(
      'Added job temps',
    );
    expect(await tool('snmpget', 'R.1.31.1.3.1 R.1.31.1.3.2')).toMatch(/^No Such.*\nNo Such/);
  });
});
