import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { TraplineError } from '../model/errors.ts';

export interface GlobalOptions {
  config?: string;
  state?: string;
  json?: boolean;
}

/** A command's own options with `--config`, `--state` and `--json`. */
export function optionsOf<Own = unknown>(command: Command): Own & GlobalOptions {
  return command.optsWithGlobals() as Own & GlobalOptions;
}

const DEFAULT_FILES = ['trapline.yaml', '/etc/trapline/trapline.yaml'];

/** The configuration file that was named or lies in a usual place, if any. */
export function findConfigFile(options: GlobalOptions): string | undefined {
  return options.config ?? (process.env.TRAPLINE_CONFIG || DEFAULT_FILES.find(existsSync));
}

export function configFile(options: GlobalOptions): string {
  const file = findConfigFile(options);
  if (file !== undefined) return file;
  throw new TraplineError(
    'usage',
    'no configuration: give --config FILE, set TRAPLINE_CONFIG, or write one with "trapline init"',
  );
}

/** The state folder. It reads no other key, so a technician needs none of the secrets. */
export async function stateDir(options: GlobalOptions): Promise<string> {
  if (options.state !== undefined) return resolve(options.state);
  const file = configFile(options);
  const { readStateDir } = await import('../config/state.ts');
  return readStateDir(file);
}
