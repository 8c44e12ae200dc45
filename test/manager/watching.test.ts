import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Client } from '../../src/cli/client.ts';
import { ManualClock } from '../support/clock.ts';
import { testGateway } from '../support/core.ts';
import { COMMUNITIES, clear, event, raise, testManager } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';
import {
  brief,
  copyOf,
  drained,
  gatewayFor,
  linedUp,
  linkTo,
  listOf,
  USER,
} from './manager-fixtures.ts';

describe('line-up', () => {
  test('ends up right while alarms keep changing on a lossy link', async () => {
    const first = await testManager();
    const { link, address } = await linkTo(first, { seed: 9 });
    const gateway = await gatewayFor(address, { version: 1 });
    await gateway.observe('radio', ...Array.from({ length: 24 }, (_, n) => raise(`port${n}`)));
    await drained(gateway);
    await first.manager.stop();
    link.impair({ loss: 0.05, reordering: 0.2, reorderDelay: 10, delay: 3 });
    const second = await testManager({ listen: first.address });
    for (let n = 0; second.manager.status().counters.lineUps === 0; n++) {
      const resource = `port${(n * 7) % 12}`;
      await gateway.observe(
        'radio',
        n % 5 < 2 ? clear(resource) : raise(resource, { severity: n % 2 ? 'minor' : 'critical' }),
      );
      await drained(gateway);
    }
    await drained(gateway);
    expect(copyOf(second)).toEqual(listOf(gateway));
  });

  test("a site's new epoch clears what has gone", async () => {
    const noc = await testManager();
    const before = await gatewayFor(noc.address);
    await before.observe('radio', raise('gone'));
    await drained(before);
    await before.gateway.stop();
    const after = await gatewayFor(noc.address);
    await after.observe('radio', raise('new'));
    await drained(after);
    await linedUp(noc);
    expect(noc.emitted.map(brief)).toEqual([
      '1 listRebuilt',
      '2 raised gone',
      '0 cleared gone',
      '1 listRebuilt',
      '2 raised new',
    ]);
  });

  test("a site's new manager index is followed", async () => {
    const noc = await testManager();
    const gateway = await gatewayFor(noc.address);
    await gateway.observe('radio', raise('stays'), raise('goes'));
    await drained(gateway);
    const snmp = { listen: '127.0.0.1:0', users: [USER] };
    await gateway.reload({ snmp });
    await gateway.observe('radio', clear('goes'));
    await gateway.reload({
      snmp,
      managers: [{ name: 'renamed', address: noc.address, ...COMMUNITIES }],
    });
    await linedUp(noc);
    expect([copyOf(noc), noc.manager.status().sites[0]!.managerIndex]).toEqual([
      ['stays major'],
      2,
    ]);
  });

  test('a state folder that was copied back by hand is followed', async () => {
    const noc = await testManager();
    const dir = tempDir();
    const first = await gatewayFor(noc.address, {}, dir);
    await first.observe('radio', raise('old'));
    await drained(first);
    await first.gateway.stop();
    cpSync(first.stateDir, join(dir, 'copy'), { recursive: true });
    const second = await gatewayFor(noc.address, {}, dir);
    await second.observe('radio', clear('old'), event('a'), event('b'));
    await drained(second);
    await second.gateway.stop();
    rmSync(first.stateDir, { recursive: true });
    cpSync(join(dir, 'copy'), first.stateDir, { recursive: true });
    const third = await gatewayFor(noc.address, {}, dir);
    await third.observe('radio', raise('new'));
    await drained(third);
    await linedUp(noc);
    expect(copyOf(noc)).toEqual(['new major', 'old major', 'test-site critical']);
  });

  test('a replayed trap from a skipped gap is stored and not applied', async () => {
    const first = await testManager();
    const gateway = await gatewayFor(first.address, { heartbeat: '100ms' });
    await gateway.observe('radio', raise('port1'), clear('port1'));
    await drained(gateway);
    await first.manager.stop();
    const second = await testManager({ listen: first.address });
    await linedUp(second);
    (
      gateway.core.consumers.get('manager:noc') as unknown as { replayFrom(n: number): void }
    ).replayFrom(2);
    await until(() => second.manager.status().counters.late === 2);
    expect(second.emitted).toEqual([]);
    expect(await new Client(second.stateDir).get('/sites/test-site/unapplied')).toMatchObject([
      { trapNum: 2, kind: 'raised', late: true },
      { trapNum: 3, kind: 'cleared', late: true },
    ]);
  });
});

describe('watching sites', () => {
  test('missed heartbeats and an unanswered poll raise site-unreachable; contact clears it', async () => {
    const clock = new ManualClock();
    const noc = await testManager({}, { clock });
    const { link, address } = await linkTo(noc);
    await testGateway(
      { managers: [{ name: 'noc', address, ...COMMUNITIES, heartbeat: '10s' }] },
      { clock },
    );
    await until(() => noc.emitted.length === 1);
    await clock.advance(11_000);
    expect(noc.manager.status().sites[0]!.heartbeat).toBe(10_000);
    link.impair({ cut: ['up'] });
    await clock.advance(30_000);
    expect(noc.emitted).toHaveLength(1);
    await clock.advance(10_000);
    expect(noc.emitted[1]).toMatchObject({
      trapNum: 0,
      kind: 'raised',
      type: 'site-unreachable',
      resource: 'test-site',
    });
    link.impair({ cut: [] });
    await clock.advance(10_000);
    await until(() => noc.emitted.length === 3);
    expect(noc.emitted[2]).toMatchObject({ trapNum: 0, kind: 'cleared', type: 'site-unreachable' });
  });

  test('a site without heartbeats is polled, and is no alarm while it answers', async () => {
    const noc = await testManager({ heartbeat: '20ms' });
    const { link, address } = await linkTo(noc);
    await gatewayFor(address, { heartbeat: 'off' });
    await until(() => link.counters.down.packets > 6);
    expect(noc.emitted.map(brief)).toEqual(['1 listRebuilt']);
  });

  test('a manager that comes back wakes a site that has gone idle', async () => {
    const first = await testManager();
    const gateway = await gatewayFor(first.address, { probe: 'off', heartbeat: 'off', tries: 1 });
    await drained(gateway);
    await first.manager.stop();
    await gateway.observe('radio', raise('port1'));
    await until(() => gateway.core.consumers.get('manager:noc')!.state().state === 'idle');
    const second = await testManager({ listen: first.address }, { dir: first.dir });
    await drained(gateway);
    expect(second.emitted).toMatchObject([{ seq: 2, trapNum: 2, resource: 'port1' }]);
  });

  test('a changed source port is followed', async () => {
    const noc = await testManager();
    const { link, address } = await linkTo(noc);
    const gateway = await gatewayFor(address);
    await drained(gateway);
    link.rebind();
    await gateway.observe('radio', raise('port1'));
    await drained(gateway);
    expect(copyOf(noc)).toEqual(['port1 major']);
  });
});
