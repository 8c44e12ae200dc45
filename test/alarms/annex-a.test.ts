// The tables of 3GPP TS 32.122, Annex A: when each notification goes, and with which times.
import { describe, expect, test } from 'vitest';
import type { Observation } from '../../src/model/observation.ts';
import { alarmSite, clear, HOUR, raise, SECOND } from '../support/alarm-site.ts';

const THRESHOLD = { threshold: { count: 3, window: '100s' } };
const TRANSIENT = { transient: { activeFor: '30s' } };
const TOGGLE = { toggle: { count: 3, startWindow: '100s', settleWindow: '60s' } };

/** Plays `SECOND WORD` steps, and gives each notification as `KIND SEVERITY TIME at EMISSION`. */
async function play(rule: object, steps: string): Promise<string[]> {
  const site = await alarmSite({ rules: [rule] });
  const began = site.clock.now();
  const lines: string[] = [];
  site.feed().onChange(() => {
    for (const each of site.notifications()) {
      if (!('alarm' in each)) continue;
      expect(each.alarm.id).toBe(1);
      const [time, now] = [each.time, site.clock.now()].map((ms) => (ms - began) / SECOND);
      lines.push(`${each.kind} ${each.alarm.severity} ${time} at ${now}`);
    }
  });
  for (const [second, word] of steps.split(', ').map((step) => step.split(' '))) {
    await site.at(Number(second) * SECOND);
    const observation: Observation =
      word === 'clear' ? clear('a') : raise('a', { severity: word as 'major' });
    await site.observe(observation);
  }
  await site.at(HOUR);
  return lines;
}

const TWICE = '0 major, 1 clear, 10 major, 11 clear';
const TWICE_SENT = [
  'raised major 0 at 0',
  'cleared major 1 at 1',
  'raised major 10 at 10',
  'cleared major 11 at 11',
];

describe('the tables', () => {
  test('A.2.1.3: the significant alarm, its change and its clear go at once', async () => {
    expect(await play(THRESHOLD, `${TWICE}, 20 major, 30 minor, 40 clear`)).toEqual([
      'raised major 20 at 20',
      'changed minor 30 at 30',
      'cleared minor 40 at 40',
    ]);
  });

  test('A.2.2.3: a raise and a change go T later with their own times, a clear at once', async () => {
    expect(await play(TRANSIENT, '0 major, 100 minor, 200 clear')).toEqual([
      'raised major 0 at 30',
      'changed minor 100 at 130',
      'cleared minor 200 at 200',
    ]);
  });

  test('A.2.2.3: a change that does not last is never sent, and holds up no clear', async () => {
    expect(await play(TRANSIENT, '0 major, 100 minor, 110 major, 200 minor, 210 clear')).toEqual([
      'raised major 0 at 30',
      'cleared minor 210 at 210',
    ]);
  });

  test('A.2.3.3: while toggling a change is dropped, and the last clear goes T2 later', async () => {
    expect(
      await play(TOGGLE, `${TWICE}, 20 major, 25 minor, 30 clear, 40 major, 50 clear`),
    ).toEqual([...TWICE_SENT, 'raised major 20 at 20', 'cleared major 50 at 110']);
  });

  test('A.2.3.3: a clear later than T2 after the last raise goes at once', async () => {
    expect(await play(TOGGLE, `${TWICE}, 20 major, 90 clear`)).toEqual([
      ...TWICE_SENT,
      'raised major 20 at 20',
      'cleared major 90 at 90',
    ]);
  });
});

describe('what is worse than all that a rule holds back passes at once', () => {
  test.each([
    [
      'a raise under a threshold rule',
      THRESHOLD,
      '0 warning, 1 clear, 10 critical',
      ['raised critical 10 at 10'],
    ],
    [
      'a change under a threshold rule',
      THRESHOLD,
      '0 warning, 10 critical',
      ['raised critical 10 at 10'],
    ],
    ['but not one that was held before', THRESHOLD, '0 critical, 5 warning, 10 major', []],
    ['nor one after the window', THRESHOLD, '0 warning, 1 clear, 200 critical', []],
    ['a held transient', TRANSIENT, '0 warning, 10 critical', ['raised critical 10 at 10']],
    [
      'a reported transient',
      TRANSIENT,
      '0 minor, 50 warning, 60 major',
      ['raised minor 0 at 30', 'changed major 60 at 60'],
    ],
    [
      'a raise while toggling, which then stays quiet',
      TOGGLE,
      `${TWICE}, 20 major, 21 clear, 30 critical, 31 clear, 40 critical, 41 clear`,
      [
        ...TWICE_SENT,
        'raised major 20 at 20',
        'changed critical 30 at 30',
        'cleared critical 41 at 101',
      ],
    ],
  ])('%s', async (_, rule, steps, sent) => {
    expect(await play(rule, steps)).toEqual(sent);
  });

  test('also when it comes under another rule', async () => {
    const site = await alarmSite({
      rules: [{ ...TRANSIENT, match: { severity: 'minor' } }, THRESHOLD],
    });
    await site.observe(raise('a', { severity: 'minor' }), raise('a', { severity: 'critical' }));
    expect(site.sent()).toEqual(['raised a']);
  });
});
