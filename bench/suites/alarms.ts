import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseConfig } from '../../src/gateway/config.ts';
import { startGateway } from '../../src/gateway/gateway.ts';
import { silentLogger } from '../../src/model/logger.ts';
import type { Observation } from '../../src/model/observation.ts';
import { type Row, type Suite, timed } from '../harness.ts';

const POLICIES = 100;
const CHANGES = 40_000;
const PER_COMMIT = 1000;

/** None of them fits, so each change is tried against them all and is still forwarded. */
function nearMiss(n: number): object {
  const forms = [
    { resource: `cell/${n}/rx*` },
    { source: 'bsc', type: `fault-${n}` },
    { subtree: `mast/${n}`, severity: 'major' },
    { resource: `*/trx${n}` },
  ];
  return forms[n % forms.length] as object;
}

const BEHAVIOURS = [
  { transient: { activeFor: '30s' } },
  { threshold: { count: 3, window: '10m' } },
  { toggle: { count: 3, startWindow: '5m', settleWindow: '10m' } },
];

function raise(n: number, severity: 'major' | 'minor'): Observation {
  return { kind: 'raise', resource: `cell/${n}/tx`, type: 'los', severity, text: 'Loss of signal' };
}

/** Each alarm in turn, scattered over the list, changes, clears and is raised again. */
function change(step: number, alarms: number): Observation {
  const n = (Math.floor(step / 3) * 7919) % alarms;
  if (step % 3 === 1) return { kind: 'clear', resource: `cell/${n}/tx`, type: 'los' };
  return raise(n, step % 3 === 0 ? 'minor' : 'major');
}

/** In microseconds. The clock's figure also has the waits for the disk. */
interface Cost {
  wall: number;
  cpu: number;
}

/** Of one change: committed, flushed, logged and queued for one manager. */
async function costOfChange(dir: string, alarms: number, policies: number): Promise<Cost> {
  const each = <T>(make: (n: number) => T): T[] =>
    Array.from({ length: policies }, (_, n) => make(n));
  const state = join(dir, 'alarms');
  const config = parseConfig({
    site: 'bench',
    state,
    rules: each((n) => ({ match: nearMiss(n), ...BEHAVIOURS[n % BEHAVIOURS.length] })),
    shelves: each((n) => ({ name: `shelf-${n}`, match: nearMiss(policies + n) })),
  });
  const gateway = await startGateway(config, { log: silentLogger });
  try {
    const { journal, alarms: list } = gateway.core;
    const feed = await journal.commit((tx) => list.subscribe(tx, { feed: 'bench', name: 'bench' }));
    const feedIn = async (count: number, make: (n: number) => Observation): Promise<void> => {
      for (let start = 0; start < count; start += PER_COMMIT) {
        const observations = Array.from({ length: PER_COMMIT }, (_, n) => make(start + n));
        await journal.commit((tx) => list.observe(tx, 'bsc', observations));
      }
    };
    await feedIn(alarms, (n) => raise(n, 'major'));
    const before = process.cpuUsage();
    const ms = await timed(() => feedIn(CHANGES, (step) => change(step, alarms)));
    const { user, system } = process.cpuUsage(before);
    if (feed.last !== 1 + alarms + CHANGES) throw new Error('some changes were not forwarded');
    return { wall: (ms * 1000) / CHANGES, cpu: (user + system) / CHANGES };
  } finally {
    await gateway.stop();
    rmSync(state, { recursive: true });
  }
}

export const run: Suite = async ({ rounds, dir }): Promise<Row[]> => {
  const costs = { small: [] as Cost[], large: [] as Cost[], bare: [] as Cost[] };
  // The first run pays for compiling the code, which would flatter the larger list.
  await costOfChange(dir, PER_COMMIT, POLICIES);
  for (let round = 0; round < rounds; round++) {
    costs.small.push(await costOfChange(dir, 10_000, POLICIES));
    costs.large.push(await costOfChange(dir, 100_000, POLICIES));
    costs.bare.push(await costOfChange(dir, 100_000, 0));
  }
  const rates = (each: Cost[]): number[] => each.map(({ wall }) => 1e6 / wall);
  return [
    {
      work: 'One change among 100,000 alarms, with 100 rules and 100 shelves',
      unit: 'µs',
      ours: costs.large.map(({ wall }) => wall),
      peerName: 'among 10,000',
      peer: costs.small.map(({ wall }) => wall),
      target: { atMost: 1.5 },
    },
    {
      work: 'The same by CPU time',
      unit: 'µs',
      ours: costs.large.map(({ cpu }) => cpu),
      peerName: 'among 10,000',
      peer: costs.small.map(({ cpu }) => cpu),
    },
    {
      work: 'Intake among 100,000 alarms, with 100 rules and 100 shelves',
      unit: 'changes/s',
      ours: rates(costs.large),
      peerName: 'no rules or shelves',
      peer: rates(costs.bare),
      target: { atLeast: 0.5 },
    },
  ];
};
