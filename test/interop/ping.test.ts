import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Client } from '../../src/cli/client.ts';
import { interop } from '../support/interop.ts';
import { run, until } from '../support/process.ts';
import { TRAPLINE } from '../support/programs.ts';
import { start, tempDir } from '../support/scope.ts';

const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
const NO_CAPABILITIES = ['setpriv', '--bounding-set=-all', '--inh-caps=-all'];

/** Two network namespaces joined by a cable: the gateway's, and that of a host at 192.0.2.2 and fd00::2. */
async function network() {
  const hold = ['sh', '-c', 'ip link set lo up && echo ready && exec cat'];
  const enter = (pid?: number) => ['-t', `${pid}`, '-U', '-n', '--preserve-credentials'];
  const near = start('unshare', ['-rn', ...hold], { env });
  await near.printed(/ready/);
  const far = start('nsenter', [...enter(near.process.pid), 'unshare', '-n', ...hold], { env });
  await far.printed(/ready/);
  const shell = (holder: typeof near) => async (script: string) => {
    const { status, stderr } = await run(
      'nsenter',
      [...enter(holder.process.pid), 'sh', '-ec', script],
      { env },
    );
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  };
  const [here, there] = [shell(near), shell(far)];
  const addressed = (last: number) =>
    `echo 0 > /proc/sys/net/ipv6/conf/cable/accept_dad; echo 1 > /proc/sys/net/ipv6/conf/cable/keep_addr_on_down
    ip addr add 192.0.2.${last}/24 dev cable; ip addr add fd00::${last}/64 dev cable nodad; ip link set cable up`;
  await here(
    `ip link add cable type veth peer name cable netns ${far.process.pid}; ${addressed(1)}`,
  );
  await there(addressed(2));
  const gateway = async (config: string, prefix: string[]) => {
    const dir = tempDir();
    writeFileSync(join(dir, 'trapline.yaml'), `site: s\nstate: state\n${config}`);
    const command = [...enter(near.process.pid), ...prefix, process.execPath, TRAPLINE];
    await start('nsenter', [...command, 'run'], { cwd: dir, env }).printed(/ is running/);
    const client = new Client(join(dir, 'state'));
    type Alarm = { id: number; source: string; type: string; text: string };
    const alarms = () => client.get<Alarm[]>('/alarms');
    const becomes = (...keys: string[]) =>
      until(async () => {
        const found = await alarms();
        return (
          String(found.map(({ source, type }) => `${source} ${type}`).sort()) === String(keys) &&
          found
        );
      }, `[${keys}]`);
    const answered = (count: number) =>
      until(async () => {
        const sensors = await client.get<{ value: number | null; unit: string }[]>('/sensors');
        return (
          sensors.filter(({ unit, value }) => unit === 'ms' && value !== null).length === count
        );
      }, 'round trips');
    return {
      client,
      becomes,
      answered,
      doctor: () => run('nsenter', [...command, 'doctor'], { cwd: dir, env }),
    };
  };
  return { here, there, gateway };
}

const FAST = 'type: ping, poll: 100ms, timeout: 300ms';
const BOTH = `sources:
  - { name: four, ${FAST}, host: 192.0.2.2 }
  - { name: six, ${FAST}, host: "fd00::2" }
`;
const OPEN = 'echo 0 0 > /proc/sys/net/ipv4/ping_group_range';

interop(
  'ping of a host in another network namespace',
  {
    programs: { ip: 'iproute2', unshare: 'util-linux', setpriv: 'util-linux' },
    other: { 'network namespaces': spawnSync('unshare', ['-rn', 'true']).status === 0 },
  },
  () => {
    test.each([
      ['a ping socket, with no privilege', OPEN, NO_CAPABILITIES],
      ['a raw socket', 'true', []],
    ])('over %s, a cut is an alarm until it is mended', async (_, setUp, prefix) => {
      const { here, there, gateway } = await network();
      await here(setUp);
      const { becomes, answered } = await gateway(BOTH, prefix);
      await answered(2);
      await there('ip link set cable down');
      await becomes('four source-unreachable', 'six source-unreachable');
      await there('ip link set cable up');
      await becomes();
    });

    test('with neither, the host is not called dead, and the remedy is given', async () => {
      const { here, gateway } = await network();
      const { becomes, answered, doctor } = await gateway(BOTH, NO_CAPABILITIES);
      const [alarm] = await becomes('four ping-unavailable', 'six ping-unavailable');
      expect(alarm?.text).toContain('net.ipv4.ping_group_range');
      expect((await doctor()).stdout).toContain('may not send ICMP');
      await here(OPEN);
      await answered(2);
      await becomes();
    });

    test('a dead switch is the root cause of what lies behind it', async () => {
      const { there, gateway } = await network();
      const { client, becomes, answered } = await gateway(
        `sources:
  - { name: radio, ${FAST}, host: "fd00::2", tries: 8 }
  - { name: switch, ${FAST}, host: 192.0.2.2 }
correlation:
  topology:
    - { name: switch, match: { source: switch } }
    - { name: radio, match: { source: radio }, dependsOn: switch }
`,
        [],
      );
      await answered(2);
      await there('ip link set cable down');
      const alarms = await becomes('radio source-unreachable', 'switch source-unreachable');
      const idOf = (name: string) => alarms.find(({ source }) => source === name)?.id;
      expect(await client.get(`/alarms/${idOf('radio')}`)).toMatchObject({
        rootCause: idOf('switch'),
      });
    });
  },
);
