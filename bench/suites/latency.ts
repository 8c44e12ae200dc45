/** From an MQTT message to the confirmation of its trap, beside a chain that only flushes. */
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { LossyLink } from '../../src/demo/lossy-link.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { Mosquitto } from '../../test/support/mosquitto.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import { alternate, percentile, type Row, type Suite } from '../harness.ts';
import { benchGateway, benchManager, COMMUNITIES } from '../site.ts';

const MESSAGES = 1000;
const PAUSE = 4;
const FLOOR = fileURLToPath(new URL('../floor.ts', import.meta.url));

/** Starts a sender that sends to `link`. */
type Sender = (broker: Mosquitto, link: LossyLink) => Promise<Child>;

/** The 99th percentile, with the confirmation seen on its way back through a relay. */
async function p99(
  dir: string,
  receiver: { child: Child; port: number },
  startSender: Sender,
): Promise<number> {
  const broker = await Mosquitto.start(dir);
  let confirmed = (): void => {};
  const link = await LossyLink.start({
    target: { host: '127.0.0.1', port: receiver.port },
    onPacket: ({ direction }): void => (direction === 'down' ? confirmed() : undefined),
  });
  const sender = await startSender(broker, link);
  try {
    await broker.publish('elsewhere', 'connect first');
    const times: number[] = [];
    for (let at = 0; at < MESSAGES; at++) {
      const message = {
        resource: 'radio/1',
        type: 'los',
        severity: at % 2 ? 'cleared' : 'major',
        text: 'Loss of signal',
      };
      const start = performance.now();
      const done = new Promise<number>((resolve) => {
        confirmed = (): void => resolve(performance.now());
      });
      await broker.publish('site/radio', message);
      times.push((await done) - start);
      await delay(PAUSE);
    }
    return percentile(times, 0.99);
  } finally {
    await Promise.all([sender.stop(), receiver.child.stop(), link.close(), broker.stop('SIGKILL')]);
  }
}

async function ours(dir: string): Promise<number> {
  return p99(dir, await benchManager(dir), async (broker, link) => {
    const { child, status } = await benchGateway(dir, {
      sources: [{ name: 'radio', type: 'mqtt', url: broker.url, topic: 'site/#', profile: 'json' }],
      managers: [
        { name: 'noc', address: formatEndpoint(link.address), heartbeat: 'off', ...COMMUNITIES },
      ],
    });
    await until(async () => (await status()).managers[0]?.backlog === 0);
    return child;
  });
}

async function floor(dir: string): Promise<number> {
  const start = async (role: string, ...args: (string | number)[]): Promise<Child> => {
    const child = new Child(process.execPath, [
      '--import',
      'tsx',
      FLOOR,
      role,
      ...args.map(String),
      join(dir, role),
    ]);
    await child.printed(/ready/);
    return child;
  };
  const port = await freePort();
  return p99(dir, { child: await start('manager', port), port }, (broker, link) =>
    start('gateway', broker.url, link.address.port),
  );
}

export const run: Suite = async ({ dir, rounds }): Promise<Row[]> => [
  {
    work: 'From an MQTT message to its confirmed trap, p99',
    unit: 'ms',
    peerName: 'one flush at each end and the round trips',
    ...(await alternate(
      rounds,
      () => ours(dir),
      () => floor(dir),
    )),
    target: { atMost: 3 },
  },
];
