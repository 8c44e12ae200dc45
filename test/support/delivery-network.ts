// Hosts in network namespaces, inside a user namespace that has no way out.
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TEST_LOSS } from './delivery.ts';
import { findProgram, TRAPLINE } from './programs.ts';
import { start, tempDir } from './scope.ts';

const UNSHARE = ['--user', '--map-root-user', '--mount', '--net'];
const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;
const works = (script: string) =>
  Boolean(findProgram('unshare')) &&
  spawnSync('unshare', [...UNSHARE, 'sh', '-ec', script], { env: { PATH } }).status === 0;

export const NEEDS_NAMESPACES = {
  programs: { ip: 'iproute2', nft: 'nftables', nsenter: 'util-linux' },
  other: {
    'user and network namespaces with veth and connection tracking': works(
      `ip link add one type veth peer name two
       nft 'add table ip t; add chain ip t c; add rule ip t c ct state established accept'`,
    ),
  },
};

/** A `site` and an `oss`, joined by the interfaces `wan`. `script` runs with `site` and `oss` as prefixes. */
export async function network(script: string, hosts = '') {
  const dir = tempDir();
  writeFileSync(join(dir, 'hosts'), `127.0.0.1 localhost\n${hosts}\n`);
  const setUp = `
    mount -t tmpfs tmpfs /run
    mount --bind ${dir}/hosts /etc/hosts
    for host in site oss; do ip netns add $host; ip -n $host link set lo up; done
    ip link add wan netns site type veth peer name wan netns oss
    for host in site oss; do ip -n $host link set wan up; done
    echo ready; read _`;
  const holder = start('unshare', [...UNSHARE, 'sh', '-ec', setUp], { env: { PATH } });
  await holder.printed(/ready/);
  const enter = [
    '--target',
    String(holder.process.pid),
    '--user',
    '--mount',
    '--net',
    '--preserve-credentials',
  ];
  const shell = (commands: string) => {
    const prefixes = 'site() { ip netns exec site "$@"; }; oss() { ip netns exec oss "$@"; }';
    execFileSync('nsenter', [...enter, 'sh', '-ec', `${prefixes}\n${commands}`], { env: { PATH } });
  };
  shell(script);
  const dropping = `add table inet loss; add chain inet loss in { type filter hook input priority -1; };
    add rule inet loss in meta l4proto udp numgen random mod 100 < ${Math.round(100 * TEST_LOSS)} drop`;
  if (TEST_LOSS > 0) shell(`site nft '${dropping}'; oss nft '${dropping}'`);
  /** Starts a command of Trapline's on a host, with this configuration. */
  const trapline = (host: 'site' | 'oss', args: string[], config?: object) => {
    const file = join(dir, `${host}.yaml`);
    if (config) writeFileSync(file, JSON.stringify({ state: host, ...config }));
    const command = [process.execPath, TRAPLINE, ...args, '--config', file];
    return start('nsenter', [...enter, 'ip', 'netns', 'exec', host, ...command], { env: { PATH } });
  };
  return { shell, trapline };
}
