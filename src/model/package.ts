import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

let root: string | undefined;

/** The path of a file that ships with Trapline, such as `profiles/devices`. */
export function packagePath(...parts: string[]): string {
  if (root === undefined) {
    // This module runs from src/model in tests and from dist once built.
    root = dirname(fileURLToPath(import.meta.url));
    while (!existsSync(join(root, 'package.json')) && root !== dirname(root)) root = dirname(root);
  }
  return join(root, ...parts);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;
}
