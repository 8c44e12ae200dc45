import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { raise } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { httpReceiver, ROLES, siteWith } from './fixtures.ts';

describe('a disk that fails', () => {
  test.each(ROLES)('at a %s is told to each output that selects it, and cleared', async (role) => {
    const [hook, chosen, other, am] = [
      await httpReceiver(),
      await httpReceiver(),
      await httpReceiver(),
      await httpReceiver(),
    ];
    const site = await siteWith(role, [
      { name: 'hook', type: 'webhook', url: hook.url },
      { name: 'chosen', type: 'webhook', url: chosen.url, after: '50ms' },
      { name: 'other', type: 'webhook', url: other.url, filter: { type: 'los' } },
      { name: 'am', type: 'alertmanager', url: am.url, resend: '100ms' },
    ]);
    const own = role === 'gateway' ? 'test-site' : '@manager';
    const count = (alert: string) => am.alerts().filter((each) => each === alert).length;
    am.answer = () => 503;
    await site.observe(raise('port1'));
    await Promise.all([hook.got('raised port1'), chosen.got('raised port1')]);
    await other.got('raised port1');

    await site.breakDisk(true);
    am.answer = () => 200;
    await Promise.all([hook.got(`raised ${own}`), chosen.got(`raised ${own}`)]);
    expect(hook.notifications().at(-1)).toMatchObject({
      ...{ site: own, type: 'storage-failed', severity: 'critical' },
    });
    // The repeats go on, so that nothing expires and a restarted Alertmanager has it all again.
    await until(() => count('port1 fires') > 2 && count(`${own} fires`) > 2);
    expect(site.whole().outputs.map(({ error }) => error)).toEqual([null, null, null, null]);

    await site.breakDisk(false);
    await until(() => !site.store().failure);
    await site.breakDisk(true);
    await site.breakDisk(false);
    await Promise.all([hook.got(`cleared ${own}`), chosen.got(`cleared ${own}`)]);
    await until(() => count(`${own} ends`) === 1);
    expect(count('port1 ends')).toBe(0);
    expect(hook.changes()).toEqual(['raised port1', `raised ${own}`, `cleared ${own}`]);
    expect(other.changes()).toEqual(['raised port1']);
  });

  test('is cleared after a restart, under the same identity', async () => {
    const [ves, am] = [await httpReceiver(), await httpReceiver()];
    const site = await siteWith('gateway', [
      { name: 'ves', type: 'ves', url: ves.url, heartbeat: 'off' },
      { name: 'am', type: 'alertmanager', url: am.url },
    ]);
    await site.breakDisk(true);
    await until(() => ves.taken.length > 0 && am.taken.length > 0);
    await site.restart();
    const events = () => ves.taken.map(({ body }) => JSON.parse(body).event);
    await until(() => events().at(-1).faultFields.eventSeverity === 'NORMAL');
    await until(() => am.alerts().at(-1) === 'test-site ends');
    const { eventId, startEpochMicrosec } = events()[0].commonEventHeader;
    expect(events().map((each) => each.commonEventHeader)).toMatchObject(
      [1, 1, 2].map((sequence) => ({ eventId, startEpochMicrosec, sequence })),
    );
    const labels = am.taken.map(({ body }) => JSON.stringify(JSON.parse(body)[0].labels));
    expect(new Set(labels).size).toBe(1);
    await until(() => !readdirSync(site.gateway().stateDir).join().includes('storage-failed'));
  });
});
