import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, mkdirSync, rmSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import { Child } from '../support/process.ts';
import { findProgram } from '../support/programs.ts';

/** The disk under one process's state folder, which can be made to refuse writes. */
export interface Disk {
  readonly kind: 'tmpfs' | 'file-size limit';
  /** The command that runs `command` on this disk, under the pid that is started. */
  wrap(command: readonly string[]): string[];
  /** A path on the disk, as this process can reach it. */
  reach(path: string): string;
  /** `pid` is of the process that uses the disk, if that runs. */
  fill(pid?: number): void;
  free(pid?: number): void;
  close(): Promise<void>;
}

const NAMESPACES = ['--user', '--map-root-user', '--mount'];
const ROOMY = '4g';

export function canMountTmpfs(): boolean {
  if (!findProgram('nsenter')) return false;
  const mount = ['mount', '-t', 'tmpfs', 'tmpfs', '/tmp'];
  return spawnSync('unshare', [...NAMESPACES, ...mount]).status === 0;
}

/** A tmpfs on `dir` in a mount namespace of its own. Writes that need a new page get ENOSPC. */
export async function tmpfsDisk(dir: string, size = ROOMY): Promise<Disk> {
  mkdirSync(dir, { recursive: true });
  // The holder keeps the namespace alive across kills, and ends when its input closes.
  const script = `mount -t tmpfs -o size=${size},mode=700 tmpfs "$0" && echo mounted && read _`;
  const holder = new Child('unshare', [...NAMESPACES, 'sh', '-c', script, dir]);
  await holder.printed(/mounted/);
  const { pid } = holder.process;
  const enter = ['--target', String(pid), '--user', '--mount', '--preserve-credentials'];
  const reach = (path: string) => `/proc/${pid}/root${path}`;
  const filler = reach(join(dir, 'filler'));
  const resize = (size: string | number) => {
    const remount = ['mount', '--options-mode=ignore', '-o', `remount,size=${size}`, dir];
    execFileSync('nsenter', [...enter, ...remount]);
  };
  return {
    kind: 'tmpfs',
    wrap: (command) => ['nsenter', ...enter, ...command],
    reach,
    fill() {
      // The reserve would carry the gateway through a short fault, which is tested elsewhere.
      spawnSync('find', [reach(dir), '-name', 'reserve', '-delete']);
      const { blocks, bfree, bsize } = statfsSync(reach(dir));
      // The kernel refuses a size below what is used, and the user may be writing.
      resize((blocks - bfree) * bsize + 32 * 2 ** 20);
      try {
        for (const chunk = Buffer.alloc(2 ** 20); ; ) appendFileSync(filler, chunk);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error;
      }
    },
    free() {
      resize(ROOMY);
      rmSync(filler, { force: true });
    },
    close: async () => void (await holder.stop()),
  };
}

/** The ordinary disk, with a limit on one process's file offsets. Writes beyond it get EFBIG. */
export function limitedDisk(): Disk {
  const FULL = '--fsize=4096:';
  let full = false;
  // It fails only if the process has just been killed.
  const limit = (option: string, pid?: number) =>
    void (pid && spawnSync('prlimit', ['--pid', String(pid), option]));
  return {
    kind: 'file-size limit',
    wrap: (command) => (full ? ['prlimit', FULL, ...command] : [...command]),
    reach: (path) => path,
    fill(pid) {
      full = true;
      limit(FULL, pid);
    },
    free(pid) {
      full = false;
      limit('--fsize=unlimited:', pid);
    },
    close: async () => {},
  };
}
