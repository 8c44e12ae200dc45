import { mkdir, open } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, TraplineError } from '../../../src/model/errors.ts';
import { timestamp } from '../../../src/model/text.ts';
import type { LogRecord } from '../../kit/server/session.ts';

/** Writes a log as JSON lines to a new file, and returns its path once it is on disk. */
export async function archive(
  folder: string,
  source: string,
  now: number,
  records: readonly LogRecord[],
): Promise<string> {
  const stamp = timestamp(now).replace(/[-:]/g, '');
  const path = join(folder, `sel-${encodeURIComponent(source)}-${stamp}.jsonl`);
  try {
    await mkdir(folder, { recursive: true });
    const file = await open(path, 'wx');
    await file
      .writeFile(records.map((record) => `${JSON.stringify(record)}\n`).join(''))
      .then(() => file.sync())
      .finally(() => file.close());
    const parent = await open(folder, 'r');
    await parent.sync().finally(() => parent.close());
  } catch (error) {
    throw new TraplineError(
      'ipmi.archive',
      `cannot archive it (${messageOf(error)}); check selArchive`,
    );
  }
  return path;
}
