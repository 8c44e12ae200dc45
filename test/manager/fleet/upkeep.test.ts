import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { raise, testManager } from '../../support/delivery.ts';
import { freePort, run, until } from '../../support/process.ts';
import { start, tempDir } from '../../support/scope.ts';
import { drained, gatewayFor } from '../manager-fixtures.ts';

test('a manager is set up, examined, reloaded and backed up as a gateway is', async () => {
  const [dir, udp, tcp] = [tempDir(), await freePort(), await freePort()];
  const file = join(dir, 'manager.yaml');
  const trapline = (...args: string[]) => run('trapline', [...args, '--config', file]);
  const edit = (from: string | RegExp, to: string) =>
    writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
  await trapline('manager', 'init');
  edit('0.0.0.0:162', `127.0.0.1:${udp}`);
  edit('8161', String(tcp));
  const [checked, cold] = await Promise.all([trapline('manager', 'check'), trapline('doctor')]);
  expect([checked.status, checked.stderr]).toEqual([0, '']);
  expect([cold.status, cold.stdout]).toEqual([
    0,
    expect.stringContaining(`UDP 127.0.0.1:${udp} is free`),
  ]);

  const manager = start('trapline', ['manager', '--config', file]);
  await manager.printed(/is running/);
  const gateway = await gatewayFor(`127.0.0.1:${udp}`);
  await gateway.observe('radio', raise('tx'));
  await manager.printed(/community is wrong/);
  expect((await trapline('doctor')).stdout).toMatch(
    /warning +\d+ packet\(s\) had a wrong community/,
  );
  edit(/^community: .*/m, 'community: trap-secret');
  edit(/^ackCommunity: .*/m, 'ackCommunity: ack-secret');
  manager.process.kill('SIGHUP');
  await drained(gateway);

  edit(`127.0.0.1:${udp}`, '127.0.0.1:1');
  const refused = await trapline('reload');
  expect([refused.status, refused.stderr]).toEqual([
    2,
    expect.stringContaining('"listen" cannot change'),
  ]);
  await trapline('manager', 'label', 'test-site', 'region=north');
  const token = /token: "(\w+)"/.exec(readFileSync(file, 'utf8'))![1];
  const metrics = await fetch(`http://127.0.0.1:${tcp}/metrics`, {
    headers: { authorization: `Bearer ${token}` },
  });
  expect((await metrics.text()).split('\n')).toEqual(
    expect.arrayContaining([
      'trapline_manager_site_up{site="test-site"} 1',
      'trapline_manager_site_alarms{site="test-site",severity="major"} 1',
      'trapline_manager_site_info{site="test-site",label_region="north"} 1',
    ]),
  );

  expect((await trapline('backup', join(dir, 'copy'))).status).toBe(0);
  const restored = await testManager({ state: join(dir, 'copy') });
  await until(() => restored.manager.alarmsOf('test-site').length === 1);
  expect(restored.manager.status().sites).toMatchObject([{ labels: { region: 'north' } }]);
});
