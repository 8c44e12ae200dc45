import { describe, expect, test } from 'vitest';
import type { WindowSettings } from '../../../src/snmp/delivery/flight.ts';
import { Window } from '../../../src/snmp/delivery/window.ts';
import { bundlerOf, DEFAULTS, ModelBacklog, positionsOf } from './model.ts';

function setUp(settings: Partial<WindowSettings>) {
  const backlog = new ModelBacklog();
  const window = new Window(
    backlog,
    { ...DEFAULTS, ...settings },
    () => bundlerOf(8),
    () => 0,
  );
  const confirm = (now: number, ...positions: number[]) => {
    for (const position of positions) backlog.confirm(0, position);
    window.confirmed(now);
  };
  return { backlog, window, confirm, poll: (now: number) => positionsOf(window.poll(now)) };
}

describe('to a stock receiver', () => {
  test.each([
    [{ delivery: 'inform' }, [1, 4]],
    [{ delivery: 'inform', overtake: false }, [1]],
    [{ delivery: 'acknowledged' }, [1]],
    [{ delivery: 'acknowledged', overtake: true }, [1, 4]],
  ])('with %o a flapping alarm lets %o go', (settings, expected) => {
    const { backlog, poll } = setUp(settings);
    for (const id of [1, 1, 1, 2]) backlog.toggle(id);
    expect(poll(0)).toEqual(expected);
  });

  test('a window of 1 keeps strict order', () => {
    const { backlog, poll, confirm } = setUp({ window: 1, overtake: true });
    for (const id of [1, 2]) backlog.toggle(id, 'warning');
    backlog.toggle(3, 'critical');
    expect(poll(0)).toEqual([1]);
    confirm(1, 1);
    expect(poll(1)).toEqual([2]);
  });

  test('the worst goes first, a new one before the old ones, and the oldest always moves', () => {
    const { backlog, poll, confirm } = setUp({ delivery: 'inform', window: 2 });
    for (let id = 1; id <= 100; id++) backlog.toggle(id, id > 50 ? 'critical' : 'warning');
    expect(poll(0)).toEqual([1, 51]);
    backlog.toggle(101, 'critical');
    confirm(1, 1, 51);
    expect(poll(1)).toEqual([2, 101]);
    confirm(2, 2, 101);
    expect(poll(2)).toEqual([3, 52]);
  });
});

describe('to trapline manager', () => {
  function behindAnOutage() {
    const parts = setUp({ window: 2 });
    const { backlog, window, poll } = parts;
    backlog.toggle(9, 'major');
    poll(0);
    backlog.confirm(1);
    window.confirmed(600, { managerRun: 1, positions: [], sentAt: 0 });
    for (let n = 0; n < 60; n++) backlog.toggle(1 + (n % 3), 'minor');
    backlog.toggle(9);
    backlog.toggle(4, 'warning');
    backlog.toggle(5, 'critical');
    return parts;
  }

  test('the present goes first, with the clear of what it lists and not of what it never saw', () => {
    const { poll } = behindAnOutage();
    expect(poll(600).slice(0, 8)).toEqual([2, 3, 4, 5, 6, 62, 63, 64]);
  });

  test('what it only held is sent again to a manager that takes its place', () => {
    const { backlog, window, poll } = behindAnOutage();
    poll(600);
    backlog.confirm(6);
    window.confirmed(1200, { managerRun: 1, positions: [62, 63, 64] });
    expect(poll(1200)).not.toContain(64);
    window.confirmed(1800, { managerRun: 2, positions: [] });
    expect(poll(1800)).toContain(64);
    window.confirmed(2400);
    expect(window.poll(2400).map(({ entry }) => entry?.position)).toEqual([7, 8]);
  });

  test('what went in bundles tells the round trip when it goes singly to another manager', () => {
    const { window, poll, confirm } = behindAnOutage();
    poll(600);
    confirm(700);
    confirm(710, ...poll(700));
    expect(window.roundTrip).toBeLessThan(600);
  });

  test('after a quiet while it sends single traps until it hears who is there', () => {
    const { window } = behindAnOutage();
    expect(window.poll(60_000).map(({ payload }) => payload)).toEqual([undefined, undefined]);
  });
});

test('two outages a moment apart are not taken for the round trip', () => {
  const { backlog, window, poll, confirm } = setUp({ tries: 100 });
  const add = (count: number) => Array.from({ length: count }, () => backlog.toggle(0));
  let now = 0;
  const pass = (outage: number) => {
    const sent = new Set(poll(now));
    for (const end = now + outage; window.deadline < end; ) poll(window.deadline);
    now = outage ? window.deadline : now + 1;
    for (const position of new Set([...sent, ...poll(now)])) confirm(now, position);
  };
  for (const outage of [0, 0, 0, 5000, 5000]) {
    add(32);
    pass(outage);
  }
  add(1);
  poll(now);
  expect(window.deadline - now).toBeLessThan(1000);
});

test('a new critical brings an idle row its next probe early, and nothing less does', () => {
  const { backlog, window, poll } = setUp({ tries: 1, probe: 4000 });
  backlog.toggle(1);
  expect([poll(0), poll(1000), window.deadline]).toEqual([[1], [], 5000]);
  backlog.toggle(2);
  expect(poll(2500)).toEqual([]);
  backlog.toggle(3, 'critical');
  expect([poll(2600), window.deadline]).toEqual([[1], 6600]);
});
