import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import mqtt from 'mqtt';
import sparkplug from 'sparkplug-payload';
import { describe, expect, onTestFinished, test } from 'vitest';
import { interop } from '../support/interop.ts';
import { Mosquitto } from '../support/mosquitto.ts';
import { freePort, run, until } from '../support/process.ts';
import { makeDriver, startDriver, writeProfile } from '../support/radio.ts';
import { runGateway, tempDir } from '../support/scope.ts';

async function startBroker(lines: string[] = []) {
  const broker = await Mosquitto.start(tempDir(), lines);
  onTestFinished(() => broker.stop('SIGKILL'));
  return broker;
}

/** Plays equipment: records what is published to `filter`. */
async function listen(broker: Mosquitto, filter: string) {
  const client = await mqtt.connectAsync(broker.url, { reconnectPeriod: 0 });
  onTestFinished(() => client.endAsync(true));
  const heard: [string, Buffer][] = [];
  client.on('message', (topic, payload) => heard.push([topic, payload]));
  await client.subscribeAsync(filter);
  return heard;
}

const alarm = (type: string, severity = 'major') => ({ resource: 'r', type, severity, text: 't' });
const event = (type: string) => ({ ...alarm(type), event: true });

interop('MQTT against mosquitto', { programs: { mosquitto: 'mosquitto' } }, () => {
  test.each([
    ['stays if one connection is dropped', (count: number) => count <= 1, 5],
    ['stays if two are dropped, as while a broker restarts', (count: number) => count <= 2, 5],
    ['moves if that version is refused for good', (_: number, level: number) => level === 5, 4],
  ])("behind a proxy, a session's version %s", async (_, drops, version) => {
    const broker = await startBroker();
    const source = { type: 'mqtt', topic: 'site/#' };
    const first = await startDriver({ ...source, url: broker.url });
    await first.link(true);
    await first.driver.stop();
    let count = 0;
    const proxy = createServer((near) => {
      near.on('error', () => {});
      near.once('data', (hello: Buffer) => {
        if (drops(++count, hello[hello.indexOf('MQTT') + 4] as number)) return void near.destroy();
        const far = connect(broker.port, '127.0.0.1').on('error', () => near.destroy());
        far.write(hello);
        near.pipe(far).pipe(near);
      });
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void proxy.close());
    first.seen.linkUp = undefined;
    const url = `mqtt://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
    await (await startDriver({ ...source, url }, first.recording)).link(true);
    expect(first.recording.context.position('subscribed')).toMatchObject({ version });
  });

  describe.each(['5', '3.1.1'])('version %s', (version) => {
    async function setUp() {
      const broker = await startBroker();
      const source = { type: 'mqtt', url: broker.url, topic: 'site/#', version };
      const first = await startDriver(source);
      await first.link(true);
      let marks = 0;
      return {
        broker,
        first,
        async restart() {
          first.seen.linkUp = undefined;
          const next = await startDriver(source, first.recording);
          await next.link(true);
          return next;
        },
        /** Waits until all that was published is handled, and gives what it caused. */
        async settled() {
          const mark = `mark${++marks}`;
          await broker.publish('site/mark', event(mark));
          await until(() => first.history().includes(`event ${mark}`));
          return first.history().filter((each) => !each.includes('mark'));
        },
      };
    }

    test('what was committed but not acknowledged is not applied again', async () => {
      const { broker, first, restart, settled } = await setUp();
      let release = () => {};
      first.seen.disk = new Promise((resolve) => {
        release = resolve;
      });
      const burst = [alarm('a'), alarm('a', 'cleared'), alarm('a'), event('e'), event('e')];
      for (const message of burst) await broker.publish('site/x', message);
      await until(() => first.seen.counters.messages === burst.length);
      await broker.restart();
      await until(() => first.seen.counters.repeats === burst.length);
      await first.driver.stop();
      release();
      await until(() => first.history().length >= burst.length);
      await restart();
      await broker.publish('site/x', event('e'));
      expect(await settled()).toEqual([
        'raise a',
        'clear a',
        'raise a',
        'event e',
        'event e',
        'event e',
      ]);
      expect(first.seen.counters.repeats).toBe(2 * burst.length);
    });

    test('what never reached the journal comes again and is applied', async () => {
      const { broker, first, restart, settled } = await setUp();
      await settled();
      first.seen.disk = new Promise(() => {});
      await broker.publish('site/x', event('e'));
      await until(() => first.seen.counters.messages === 2);
      await first.driver.stop();
      first.seen.disk = Promise.resolve();
      await restart();
      expect(await settled()).toEqual(['event e']);
    });

    test('a retained message counts once, and a genuine repeat counts again', async () => {
      const { broker, first, restart, settled } = await setUp();
      await broker.publish('site/a', alarm('a'), { retain: true });
      await broker.publish('site/a', alarm('a', 'cleared'));
      await broker.publish('site/e', event('e'), { retain: true });
      await broker.publish('site/e', event('e'), { retain: true });
      await broker.publish('site/v', { reading: 'volts', value: 48 }, { retain: true });
      await settled();
      await first.driver.stop();
      first.seen.readings.clear();
      await broker.publish('site/b', event('queued'), { retain: true });
      await broker.publish('site/c', event('unqueued'), { retain: true, qos: 0 });
      await broker.publish('other', '');
      await restart();
      expect((await settled()).sort()).toEqual([
        'clear a',
        'event e',
        'event e',
        'event queued',
        'event unqueued',
        'raise a',
      ]);
      expect(first.value('volts')).toBe(48);
      await broker.publish('site/a', alarm('a'), { retain: true });
      await first.becomes('r|a|');
    });

    test('bad payloads are counted and stop nothing', async () => {
      const { broker, first, settled } = await setUp();
      const latin1 = Buffer.from(JSON.stringify({ ...alarm('latin'), text: 'Tür' }), 'latin1');
      const huge = Buffer.alloc(3_000_000, 'x');
      for (const bad of [huge, '['.repeat(100_000), '{"a":', 'noise', latin1, alarm('x', 'dire')]) {
        await broker.publish('site/x', bad);
      }
      expect(await settled()).toEqual(['raise latin']);
      expect(first.seen.counters).toMatchObject({
        oversized: 2,
        malformed: 2,
        unmatched: 1,
      });
      expect(first.seen.active.get('r|latin|')?.text).toBe('Tür');
      expect(first.seen.counters.failures).toBeUndefined();
    });
  });

  test('messages published while the gateway is killed arrive once and in order', async () => {
    const broker = await startBroker();
    const config = join(tempDir(), 'trapline.yaml');
    writeFileSync(
      config,
      `site: s\nstate: state\nsources:\n  - { name: plant, type: mqtt, url: "${broker.url}", topic: "site/#", profile: json }\n`,
    );
    const ask = async (...args: string[]) =>
      JSON.parse((await run('trapline', [...args, '--json', '--config', config])).stdout);
    let gateway = await runGateway(config);
    await until(async () => (await ask('status')).sources[0].state === 'up');
    const types = Array.from({ length: 600 }, (_, at) => `e${at}`);
    for (const [at, type] of types.entries()) {
      await broker.publish('site/x', event(type));
      if (at === 150 || at === 400) await gateway.stop('SIGKILL');
      if (at === 200) await broker.restart();
      if (at === 300 || at === 500) gateway = await runGateway(config);
    }
    const logged = async () =>
      ((await ask('log', '--limit', '2000')) as { type?: string }[])
        .map(({ type }) => type)
        .filter((type) => /^e\d+$/.test(type ?? ''));
    await until(async () => (await logged()).includes('e599'));
    expect(await logged()).toEqual(types);
  });

  test.each([
    ['5', '3.1.1'],
    ['3.1.1', '5'],
  ])('a session goes on from MQTT %s to %s, and to other topics', async (before, after) => {
    const broker = await startBroker();
    const settings = { type: 'mqtt', url: broker.url };
    const first = await startDriver({ ...settings, topic: ['a', 'old'], version: before });
    await until(() => first.seen.positions.has('subscribed'));
    const restart = async (running: typeof first) => {
      await running.driver.stop();
      first.seen.linkUp = undefined;
      const next = await startDriver({ ...settings, topic: 'a', version: after }, first.recording);
      await next.link(true);
      return next;
    };
    const second = await restart(first);
    await broker.publish('old', event('unwanted'));
    await broker.publish('a', event('e'), { retain: true });
    await broker.publish('a', event('e'), { retain: true });
    await until(() => first.history().length >= 2);
    await restart(second);
    await broker.publish('a', event('last'));
    await until(() => first.history().includes('event last'));
    expect(first.history()).toEqual(['event e', 'event e', 'event last']);
  });

  test('a broker that goes is a lost link, and clears nothing', async () => {
    const broker = await startBroker();
    const source = await startDriver({ type: 'mqtt', url: broker.url, topic: 'site/#' });
    await source.link(true);
    await broker.publish('site/x', alarm('a'));
    await source.becomes('r|a|');
    await broker.stop();
    await source.link(false);
    await broker.restart();
    await source.link(true);
    expect(source.active()).toEqual(['r|a|']);
  });

  test('teltonika asks for values, and its own requests are no sign of life', async () => {
    const broker = await startBroker();
    const asked = await listen(broker, 'router/get');
    const source = await startDriver({
      type: 'mqtt',
      url: broker.url,
      profile: 'teltonika',
      poll: '50ms',
      silence: '400ms',
    });
    await until(() => asked.some(([, name]) => String(name) === 'temperature'));
    await source.link(false);
    await broker.publish('router/110/temperature', '385');
    await until(() => source.value('110/temperature') === 38.5);
    await until(
      () => source.seen.observations.filter((each) => each.kind === 'link' && each.up).length === 2,
    );
  });

  test.each([
    ['the Serial topic', {}],
    ["the source's topic", { topic: 'N/abc/#' }],
    ['a variable', { variables: { portal: 'abc' } }],
  ])('victron learns the portal from %s and keeps it alive', async (from, settings) => {
    const broker = await startBroker();
    const asked = await listen(broker, 'R/#');
    if (from.includes('Serial'))
      await broker.publish('N/abc/system/0/Serial', { value: 'abc' }, { retain: true });
    const source = await startDriver({
      type: 'mqtt',
      url: broker.url,
      profile: 'victron',
      poll: '50ms',
      ...settings,
    });
    await until(() => asked.length >= 3);
    expect(new Set(asked.map(([topic]) => topic))).toEqual(new Set(['R/abc/keepalive']));
    await broker.publish('N/abc/vebus/276/Alarms/GridLost', { value: 2 });
    await broker.publish('N/abc/vebus/276/Alarms/GridLost', '');
    await source.becomes('abc/vebus/276|mains|GridLost', 'abc/vebus/276|device-gone|');
  });

  test("sparkplug follows Eclipse's payloads, and asks for a rebirth after a gap", async () => {
    const codec = sparkplug.get('spBv1.0')!;
    const broker = await startBroker();
    const commands = await listen(broker, 'spBv1.0/+/NCMD/+');
    const source = await startDriver({ type: 'mqtt', url: broker.url, profile: 'sparkplug' });
    await source.link(true);
    const send = (verb: string, seq: number, metrics: object[]) =>
      broker.publish(
        `spBv1.0/g/${verb}/n`,
        Buffer.from(codec.encodePayload({ seq, metrics } as never)),
        { qos: 0 },
      );
    await send('NBIRTH', 0, [{ name: 'Alarms/Door', alias: 1, type: 'Boolean', value: false }]);
    await send('NDATA', 2, [{ alias: 1, type: 'Boolean', value: true }]);
    await source.becomes('g/n|Door|');
    const [topic, payload] = await until(() => commands[0]);
    expect(topic).toBe('spBv1.0/g/NCMD/n');
    expect(codec.decodePayload(payload).metrics).toMatchObject([
      { name: 'Node Control/Rebirth', type: 'Boolean', value: true },
    ]);
  });

  test("a user's protobuf message", async () => {
    const dir = tempDir();
    writeProfile(
      'syntax = "proto3"; package p; enum Level { OK = 0; BAD = 1; } message M { string unit_id = 1; Level level = 2; }',
      dir,
      'm.proto',
    );
    const profile = writeProfile(
      `protocol: mqtt\nprotobuf: { file: m.proto, message: p.M }\nmaps: { s: { OK: cleared, BAD: major } }\nmessages:\n  - raise: { type: fault, resource: $unit_id, severity: "\${level:s}" }\n`,
      dir,
    );
    const broker = await startBroker();
    const source = await startDriver({ type: 'mqtt', url: broker.url, topic: 'p', profile });
    await source.link(true);
    await broker.publish('p', Buffer.from('0a0175' + '1001', 'hex'));
    await source.becomes('u|fault|');
    await broker.publish('p', Buffer.from('0aff', 'hex'));
    await broker.publish('p', Buffer.from('0a0175', 'hex'));
    await source.becomes();
    expect(source.seen.counters.malformed).toBe(1);
  });
});

interop(
  'MQTT over TLS',
  { programs: { mosquitto: 'mosquitto', mosquitto_passwd: 'mosquitto', openssl: 'openssl' } },
  () => {
    test('takes a client certificate and a password, and says which was wrong', async () => {
      const dir = tempDir();
      const [cert, key, passwords] = ['cert.pem', 'key.pem', 'passwords'].map((name) =>
        join(dir, name),
      ) as [string, string, string];
      const request =
        'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
      await run('openssl', [...request.split(' '), '-keyout', key, '-out', cert]);
      await run('mosquitto_passwd', ['-c', '-b', passwords, 'noc', '0123']);
      const port = await freePort();
      await startBroker([
        `password_file ${passwords}`,
        `listener ${port} 127.0.0.1`,
        `cafile ${cert}`,
        `certfile ${cert}`,
        `keyfile ${key}`,
        'require_certificate true',
      ]);
      const good = {
        type: 'mqtt',
        url: `mqtts://127.0.0.1:${port}`,
        topic: '#',
        ca: cert,
        cert,
        key,
        user: 'noc',
        password: '0123',
      };
      await (await startDriver(good)).link(true);
      const findings = async (change: object) =>
        (await makeDriver({ ...good, ...change })).diagnose!();
      expect((await findings({})).map(({ level }) => level)).toEqual(['ok', 'ok']);
      expect(await findings({ password: 'hunter2' })).toMatchObject([
        {
          level: 'failed',
          text: expect.stringMatching(/refused the login; check sources\[0\].user and password$/),
        },
      ]);
      expect(await findings({ ca: undefined })).toMatchObject([
        { level: 'failed', text: expect.stringContaining('TLS handshake') },
      ]);
    });
  },
);
