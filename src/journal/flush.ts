import { closeSync, fsyncSync, openSync } from 'node:fs';

/** Makes a file, or a folder's entries, survive a power cut. */
export function flushPath(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
