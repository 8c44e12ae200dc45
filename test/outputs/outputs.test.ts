import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makePdu, type Pdu } from '../../src/snmp/pdu.ts';
import { copyOf, drained, gatewayFor } from '../manager/manager-fixtures.ts';
import { clear, R, raise, scriptedManager, testManager } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';

describe('outputs', () => {
  test('each has its own cursor, and one that fails holds nothing else up', async () => {
    const dir = tempDir();
    const nms = await scriptedManager();
    const outputs = [
      { name: 'lines', type: 'file', path: 'later/lines.json' },
      { name: 'text', type: 'file', path: 'lines.txt', format: 'text' },
      { name: 'nms', type: 'snmp', address: nms.address, community: 'nms', timeout: '50ms' },
    ];
    const first = await testManager({ outputs }, { dir });
    const gateway = await gatewayFor(first.address);
    await gateway.observe('radio', raise('port1', { text: 'a\u009b\nb' }), clear('port1'));
    await drained(gateway);
    await until(
      () =>
        first.manager.status().outputs[1]!.backlog === 0 &&
        first.manager.status().outputs[0]!.error,
    );
    await nms.trap(1);
    expect(nms.received.some(({ trapNum }) => trapNum === 3)).toBe(false);
    await first.manager.stop();

    mkdirSync(join(dir, 'later'));
    const { manager } = await testManager({ outputs, listen: first.address }, { dir });
    const answered: unknown[] = [];
    nms.received.length = 0;
    await until(() => {
      for (const { pdu, fields, oid } of nms.received.splice(0)) {
        answered.push([fields.get(19), oid]);
        nms.send(makePdu('response', (pdu as Pdu).requestId, []), 'nms');
      }
      return manager.status().outputs.every(({ backlog }) => backlog === 0);
    });
    expect([...new Set(answered.map(String))]).toEqual([`1,${R}.0.6`, `2,${R}.0.1`, `3,${R}.0.3`]);
    const lines = readFileSync(join(dir, 'later/lines.json'), 'utf8');
    expect(
      lines
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toEqual(first.emitted);
    const text = readFileSync(join(dir, 'lines.txt'), 'utf8');
    expect(text.trimEnd().split('\n')).toHaveLength(3);
    expect(text).toContain('test-site #2 raised major port1 los: a');
    expect(lines + text).not.toContain('\u009b');
  });

  test('an inform that the NMS finds too big goes as an event that names it', async () => {
    const nms = await scriptedManager();
    const noc = await testManager({
      outputs: [{ name: 'nms', type: 'SNMP', address: nms.address, community: 'nms' }],
    });
    const gateway = await gatewayFor(noc.address);
    await gateway.observe(
      'radio',
      raise('port1', { text: 'x'.repeat(800) }),
      clear('port1', { text: 'back' }),
    );
    const taken = new Map<unknown, unknown>();
    await until(() => {
      for (const { pdu, fields, bytes } of nms.received.splice(0)) {
        if (bytes <= 800) taken.set(fields.get(19), fields.get(8));
        nms.send(makePdu('response', (pdu as Pdu).requestId, [], bytes > 800 ? 1 : 0), 'nms');
      }
      return noc.manager.status().outputs[0]!.cursor === 3;
    });
    expect([taken.get(2), taken.get(3)]).toEqual(['notification-unsendable', 'los']);
  });

  test("forwarding keeps a trap profile's form, and names the site's address", async () => {
    const nms = await scriptedManager();
    const noc = await testManager({
      outputs: [{ name: 'nms', type: 'snmp', version: 1, address: nms.address, community: 'nms' }],
    });
    const gateway = await gatewayFor(noc.address, { profile: 'dell' });
    await gateway.observe('server1', raise('server1/Fan1', { type: 'fan' }));
    const { pdu, fields } = await nms.trap(2);
    expect([pdu, fields.get(7)]).toMatchObject([
      { type: 'trapV1', specific: 1104, agentAddress: '127.0.0.1' },
      'server1/Fan1',
    ]);
    expect(pdu.varbinds.at(-2)).toEqual({
      oid: [1, 3, 6, 1, 6, 3, 18, 1, 3, 0],
      type: 'ipAddress',
      value: '127.0.0.1',
    });
    expect(copyOf(noc)).toEqual(['server1/Fan1 major']);
  });
});
