import { describe, expect, test } from 'vitest';
import { clear, event, raise } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { httpReceiver, ROLES, siteWith } from './fixtures.ts';

const hook = (url: string, more: object = {}) => ({ name: 'hook', type: 'webhook', url, ...more });
const critical = { severity: 'critical' };
/** A day that is neither today nor tomorrow nor yesterday, anywhere. */
const CLOSED = {
  days: ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'][(new Date().getUTCDay() + 3) % 7],
};

describe.each(ROLES)('what an output of a %s selects', (role) => {
  test('filter: an alarm that comes to fit is raised, and whoever got a raise gets its clear', async () => {
    const receiver = await httpReceiver();
    const filter = [{ ...critical, source: 'radio', site: 'test-*' }, { site: 'elsewhere' }];
    const site = await siteWith(role, [hook(receiver.url, { filter })]);
    await site.observe(raise('a'), raise('b'), event('no'), raise('c', critical));
    await site.observe(raise('a', critical), raise('c', { severity: 'minor' }));
    await site.settled();
    await site.restart();
    await site.observe(clear('b'), clear('c'), clear('a'));
    await receiver.got('cleared a');
    expect(receiver.changes()).toEqual([
      'raised c',
      'raised a',
      'changed c',
      'cleared c',
      'cleared a',
    ]);
  });

  test('after: only what is still active and unacknowledged, also across a restart', async () => {
    const receiver = await httpReceiver();
    // Nothing can fall due while the test sets the scene, however slow the machine.
    const site = await siteWith(role, [hook(receiver.url, { after: '1h' })]);
    await site.observe(raise('brief'), raise('seen'), raise('lasting'), event('door'));
    await site.observe(clear('brief'), raise('lasting', critical));
    await site.acknowledge('seen');
    await site.settled();
    expect(receiver.changes()).toEqual([]);
    await site.restart([hook(receiver.url, { after: '200ms' })]);
    await receiver.got('raised lasting');
    expect(receiver.notifications().at(-1)).toMatchObject(critical);
    await site.acknowledge('lasting');
    await site.acknowledge('seen', 'none');
    await receiver.got('raised seen');
    await site.observe(clear('lasting'));
    await receiver.got('cleared lasting');
    expect(receiver.changes()).toEqual([
      'raised lasting',
      'operatorState lasting',
      'raised seen',
      'cleared lasting',
    ]);
  });

  test('schedule: a clear always goes, and what is still active goes when it opens', async () => {
    const receiver = await httpReceiver();
    const site = await siteWith(role, [hook(receiver.url)]);
    await site.observe(raise('early'), raise('worse'));
    await site.settled();
    await site.restart([hook(receiver.url, { schedule: CLOSED })]);
    await site.observe(
      raise('brief'),
      clear('brief'),
      raise('night'),
      raise('worse', critical),
      clear('early'),
    );
    await receiver.got('cleared early');
    await site.settled();
    expect(receiver.changes()).toEqual(['raised early', 'raised worse', 'cleared early']);
    await site.restart([hook(receiver.url, { schedule: {} })]);
    await until(() => receiver.changes().length === 5);
    expect(receiver.changes().slice(3).sort()).toEqual(['changed worse', 'raised night']);
  });

  test('rootCausesOnly: a consequence is left out while the receiver has its root', async () => {
    const receiver = await httpReceiver();
    const correlation = {
      topology: [
        { name: 'power', match: { resource: 'mains' } },
        { name: 'radio', match: { resource: 'radio1' }, dependsOn: 'power' },
      ],
    };
    const site = await siteWith(role, [hook(receiver.url, { rootCausesOnly: true })], {
      correlation,
    });
    await site.observe(raise('mains'));
    await site.observe(raise('radio1'));
    await site.observe(clear('radio1'), clear('mains'));
    await receiver.got('cleared mains');
    expect(receiver.changes()).toEqual(['raised mains', 'cleared mains']);
  });

  test('a new output starts from the present alarms', async () => {
    const receiver = await httpReceiver();
    const site = await siteWith(role, []);
    await site.observe(raise('old'), clear('old'), event('past'), raise('present'));
    await site.restart([hook(receiver.url)]);
    await site.observe(clear('present'));
    await receiver.got('cleared present');
    expect(receiver.changes()).toEqual(['raised present', 'cleared present']);
  });
});
