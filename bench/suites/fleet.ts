/** One real manager under 500, 5,000 and 100,000 simulated sites.  */
import { NatsNode, withNats } from '../../test/support/nats.ts';
import { type Cost, measure, measureQuiet, steady } from '../fleet-rig.ts';
import { median, type Row, type Suite } from '../harness.ts';
import { cpuMilliseconds } from '../usage.ts';

const BUSY = steady(10_000, 8);
const NATS_RATE = 2000;

const each = (costs: Cost[], field: keyof Cost): number[] => costs.map((cost) => cost[field]);
const rounded = (costs: Cost[], field: keyof Cost): number =>
  Math.round(median(each(costs, field)));

async function busyRows(dir: string, rounds: number): Promise<Row[]> {
  const few: Cost[] = [];
  const many: Cost[] = [];
  for (let round = 0; round < rounds; round++) {
    few.push(await measure(dir, 500, BUSY));
    many.push(await measure(dir, 5000, BUSY));
  }
  const latency = (sites: string, costs: Cost[]): Row => ({
    work: `${sites} sites on one manager, 10,000 traps a second: p99 from send to confirmation`,
    unit: 'ms',
    ours: each(costs, 'p99'),
    peerName: 'the limit',
    peer: [100],
    target: { atMost: 1 },
    note: `${rounded(costs, 'megabytes')} MB resident`,
  });
  return [
    latency('500', few),
    latency('5,000', many),
    {
      work: "The manager's CPU for a trap, with 5,000 sites",
      unit: 'µs',
      ours: each(many, 'cpu'),
      peerName: 'with 500',
      peer: each(few, 'cpu'),
      target: { atMost: 1.25 },
    },
    {
      work: 'What the manager stores for a trap',
      unit: 'bytes',
      ours: each(few, 'stored'),
      peerName: 'received for it, with IP headers',
      peer: each(few, 'up'),
      note: `it writes ${rounded(few, 'written')} bytes, or ${rounded(many, 'written')} with 5,000 sites, and sends ${rounded(few, 'down')}`,
    },
  ];
}

async function natsRow(dir: string): Promise<Row> {
  const load = steady(NATS_RATE, 8);
  const node = await NatsNode.prepare(dir);
  await node.start();
  try {
    const outputs = [{ name: 'bus', type: 'nats', servers: node.url }];
    const published = await measure(dir, 500, load, outputs);
    const serverCpu = node.child ? cpuMilliseconds(node.child) : NaN;
    const { state } = await withNats({ servers: node.url }, (admin) =>
      admin.streams.info('TRAPLINE'),
    );
    return {
      work: "The manager's CPU for a trap at 2,000 a second, with the NATS stream and bucket",
      unit: 'µs',
      ours: [published.cpu],
      peerName: 'without',
      peer: [(await measure(dir, 500, load)).cpu],
      note: `one node, which takes ${Math.round((1000 * serverCpu) / state.messages)} µs and stores ${Math.round(state.bytes / state.messages)} bytes`,
    };
  } finally {
    await node.kill();
  }
}

async function quietRow(dir: string): Promise<Row> {
  const { megabytes, megabytesAtStart, cpu, stored, heartbeat } = await measureQuiet(dir, 100_000);
  return {
    work: 'Memory of a manager with 100,000 quiet sites',
    unit: 'MB',
    ours: [megabytes],
    peerName: 'with none',
    peer: [megabytesAtStart],
    note: `${Math.round(cpu / 10)}% of a core, ${Math.round(stored)} bytes stored for a site, ${heartbeat} received for a heartbeat`,
  };
}

export const run: Suite = async ({ rounds, dir }) => [
  ...(await busyRows(dir, rounds)),
  await natsRow(dir),
  await quietRow(dir),
];
