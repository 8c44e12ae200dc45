import {
  closeSync,
  createReadStream,
  createWriteStream,
  existsSync,
  openSync,
  readdirSync,
  readSync,
  rmSync,
  statSync,
} from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ViewedMap } from '../alarms/control/viewed-map.ts';
import { type Actor, GATEWAY_SOURCE } from '../model/alarm.ts';
import { codeOf, messageOf, TraplineError } from '../model/errors.ts';
import { OrderedMap, type ReadonlyOrderedMap } from '../model/ordered-map.ts';
import type { StoredMap, Transaction } from '../model/storage.ts';
import type { PmContext } from './context.ts';
import { FILES_DROPPED_REPORT, fileFailedReport, fileReadyReport } from './reports.ts';
import type { FileRecord, WaitingFiles } from './service.ts';

const LAST_TRANSFER_ID = 2 ** 31 - 1;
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
export class Files implements WaitingFiles {
  readonly #core: PmContext;
  readonly #dir: string;
  readonly #records: ViewedMap<FileRecord, OrderedMap<FileRecord>>;
  readonly #writing = new Set<string>();
  readonly #counts: StoredMap<number>;

  constructor(core: PmContext) {
    this.#core = core;
    this.#dir = join(core.config.state, 'files');
    this.#records = new ViewedMap(core.journal.map<FileRecord>('pm.file'), (map) => {
      const byId = new OrderedMap<FileRecord>();
      for (const file of map.values()) if (file.transferId) byId.set(file.transferId, file);
      return byId;
    });
    this.#counts = core.journal.map('pm.transfers');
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
      for (const record of this.list()) {
        if (record.transferId) continue;
        this.#records.set(tx, record.name, { ...record, transferId: this.newTransferId(tx) });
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

  byTransferId(): ReadonlyOrderedMap<FileRecord> {
    return this.#records.view;
  }

  readAt(name: string, offset: number, length: number): Buffer {
    const file = openSync(join(this.#dir, this.#known(name).name), 'r');
    try {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(file, bytes, 0, length, offset));
    } finally {
      closeSync(file);
    }
  }

  confirm(tx: Transaction, actor: Actor, name: string): void {
    this.#delete(tx, this.#known(name).name);
    this.#core.alarms.audit(tx, actor, GATEWAY_SOURCE, `Confirmed file ${name}`);
  }

  newTransferId(tx: Transaction): number {
    const id = ((this.#counts.get('last') ?? 0) % LAST_TRANSFER_ID) + 1;
    this.#counts.set(tx, 'last', id);
    return id;
  }

  /** Tells the managers as soon as the disk allows. */
  reportFailure(stem: string, reason: string, transferId?: number): void {
    const { journal, alarms, log } = this.#core;
    log.error(`the file of ${stem}: ${reason}`);
    journal
      .commit((tx) =>
        alarms.observe(tx, GATEWAY_SOURCE, [fileFailedReport(stem, reason, transferId)]),
      )
      .catch((error: unknown) => log.debug(messageOf(error)));
  }

  /** Writes a file, and then commits its record, its event and `also` together. */
  async publish(
    stem: string,
    time: number,
    text: AsyncIterable<string>,
    {
      also,
      transferId: given,
    }: { also?(tx: Transaction, file: FileRecord): void; transferId?: number } = {},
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
        const transferId = given ?? this.newTransferId(tx);
        const record = { name, bytes, createdAt: clock.now(), at: journal.steady(), transferId };
        this.#makeRoom(tx, bytes);
        this.#records.set(tx, name, record);
        alarms.observe(tx, GATEWAY_SOURCE, [fileReadyReport(name, bytes, transferId)]);
        also?.(tx, record);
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
