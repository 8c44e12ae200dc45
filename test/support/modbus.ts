// Free of vitest, so that the benchmark uses it too.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { Child } from './process.ts';

/** Debian's own, which alone sees Debian's modules. */
const PYTHON = '/usr/bin/python3';

/** Runs of values by unit, table and first address. */
export type Units = Record<number, Record<string, Record<number, number[]>>>;

export const PYMODBUS = {
  'the Debian packages python3-pymodbus, python3-serial and python3-serial-asyncio':
    spawnSync(PYTHON, ['-c', 'import pymodbus.server.async_io']).status === 0,
};

/** `where` is a loopback port, or a terminal for `rtu`. Stop `child` when done. */
export async function pymodbus(
  mode: 'tcp' | 'rtu-tcp' | 'rtu',
  where: string | number,
  units: Units,
) {
  const script = join(import.meta.dirname, 'modbus-server.py');
  const child = new Child(PYTHON, [script, mode, String(where), JSON.stringify(units)]);
  await child.printed(/^ready/m);
  return {
    child,
    set: (changes: Units) => void child.process.stdin?.write(`${JSON.stringify(changes)}\n`),
  };
}
