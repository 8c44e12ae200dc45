// Reads the files of proc(5).
import { readdir, readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { codeOf } from '../../src/model/errors.ts';

export interface RunningProcess {
  readonly pid: number;
  /** Clock ticks from boot. With the pid it tells a process from a later one. */
  readonly started: number;
  /** The kernel's name for it and, where that is cut short, the whole name. */
  readonly names: readonly string[];
}

/** The five-minute load average for each processor. */
export async function readLoad(proc: string): Promise<number> {
  const [loadavg, stat] = await Promise.all([
    readFile(join(proc, 'loadavg'), 'utf8'),
    readFile(join(proc, 'stat'), 'utf8').catch(() => ''),
  ]);
  // The load is the whole machine's, even where this process may use only some processors.
  const processors = stat.match(/^cpu\d/gm)?.length ?? availableParallelism();
  return Number(loadavg.split(' ')[1]) / processors;
}

/** The percentage of memory that programs can have without swapping. */
export async function readMemory(proc: string): Promise<number> {
  const meminfo = await readFile(join(proc, 'meminfo'), 'utf8');
  const field = (name: string): number => Number(meminfo.match(`${name}:\\s*(\\d+)`)?.[1]);
  return (100 * field('MemAvailable')) / field('MemTotal');
}

// The kernel cuts a process's name to this length.
const COMM_LENGTH = 15;

async function readProcess(proc: string, pid: string): Promise<RunningProcess | undefined> {
  const stat = await readFile(join(proc, pid, 'stat'), 'utf8');
  // The name is in brackets and may itself hold brackets and spaces.
  const end = stat.lastIndexOf(')');
  const comm = stat.slice(stat.indexOf('(') + 1, end);
  const fields = stat.slice(end + 2).split(' ');
  if (fields[0] === 'Z' || fields[0] === 'X') return undefined;
  const names = [comm];
  if (comm.length === COMM_LENGTH) {
    // A script's name is in the second argument, after its interpreter's.
    const args = (await readFile(join(proc, pid, 'cmdline'), 'utf8')).split('\0', 2);
    names.push(...args.map((arg) => basename(arg)).filter((name) => name.startsWith(comm)));
  }
  return { pid: Number(pid), started: Number(fields[19]), names };
}

/** Every live process. It fails rather than give a list that may lack some. */
export async function readProcesses(proc: string): Promise<RunningProcess[]> {
  const found: RunningProcess[] = [];
  for (const pid of await readdir(proc)) {
    if (!/^\d+$/.test(pid)) continue;
    try {
      const running = await readProcess(proc, pid);
      if (running) found.push(running);
    } catch (error) {
      // It ended during the walk, or is another user's on a mount with hidepid.
      if (!['ENOENT', 'ESRCH', 'EACCES', 'EPERM'].includes(codeOf(error) ?? '')) throw error;
    }
  }
  return found;
}
