import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseConfig } from '../../src/gateway/config.ts';
import { startGateway } from '../../src/gateway/gateway.ts';
import type { Raise } from '../../src/model/observation.ts';
import { buildOss, Oss } from '../../test/support/corba.ts';
import { Child, freePort } from '../../test/support/process.ts';
import { alternate, type Row, type Suite } from '../harness.ts';

const ALARMS = 10_000;
const BATCH = 500;

function raise(n: number): Raise {
  return {
    kind: 'raise',
    resource: `radio/${n % 100}/link/${n}`,
    type: 'los',
    severity: n % 7 === 0 ? 'critical' : 'major',
    probableCause: 'lossOfSignal',
    text: `Loss of signal on link ${n} towards the hub`,
  };
}

/** Runs the built gateway on a list of `count` alarms. */
async function gatewayWith(dir: string, count: number): Promise<{ child: Child; state: string }> {
  const file = join(dir, `${count}.yaml`);
  const state = join(dir, `state-${count}`);
  const config = { site: 'hilltop-7', state, corba: { listen: `127.0.0.1:${await freePort()}` } };
  writeFileSync(file, JSON.stringify(config));
  const filler = await startGateway(parseConfig(config));
  const raises = Array.from({ length: count }, (_, n) => raise(n));
  await filler.core.journal.commit((tx) => filler.core.alarms.observe(tx, 'plant', raises));
  await filler.stop();
  const child = new Child('trapline', ['run', '--config', file]);
  await child.printed(/ is running/);
  return { child, state };
}

async function synchronise(client: Oss, expected: number): Promise<number> {
  const { count, ms } = await client.call<{ count: number; ms: number }>('time-list', BATCH);
  if (count !== expected) throw new Error(`the list had ${count} alarms, not ${expected}`);
  return ms;
}

export const run: Suite = async ({ rounds, dir }): Promise<Row[]> => {
  const program = await buildOss(join(dir, 'oss'), '-O2');
  const start = (): Promise<Oss> => Oss.start(program);
  const [ofGateway, ofPeer, peer] = await Promise.all([start(), start(), start()]);
  const gateway = await gatewayWith(dir, ALARMS);
  await ofGateway.connect(gateway.state);
  const first = await synchronise(ofGateway, ALARMS);
  await peer.connect(gateway.state);
  await ofPeer.call('connect', await peer.call<string>('mirror'));
  const peerFirst = await synchronise(ofPeer, ALARMS);
  const figures = await alternate(
    rounds,
    () => synchronise(ofGateway, ALARMS),
    () => synchronise(ofPeer, ALARMS),
  );

  const large = await gatewayWith(dir, ALARMS * 10);
  await ofPeer.connect(large.state);
  const scaling = await alternate(
    rounds,
    () => synchronise(ofPeer, ALARMS * 10),
    () => synchronise(ofGateway, ALARMS),
  );
  await Promise.all(
    [ofGateway, ofPeer, peer, gateway.child, large.child].map((each) => each.stop()),
  );

  const work = 'CORBA synchronisation of 10,000 alarms';
  const beside = { unit: 'ms', peerName: 'omniORB server', target: { atMost: 1.5 } };
  return [
    { work, ...beside, ...figures },
    { work, ...beside, note: 'the first after a start', ours: [first], peer: [peerFirst] },
    {
      work: 'CORBA synchronisation of 100,000 alarms',
      unit: 'ms',
      peerName: '10,000 alarms',
      target: { atMost: 12 },
      ...scaling,
    },
  ];
};
