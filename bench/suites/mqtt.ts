/** MQTT intake, committed before it is acknowledged, beside mosquitto_sub on the same broker. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { Client } from '../../src/cli/client.ts';
import { Mosquitto } from '../../test/support/mosquitto.ts';
import { Child, run as runProgram, until } from '../../test/support/process.ts';
import { alternate, type Row, type Suite, timed } from '../harness.ts';

const MESSAGES = 50_000;
const RESOURCES = 1000;
const TOPIC = 'site/radio';
const FIRST_SECOND = Date.now() - 120_000;

/** Every message changes an alarm: the resources are all raised, then all cleared, and so on. */
function alarmMessage(at: number): object {
  const severity = Math.floor(at / RESOURCES) % 2 === 0 ? 'major' : 'cleared';
  return { resource: `radio/${at % RESOURCES}`, type: 'los', severity, text: 'Loss of signal' };
}

function sampleMessage(at: number): object {
  const time = new Date(FIRST_SECOND + Math.floor(at / RESOURCES) * 1000).toISOString();
  return { point: `hop-${at % RESOURCES}`, time, blocks: 8000, errored: 0, defect: false };
}

/** Fills the broker's queue while the subscriber is stopped, so that no publisher sets the pace. */
async function fill(broker: Mosquitto, subscriber: Child, input: string): Promise<void> {
  subscriber.process.kill('SIGSTOP');
  await runProgram('mosquitto_pub', ['-p', `${broker.port}`, '-q', '1', '-t', TOPIC, '-l'], {
    input,
  });
}

async function withBroker(
  dir: string,
  measure: (broker: Mosquitto) => Promise<number>,
): Promise<number> {
  const broker = await Mosquitto.start(dir, ['log_type subscribe', 'log_type information']);
  try {
    return (MESSAGES / (await measure(broker))) * 1000;
  } finally {
    await broker.stop('SIGKILL');
  }
}

async function gatewayTime(
  dir: string,
  broker: Mosquitto,
  version: string,
  input: string,
): Promise<number> {
  const home = mkdtempSync(join(dir, 'gateway-'));
  const source = { name: 'radio', type: 'mqtt', url: broker.url, topic: TOPIC, version };
  writeFileSync(
    join(home, 'trapline.yaml'),
    JSON.stringify({ site: 'bench', state: 'state', sources: [source] }),
  );
  const gateway = new Child('trapline', ['run'], { cwd: home, stdio: 'ignore' });
  const client = new Client(join(home, 'state'));
  try {
    await until(
      async () =>
        (await client.get<{ sources: { state: string }[] }>('/status')).sources[0]?.state === 'up',
    );
    await fill(broker, gateway, input);
    return await timed(async () => {
      gateway.process.kill('SIGCONT');
      while ((await client.get<unknown[]>('/alarms', { type: 'last' })).length === 0)
        await delay(20);
    });
  } finally {
    await gateway.stop();
  }
}

async function peerTime(broker: Mosquitto, input: string): Promise<number> {
  const flags = ['-p', `${broker.port}`, '-q', '1', '-t', TOPIC, '-C', `${MESSAGES}`];
  const peer = new Child('mosquitto_sub', flags, { stdio: 'ignore' });
  await broker.printed(/ 1 site\/radio/);
  await fill(broker, peer, input);
  return timed(() => {
    peer.process.kill('SIGCONT');
    return peer.exited;
  });
}

export const run: Suite = async ({ rounds, dir }) => {
  const rows: Row[] = [];
  const cases = [
    ['each changes an alarm, MQTT 5', alarmMessage, '5'],
    ['each changes an alarm, MQTT 3.1.1', alarmMessage, '3.1.1'],
    ['performance samples, MQTT 5', sampleMessage, '5'],
  ] as const;
  for (const [note, message, version] of cases) {
    const last = { resource: 'bench', type: 'last', severity: 'minor' };
    const messages = [...Array.from({ length: MESSAGES - 1 }, (_, at) => message(at)), last];
    const input = messages.map((each) => `${JSON.stringify(each)}\n`).join('');
    const figures = await alternate(
      rounds,
      () => withBroker(dir, (broker) => gatewayTime(dir, broker, version, input)),
      () => withBroker(dir, (broker) => peerTime(broker, input)),
    );
    const work = `MQTT intake of ${MESSAGES.toLocaleString('en')} messages`;
    rows.push({
      work,
      note,
      unit: 'messages/s',
      peerName: 'mosquitto_sub -q 1',
      ...figures,
      target: { atLeast: 0.5 },
    });
  }
  return rows;
};
