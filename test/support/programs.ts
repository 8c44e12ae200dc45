import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const TRAPLINE = join(ROOT, 'dist/trapline.cjs');

/** The path of captures and standard modules, which lie beside the checkout. */
export const dataPath = (...parts: string[]): string => join(ROOT, '../shared/data', ...parts);

/** The full path of a program, also in the sbin folders that a plain user's PATH lacks. */
export function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}
