import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect, type NodeConnectionOptions, nkeys } from '@nats-io/transport-node';
import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../../src/cli/client.ts';
import type { ManagerNotification, ManagerStatus } from '../../src/manager/index.ts';
import { testGateway } from '../support/core.ts';
import { COMMUNITIES, clear, event, raise, testManager } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { NatsNode, readKey, readStream, withNats } from '../support/nats.ts';
import { freePort, run, until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';

const SECRET = 'hunter2-secret';

async function started(nodes: NatsNode[]) {
  onTestFinished(async () => void (await Promise.all(nodes.map((node) => node.kill()))));
  await Promise.all(nodes.map((node) => node.start()));
  return nodes;
}

async function server(...lines: string[]) {
  const [node] = await started([await NatsNode.prepare(tempDir(), lines)]);
  return node!;
}

function siteFor(site: string, address: string, dir?: string) {
  const quick = { timeout: '100ms', probe: '200ms', reorders: true };
  return testGateway(
    { site, managers: [{ name: 'noc', address, ...COMMUNITIES, ...quick }] },
    { dir },
  );
}

const managerFor = (output: object, more: object = {}, dir?: string) =>
  testManager({ outputs: [{ name: 'bus', type: 'nats', ...output }], ...more }, { dir });

type Manager = Awaited<ReturnType<typeof testManager>>;
const outputOf = ({ manager }: Manager) => manager.status().outputs[0]!;
const publishedThrough = (noc: Manager, seq: number) =>
  until(
    () => outputOf(noc).cursor >= seq,
    () => JSON.stringify(outputOf(noc)),
  );
const soon = <T>(read: () => Promise<T>) => expect.poll(read, { timeout: 60_000 });
const resourcesAt = async (at: NodeConnectionOptions, key: string) =>
  (await withNats(at, (admin) => readKey(admin, key)))?.alarms.map(({ resource }) => resource);

interop(
  'NATS JetStream',
  { programs: { 'nats-server': 'nats-server', openssl: 'openssl' } },
  () => {
    test('a lone leaf node is not taken for a cluster, and a gateway publishes too', async () => {
      const hub = `127.0.0.1:${await freePort()}`;
      await server(`leafnodes { listen: ${hub} }`);
      const leaf = await server(`leafnodes { remotes: [{ url: "nats://${hub}" }] }`);
      const outputs = [{ name: 'bus', type: 'nats', servers: leaf.url }];
      const site = await testGateway({ outputs });
      await site.observe('radio', raise('port1'));
      await soon(() => resourcesAt({ servers: leaf.url }, 'test-site')).toEqual(['port1']);
      const { config } = await withNats({ servers: leaf.url }, (admin) =>
        admin.streams.info('TRAPLINE'),
      );
      expect(config.num_replicas).toBe(1);
    });

    test('two managers and three nodes: killing a manager and the leading node loses nothing and doubles nothing', async () => {
      const dir = tempDir();
      const nodes = await started(await NatsNode.prepareCluster(dir));
      const servers = nodes.map(({ url }) => url);
      const managers = await Promise.all(
        ['east', 'west'].map(async (name) => {
          const listen = `127.0.0.1:${await freePort()}`;
          const file = join(dir, `${name}.yaml`);
          const outputs = [{ name: 'bus', type: 'nats', servers, timeout: '1s' }];
          writeFileSync(
            file,
            JSON.stringify({ name, listen, state: name, ...COMMUNITIES, outputs }),
          );
          const launch = () => start('trapline', ['manager', '--quiet', '--config', file]);
          const client = new Client(join(dir, name));
          const output = async () => (await client.get<ManagerStatus>('/status')).outputs[0]!;
          return { name, listen, launch, child: launch(), client, output };
        }),
      );
      const sites = await Promise.all(
        [0, 1, 2, 3].map(async (n) => ({
          name: `site-${n}`,
          said: [] as string[],
          ...(await siteFor(`site-${n}`, managers[n % 2]!.listen)),
        })),
      );
      const burst = () =>
        Promise.all(
          sites.map(({ said, observe }) => {
            const texts = Array.from({ length: 200 }, (_, n) => `change ${said.length + n}`);
            const port = `port${said.length}`;
            said.push(...texts);
            return observe(
              'radio',
              raise(port),
              raise(`${port}b`),
              ...texts.map((text) => event(text)),
              clear(port),
            );
          }),
        );
      const settled = async () => {
        await until(() =>
          sites.every(({ core }) => core.journal.feed('manager:noc')!.backlog === 0),
        );
        for (const { output } of managers) await until(async () => (await output()).backlog === 0);
      };
      const info = () =>
        until(() => withNats({ servers }, (admin) => admin.streams.info('TRAPLINE')));
      /** Gives a burst, and resolves with some of it in the stream. */
      const midBurst = async (subject: string) => {
        const watcher = await connect({ servers });
        const passing = watcher.subscribe(subject, { max: 20 });
        await watcher.flush();
        await burst();
        for await (const _ of passing);
        await watcher.close();
      };

      await burst();
      await settled();
      const { cluster, config } = await info();
      expect(config.num_replicas).toBe(3);

      const [east] = managers;
      await midBurst('trapline.notifications.site-0');
      await east!.child.stop('SIGKILL');
      east!.child = east!.launch();
      await settled();

      const leader = nodes.find(({ name }) => name === cluster!.leader)!;
      await midBurst('trapline.notifications.*');
      await leader.kill();
      await burst();
      await settled();
      expect((await info()).cluster!.leader).not.toBe(leader.name);

      const stream = await until(() => withNats({ servers }, readStream));
      for (const { name, client } of managers) {
        const stored: ManagerNotification[] = [];
        for (let more = true; more; ) {
          const page = await client.get<ManagerNotification[]>(
            `/notifications?after=${stored.length}`,
          );
          more = stored.push(...page) > 0 && page.length > 0;
        }
        const own = stream
          .filter(({ manager }) => manager === name)
          .map(({ notification }) => notification);
        expect(own.sort((a, b) => a.seq - b.seq)).toEqual(stored);
      }
      for (const { name, said, core } of sites) {
        const own = stream.filter(({ subject }) => subject === `trapline.notifications.${name}`);
        expect(own.map(({ id }) => id)).toEqual(
          own.map((_, at) => `${name}.${core.journal.epoch}.1.${at + 1}`),
        );
        expect(
          own.flatMap(({ notification }) =>
            notification.kind === 'event' ? notification.text : [],
          ),
        ).toEqual(said);
        await soon(() => resourcesAt({ servers }, name)).toEqual([
          'port0b',
          'port200b',
          'port400b',
          'port600b',
        ]);
      }
    });

    test('what comes while NATS is down waits in the store, and a key follows its site', async () => {
      const node = await server();
      const at = { servers: node.url };
      await node.kill();
      const noc = await managerFor(at, { name: 'east' });
      const site = await siteFor('hill.7', noc.address);
      await site.observe('radio', raise('port1', { severity: 'minor' }), raise('port2'));
      await until(() => outputOf(noc).backlog === 3);
      expect(outputOf(noc).error).toMatch(/^NATS at 127.0.0.1:\d+: .*check that it runs/);
      await node.start();
      await publishedThrough(noc, 3);
      expect(outputOf(noc).error).toBeNull();
      await soon(() => withNats(at, (admin) => readKey(admin, 'hill=2E7'))).toMatchObject({
        site: 'hill.7',
        manager: 'east',
        omitted: 0,
        alarms: [{ resource: 'port2', severity: 'major' }, { resource: 'port1' }],
      });

      await withNats(at, (admin) => admin.streams.delete('KV_trapline-alarms'));
      await site.observe('radio', clear('port1'), clear('port2'));
      await publishedThrough(noc, 5);
      await soon(() => resourcesAt(at, 'hill=2E7')).toEqual([]);

      await site.gateway.stop();
      await new Client(noc.stateDir).post('/sites/hill.7/forget');
      await publishedThrough(noc, 6);
      expect(await resourcesAt(at, 'hill=2E7')).toBeUndefined();
      const stream = await withNats(at, readStream);
      expect(stream.map(({ notification }) => notification)).toEqual(noc.emitted);
    });

    test('a site that has moved keeps its key when its old manager gives it up', async () => {
      const at = { servers: (await server()).url };
      const [east, west] = [
        await managerFor(at, { name: 'east' }),
        await managerFor(at, { name: 'west' }),
      ];
      const before = await siteFor('hill', east.address);
      await before.observe('radio', raise('port1'));
      await publishedThrough(east, 2);
      await before.gateway.stop();
      const after = await siteFor('hill', west.address, before.dir);
      await after.observe('radio', raise('port2'));
      await until(async () => (await resourcesAt(at, 'hill'))?.length === 2);
      await new Client(east.stateDir).post('/sites/hill/forget');
      await publishedThrough(east, east.emitted.length);
      expect(await resourcesAt(at, 'hill')).toEqual(['port1', 'port2']);
    });

    test('an output that starts over doubles nothing, and a list above max_payload is cut', async () => {
      const at = { servers: (await server('max_payload: 2048')).url };
      const first = await managerFor(at);
      const site = await siteFor('hill', first.address);
      await site.observe(
        'radio',
        ...Array.from({ length: 20 }, (_, n) => raise(`port${n}`)),
        raise('last', { severity: 'critical' }),
      );
      await publishedThrough(first, 22);
      await first.manager.stop();
      await publishedThrough(await managerFor({ ...at, name: 'renamed' }, {}, first.dir), 22);
      expect((await withNats(at, readStream)).map(({ notification }) => notification)).toEqual(
        first.emitted,
      );
      await soon(async () => (await resourcesAt(at, 'hill'))?.[0]).toBe('last');
      const { alarms, omitted } = (await withNats(at, (admin) => readKey(admin, 'hill')))!;
      expect([alarms[0]!.resource, alarms.length + omitted, omitted > 0]).toEqual([
        'last',
        21,
        true,
      ]);
    });

    const pair = nkeys.createUser();
    const seedOf = (user: typeof pair) => Buffer.from(user.getSeed()).toString();
    test.each([
      [
        'password',
        `user: noc, password: ${SECRET}`,
        { user: 'noc', password: SECRET },
        { user: 'noc', password: `${SECRET}!` },
      ],
      ['token', `token: ${SECRET}`, { token: SECRET }, { token: `${SECRET}!` }],
      [
        'nkey',
        `users: [{ nkey: ${pair.getPublicKey()} }]`,
        { nkey: seedOf(pair) },
        { nkey: seedOf(nkeys.createUser()) },
      ],
    ])('a %s logs in, and a wrong one is named but not shown', async (kind, rule, right, wrong) => {
      const servers = (await server(`authorization { ${rule} }`)).url;
      const [good, bad] = [
        await managerFor({ servers, ...right }),
        await managerFor({ servers, ...wrong }),
      ];
      for (const noc of [good, bad]) await siteFor('hill', noc.address);
      await publishedThrough(good, 1);
      await until(() => bad.logged.some((line) => line.includes('refuses the login')));
      const shown = JSON.stringify(
        [good, bad].map(({ logged, manager }) => [logged, manager.status()]),
      );
      for (const login of [right, wrong])
        expect(shown).not.toContain(login[kind as keyof typeof login]);
    });

    test('TLS with a client certificate; a server that is not trusted gets nothing', async () => {
      const dir = tempDir();
      const [cert, key] = [join(dir, 'cert.pem'), join(dir, 'key.pem')];
      const flags =
        'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=bus -addext subjectAltName=IP:127.0.0.1';
      expect(
        (await run('openssl', [...flags.split(' '), '-keyout', key, '-out', cert])).status,
      ).toBe(0);
      const { port } = await server(
        `tls { cert_file: "${cert}", key_file: "${key}", ca_file: "${cert}", verify: true }`,
      );
      const servers = `tls://127.0.0.1:${port}`;
      const good = await managerFor({ servers, ca: cert, cert, key });
      await siteFor('hill', good.address);
      await publishedThrough(good, 1);
      const plain = `tls://127.0.0.1:${(await server()).port}`;
      for (const output of [{ servers, cert, key }, { servers: plain }]) {
        const noc = await managerFor(output);
        expect(await until(() => outputOf(noc).error)).toContain('check tls://, ca, cert and key');
      }
    });

    test('the permissions in docs/fleet.md suffice, and a missing one or a foreign stream is named', async () => {
      const api = ['INFO', 'CREATE', 'MSG.GET'].flatMap((verb) =>
        ['TRAPLINE', 'KV_trapline-alarms'].map((stream) => `$JS.API.STREAM.${verb}.${stream}`),
      );
      const allowed = ['trapline.notifications.*', '$KV.trapline-alarms.*', '$JS.API.INFO', ...api];
      const user = (name: string, publish: string[]) =>
        `{ user: ${name}, password: ${SECRET}, permissions: { publish: ${JSON.stringify(publish)}, subscribe: "_INBOX.>" } }`;
      const servers = (
        await server(
          `authorization { users: [${user('all', allowed)}, ${user('few', allowed.slice(1))}] }`,
        )
      ).url;
      const login = { servers, password: SECRET };
      const all = await managerFor({ ...login, user: 'all' });
      await siteFor('hill', all.address);
      await publishedThrough(all, 1);
      const few = await managerFor({ ...login, user: 'few' });
      await siteFor('vale', few.address);
      expect(await until(() => outputOf(few).error)).toContain(
        'may not use trapline.notifications.vale',
      );
      const foreign = await managerFor({ ...login, user: 'all', subject: 'alarms' });
      expect(await until(() => outputOf(foreign).error)).toContain('does not take alarms.*');
    });
  },
);
