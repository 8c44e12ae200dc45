// Each end of delivery with the other end as it was released.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { LossyLink } from '../../src/demo/lossy-link.ts';
import type { ManagerNotification } from '../../src/manager/index.ts';
import { drained, gatewayFor, linkTo, USER } from '../manager/manager-fixtures.ts';
import { COMMUNITIES, clear, raise, TEST_LOSS, testManager } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { freePort, until } from '../support/process.ts';
import { NEEDS_RELEASED, releasedRoot, startReleased } from '../support/released.ts';
import { tempDir } from '../support/scope.ts';

async function released(args: string[], config: object, dir = tempDir()) {
  writeFileSync(join(dir, 'config.yaml'), JSON.stringify({ state: 'state', ...config }));
  const child = startReleased([...args, '--config', join(dir, 'config.yaml')]);
  onTestFinished(async () => void (await child.stop()));
  await child.printed(/ is running/);
  const lines = (): ManagerNotification[] =>
    child.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const command = (...more: string[]) =>
    startReleased([...more, '--state', join(dir, 'state')]).exited;
  return { child, lines, command };
}

const releasedManager = (listen: string) =>
  released(['manager', '--json'], { listen, ...COMMUNITIES, users: [USER] });
const flaps = (count: number) =>
  Array.from({ length: count }, (_, n) =>
    (n % 20 < 10 ? raise : clear)(`port${n % 10}`, { text: `${n * 7919}` }),
  );
const upTo = (last: number, from = 1) =>
  Array.from({ length: last - from + 1 }, (_, n) => n + from);

interop('the released commit', NEEDS_RELEASED, () => {
  beforeAll(() => void releasedRoot());

  test.each([[{ reorders: false }], [{ user: 'noc' }], [{ delivery: 'inform' }]])(
    'its manager takes single traps from this gateway, with %o',
    async (settings) => {
      const listen = `127.0.0.1:${await freePort()}`;
      const noc = await releasedManager(listen);
      const gateway = await gatewayFor(listen, settings);
      await gateway.observe('radio', ...flaps(100));
      await until(() => noc.lines().length >= 101);
      expect(noc.lines().map(({ trapNum }) => trapNum)).toEqual(upTo(101));
      expect(noc.lines()[1]).toMatchObject({ kind: 'raised', resource: 'port0', text: '0' });
    },
  );

  test.each([[{}], [{ delivery: 'inform' }]])(
    'its manager takes the place of this one in mid-backlog, with %o',
    async (settings) => {
      const first = await testManager();
      let bundles = 0;
      const link = await LossyLink.start({
        target: first.manager.address,
        delay: 30,
        loss: TEST_LOSS,
        onPacket({ data, fate }) {
          if (data.length > 900 && fate === 'passed' && ++bundles === 2)
            link.impair({ cut: ['up'] });
        },
      });
      onTestFinished(() => link.close());
      const gateway = await gatewayFor(`127.0.0.1:${link.address.port}`, settings);
      await drained(gateway);
      await gateway.observe('radio', ...flaps(1500), raise('last'));
      await until(() => first.manager.status().counters.stored > 100 && bundles >= 2);
      await first.manager.stop();
      link.impair({ cut: [], delay: 0 });
      const second = await releasedManager(first.address);
      const numbers = () => second.lines().flatMap(({ trapNum }) => trapNum || []);
      await until(
        () => numbers().at(-1) === 1502,
        () =>
          `1502 after ${numbers().at(-1)}: ${JSON.stringify(gateway.core.consumers.get('manager:noc')!.state())}`,
      );
      expect(numbers()).toEqual(upTo(1502, numbers()[0]));
      expect(numbers()[0]).toBeLessThanOrEqual(first.emitted.length + 1);
    },
  );

  test.each([[{}], [{ user: 'noc' }]])(
    'its gateway reports to this manager once by two paths, with %o',
    async (settings) => {
      const noc = await testManager({ users: [USER] });
      const entry = { ...COMMUNITIES, timeout: '100ms', ...settings };
      const managers = [
        { name: 'fibre', address: noc.address, ...entry },
        { name: 'lte', address: (await linkTo(noc, { loss: 0.1 })).address, ...entry },
      ];
      const gateway = await released(['run'], {
        site: 'test-site',
        snmp: { users: [USER] },
        managers,
      });
      await until(() => noc.manager.status().counters.lineUps > 0);
      expect(await gateway.command('test-alarm')).toBe(0);
      const tested = noc.emitted.filter(({ alarmId }) => alarmId > 0);
      expect(tested.map(({ kind }) => kind)).toEqual(['raised', 'cleared']);
      expect(new Set(tested.map(({ id }) => id)).size).toBe(2);
      expect(noc.manager.alarmsOf('test-site')).toEqual([]);
    },
  );
});
