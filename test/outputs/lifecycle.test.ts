import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { TestAlarmResult } from '../../src/gateway/test-alarm.ts';
import type { RemovedOutput } from '../../src/outputs/status.ts';
import { clear, raise } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { httpReceiver, ROLES, siteWith } from './fixtures.ts';

async function failingHook(role: (typeof ROLES)[number], more: object = {}) {
  const receiver = await httpReceiver();
  receiver.answer = () => 503;
  const hook = { name: 'hook', type: 'webhook', url: receiver.url, alarmAfter: '20ms', ...more };
  const site = await siteWith(role, [hook]);
  await site.observe(raise('port1'), clear('port1'));
  await until(() => site.ownAlarms().length > 0);
  return { receiver, hook, site };
}

describe.each(ROLES)('an output of a %s', (role) => {
  test.each([{}, { filter: { type: 'los' } }])(
    'keeps its backlog under a new name: %j',
    async (more) => {
      const { receiver, hook, site } = await failingHook(role, more);
      await site.restart([{ ...hook, name: 'tickets', alarmAfter: 'off' }]);
      expect([site.ownAlarms(), site.whole().removedOutputs]).toEqual([[], []]);
      receiver.answer = () => 200;
      await receiver.got('cleared port1');
      expect(receiver.changes().filter((each) => each.endsWith('port1'))).toHaveLength(2);
    },
  );

  test('that is removed leaves no alarm, and says what it had not sent', async () => {
    const { receiver, hook, site } = await failingHook(role);
    const witness = await httpReceiver();
    const other = { name: 'other', type: 'webhook', url: witness.url };
    await site.restart([other]);
    await witness.got('event output/hook');
    expect(site.ownAlarms()).toEqual([]);
    expect(site.logged().join()).toMatch(/hook was removed with \d notification\(s\) unsent/);
    await site.restart([]);
    expect(site.whole().removedOutputs).toMatchObject([{ name: 'hook', type: 'webhook' }]);
    receiver.answer = () => 200;
    await site.restart([hook]);
    await receiver.got('cleared port1');
    expect(site.whole().removedOutputs).toEqual([]);
  });

  test('can be forgotten, and is then new', async () => {
    const { receiver, hook, site } = await failingHook(role);
    await site.restart([]);
    expect(
      (await site.call<RemovedOutput>('/outputs/:name/forget', { name: 'hook' })).backlog,
    ).toBeGreaterThan(1);
    await expect(site.call('/outputs/:name/forget', { name: 'hook' })).rejects.toThrow(
      'no removed output',
    );
    receiver.answer = () => 200;
    await site.restart([hook]);
    await site.observe(raise('port2'));
    await receiver.got('raised port2');
    expect(receiver.changes()).toEqual(['raised port2']);
  });

  test('is covered by test-alarm, and can be tested alone', async () => {
    const [up, down, picky] = [await httpReceiver(), await httpReceiver(), await httpReceiver()];
    down.answer = () => 401;
    const site = await siteWith(role, [
      { name: 'up', type: 'webhook', url: up.url },
      { name: 'am', type: 'alertmanager', url: (await httpReceiver()).url },
      { name: 'down', type: 'webhook', url: down.url },
      { name: 'picky', type: 'webhook', url: picky.url, filter: { severity: 'critical' } },
    ]);
    const { outputs } = await site.call<TestAlarmResult>('/test-alarm', {}, { timeout: '2s' });
    expect(outputs.map(({ result }) => result)).toEqual([
      'confirmed',
      'confirmed',
      'unconfirmed',
      'not-forwarded',
    ]);
    expect(up.changes()).toEqual([`raised ${role}`, `cleared ${role}`]);
    await site.call('/outputs/:name/test', { name: 'picky' });
    expect(picky.changes()).toEqual(up.changes());
    await expect(site.call('/outputs/:name/test', { name: 'down' })).rejects.toThrow('answers 401');
  });
});

test('a reload mends a setting at once, leaves the others alone, and ends the alerts of one that goes', async () => {
  const [receiver, alertmanager] = [await httpReceiver(), await httpReceiver()];
  receiver.answer = ({ url }) => (url === '/right' ? 200 : 404);
  const hook = (path: string) => ({ name: 'hook', type: 'webhook', url: receiver.url + path });
  const am = { name: 'am', type: 'alertmanager', url: alertmanager.url };
  const site = await siteWith('gateway', [hook('/wrong'), am]);
  await site.observe(raise('port1'));
  await until(() => site.status().error && site.status(1).sent === 1);
  await site.gateway().reload({ outputs: [hook('/right'), am] });
  await receiver.got('raised port1');
  expect(site.status(1).sent).toBe(1);
  await site.gateway().reload({});
  const [last] = JSON.parse(alertmanager.taken.at(-1)!.body);
  expect(last.annotations.ended).toContain('No longer watched');
  expect(Date.parse(last.endsAt)).toBeLessThanOrEqual(Date.now());
  expect(site.gateway().core.journal.feeds()).toEqual([]);
});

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
