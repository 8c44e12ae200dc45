/** Resident memory with 16 BMCs, a serial and an MQTT source, without and with a backlog. */
import { setTimeout as delay } from 'node:timers/promises';
import { startIpmiSim } from '../../test/support/ipmi-sim.ts';
import { Mosquitto } from '../../test/support/mosquitto.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import type { Row, Suite } from '../harness.ts';
import { type BenchGateway, benchGateway, COMMUNITIES } from '../site.ts';
import { residentMegabytes } from '../usage.ts';

const BMCS = 16;
const BACKLOG = Number(process.env.BENCH_BACKLOG ?? 1_000_000);
const IN_MESSAGE = 100;
const RESOURCES = 100;
const SETTLE = 30_000;
const LOOKS = 5;
const STATUS = 'STATUS TEMP=41 BATT=53.4 VSWR=1.2\r\n';

/** Figures from several moments, once every BMC has been polled a number of times. */
async function settled(child: Child): Promise<number[]> {
  await delay(SETTLE);
  const figures: number[] = [];
  for (let look = 0; look < LOOKS; look++) {
    await delay(2000);
    figures.push(residentMegabytes(child));
  }
  return figures;
}

async function fill(broker: Mosquitto, gateway: BenchGateway): Promise<void> {
  for (let sent = 0; sent < BACKLOG; sent += IN_MESSAGE) {
    const severity = (sent / RESOURCES) % 2 === 0 ? 'major' : 'cleared';
    const changes = Array.from({ length: IN_MESSAGE }, (_, at) => ({
      resource: `radio/${at}`,
      type: 'los',
      severity,
      text: 'Loss of signal',
    }));
    await broker.publish('site/radio', changes);
  }
  while (((await gateway.status()).managers[0]?.backlog ?? 0) < BACKLOG) await delay(2000);
}

export const run: Suite = async ({ dir }): Promise<Row[]> => {
  const bmcs = await Promise.all(Array.from({ length: BMCS }, () => startIpmiSim('dell_r730')));
  const broker = await Mosquitto.start(dir);
  const line = new Child('socat', ['-d', '-d', 'pty,raw,echo=0', 'stdio']);
  const talking = setInterval(() => line.process.stdin?.write(STATUS), 1000);
  const bare = new Child(process.execPath, ['-e', 'setInterval(() => {}, 1000)']);
  const [, port] = await line.printed(/PTY is (\S+)/);
  const configFor = async (servers: number): Promise<object> => ({
    sources: [
      ...Array.from({ length: servers }, (_, at) => ({
        name: `server${at}`,
        type: 'ipmi',
        ...bmcs[at % BMCS]?.options,
      })),
      { name: 'console', type: 'serial', path: port, profile: 'gsm-console' },
      { name: 'plant', type: 'mqtt', url: broker.url, topic: 'site/#', profile: 'json' },
    ],
    snmp: { listen: '127.0.0.1:0', community: 'read-secret' },
    managers: [{ name: 'noc', address: `127.0.0.1:${await freePort()}`, ...COMMUNITIES }],
  });
  const config = await configFor(BMCS);
  let gateway = await benchGateway(dir, config);
  try {
    await until(async () =>
      (await gateway.status()).sources.slice(0, BMCS).every(({ sensors }) => sensors > 0),
    );
    const quiet = await settled(gateway.child);
    await fill(broker, gateway);
    const filled = await settled(gateway.child);
    await gateway.child.stop('SIGTERM');
    gateway = await benchGateway(dir, config, gateway.home);
    const restarted = await settled(gateway.child);
    await gateway.child.stop('SIGTERM');
    gateway = await benchGateway(dir, await configFor(10 * BMCS));
    const tenfold = await settled(gateway.child);
    const backlog = `a backlog of ${BACKLOG.toLocaleString('en')}`;
    const beside = { unit: 'MB', peerName: 'no backlog', peer: quiet, target: { atMost: 1.1 } };
    const work = `Memory with ${BMCS} BMCs, a serial and an MQTT source`;
    return [
      { work, unit: 'MB', ours: quiet, peerName: 'bare Node.js', peer: [residentMegabytes(bare)] },
      {
        work: 'The same',
        unit: 'MB',
        ours: quiet,
        peerName: 'the budget',
        peer: [100],
        target: { atMost: 1 },
      },
      { work: `The same, after taking in ${backlog} at full speed`, ours: filled, ...beside },
      { work: `The same, started with ${backlog}`, ours: restarted, ...beside },
      {
        work: `The same with ${10 * BMCS} BMCs`,
        unit: 'MB',
        ours: tenfold,
        peerName: `${BMCS} BMCs`,
        peer: quiet,
        target: { atMost: 10 },
      },
    ];
  } finally {
    clearInterval(talking);
    await Promise.all([
      gateway.child.stop(),
      line.stop(),
      bare.stop(),
      broker.stop('SIGKILL'),
      ...bmcs.map((bmc) => bmc.stop()),
    ]);
  }
};
