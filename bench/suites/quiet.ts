/** What a quiet site writes and sends in a day, from a run with its timers a hundred times faster. */
import { setTimeout as delay } from 'node:timers/promises';
import { LossyLink } from '../../src/demo/lossy-link.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { startIpmiSim } from '../../test/support/ipmi-sim.ts';
import { Mosquitto } from '../../test/support/mosquitto.ts';
import { until } from '../../test/support/process.ts';
import type { Row, Suite } from '../harness.ts';
import { benchGateway, benchManager, COMMUNITIES } from '../site.ts';
import { bytesWritten } from '../usage.ts';

const SPEED = 100;
/** A new site stores its inventory in its first seconds, which is no daily cost. */
const SETTLE = 10_000;
const WATCH = 36_000;
const CHANGES = 200;
const UDP_AND_IP = 28;

export const run: Suite = async ({ dir }): Promise<Row[]> => {
  const [bmc, broker, manager] = [
    await startIpmiSim('dell_r730'),
    await Mosquitto.start(dir),
    await benchManager(dir),
  ];
  let uplink = 0;
  const link = await LossyLink.start({
    target: { host: '127.0.0.1', port: manager.port },
    onPacket({ data }): void {
      uplink += data.length + UDP_AND_IP;
    },
  });
  const gateway = await benchGateway(dir, {
    sources: [
      {
        name: 'server1',
        type: 'ipmi',
        ...bmc.options,
        poll: `${10_000 / SPEED}ms`,
        selPoll: `${2000 / SPEED}ms`,
      },
      { name: 'plant', type: 'mqtt', url: broker.url, topic: 'site/#', profile: 'json' },
    ],
    managers: [
      {
        name: 'noc',
        address: formatEndpoint(link.address),
        heartbeat: `${60_000 / SPEED}ms`,
        ...COMMUNITIES,
      },
    ],
  });
  const usedBy = async (work: () => Promise<unknown>): Promise<[flash: number, uplink: number]> => {
    const before = [bytesWritten(gateway.child), uplink] as const;
    await work();
    return [bytesWritten(gateway.child) - before[0], uplink - before[1]];
  };
  try {
    await until(async () => (await gateway.status()).sources[0]?.alarms);
    await delay(SETTLE);
    const perDay = 86_400_000 / (WATCH * SPEED) / 1000;
    const quiet = await usedBy(() => delay(WATCH));
    const busy = await usedBy(async () => {
      for (let at = 0; at < CHANGES; at++) {
        await broker.publish('site/radio', {
          resource: 'radio/1',
          type: 'los',
          severity: at % 2 ? 'cleared' : 'major',
          text: 'Loss of signal',
        });
        await delay(10);
      }
    });
    return (['Written to flash', 'Sent and received on the uplink'] as const).map((what, at) => ({
      work: `${what} by a quiet site in a day`,
      unit: 'kB',
      ours: [(quiet[at] as number) * perDay],
      peerName: 'one change of an alarm',
      peer: [(busy[at] as number) / CHANGES / 1000],
    }));
  } finally {
    await Promise.all([
      gateway.child.stop(),
      manager.child.stop(),
      link.close(),
      broker.stop('SIGKILL'),
      bmc.stop(),
    ]);
  }
};
