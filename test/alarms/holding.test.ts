import { describe, expect, test } from 'vitest';
import { alarmSite, clear, HOUR, MINUTE, raise } from '../support/alarm-site.ts';
import { ManualClock } from '../support/clock.ts';

const event = (resource: string) => ({ ...raise(resource), kind: 'event' });

describe('shelves', () => {
  test('shelving leaves no stale alarm, and unshelving reports what is still active', async () => {
    const site = await alarmSite();
    await site.observe(raise('mast/1'), raise('mast/2'), raise('hut'));
    site.sent();
    expect(
      await site.post('/shelves', { name: 'rigging', match: { subtree: 'mast' } }),
    ).toMatchObject({ alarms: 2 });
    const withdrawn = {
      kind: 'cleared',
      alarm: { text: 'Withdrawn by shelf rigging: Loss of signal' },
    };
    expect(site.notifications()).toMatchObject([withdrawn, withdrawn]);
    await site.observe(clear('mast/1'), raise('mast/3'), event('mast/door'));
    await site.restart();
    expect(site.sent()).toEqual([]);
    expect(await site.alarms({ held: true })).toHaveLength(2);
    await site.post('/shelves/rigging/remove');
    expect(site.sent()).toEqual(['raised mast/2', 'raised mast/3']);
    expect(await site.log({ kind: 'event' })).toMatchObject([
      { held: { by: 'shelf', name: 'rigging' } },
    ]);
    expect((await site.show(2)).holds).toMatchObject([{ by: 'shelf', name: 'rigging' }]);
  });

  test('an acknowledgement that a shelf held back follows the raise', async () => {
    const site = await alarmSite();
    await site.post('/shelves', { name: 'work', match: {} });
    await site.observe(raise('a'));
    await site.post('/alarms/1/ack');
    await site.at(MINUTE);
    await site.post('/shelves/work/remove');
    expect(site.sent()).toEqual(['raised a', 'operatorState a']);
    const [{ time, released }] = (await site.show(1)).holds as [{ time: string; released: string }];
    expect(Date.parse(released) - Date.parse(time)).toBe(MINUTE);
  });

  test('a maintenance window opens and closes on time', async () => {
    const window = { from: '2026-03-14T11:00:10+01:00', until: '2026-03-14T10:30:00Z' };
    const site = await alarmSite({ shelves: [{ name: 'work', match: {}, ...window }] });
    await site.observe(raise('a'));
    await site.at(HOUR + 9999);
    expect(site.sent()).toEqual(['raised a']);
    await site.at(HOUR + 10_000);
    expect(site.sent()).toEqual(['cleared a']);
    expect((await site.show(1)).held?.until).toBe('2026-03-14T10:30:00.000Z');
    await site.at(1.5 * HOUR);
    expect(site.sent()).toEqual(['raised a']);
  });

  test("an alarm's own shelf holds it alone, for its length whatever the wall clock does", async () => {
    const site = await alarmSite();
    await site.observe(raise('a*'), raise('ab'));
    await site.post('/alarms/1/shelve', { for: '10m' });
    site.clock.setWall(site.clock.now() + 48 * HOUR);
    await site.at(10 * MINUTE - 1);
    expect(site.sent()).toEqual(['raised a*', 'raised ab', 'cleared a*']);
    await site.at(10 * MINUTE);
    expect(site.sent()).toEqual(['raised a*']);
    expect(await site.get('/shelves')).toEqual([]);
  });

  test('a window hides nothing while the clock is not set', async () => {
    const shelves = [{ name: 'work', match: {}, until: '2026-01-01T00:00:00Z' }];
    const site = await alarmSite(
      { shelves },
      { noc: { schedule: { from: '08:00', to: '09:00', timeZone: 'UTC' } } },
      new ManualClock(0),
    );
    await site.observe(raise('a'));
    expect(site.sent()).toEqual(['raised a']);
  });

  test.each([
    [{ until: '2020-01-01T00:00:00Z' }, 'would never hold'],
    [{ until: '2027-02-30T00:00:00Z' }, 'must be a date and time'],
    [{ until: '2027-01-01T00:00:00' }, 'with its zone'],
    [{ until: '2027-01-01T00:00:00Z', for: '1h' }, 'either "for" or "until"'],
  ])('%j is refused', async (terms, reason) => {
    const site = await alarmSite();
    await expect(site.post('/shelves', { match: {}, ...terms })).rejects.toThrow(reason);
    expect(await site.get('/shelves')).toEqual([]);
  });

  test('a source out of service is silent until it is put back', async () => {
    const site = await alarmSite({
      sources: [{ name: 'box', type: 'host', load: [], memory: [], disks: [] }],
    });
    await site.post('/sources/box/out-of-service', { reason: 'new disk' });
    const key = { type: 'source-unreachable', operatorClears: true };
    await site.core.journal.commit((tx) =>
      site.core.alarms.observe(tx, 'box', [raise('psu', key)]),
    );
    await site.observe(raise('other'));
    expect(await site.get('/service-states')).toMatchObject([
      { administrativeState: 'out-of-service', reason: 'new disk', alarms: 1 },
    ]);
    await site.post('/sources/box/in-service');
    expect(site.sent()).toEqual(['event box', 'raised other', 'event box', 'raised psu']);
    expect(await site.log({ kind: 'event' })).toMatchObject([
      { type: 'out-of-service' },
      { type: 'in-service' },
    ]);
    await expect(site.post('/sources/bix/in-service')).rejects.toThrow('no source "bix"');
  });
});

describe('severity profiles', () => {
  const severities = [
    { match: { resource: 'spare' }, severity: 'not-alarmed' },
    { match: { severity: 'major' }, severity: 'critical' },
  ];

  test('the first match overrides the severity, down to not alarmed', async () => {
    const site = await alarmSite({ severities });
    await site.observe(raise('spare'), raise('a'), raise('a'), event('spare'), event('b'));
    expect(site.notifications()).toMatchObject([
      { alarm: { severity: 'critical' } },
      { event: { severity: 'critical' } },
    ]);
    expect(await site.alarms({ all: true })).toHaveLength(1);
    expect((await site.show(2)).equipmentSeverity).toBe('major');
    expect(site.core.alarms.presentOf('radio1')).toMatchObject([
      { severity: 'major' },
      { severity: 'major' },
    ]);
    expect(await site.log({ held: true })).toHaveLength(2);
  });

  test('a change of profiles applies to the faults that are present', async () => {
    const site = await alarmSite();
    await site.observe(raise('spare'), raise('a'));
    site.sent();
    await site.reload({ severities });
    expect(site.sent()).toEqual(['cleared spare', 'changed a']);
    await site.restart(undefined, {});
    expect(site.sent().sort()).toEqual(['changed a', 'raised spare']);
    expect(site.core.alarms.counts()).toMatchObject({ major: 2, critical: 0 });
  });
});

describe('forwarding', () => {
  test('a filtered manager has only its alarms, and follows each to its clear', async () => {
    const site = await alarmSite({}, { noc: {}, pager: { filter: { severity: 'critical' } } });
    await site.observe(raise('a'), raise('b'), raise('a', { severity: 'critical' }), event('e'));
    expect([...site.feed('pager').reported.values()]).toMatchObject([{ resource: 'a' }]);
    await site.feed('noc').confirm(site.feed('noc').last);
    expect((await site.show(1)).managers).toEqual([
      { name: 'noc', state: 'confirmed' },
      { name: 'pager', state: 'unconfirmed' },
    ]);
    expect((await site.show(2)).managers[1]).toEqual({ name: 'pager', state: 'filtered' });
    await site.observe(raise('a'), clear('a'), clear('b'));
    expect(site.sent('pager')).toEqual(['raised a', 'changed a', 'cleared a']);
  });

  test('a manager that returns is told what it missed', async () => {
    const managers: Record<string, object> = { noc: {} };
    const site = await alarmSite({}, managers);
    await site.observe(raise('gone'), raise('purged'), raise('worse'), raise('same'));
    site.sent();
    delete managers.noc;
    await site.restart();
    await site.observe(clear('purged'));
    await site.post('/alarms/purge');
    await site.observe(clear('gone'), raise('worse', { severity: 'critical' }), raise('new'));
    managers.noc = {};
    await site.restart();
    expect(site.sent()).toEqual(['cleared gone', 'cleared purged', 'changed worse', 'raised new']);
  });

  test('a suspended manager gets only clears, across a restart, and catches up on resume', async () => {
    const site = await alarmSite();
    await site.observe(raise('a'), raise('b'));
    site.sent();
    await site.post('/forwarding/noc/suspend');
    await site.restart();
    await site.observe(
      clear('a'),
      raise('b', { severity: 'minor' }),
      raise('c'),
      raise('d'),
      clear('d'),
    );
    await site.post('/alarms/2/ack');
    expect(site.sent()).toEqual(['cleared a']);
    await site.post('/forwarding/noc/resume');
    expect(site.sent()).toEqual(['changed b', 'operatorState b', 'raised c']);
    await expect(site.post('/forwarding/nok/resume')).rejects.toThrow('no manager "nok"');
  });

  test.each([
    ['spring', '2026-03-28T17:00:00Z', '2026-03-29T06:00:00Z'],
    ['autumn', '2026-10-24T17:00:00Z', '2026-10-25T07:00:00Z'],
  ])(
    'a schedule opens at 08:00 local time after the %s change of clocks',
    async (_, start, opens) => {
      const schedule = { days: 'sat-sun', from: '08:00', to: '17:00', timeZone: 'Europe/Rome' };
      const site = await alarmSite({}, { noc: { schedule } }, new ManualClock(Date.parse(start)));
      await site.observe(raise('a'));
      await site.at(Date.parse(opens) - Date.parse(start) - 1);
      expect(site.sent()).toEqual([]);
      await site.clock.advance(1);
      expect(site.sent()).toEqual(['raised a']);
    },
  );
});
