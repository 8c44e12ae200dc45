import { createSocket } from 'node:dgram';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../../../src/cli/client.ts';
import { freePort, run, until } from '../../support/process.ts';
import { runGateway, tempDir } from '../../support/scope.ts';

test('in a gateway, alarms outlast a reload, and either the sender or an operator clears them', async () => {
  const [cwd, port] = [tempDir(), await freePort()];
  const configure = (level: string) => {
    const source = (name: string, from: string) => ({
      name,
      type: 'syslog',
      listen: `127.0.0.1:${port}`,
      from,
      level,
    });
    const sources = [source('near', '127.0.0.1'), source('far', '127.0.0.2')];
    writeFileSync(
      join(cwd, 'trapline.yaml'),
      JSON.stringify({ site: 's', state: 'state', sources }),
    );
  };
  const trapline = (...args: string[]) => run('trapline', args, { cwd });
  const client = new Client(join(cwd, 'state'));
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close());
  /** Says it until that many alarms are active, since UDP may come before the port is bound. */
  const say = (resource: string, severity: string, count: number) =>
    until(async () => {
      const data = `resource="${resource}" probableCause="lossOfSignal" perceivedSeverity="${severity}"`;
      socket.send(`<165>1 - hop1 radio - - [alarm ${data}]`, port, '127.0.0.1');
      const alarms = await client.get<{ id: number; resource: string }[]>('/alarms');
      return alarms.length === count && alarms;
    });
  configure('error');
  await runGateway(join(cwd, 'trapline.yaml'));
  await say('a', 'major', 1);
  configure('warning');
  expect(await trapline('reload')).toMatchObject({ status: 0, stderr: '' });
  await say('b', 'major', 2);
  const [left] = await say('a', 'cleared', 1);
  expect(left?.resource).toBe('b');
  expect((await trapline('alarms', 'clear', `${left?.id}`)).status).toBe(0);
  expect(await say('b', 'major', 1)).toMatchObject([{ resource: 'b' }]);
});
