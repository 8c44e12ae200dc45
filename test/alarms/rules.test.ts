import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../src/gateway/config.ts';
import {
  type AlarmSite,
  alarmSite,
  clear,
  HOUR,
  MINUTE,
  raise,
  SECOND,
} from '../support/alarm-site.ts';

const TRANSIENT = { match: { type: 'los' }, transient: { activeFor: '30s' } };
const THRESHOLD = { match: { source: 'radio1' }, threshold: { count: 3, window: '10m' } };
const TOGGLE = {
  match: { resource: 'radio/*' },
  toggle: { count: 3, startWindow: '5m', settleWindow: '10m' },
};

/** Each notification's kind with the time, in `unit`, at which it entered the feed. */
function timeline(site: AlarmSite, unit: number): string[] {
  const lines: string[] = [];
  site.feed().onChange(() => {
    for (const { kind } of site.notifications())
      lines.push(`${kind} ${site.clock.monotonic() / unit}`);
  });
  return lines;
}

async function flap(site: AlarmSite, minutes: number[]) {
  for (const minute of minutes) {
    await site.at(minute * MINUTE);
    await site.observe(raise('radio/1'));
    await site.at(minute * MINUTE + 30 * SECOND);
    await site.observe(clear('radio/1'));
  }
}

describe('threshold', () => {
  test('3 in 10 min: of raises at 0, 4, 12, 13 and 14 only the one at 13 is reported', async () => {
    const site = await alarmSite({ rules: [THRESHOLD] });
    const sent = timeline(site, MINUTE);
    await flap(site, [0, 4, 12, 13, 14]);
    await site.at(HOUR);
    expect(sent).toEqual(['raised 13', 'cleared 13.5']);
    expect(await site.log({ held: true })).toHaveLength(8);
  });

  test('the count belongs to each alarm, and survives a restart and the purge by age', async () => {
    const site = await alarmSite({ rules: [THRESHOLD], alarms: { keepCleared: '1m' } });
    await flap(site, [0, 1]);
    await site.restart();
    await site.at(5 * MINUTE);
    await site.observe(raise('radio/2'), raise('radio/1'));
    expect(site.sent()).toEqual(['raised radio/1']);
  });
});

describe('transient', () => {
  test('30 s: an alarm of 20 s sends nothing; one of 50 s a raise at 30 and a clear at 50', async () => {
    const site = await alarmSite({ rules: [TRANSIENT] });
    const sent = timeline(site, SECOND);
    await site.observe(raise('short'), raise('long'));
    await site.at(20 * SECOND);
    await site.observe(clear('short'));
    await site.at(50 * SECOND);
    await site.observe(clear('long'));
    await site.at(HOUR);
    expect(sent).toEqual(['raised 30', 'cleared 50']);
  });

  test('the delayed raise keeps its original time and has the latest state', async () => {
    const site = await alarmSite({ rules: [TRANSIENT] });
    const time = site.clock.now();
    await site.observe(raise('a'));
    await site.at(10 * SECOND);
    await site.observe(raise('a', { severity: 'minor' }));
    expect(await site.show(1)).toMatchObject({
      held: { by: 'transient', name: 'rules[0]', until: '2026-03-14T09:00:30.000Z' },
      managers: [{ name: 'noc', state: 'held' }],
    });
    await site.at(30 * SECOND);
    expect(site.notifications()).toMatchObject([
      { kind: 'raised', time, alarm: { severity: 'minor', raisedAt: time } },
    ]);
  });

  test.each([[365 * 24 * HOUR], [-365 * 24 * HOUR]])(
    'a clock step of %i ms neither fires nor strands it',
    async (step) => {
      const site = await alarmSite({ rules: [TRANSIENT] });
      const sent = timeline(site, SECOND);
      await site.observe(raise('a'));
      site.clock.setWall(site.clock.now() + step);
      await site.at(5 * SECOND);
      await site.observe(raise('b'));
      await site.at(HOUR);
      expect(sent).toEqual(['raised 30', 'raised 35']);
    },
  );

  test('its timer runs on through a restart, and through one into 1970', async () => {
    const site = await alarmSite({ rules: [TRANSIENT] });
    await site.observe(raise('a'));
    await site.restart(() => site.at(20 * SECOND));
    await site.observe(raise('b'));
    await site.at(30 * SECOND - 1);
    expect(site.sent()).toEqual([]);
    await site.at(30 * SECOND);
    expect(site.sent()).toEqual(['raised a']);
    await site.restart(() => site.clock.setWall(0));
    expect(site.sent()).toEqual([]);
    await site.at(MINUTE);
    expect(site.sent()).toEqual(['raised b']);
  });

  test('an alarm that worsens out of the match is reported at once', async () => {
    const site = await alarmSite({ rules: [{ ...TRANSIENT, match: { severity: 'minor' } }] });
    await site.observe(raise('a', { severity: 'minor' }), raise('a', { severity: 'critical' }));
    expect(site.sent()).toEqual(['raised a']);
  });
});

describe('toggle', () => {
  test('3, 5 min, 10 min: raise, clear, raise, clear, raise, and a clear at 13.5', async () => {
    const site = await alarmSite({ rules: [TOGGLE] });
    const sent = timeline(site, MINUTE);
    await flap(site, [0, 1, 2, 3]);
    await site.at(HOUR);
    expect(sent).toEqual([
      'raised 0',
      'cleared 0.5',
      'raised 1',
      'cleared 1.5',
      'raised 2',
      'cleared 13.5',
    ]);
    expect(site.feed().read(site.feed().last, 1)[0]?.notification.time).toBe(
      Date.UTC(2026, 2, 14, 9, 3, 30),
    );
  });

  test.each([
    ['major', []],
    ['critical', ['changed radio/1']],
  ] as const)('settling on a %s raise sends %j', async (severity, expected) => {
    const site = await alarmSite({ rules: [TOGGLE] });
    await flap(site, [0, 1, 2]);
    site.sent();
    await site.observe(raise('radio/1', { severity }));
    await site.at(HOUR);
    expect(site.sent()).toEqual(expected);
  });

  test('an acknowledgement gets through while it toggles, and a purge leaves nothing stale', async () => {
    const site = await alarmSite({ rules: [TOGGLE] });
    await flap(site, [0, 1, 2]);
    site.sent();
    await site.post('/alarms/1/ack');
    await site.post('/alarms/purge');
    expect(site.notifications()).toMatchObject([
      { kind: 'operatorState', alarm: { cleared: false } },
      { kind: 'cleared' },
    ]);
  });
});

describe('at run time', () => {
  test('an added rule comes first, survives a restart, and lets earlier alarms clear', async () => {
    const site = await alarmSite({
      rules: [{ name: 'slow', match: { resource: 'b' }, transient: { activeFor: '1s' } }],
    });
    await site.observe(raise('a'));
    await site.post('/rules', THRESHOLD);
    await site.restart();
    await site.observe(clear('a'), raise('b'));
    await site.at(MINUTE);
    expect(site.sent()).toEqual(['raised a', 'cleared a']);
    expect(await site.get('/rules')).toMatchObject([
      { name: 'added-1', threshold: { count: 3, window: '10m' }, alarms: 1 },
      { name: 'slow', origin: 'configuration' },
    ]);
    await site.post('/rules/added-1/remove');
    await site.at(MINUTE + SECOND);
    expect(site.sent()).toEqual(['raised b']);
  });

  test('a reload keeps the timer of a rule that only moved, and frees what a removed one held', async () => {
    const site = await alarmSite({ rules: [TRANSIENT, THRESHOLD] });
    await site.observe(raise('a'), raise('b', { type: 'ber' }));
    await site.at(20 * SECOND);
    await site.reload({ rules: [TOGGLE, TRANSIENT] });
    expect(site.sent()).toEqual(['raised b']);
    await site.at(30 * SECOND);
    expect(site.sent()).toEqual(['raised a']);
  });

  test.each([
    [{ threshold: { count: 0, window: '1m' } }, 'threshold.count: must be at least 1'],
    [{ transient: { activeFor: '0' } }, 'must be at least 1ms'],
    [{ transient: { activeFor: '-5s' } }, 'is not a duration'],
    [{ toggle: { count: 1, startWindow: '1m', settleWindow: '1m' } }, 'must be at least 2'],
    [{ match: { type: 'los' } }, 'exactly one of'],
    [{ ...TRANSIENT, ...THRESHOLD }, 'exactly one of'],
    [{ ...TRANSIENT, match: { severity: 'dire' } }, '"dire" is not known'],
    [{ ...TRANSIENT, match: { sorce: 'x' } }, 'the nearest known key is "source"'],
  ])('%j is refused with the reason', async (rule, reason) => {
    expect(() => parseConfig({ site: 's', state: 's', rules: [rule] })).toThrow(reason);
    const site = await alarmSite();
    await expect(site.post('/rules', rule)).rejects.toThrow(reason);
    expect(await site.get('/rules')).toEqual([]);
  });

  test('a configured rule can be neither removed nor doubled', async () => {
    const site = await alarmSite({ rules: [{ name: 'slow', ...TRANSIENT }] });
    await expect(site.post('/rules/slow/remove')).rejects.toThrow('remove it there and reload');
    await expect(site.post('/rules', { name: 'slow', ...TOGGLE })).rejects.toThrow(
      'already a rule',
    );
  });
});
