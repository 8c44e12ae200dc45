/** Performance monitoring: the gateway's CPU for samples through mosquitto, and what registers write. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { parseConfig } from '../../src/gateway/config.ts';
import { startGateway } from '../../src/gateway/gateway.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import { ManualClock } from '../../test/support/clock.ts';
import { Mosquitto } from '../../test/support/mosquitto.ts';
import type { Row, Suite } from '../harness.ts';
import { benchGateway } from '../site.ts';
import { bytesWritten, cpuMilliseconds } from '../usage.ts';

const POINTS = 1000;
const WARM_UP = 6;
// At a sample in each message, V8 is still compiling for the first half minute.
const LONG_WARM_UP = 40;
const SECONDS = 8;

/** Percent of a core, with `inMessage` samples in each message. */
async function load(
  dir: string,
  points: number,
  inMessage: number,
  warmUp: number = WARM_UP,
): Promise<number> {
  const broker = await Mosquitto.start(dir);
  const gateway = await benchGateway(dir, {
    sources: [{ name: 'radio', type: 'mqtt', url: broker.url, topic: 'site/#', profile: 'json' }],
  });
  try {
    const start = Date.now();
    let before = 0;
    for (let second = 0; second < warmUp + SECONDS; second++) {
      if (second === warmUp) before = cpuMilliseconds(gateway.child);
      const time = new Date(start + second * 1000).toISOString();
      const sample = (at: number): object => ({
        point: `hop-${at}`,
        time,
        blocks: 8000,
        errored: at % 50 ? 0 : 3,
        defect: false,
      });
      const message = (at: number): object =>
        inMessage === 1
          ? sample(at)
          : Array.from({ length: inMessage }, (_, n) => sample(at * inMessage + n));
      await Promise.all(
        Array.from({ length: points / inMessage }, (_, at) =>
          broker.publish('site/pm', message(at)),
        ),
      );
      await delay(start + (second + 1) * 1000 - Date.now());
    }
    const used = cpuMilliseconds(gateway.child) - before;
    const { pm } = (await gateway.status()) as unknown as { pm: { samples: { counted: number } } };
    if (pm.samples.counted !== points * (warmUp + SECONDS))
      throw new Error(`only ${pm.samples.counted} samples were counted`);
    return used / SECONDS / 10;
  } finally {
    await Promise.all([gateway.child.stop(), broker.stop('SIGKILL')]);
  }
}

/** Megabytes in a day, from two hours on an injected clock. */
async function written(dir: string, points: number): Promise<number> {
  const clock = new ManualClock();
  const driver = join(dir, 'played.mjs');
  writeFileSync(
    driver,
    'export const createDriver = (_, context) => ({ start: () => void (globalThis.played = context), async stop() {} });',
  );
  const sources = [{ name: 'radio', type: 'external', driver }];
  const gateway = await startGateway(
    parseConfig({ site: 'bench', state: join(dir, `state-${points}`), sources }),
    { clock },
  );
  const { samples } = (globalThis as unknown as { played: DriverContext }).played;
  const names = Array.from({ length: points }, (_, at) => `hop-${at}`);
  let before = 0;
  for (let second = 0; second <= 7201; second++) {
    // By then the state folder's reserve, which is written once, is there.
    if (second === 10) before = bytesWritten();
    const time = clock.now();
    samples(
      names.map((point) => ({
        kind: 'second',
        point,
        end: 'near',
        time,
        blocks: 8000,
        errored: 0,
        defect: false,
      })),
    );
    await clock.advance(1000);
  }
  const bytes = bytesWritten() - before;
  await gateway.stop();
  return (bytes * 12) / 1e6;
}

export const run: Suite = async ({ dir, rounds }): Promise<Row[]> => {
  const [arrays, single, tenfold]: [number[], number[], number[]] = [[], [], []];
  const settled: number[] = [];
  for (let round = 0; round < rounds; round++) {
    arrays.push(await load(dir, POINTS, 100));
    single.push(await load(dir, POINTS, 1));
    settled.push(await load(dir, POINTS, 1, LONG_WARM_UP));
    tenfold.push(await load(dir, 10 * POINTS, 100));
  }
  const unit = '% of a core';
  const budget = { unit, peerName: 'the budget', peer: [5], target: { atMost: 1 } };
  return [
    { work: '1,000 points at a sample a second, 100 in a message', ours: arrays, ...budget },
    {
      work: '1,000 points at a sample a second, one in a message',
      ours: single,
      ...budget,
      note: `${WARM_UP} s after the start`,
    },
    { work: 'The same', ours: settled, ...budget, note: `${LONG_WARM_UP} s after the start` },
    {
      work: '10,000 points, 100 samples in a message',
      unit,
      ours: tenfold,
      peerName: '1,000 points',
      peer: arrays,
      target: { atMost: 10 },
    },
    {
      work: 'Written in a day for 1,000 points',
      unit: 'MB',
      ours: [await written(dir, POINTS)],
      peerName: 'one point',
      peer: [await written(dir, 1)],
    },
  ];
};
