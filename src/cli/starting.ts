import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const read = (path: string): string => {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
};

/** A process that is older and has locked no state folder is not going to. */
const YOUNG_SECONDS = 20;
const TICKS_PER_SECOND = 100;

function isYoung(pid: string): boolean {
  const stat = read(`/proc/${pid}/stat`);
  const startedAt = Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ')[19]) / TICKS_PER_SECOND;
  return Number.parseFloat(read('/proc/uptime')) - startedAt < YOUNG_SECONDS;
}

/** Whether a process is `trapline run` or `trapline manager` itself, and not a shell that names it. */
function isService(pid: string): boolean {
  const [program = '', ...words] = read(`/proc/${pid}/cmdline`).split('\0').slice(0, -1);
  const at = words.findIndex((word) => /(^|\/)trapline(\.cjs)?$/.test(word));
  if (at < 0 || !/(^|\/)(node\w*|env|sh)$/.test(program)) return false;
  const args = words.slice(at + 1);
  const manager = args.indexOf('manager');
  return args.includes('run') || (manager >= 0 && (args[manager + 1] ?? '-').startsWith('-'));
}

/**
 * Whether a gateway or manager that does not answer yet may be on its way: one has locked this
 * state folder, or one has only just been started and has locked none.
 */
export function isStarting(stateDir: string): boolean {
  const locks = Array.from(read('/proc/locks').matchAll(/ (\d+) [\da-f]+:[\da-f]+:(\d+) /g));
  try {
    const inode = statSync(join(stateDir, 'lock'), { bigint: true, throwIfNoEntry: false })?.ino;
    if (locks.some((lock) => lock[2] === String(inode))) return true;
    const settled = new Set([String(process.pid), ...locks.map((lock) => lock[1])]);
    return readdirSync('/proc').some(
      (pid) => /^\d+$/.test(pid) && !settled.has(pid) && isService(pid) && isYoung(pid),
    );
  } catch {
    return false;
  }
}
