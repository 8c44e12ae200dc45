import { existsSync } from 'node:fs';
import { describe, test } from 'vitest';
import { dataPath, findProgram } from './programs.ts';

export interface Needs {
  /** Program name to Debian package. */
  programs?: Record<string, string>;
  /** Reads the captures or modules beside the checkout. */
  data?: boolean;
  /** Any other condition, by what it wants. */
  other?: Record<string, boolean>;
}

/** A suite that needs independent programs. It skips and says why, or fails where they are required. */
export function interop(title: string, needs: Needs, body: () => void) {
  const missing = [
    ...Object.entries(needs.programs ?? {})
      .filter(([program]) => !findProgram(program))
      .map(([, debian]) => `the Debian package ${debian}`),
    ...(needs.data && !existsSync(dataPath()) ? ['../shared/data'] : []),
    ...Object.keys(needs.other ?? {}).filter((want) => !needs.other?.[want]),
  ];
  if (missing.length === 0) return void describe(title, body);
  const reason = `${title}: wants ${[...new Set(missing)].join(', ')}`;
  if (process.env.TRAPLINE_INTEROP === 'required') {
    test(title, () => {
      throw new Error(reason);
    });
  } else {
    process.stderr.write(`SKIPPED ${reason}\n`);
    describe.skip(title, body);
  }
}
