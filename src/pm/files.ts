import {
  createReadStream,
  createWriteStream,
  existsSync,
  readdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { GATEWAY_SOURCE } from '../model/alarm.ts';
import { codeOf, messageOf, TraplineError } from '../model/errors.ts';
import type { Job, StoredMap, Transaction } from '../model/storage.ts';
import type { PmContext } from './context.ts';
import { FILES_DROPPED_REPORT, fileReadyReport } from './reports.ts';

export interface FileRecord {
  name: string;
  bytes: number;
  createdAt: number;
  /** Steady time, which orders the files. */
  at: number;
}

/** The folder of files that are being written. */
const PARTIAL = 'partial';

/** Flushes a file or folder, and returns its size. */
async function flush(path: string): Promise<number> {
  const handle = await open(path, 'r');
  try {
    await handle.sync();
    return (await handle.stat()).size;
  } finally {
    await handle.close();
  }
}

/** Compressed CSV files that wait for a manager to fetch and confirm them (ITU-T Q.827.1). */
export class Files {
  readonly #core: PmContext;
  readonly #dir: string;
  readonly #records: StoredMap<FileRecord>;
  readonly #writing = new Set<string>();

  constructor(core: PmContext) {
    this.#core = core;
    this.#dir = join(core.config.state, 'files');
    this.#records = core.journal.map('pm.file');
  }

  /** Drops the records of files that are gone, as after a restore, and lists files that have none. */
  async tidy(): Promise<void> {
    const { journal } = this.#core;
    const present = existsSync(this.#dir) ? readdirSync(this.#dir) : [];
    const whole = new Set(present.filter((name) => name.endsWith('.csv.gz')));
    rmSync(join(this.#dir, PARTIAL), { recursive: true, force: true });
    await journal.commit((tx) => {
      for (const { name } of this.list()) if (!whole.has(name)) this.#records.delete(tx, name);
      for (const name of whole) {
        if (this.#records.has(name)) continue;
        const { size, mtimeMs } = statSync(join(this.#dir, name));
        this.#records.set(tx, name, { name, bytes: size, createdAt: Math.round(mtimeMs), at: 0 });
      }
    });
  }

  /** Oldest first. */
  list(): FileRecord[] {
    return [...this.#records.values()].sort((a, b) => a.at - b.at);
  }

  read(name: string): AsyncIterable<Uint8Array> {
    return createReadStream(join(this.#dir, this.#known(name).name));
  }

  confirm(name: string): Promise<void> {
    return this.#core.journal.attempt((tx) => this.#delete(tx, this.#known(name).name));
  }

  /** Writes a file, and then commits its record, its event and `also` together. */
  async publish(
    stem: string,
    time: number,
    text: AsyncIterable<string>,
    also?: Job<void>,
  ): Promise<FileRecord> {
    const { journal, alarms, clock } = this.#core;
    const base = `${stem}-${new Date(time).toISOString().replace(/[-:]|\.\d+/g, '')}`;
    let name = `${base}.csv.gz`;
    for (let n = 2; this.#records.has(name) || this.#writing.has(name); n++)
      name = `${base}-${n}.csv.gz`;
    const path = join(this.#dir, name);
    const partial = join(this.#dir, PARTIAL, name);
    this.#writing.add(name);
    try {
      const { createGzip } = await import('node:zlib');
      await mkdir(join(this.#dir, PARTIAL), { recursive: true, mode: 0o700 });
      await pipeline(text, createGzip(), createWriteStream(partial));
      const bytes = await flush(partial);
      await rename(partial, path);
      await flush(this.#dir);
      return await journal.attempt((tx) => {
        const record = { name, bytes, createdAt: clock.now(), at: journal.steady() };
        this.#makeRoom(tx, bytes);
        this.#records.set(tx, name, record);
        alarms.observe(tx, GATEWAY_SOURCE, [fileReadyReport(name, bytes)]);
        also?.(tx);
        return record;
      });
    } catch (error) {
      await Promise.allSettled([rm(partial), rm(path)]);
      throw new TraplineError(
        'storage-failed',
        `cannot write ${path}: ${codeOf(error) ?? messageOf(error)}; check the disk`,
      );
    } finally {
      this.#writing.delete(name);
    }
  }

  #known(name: string): FileRecord {
    const record = this.#records.get(name);
    if (record) return record;
    throw new TraplineError('not-found', `no file named "${name}" is waiting`);
  }

  #makeRoom(tx: Transaction, bytes: number): void {
    const { maxFiles, maxFileSpace } = this.#core.config.pm;
    const files = this.list();
    let total = files.reduce((sum, file) => sum + file.bytes, bytes);
    for (const file of files) {
      if (this.#records.size < maxFiles && total <= maxFileSpace) return;
      total -= file.bytes;
      this.#delete(tx, file.name);
      this.#core.alarms.observe(tx, GATEWAY_SOURCE, [FILES_DROPPED_REPORT]);
    }
  }

  #delete(tx: Transaction, name: string): void {
    this.#records.delete(tx, name);
    tx.afterCommit(() => rmSync(join(this.#dir, name), { force: true }));
  }
}
