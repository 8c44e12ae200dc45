import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { periodsIn, writtenSchedule } from '../../src/alarms/control/written.ts';
import { scheduleSchema } from '../../src/filters/schedule.ts';
import { alarmSite, clear, HOUR, raise } from '../support/alarm-site.ts';

const SLOW = { match: { type: ['los', 'ber'] }, transient: { activeFor: '30s' } };

describe('rules', () => {
  test('one that is already active is refused, under any name and in any order', async () => {
    const site = await alarmSite({ rules: [SLOW] });
    const twin = { ...SLOW, name: 'twin', match: { type: ['ber', 'los'] } };
    await expect(site.post('/rules', twin)).rejects.toThrow('already active, as "rules[0]"');
  });

  test('a configuration that repeats a rule, or one that was added, still loads', async () => {
    const site = await alarmSite();
    await site.post('/rules', SLOW);
    await site.restart(undefined, { rules: [SLOW, SLOW] });
    expect(await site.get('/rules')).toHaveLength(3);
  });

  test('removing all reports what they held, and leaves the configured ones', async () => {
    const site = await alarmSite({ rules: [{ ...SLOW, match: { type: 'other' } }] });
    await site.post('/rules', SLOW);
    await site.post('/rules/added-1/change', { transient: { activeFor: '1h' } });
    await site.observe(raise('a'));
    expect(site.sent()).toEqual([]);
    expect(await site.post('/rules/remove-all')).toEqual({ removed: 1 });
    expect(site.sent()).toEqual(['raised a']);
    expect(await site.get('/rules')).toMatchObject([{ origin: 'configuration' }]);
  });
});

test('an alarm that lasts gets worse in steps, across a restart, and afresh after a clear', async () => {
  const steps = [
    { match: { resource: 'a' }, severity: 'critical', after: '2h' },
    { match: {}, severity: 'minor', after: '1h' },
  ];
  const site = await alarmSite({ severities: steps });
  const severities = async () => (await site.alarms()).map(({ severity }) => severity).sort();
  const mild = raise('a', { severity: 'warning' });
  await site.observe(mild, raise('b'));
  await site.at(HOUR - 1000);
  await site.observe({ ...mild, text: 'a new text does not start the time again' });
  site.sent();
  await site.at(HOUR);
  expect([site.sent(), await severities()]).toEqual([['changed a'], ['major', 'minor']]);
  await site.restart();
  await site.at(2 * HOUR);
  await site.observe(mild);
  expect(await severities()).toEqual(['critical', 'major']);
  await site.observe(clear('a'), mild);
  expect(await severities()).toEqual(['major', 'warning']);
  await expect(
    site.post('/severities', { match: {}, severity: 'not-alarmed', after: '1h' }),
  ).rejects.toThrow('can only make an alarm worse');
});

test('a severity profile is created, changed, associated and deleted, and survives a restart', async () => {
  const site = await alarmSite({ severities: [{ match: { resource: 'b' }, severity: 'warning' }] });
  const severities = async () => (await site.alarms()).map(({ severity }) => severity);
  await site.observe(raise('a'), raise('b'));
  await site.post('/severities', { name: 'hop', match: { resource: 'a' }, severity: 'critical' });
  expect(await severities()).toEqual(['critical', 'warning']);
  await site.post('/severities/hop/change', { severity: 'minor', match: { resource: ['a', 'b'] } });
  await site.restart();
  expect(await severities()).toEqual(['minor', 'minor']);
  await expect(site.post('/severities/hop/change', { severity: 'dire' })).rejects.toThrow(
    '"dire" is not known',
  );
  await expect(site.post('/severities/severities[0]/remove')).rejects.toThrow(
    'in the configuration',
  );
  await site.post('/severities/hop/remove');
  expect(await severities()).toEqual(['major', 'warning']);
  expect((await site.log({ kind: 'audit' })).map(({ user, text }) => `${user}: ${text}`)).toEqual([
    'ann: Added severity profile hop: critical for resource=a',
    'ann: Changed severity profile hop: minor for resource=a,b',
    'ann: Removed severity profile hop',
  ]);
});

test('a suspended or filtered log keeps its audit records, and delivery goes on', async () => {
  const site = await alarmSite();
  await site.post('/log/suspend');
  await site.restart();
  await site.observe(raise('a'));
  await site.post('/log/filter', { match: { severity: 'critical' }, kinds: 'raised' });
  expect(await site.post('/log/resume')).toMatchObject({ suspended: false, kinds: ['raised'] });
  await site.observe(raise('b'), raise('c', { severity: 'critical' }), clear('c'));
  expect((await site.log()).map(({ kind, resource }) => `${kind} ${resource}`)).toEqual([
    'audit trapline',
    'audit trapline',
    'audit trapline',
    'raised c',
  ]);
  expect(site.sent()).toEqual(['raised a', 'raised b', 'raised c', 'cleared c']);
});

test.each([
  [true, ['changed a', 'operatorState a'], 'none'],
  [false, ['changed a'], 'ack'],
])(
  'with unacknowledgeWorse %s, an alarm that gets worse sends %j',
  async (unacknowledgeWorse, sent, operatorState) => {
    const site = await alarmSite({ alarms: { unacknowledgeWorse } });
    await site.observe(raise('a'));
    await site.post('/alarms/1/ack');
    await site.observe(raise('a', { severity: 'minor' }));
    expect(await site.show(1)).toMatchObject({ operatorState: 'ack' });
    site.sent();
    await site.observe(raise('a', { severity: 'critical' }));
    expect(site.sent()).toEqual(sent);
    expect((await site.show(1)).operatorHistory[0]).toMatchObject({ state: operatorState });
  },
);

test('a summary lists objects with their alarms, worst first', async () => {
  const site = await alarmSite({
    shelves: [{ name: 'works', match: { type: 'ber' } }],
    alarms: { summaries: [{ name: 'hourly', every: '1h', objects: true }] },
  });
  await site.observe(
    raise('radio1/a', { severity: 'minor' }),
    raise('b'),
    raise('b', { type: 'ber', severity: 'warning' }),
  );
  expect(await site.get('/alarms/summary', { objects: 'true' })).toMatchObject({
    objects: [
      {
        resource: 'b',
        alarms: [
          { severity: 'major', status: 'reported' },
          { type: 'ber', status: 'pending' },
        ],
      },
      { resource: 'radio1/a', alarms: [{ severity: 'minor' }] },
    ],
  });
  await site.at(HOUR);
  expect((await site.log({ kind: 'event' }))[0]?.text).toContain(
    '; radio1/b: major los, warning ber; radio1/a: minor los',
  );
});

test('a schedule on one line reads back as it was', () => {
  const time = fc
    .integer({ min: 0, max: 1440 })
    .map((n) => `${Math.floor(n / 60)}:${String(n % 60).padStart(2, '0')}`);
  const period = fc
    .record(
      {
        days: fc.subarray(['mon', 'wed-fri', 'sun'], { minLength: 1 }),
        from: time,
        to: time,
        timeZone: fc.constantFrom('UTC', 'Europe/Rome', 'America/Port-au-Prince'),
      },
      { requiredKeys: ['from', 'to'] },
    )
    .filter(({ from, to }) => from !== to);
  fc.assert(
    fc.property(fc.array(period, { minLength: 1, maxLength: 3 }), (periods) => {
      const schedule = scheduleSchema.parse(periods);
      expect(scheduleSchema.parse(writtenSchedule(schedule))).toEqual(schedule);
    }),
    { seed: 735, numRuns: 50 },
  );
  for (const line of ['someday', 'mon 9-5', 'mon 09:00', 'mon 09:00-10:00 Mars', ';']) {
    expect(scheduleSchema.safeParse(periodsIn(line)).success, line).toBe(false);
  }
});
