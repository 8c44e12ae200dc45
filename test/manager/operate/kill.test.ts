import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../../../src/cli/client.ts';
import { LossyLink } from '../../../src/demo/lossy-link.ts';
import { COMMUNITIES } from '../../support/delivery.ts';
import { interop } from '../../support/interop.ts';
import { freePort, until } from '../../support/process.ts';
import { NEEDS_RELEASED, startReleased } from '../../support/released.ts';
import { runGateway, start, tempDir } from '../../support/scope.ts';
import { managerWithApi } from './rig.ts';

function writeSite(dir: string, address: string, more: object = {}): string {
  const noc = {
    name: 'noc',
    address,
    ...COMMUNITIES,
    heartbeat: '200ms',
    timeout: '100ms',
    ...more,
  };
  const file = join(dir, 'site.yaml');
  const sources = [{ name: 'dead', type: 'serial', path: join(dir, 'absent'), profile: 'tl1' }];
  writeFileSync(file, JSON.stringify({ site: 'hill', state: 'site', sources, managers: [noc] }));
  return file;
}

test('an action that the site applied and could not answer survives a kill of both ends, and is applied once', async () => {
  const [dir, port] = [tempDir(), await freePort()];
  const flags = [
    '--listen',
    `127.0.0.1:${port}`,
    '--community',
    'trap-secret',
    '--ack-community',
    'ack-secret',
  ];
  const runManager = async () => {
    const child = start('trapline', ['manager', '--state', join(dir, 'noc'), ...flags]);
    await child.printed(/is running/);
    return child;
  };
  const link = await LossyLink.start({ target: { host: '127.0.0.1', port } });
  onTestFinished(() => link.close());
  const file = writeSite(dir, `127.0.0.1:${link.address.port}`, { operate: true });
  const children = [await runManager(), await runGateway(file)];
  const [noc, site] = [new Client(join(dir, 'noc')), new Client(join(dir, 'site'))];
  const { id } = await until(async () => (await noc.get<{ id: number }[]>('/alarms'))[0]);
  const comments = () => site.get<{ text: string }[]>('/log', { kind: 'comment' });

  link.impair({ cut: ['up'] });
  noc.post(`/sites/hill/alarms/${id}/comment`, { text: 'once' }).catch(() => {});
  await until(async () => (await comments()).length > 0);
  await Promise.all(children.map((child) => child.stop()));
  link.impair({ cut: [] });
  await runManager();
  expect(await noc.get('/actions')).toMatchObject([{ state: 'pending' }]);
  await runGateway(file);
  await until(async () => (await noc.get<{ state: string }[]>('/actions'))[0]?.state === 'applied');
  expect(await comments()).toMatchObject([{ text: 'once' }]);
});

interop('a gateway of the first release', NEEDS_RELEASED, () => {
  test('still reports, and the manager says what it cannot do there', async () => {
    const noc = await managerWithApi();
    const gateway = startReleased(['run', '--config', writeSite(tempDir(), noc.address)]);
    onTestFinished(async () => void (await gateway.stop()));
    const { id } = await until(() => noc.manager.alarmsOf('hill')[0]);
    const at = (...args: string[]) => noc.trapline(...args, '--site', 'hill');
    const [ack, sensors, show, log] = await Promise.all([
      at('alarms', 'ack', String(id)),
      at('sensors'),
      at('alarms', 'show', String(id)),
      at('log'),
    ]);
    for (const { stderr } of [ack, sensors, show, log]) expect(stderr).toContain('too old');
    expect([ack, sensors, show, log].map(({ status }) => status)).toEqual([1, 1, 0, 0]);
    expect(log.stdout).toMatch(/hill +raised/);
    expect(await noc.json('/sites/hill')).toMatchObject({ access: 'none', pendingActions: 0 });
  });
});
