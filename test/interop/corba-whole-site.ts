import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { IrpEvent } from '../support/corba.ts';
import { Mosquitto } from '../support/mosquitto.ts';
import { freePort, run, until } from '../support/process.ts';
import { runGateway, start, tempDir } from '../support/scope.ts';

import { OK, pushed, type StartManager } from './corba-fixture.ts';

/** With the built gateway and a real broker. */
export function wholeSiteTests(manager: StartManager) {
  async function realSite(more: object = {}) {
    const dir = tempDir();
    const broker = await Mosquitto.start(dir);
    onTestFinished(() => broker.stop());
    const file = join(dir, 'trapline.yaml');
    const sources = [
      { name: 'plant', type: 'mqtt', url: broker.url, topic: 'site/#', profile: 'json' },
    ];
    const corba = { listen: `127.0.0.1:${await freePort()}`, retry: '200ms' };
    writeFileSync(
      file,
      JSON.stringify({ site: 'hilltop-7', state: 'state', sources, corba, ...more }),
    );
    const cli = async (...args: string[]) =>
      JSON.parse((await run('trapline', [...args, '--json', '--config', file])).stdout);
    const gateway = await runGateway(file);
    await until(async () => (await cli('status')).sources[0].state === 'up');
    const publish = (resource: string, severity: string) =>
      broker.publish('site/plant', {
        resource,
        type: 'los',
        severity,
        text: `${resource} ${severity}`,
      });
    return { file, cli, gateway, publish, stateDir: join(dir, 'state') };
  }

  test('show an acknowledgement in the CLI and at an SNMP manager', async () => {
    const port = await freePort();
    const dir = tempDir();
    const options = [
      '-f',
      '-Lo',
      '-On',
      '-C',
      '-m',
      '',
      '--disableAuthorization=yes',
      `udp:127.0.0.1:${port}`,
    ];
    const trapd = start('snmptrapd', options, { env: { SNMP_PERSISTENT_DIR: dir } });
    await trapd.printed(/NET-SNMP version/);
    const managers = [
      {
        name: 'noc',
        address: `127.0.0.1:${port}`,
        delivery: 'inform',
        version: '2c',
        community: 'trap-secret',
      },
    ];
    const { cli, publish, stateDir } = await realSite({ managers });
    const oss = await manager(stateDir);
    await publish('mast', 'major');
    const { f } = await until(async () => (await oss.list("'mast' ~ $e"))[0]);
    expect(await oss.call('ack', f!, 'ann', 'oss1')).toEqual(OK);
    expect(await cli('alarms')).toMatchObject([{ id: Number(f), operatorState: 'ack' }]);
    await trapd.printed(/OID: \.1\.3\.6\.1\.4\.1\.32473\.1\.0\.7\t.*"mast"/);
  });

  test('deliver every change in order though both sides are killed', async () => {
    const { file, cli, gateway, publish, stateDir } = await realSite();
    const first = await manager(stateDir);
    const id = await first.attach("'mast' ~ $e");
    const said: string[] = [];
    const change = async (count: number) => {
      for (let n = 0; n < count; n++) {
        const [resource, severity] = [
          `mast${said.length >> 1}`,
          said.length % 2 ? 'cleared' : 'major',
        ];
        said.push(`${resource} ${severity}`);
        await publish(resource, severity);
      }
    };
    await change(40);
    await pushed(first, 10);
    await first.stop('SIGKILL');
    await change(40);
    await until(async () => {
      const { managers } = await cli('status');
      return managers.find((each: { name: string }) => each.name === `corba:${id}`).backlog >= 40;
    });
    await gateway.stop('SIGKILL');
    await change(40);
    const restarted = await runGateway(file);
    const second = await manager(stateDir, { port: first.port });
    await change(40);
    await restarted.stop('SIGKILL');
    await runGateway(file);
    await change(40);

    await until(() => second.pushed.some(({ j }) => j === said.at(-1)));
    const fresh: IrpEvent[] = [];
    for (const event of [...first.pushed, ...second.pushed]) {
      if (event.a > fresh.length) fresh.push(event);
      else expect(event).toEqual(fresh[event.a - 1]);
    }
    expect(fresh.map(({ a, j }) => [a, j])).toEqual(said.map((text, at) => [at + 1, text]));
  });
}
