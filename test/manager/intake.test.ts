import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { TrapIntake, type TrapIntakeOptions } from '../../src/manager/intake.ts';
import type { Arrival } from '../../src/manager/port.ts';
import { until } from '../support/process.ts';
import { CONTACT, open } from './ledger-fixtures.ts';

const SITES = 32;

function arrival(site: number, trapNum: number) {
  const content = { kind: 'event', alarmId: 0, time: '2026-03-14T09:00:00.000Z' };
  const numbering = { site: `site-${site}`, epoch: 7, managerIndex: 1, trapNum, ackedThrough: 0 };
  return {
    report: {
      ...numbering,
      kind: 'event',
      root: '1.3.6.1.4.1.32473.1',
      items: [{ content, distance: 0 }],
    },
    contact: CONTACT,
  } as unknown as Arrival;
}

/** A manager that has just stored a trap of each site, and whose wait for more is over. */
async function crowded() {
  const { clock, history, ledger } = open();
  const seen = { received: 0, sets: 0 };
  const intake = new TrapIntake({
    ledger,
    clock,
    confirmer: { confirm: () => void seen.sets++ },
    watch: { heard() {} },
    counters: { values: {} },
    links: { sawEngine() {} },
    config: { maxSites: SITES },
    received: () => seen.received,
    beforeCommit() {},
  } as unknown as TrapIntakeOptions);
  const readTurn = () => {
    const trapNum = seen.received / SITES + 1;
    seen.received += SITES;
    for (let site = 0; site < SITES; site++) intake.take(arrival(site, trapNum));
  };
  readTurn();
  await until(() => seen.sets === SITES);
  seen.sets = 0;
  /** Keeps the socket full until a SET goes out, or for so many turns. */
  const flood = async (turns: number) => {
    readTurn();
    void clock.advance(5);
    for (let left = turns; left > 0 && seen.sets === 0; left--) {
      readTurn();
      await turn();
    }
  };
  return { seen, history, flood };
}

test('a manager that is behind empties its socket, and confirms each site with one SET', async () => {
  const { seen, history, flood } = await crowded();
  await flood(30);
  expect(seen.sets).toBe(0);
  await until(() => seen.sets > 0);
  expect([seen.sets, history.last]).toEqual([SITES, seen.received]);
});

test('a socket that never empties does not keep confirmations back', async () => {
  const { seen, history, flood } = await crowded();
  await flood(1000);
  expect(seen.sets).toBe(SITES);
  expect(history.last).toBeLessThan(8400);
});
