import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import mqtt from 'mqtt';
import packets from 'mqtt-packet';
import { expect, onTestFinished, test } from 'vitest';
import { interop } from '../support/interop.ts';
import { Mosquitto } from '../support/mosquitto.ts';
import { until } from '../support/process.ts';
import { makeDriver, startDriver, writeProfile } from '../support/radio.ts';
import { tempDir } from '../support/scope.ts';

async function startBroker(lines: string[] = []) {
  const broker = await Mosquitto.start(tempDir(), lines);
  onTestFinished(() => broker.stop('SIGKILL'));
  return { broker, source: { type: 'mqtt', url: broker.url, topic: 'site/#' } };
}

const troubles = async (source: Record<string, unknown>, running?: object) =>
  (await (await makeDriver(source)).diagnose!(running as never)).flatMap(({ level, text }) =>
    level === 'ok' ? [] : `${level}: ${text}`,
  );
const UP = { state: 'up', counters: {} };
const alarm = { resource: 'r', type: 'a', severity: 'major' };

interop('a broker that can lose messages', { programs: { mosquitto: 'mosquitto' } }, () => {
  test.each(['5', '3.1.1'])(
    'QoS 0 is a finding, and an alarm while it lasts (MQTT %s)',
    async (version) => {
      const { broker, source } = await startBroker(['max_qos 0']);
      expect(await troubles({ ...source, version })).toEqual([
        expect.stringMatching(/^warning: it grants only QoS 0 for site\/#/),
      ]);
      const profile = writeProfile('protocol: mqtt\nmessages: [{ list: whole }]\n');
      const first = await startDriver({ ...source, version, profile });
      await first.becomes('source1|broker-qos|');
      await broker.publish('site/list', 'empty', { qos: 0 });
      await until(
        () => first.seen.observations.some(({ kind }) => kind === 'snapshot'),
        'the list',
      );
      expect(first.active()).toEqual(['source1|broker-qos|']);
      await first.driver.stop();
      const mended = await startBroker();
      await (await startDriver({ ...mended.source, version }, first.recording)).becomes();
    },
  );

  test('a lost session is one event, and a kept one none', async () => {
    const { broker, source } = await startBroker();
    const running = await startDriver(source);
    const restart = async (signal: NodeJS.Signals) => {
      await running.link(true);
      await broker.stop(signal);
      await running.link(false);
      await broker.restart();
      await running.link(true);
    };
    await restart('SIGKILL');
    expect(running.history()).toEqual(['event broker-session-lost']);
    await restart('SIGTERM');
    expect(running.history()).toEqual(['event broker-session-lost']);
    expect(await troubles(source, { ...UP, counters: running.seen.counters })).toEqual([
      expect.stringMatching(/^warning: it has lost the gateway's session 1 time/),
    ]);
  });

  test("doctor tries the source's own clientId, and takes nothing from its session", async () => {
    const { broker, source } = await startBroker(['clientid_prefixes site-']);
    expect(await troubles({ ...source, clientId: 'other' })).toEqual([
      expect.stringMatching(/^failed: .*clientId/),
    ]);
    const own = { ...source, clientId: 'site-1' };
    expect(await troubles(own)).toEqual([]);
    const first = await startDriver(own);
    await first.link(true);
    expect(await troubles(own, UP)).toEqual([]);
    expect(first.seen.counters.failures).toBeUndefined();
    await first.driver.stop();
    const equipment = await mqtt.connectAsync(broker.url, { clientId: 'site-plant' });
    await equipment.publishAsync('site/a', JSON.stringify(alarm), { qos: 1 });
    await equipment.endAsync();
    expect(await troubles(own)).toEqual([]);
    const second = await startDriver(own, first.recording);
    await second.becomes('r|a|');
    expect(second.history()).toEqual(['raise a']);
  });
});

test('a capped expiry is a finding and a warning, and doctor leaves no session behind', async () => {
  const cleanStarts: boolean[] = [];
  const server = createServer((socket) => {
    const parser = packets.parser({ protocolVersion: 5 });
    const send = (packet: object) =>
      socket.write(packets.generate(packet as never, { protocolVersion: 5 }));
    socket.on('error', () => {}).on('data', (chunk) => parser.parse(chunk));
    parser.on('packet', (packet) => {
      if (packet.cmd === 'subscribe')
        send({ cmd: 'suback', messageId: packet.messageId, granted: [1] });
      if (packet.cmd !== 'connect') return;
      cleanStarts.push(packet.clean === true);
      send({ cmd: 'connack', reasonCode: 0, properties: { sessionExpiryInterval: 3600 } });
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const source = { type: 'mqtt', url, topic: 'site/#' };
  const said = expect.stringMatching(/keeps a session for only 1 ?h/);
  expect(await troubles(source)).toEqual([said]);
  expect(cleanStarts).toEqual([false, true]);
  const running = await startDriver(source);
  await until(() => running.seen.logged.length > 0, 'a warning');
  expect(running.seen.logged).toEqual([said]);
});
