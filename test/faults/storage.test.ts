import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { interop } from '../support/interop.ts';
import { until } from '../support/process.ts';
import { canMountTmpfs } from './disks.ts';
import { testRig } from './fixtures.ts';
import { isClean, readStore } from './oracle.ts';
import type { Rig } from './rig.ts';

/** The kinds that each manager has stored of one type of alarm. */
const kindsOf = (rig: Rig, type: string) =>
  rig.managers.map(({ store }) =>
    [...readStore(store)].filter((each) => each.type === type).map(({ kind }) => kind),
  );

async function expectNothingLost(rig: Rig) {
  await rig.drain();
  await rig.compareLists();
  const verdicts = Object.values(await rig.judge());
  expect([rig.problems, verdicts.filter((each) => !isClean(each))]).toEqual([[], []]);
}

interop('storage', { programs: { mosquitto: 'mosquitto', prlimit: 'util-linux' } }, () => {
  test('a full disk is reported, confirms nothing, and work resumes when there is room', async () => {
    const rig = testRig({ tmpfs: canMountTmpfs() });
    await rig.start();
    const { gateway } = rig;
    gateway.disk.fill(gateway.pid);
    await until(async () => {
      await rig.plant.say(200);
      return gateway.log.includes('storage failed');
    });
    await rig.plant.say(50);
    for (let n = 0; n < 5; n++) rig.server.say();
    await until(() => kindsOf(rig, 'storage-failed').every((kinds) => kinds.length > 0));
    const { stdout } = await gateway.command('status', '--config', rig.configFile);
    const cause = gateway.disk.kind === 'tmpfs' ? 'is full; make room' : 'its free space';
    expect(stdout).toMatch(new RegExp(`Storage: FAILED.*${cause}`));
    expect(rig.delivered).toBeLessThan(rig.said - 50);

    // What it held in memory goes with it, so only the equipment can still have the rest.
    await gateway.stop();
    gateway.disk.free();
    await gateway.start();
    await rig.drain();
    await until(() => kindsOf(rig, 'storage-failed').every((kinds) => kinds.length === 2));

    gateway.disk.fill(gateway.pid);
    await until(async () => {
      await rig.plant.say(200);
      return kindsOf(rig, 'storage-failed').every((kinds) => kinds.length === 3);
    });
    gateway.disk.free(gateway.pid);
    await until(() => kindsOf(rig, 'storage-failed').every((kinds) => kinds.length === 4));
    expect((await rig.status()).storage).toMatchObject({ state: 'ok' });
    expect(kindsOf(rig, 'storage-failed')).toEqual(
      Array(2).fill(['raised', 'cleared', 'raised', 'cleared']),
    );
    await expectNothingLost(rig);
  });

  test('a damaged journal is set aside, and the managers hear of it in a new epoch', async () => {
    const rig = testRig();
    await rig.start();
    const { gateway, stateDir } = rig;
    await rig.plant.say(300);
    await rig.drain();
    const before = (await rig.status()).epoch;
    await gateway.stop('SIGTERM');
    const file = join(stateDir, 'journal.db');
    const damaged = readFileSync(file).fill(0xa5, 8192, 32_768);
    writeFileSync(file, damaged);

    // The start that finds the damage fails before it can report it.
    const squatter = createSocket('udp4').bind(rig.ports.snmp, '127.0.0.1');
    await once(squatter, 'listening');
    const refused = await gateway.command('run', '--config', rig.configFile);
    squatter.close();
    expect(refused.stderr).toMatch(/in use/);

    await gateway.start();
    const { epoch } = await rig.status();
    expect(epoch).not.toBe(before);
    const [aside = ''] = readdirSync(stateDir).filter((name) => /damaged-\w+$/.test(name));
    expect(readFileSync(join(stateDir, aside)).equals(damaged)).toBe(true);
    expect(gateway.log).toContain(
      `set aside as ${join(stateDir, aside)}; starting with the new epoch ${epoch}`,
    );
    for (const { service, state } of rig.managers) {
      const types = async () => {
        const { stdout } = await service.command('alarms', '--json', '--state', state);
        return String(JSON.parse(stdout).map(({ type }: { type: string }) => type));
      };
      await until(async () => (await types()) === 'journal-damaged', 'the old list to be voided');
    }
    await gateway.stop();
    await gateway.start();
    expect(gateway.log).not.toContain('damaged');
    expect((await rig.status()).epoch).toBe(epoch);
  });

  test("a manager's damaged store is set aside, and a line-up restores its list", async () => {
    const rig = testRig();
    await rig.start();
    await rig.plant.say(300);
    await rig.drain();
    for (const { service, store, state } of rig.managers) {
      await service.stop('SIGTERM');
      writeFileSync(store, readFileSync(store).subarray(0, 20_000));
      await service.start();
      expect(service.log).toContain('the store was damaged');
      expect(readdirSync(state).join()).toContain('manager.db.damaged-');
    }
    await until(
      async () => {
        rig.problems.length = 0;
        await rig.compareLists();
        return rig.problems.length === 0;
      },
      () => `a line-up: ${rig.problems}`,
    );
  });
});
