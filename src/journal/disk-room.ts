import { randomBytes } from 'node:crypto';
import { closeSync, openSync, rmSync, statfsSync, statSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Clock } from '../model/clock.ts';
import type { Database } from './sqlite.ts';

export const RESERVE_FILE = 'reserve';

const MB = 1_000_000;
const LATELY = 3_600_000;
const CHUNK = 65_536;

/** All in bytes. */
export interface Shortage {
  /** How much history that nobody waits for should go. */
  short: number;
  /**
   * How much must go even if a manager waits for it. That is only ever room which the database has
   * taken itself: a disk that another program has filled may be mended in a minute.
   */
  overgrown: number;
}

const sizeOf = (file: string): number => statSync(file, { throwIfNoEntry: false })?.size ?? 0;

/**
 * The room that a database has on its disk, and a file that holds some back. Deleting rows is a
 * write too, so without that file a database on a full disk could never shrink.
 */
export class DiskRoom {
  readonly #db: Database;
  readonly #file: string;
  readonly #reserve: string;
  readonly #pageSize: number;
  readonly #pages: () => { pages: number; unused: number };
  #logPages = 0;
  /** The most that the database has lately had or could take. If that falls, another program took it. */
  #former: { reach: number; at: number } | undefined;
  readonly #clock: Clock;

  constructor(db: Database, file: string, clock: Clock) {
    this.#clock = clock;
    this.#db = db;
    this.#file = file;
    this.#reserve = join(dirname(file), RESERVE_FILE);
    this.#pageSize = db.pragma('page_size', { simple: true }) as number;
    const count = db.prepare<[], number>('PRAGMA page_count').pluck();
    const unused = db.prepare<[], number>('PRAGMA freelist_count').pluck();
    this.#pages = () => ({ pages: count.get() ?? 0, unused: unused.get() ?? 0 });
  }

  measure(): Shortage {
    const { available, reach, stored, reserve } = this.#disk();
    const { pages, unused } = this.#pages();
    // New pages lie in the write-ahead log until a checkpoint makes the database grow.
    const owed = Math.max(0, pages * this.#pageSize - stored);
    const free = available + unused * this.#pageSize - owed;
    const wanted = Math.min(reach / 4, 200 * MB);
    const needed = Math.min(reach * 0.3, 40 * MB) - reserve;
    const at = this.#clock.monotonic();
    const former = this.#former;
    const outdated = !former || reach >= former.reach || at - former.at > LATELY;
    if (outdated && free >= needed / 2) this.#former = { reach, at };
    const ownDoing = reach > (this.#former?.reach ?? Infinity) - needed / 2;
    // A fifth more than is missing, so that not every commit is followed by a deletion.
    return {
      short: free < wanted ? wanted * 1.2 - free : 0,
      overgrown: ownDoing && free < needed ? needed * 1.2 - free : 0,
    };
  }

  /** Whether the disk is so full that an operator should know. `was` keeps that from flapping. */
  isNearlyFull(was: boolean): boolean {
    const { available, reserve, total } = this.#disk();
    return available + reserve < Math.min(total / 7, 16 * MB) * (was ? 1.5 : 1);
  }

  /** Fits the write-ahead log to the disk, and makes the reserve if it is missing and there is room. */
  prepare({ onlyIfTight = false } = {}): void {
    const { available, reach, reserve } = this.#disk();
    // One checkpoint must fit in the reserve, with a commit after it.
    const wanted = Math.min(reach / 8, 8 * MB);
    const logPages = Math.max(32, Math.round(wanted / 2 / this.#pageSize));
    if (Math.abs(logPages - this.#logPages) > this.#logPages / 4) {
      this.#logPages = logPages;
      this.#db.pragma(`wal_autocheckpoint = ${logPages}`);
      this.#db.pragma(`journal_size_limit = ${2 * logPages * this.#pageSize}`);
    }
    if (onlyIfTight && reach > 1000 * MB) return;
    if (reserve >= wanted / 2 || available < 2 * wanted) return;
    // Random, so that a file system that compresses gives it real blocks.
    const chunk = randomBytes(CHUNK);
    let descriptor: number | undefined;
    try {
      descriptor = openSync(this.#reserve, 'a', 0o600);
      for (let size = reserve; size < wanted; size += CHUNK) writeSync(descriptor, chunk);
    } catch {
      // The next look tries again, and commits report a disk that fails.
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  #disk(): Record<'available' | 'total' | 'stored' | 'reserve' | 'reach', number> {
    let [available, total] = [Infinity, Infinity];
    try {
      const { bavail, blocks, bsize } = statfsSync(dirname(this.#file));
      // Some file systems, such as ramfs, state no size.
      if (blocks > 0) [available, total] = [bavail * bsize, blocks * bsize];
    } catch {
      // As above.
    }
    const [stored, reserve] = [sizeOf(this.#file), sizeOf(this.#reserve)];
    const reach = available + stored + reserve + sizeOf(`${this.#file}-wal`);
    return { available, total, stored, reserve, reach };
  }
}

/** Gives the reserve of a state folder back to its disk. Returns whether there was one. */
export function spendReserve(dir: string): boolean {
  const file = join(dir, RESERVE_FILE);
  try {
    if (sizeOf(file) === 0) return false;
    rmSync(file);
    return true;
  } catch {
    return false;
  }
}
