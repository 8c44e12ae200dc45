import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from './process.ts';
import { start, tempDir } from './scope.ts';

/** A stock snmptrapd that logs each notification as one record. Give `port` and `dir` again for a restart. */
export async function startReceiver(
  conf: string,
  { port = 0, dir = tempDir(), args = ['-On'], mibs = '' } = {},
) {
  const chosen = port || (await freePort());
  writeFileSync(join(dir, 'receiver.conf'), conf);
  const env = { MIBS: mibs, SNMP_PERSISTENT_DIR: join(dir, 'net-snmp'), SNMPCONFPATH: dir };
  const flags = [
    '-f',
    '-C',
    '-c',
    join(dir, 'receiver.conf'),
    '-n',
    '-Lo',
    '-F',
    '<<%N|%q|%v>>\n',
    ...args,
  ];
  const child = start('snmptrapd', [...flags, `udp:127.0.0.1:${chosen}`], { env });
  await child.printed(/NET-SNMP version/);
  const records = () => [...child.stdout.matchAll(/<<(.*?)>>\n/gs)].map((found) => found[1]!);
  return {
    child,
    dir,
    port: chosen,
    address: `127.0.0.1:${chosen}`,
    records,
    trapNums: () =>
      records()
        .flatMap((record) => /\.1\.5\.1\.0 = Gauge32: (\d+)/.exec(record)?.[1] ?? [])
        .map(Number),
  };
}
