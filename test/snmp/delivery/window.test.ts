import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../src/demo/lossy-link.ts';
import type { WindowSettings } from '../../../src/snmp/delivery/flight.ts';
import { Pacer } from '../../../src/snmp/delivery/pacer.ts';
import { RoundTrip } from '../../../src/snmp/delivery/round-trip.ts';
import { positionNear, trapNumOf } from '../../../src/snmp/delivery/trap-number.ts';
import { Window } from '../../../src/snmp/delivery/window.ts';
import {
  bundlerOf,
  DEFAULTS,
  ModelBacklog,
  positionsOf,
  type Schedule,
  simulate,
} from './model.ts';

function setUp(alarms: number[], settings: Partial<WindowSettings> = {}) {
  const backlog = new ModelBacklog();
  backlog.alarms = alarms;
  const window = new Window(
    backlog,
    { ...DEFAULTS, ...settings },
    () => bundlerOf(5),
    () => 0,
  );
  return {
    backlog,
    window,
    poll: (now: number) => positionsOf(window.poll(now)),
    confirm(now: number, through: number, one?: number) {
      backlog.confirm(through, one);
      window.confirmed(now);
    },
  };
}

describe('the window', () => {
  test('counts unconfirmed traps, and resends only the missing', () => {
    const { poll, confirm } = setUp([0, 0, 0, 0, 0, 0], { window: 3 });
    expect(poll(0)).toEqual([1, 2, 3]);
    confirm(10, 0, 2);
    expect(poll(10)).toEqual([4]);
    confirm(20, 0, 4);
    expect(poll(20)).toEqual([5]);
    expect(poll(2000)).toEqual([1, 3, 5]);
  });

  test('pauses at an alarm that has an earlier trap unconfirmed, unless the manager reorders', () => {
    const { poll, confirm } = setUp([7, 0, 0, 7, 8]);
    expect(poll(0)).toEqual([1, 2, 3]);
    confirm(1, 0, 1);
    expect(poll(1)).toEqual([4, 5]);
    expect(setUp([7, 0, 0, 7, 8], { reorders: true }).poll(0)).toEqual([1, 2, 3, 4, 5]);
  });

  test('backs off, goes idle after its tries, and then probes with the oldest', () => {
    const { window, poll, confirm } = setUp([0, 0], { tries: 3 });
    const sends: string[] = [];
    for (let now = 0; now < 70_000; now = window.deadline)
      sends.push(`${Math.round(now)}: ${poll(now)}`);
    expect(sends).toEqual(['0: 1,2', '1000: 1,2', '2600: 1,2', '5160: ', '35160: 1', '65160: 1']);
    expect(window.unreachable).toBe(true);
    confirm(66_000, 1);
    expect([window.idle, poll(66_000)]).toEqual([false, [2]]);
  });

  test('stays active while anything at all is confirmed', () => {
    const { backlog, window, poll, confirm } = setUp([0], { tries: 2 });
    for (let now = 0; now < 20_000; now += 100) {
      backlog.alarms.push(0);
      poll(now);
      expect(window.idle).toBe(false);
      confirm(now + 5, 0, backlog.last);
    }
    expect(backlog.confirmedThrough).toBe(0);
  });

  test('with probes off sends nothing until it is resumed', () => {
    const { window, poll } = setUp([0], { tries: 1, probe: null });
    expect([poll(0), poll(1000), window.deadline]).toEqual([[1], [], Infinity]);
    window.resume(5000);
    expect(poll(5000)).toEqual([1]);
  });

  test('does not resend what is queued at a manager that is slow but working', () => {
    const { poll, confirm } = setUp(Array(32).fill(0));
    expect(poll(0)).toHaveLength(32);
    for (let position = 1; position <= 32; position++) {
      expect(poll(position * 150)).toEqual([]);
      confirm(position * 150, 0, position);
    }
  });

  test('reads its confirmations although sending the window takes longer than the timeout', () => {
    const settings = { window: 256, timeout: 100, tries: 100 };
    const { backlog, window, poll, confirm } = setUp(Array(3000).fill(0), settings);
    const unread: number[] = [];
    // The first round is lost.
    let [now, sends] = [poll(0).length, 0];
    // Sending or reading a datagram takes 1 ms, and the manager answers each at once.
    while (backlog.confirmedThrough < 3000 && sends < 6000) {
      const [began, newest] = [now, Math.max(256, backlog.confirmedThrough, ...unread)];
      const due = poll(now);
      now += due.length;
      sends += due.length;
      unread.push(...due);
      if (due.some((position) => position <= newest)) window.resent(began, now);
      if (unread.length > 0) confirm(++now, 0, unread.shift());
      else now = window.deadline;
    }
    expect(backlog.confirmedThrough).toBe(3000);
  });

  test('does not take an outage for a round trip', () => {
    const { window, poll, confirm } = setUp(Array(32).fill(0));
    for (let now = 0; now < 600_000; now = window.deadline) poll(now);
    for (let position = 1; position <= 32; position++) {
      confirm(600_000 + position, 0, position);
      poll(600_000 + position);
    }
    expect(window.roundTrip).toBeUndefined();
  });
});

describe('seeded schedules', () => {
  test('3,000 with loss, duplication, reordering, restarts, drops, bundles and changes of manager keep every rule', () => {
    for (let seed = 1; seed <= 3000; seed++) {
      const random = seededRandom(-seed);
      const pick = <T>(...options: T[]) => options[Math.floor(random() * options.length)]!;
      const settings = {
        window: pick(1, 2, 8, 32),
        reorders: pick(true, false),
        timeout: pick(50, 1000),
        tries: pick(1, 3, 5),
        probe: pick(500, 30_000),
        overtake: pick(true, false, undefined),
      };
      const schedule = {
        seed,
        settings,
        count: pick(1, 10, 40),
        loss: pick(0, 0.1, 0.3, 0.5),
        delay: pick(1, 50, 800),
        mishaps: pick(true, false),
        transit: pick(0, 0, 170),
        managers: pick<Schedule['managers']>(
          ['stock'],
          ['ours'],
          ['ours', 'ours'],
          ['ours', 'stock', 'ours'],
        ),
      };
      expect(() => simulate(schedule), JSON.stringify(schedule)).not.toThrow();
    }
  });

  test('on a clean link nothing is sent twice', () => {
    expect(simulate({ seed: 1, settings: DEFAULTS, count: 200, loss: 0, delay: 5 }).sends).toBe(
      200,
    );
  });

  test('a link far slower than the timeout is learnt', () => {
    const settings = { ...DEFAULTS, window: 1, timeout: 200, tries: 20 };
    expect(simulate({ seed: 3, settings, count: 300, loss: 0, delay: 800 }).sends).toBeLessThan(
      450,
    );
  });

  test('a narrow link with loss does not fill up with copies', () => {
    const settings = { ...DEFAULTS, reorders: true, timeout: 300 };
    for (let seed = 2; seed <= 10; seed += 2) {
      const schedule = { seed, settings, count: 1000, loss: 0.3, delay: 50, transit: 30 };
      // The losses alone take about 2,000.
      expect(simulate(schedule).sends).toBeLessThan(5000);
    }
  });

  test('heavy loss does not blow the timeout up', () => {
    const settings = { ...DEFAULTS, reorders: true };
    const times = Array.from(
      { length: 21 },
      (_, n) => simulate({ seed: 2 * n, settings, count: 300, loss: 0.5, delay: 5 }).elapsed,
    );
    expect(times.sort((a, b) => a - b)[10]).toBeLessThan(15_000);
  });
});

test('after trapNum 2^32-1 comes 1', () => {
  expect([0, 1, 2 ** 32 - 1, 2 ** 32, 2 ** 32 + 1].map(trapNumOf)).toEqual([
    0,
    1,
    2 ** 32 - 1,
    1,
    2,
  ]);
  const near = fc.property(
    fc.integer({ min: 1, max: 2 ** 40 }),
    fc.integer({ min: -1e9, max: 1e9 }),
    (position, offset) => {
      expect(positionNear(trapNumOf(position), Math.max(0, position + offset))).toBe(position);
    },
  );
  fc.assert(near, { seed: 1 });
});

test('the timeout starts as configured, follows the round trip, and has jitter', () => {
  const roundTrip = new RoundTrip(1000);
  expect([roundTrip.timeout(0, 0), roundTrip.timeout(0, 1), roundTrip.timeout(99, 0)]).toEqual([
    1000, 1200, 30_000,
  ]);
  for (let n = 0; n < 50; n++) roundTrip.sample(2000);
  expect(roundTrip.timeout(0, 0)).toBeCloseTo(2500);
  for (let n = 0; n < 200; n++) roundTrip.sample(1);
  expect(roundTrip.timeout(0, 0)).toBe(200);
});

test('the pacer keeps its rate', () => {
  const pacer = new Pacer(500);
  let sent = 0;
  for (let now = 0; now <= 2000; now = pacer.nextAt) sent += pacer.take(now, 1e6);
  expect(sent).toBe(1010);
});
