import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** The SDRs of one BMC, kept between runs. */
export interface CachedSdr {
  /** The device's fingerprint. */
  device: string;
  /** The repository's stamp. */
  stamp: string;
  records: Buffer[];
  incomplete?: string | undefined;
  /** The cipher suite that worked, which saves the next login a round trip. */
  cipherSuite?: number | undefined;
}

const FORMAT = 1;

const digest = (text: string): string => createHash('sha256').update(text).digest('hex');

/** Undefined if the file is missing, damaged or of another format: it is only a cache. */
export function readCache(file: string): CachedSdr | undefined {
  try {
    const [check, body = ''] = readFileSync(file, 'utf8').split('\n');
    if (check !== `${FORMAT} ${digest(body)}`) return undefined;
    const cached = JSON.parse(body) as Omit<CachedSdr, 'records'> & { records: string[] };
    return { ...cached, records: cached.records.map((record) => Buffer.from(record, 'hex')) };
  } catch {
    return undefined;
  }
}

/** Throws if the file cannot be written. */
export function writeCache(file: string, cached: CachedSdr): void {
  const records = cached.records.map((record) => record.toString('hex'));
  const body = JSON.stringify({ ...cached, records });
  const draft = `${file}.${process.pid}`;
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  try {
    writeFileSync(draft, `${FORMAT} ${digest(body)}\n${body}\n`);
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}
