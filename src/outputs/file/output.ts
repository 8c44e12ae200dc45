import { access, constants, type FileHandle, open as openFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { codeOf } from '../../model/errors.ts';
import type { Emitted } from '../../model/published.ts';
import { lines } from '../lines.ts';
import type { Output } from '../output.ts';
import type { FileEntry } from './config.ts';

function failure(path: string, error: unknown): Error {
  return new Error(`cannot write ${path} (${codeOf(error)}); check its folder and the disk`);
}

/** A crash or a full disk can leave half a line, which must not swallow the next. */
async function endsInMidLine(file: FileHandle): Promise<boolean> {
  const { size } = await file.stat();
  if (size === 0) return false;
  const { buffer } = await file.read(Buffer.alloc(1), 0, 1, size - 1);
  return buffer[0] !== 0x0a;
}

/** Appends to a file. It opens the file for each batch, so a log rotator may move it at any time. */
export function open({ path, format }: FileEntry): Output {
  return {
    batchSize: 1024,
    async write(batch: readonly Emitted[]): Promise<void> {
      let file: FileHandle | undefined;
      try {
        file = await openFile(path, 'a+', 0o640);
        await file.appendFile(((await endsInMidLine(file)) ? '\n' : '') + lines(batch, format));
        if ((await file.stat()).isFile()) await file.datasync();
      } catch (error) {
        throw failure(path, error);
      } finally {
        await file?.close();
      }
    },
  };
}

export async function probe({ path }: FileEntry): Promise<string> {
  try {
    await access(path, constants.W_OK).catch((error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      return access(dirname(path), constants.W_OK);
    });
  } catch (error) {
    throw failure(path, error);
  }
  return `${path} can be written`;
}
