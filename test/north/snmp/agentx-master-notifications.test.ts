import { describe, expect, test } from 'vitest';
import type { Body } from '../../../src/snmp/agentx/pdu.ts';
import { SNMP_TRAP_OID } from '../../../src/snmp/notification.ts';
import { parseOid } from '../../../src/snmp/oid.ts';
import type { Varbind } from '../../../src/snmp/varbind.ts';
import { scriptedSubagent, X } from '../../support/agentx.ts';
import { COMMUNITIES, testManager } from '../../support/delivery.ts';
import { until } from '../../support/process.ts';
import { int, R, str } from '../../support/snmp-agent.ts';
import { deadManager, gauge, testMaster } from './agentx-master-fixtures.ts';

describe('a notification', () => {
  const notify = (trapOid: string, ...varbinds: Varbind[]): Body => ({
    type: 'notify',
    varbinds: [{ oid: SNMP_TRAP_OID, type: 'oid', value: parseOid(trapOid) }, ...varbinds],
  });

  test("cannot pass for one of the gateway's own, nor change its numbers", async () => {
    const { address, emitted } = await testManager();
    const { socket } = await testMaster({ managers: [{ name: 'noc', address, ...COMMUNITIES }] });
    const subagent = await scriptedSubagent(socket);
    const fields = (root: string) => [
      ...[1, 2, 3, 4].map((f) => gauge(`${root}.1.5.${f}.0`, 77)),
      str(`${root}.1.5.5.0`, 'other'),
    ];
    for (const body of [
      notify(`${R}.0.3`, ...fields(R)),
      notify(`${X}.0.1`, ...fields(R)),
      notify(`${X}.0.3`, ...fields(X)),
    ]) {
      expect(await subagent.ask(body)).toBe('ok');
    }
    await until(() => emitted.length === 4);
    expect(emitted.slice(1)).toMatchObject(
      [2, 3, 4].map((trapNum) => ({
        trapNum,
        site: 'test-site',
        kind: 'event',
        resource: 'agentx/scripted',
      })),
    );
  });

  test('is answered once it is stored, and refused if it has no name', async () => {
    const { socket, core } = await testMaster({ managers: await deadManager() });
    const subagent = await scriptedSubagent(socket);
    const feed = core.journal.feed('manager:noc')!;
    const answers = Array.from({ length: 1000 }, async (_, n) => {
      const outcome = await subagent.ask(notify(`${X}.0.1`, int(`${X}.1.0`, n)));
      return outcome === 'ok' && feed.last >= n + 2;
    });
    expect(new Set(await Promise.all(answers))).toEqual(new Set([true]));
    expect(await subagent.ask({ type: 'notify', varbinds: [int(`${X}.1.0`, 1)] })).toBe(
      'processingError 1',
    );
    expect(await subagent.ask(notify(`${X}.0.1`, str(`${X}.1.0`, 'x'.repeat(70_000))))).toBe(
      'processingError',
    );
    expect(feed.last).toBe(1001);
  });
});
