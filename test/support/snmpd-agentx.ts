// Free of vitest, so that the benchmark uses it too. The caller stops what these start.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child } from './process.ts';

/** Keeps Net-SNMP's programs away from the machine's own settings and modules. */
export function isolatedIn(home: string): Record<string, string> {
  mkdirSync(home, { recursive: true });
  const SNMPCONFPATH = join(home, 'none');
  return { MIBS: '', MIBDIRS: home, SNMPCONFPATH, SNMP_PERSISTENT_DIR: home, LC_ALL: 'C' };
}

function snmpd(home: string, conf: readonly string[], args: readonly string[]): Child {
  const env = isolatedIn(home);
  const file = join(home, 'agent.conf');
  writeFileSync(file, `${conf.join('\n')}\n`);
  return new Child('snmpd', ['-f', '-C', '-c', file, '-Le', ...args], { env });
}

/** Prints "NET-SNMP version" once it serves. `modules` replaces all that it would load. */
export function snmpdMaster(
  home: string,
  socket: string,
  port: number,
  conf: readonly string[],
  modules = '-smux',
) {
  const own = ['master agentx', `agentXSocket ${socket}`, 'dontLogTCPWrappersConnects yes'];
  return snmpd(home, [...own, ...conf], ['-I', modules, `udp:127.0.0.1:${port}`]);
}

/** Prints "NET-SNMP version" once it has registered. */
export function snmpdSubagent(
  home: string,
  socket: string,
  conf: readonly string[],
  modules = '-smux',
) {
  // It would ask its master to wait one second, which a busy machine can exceed.
  return snmpd(home, ['agentXTimeout 20', ...conf], ['-X', '-x', socket, '-I', modules]);
}
