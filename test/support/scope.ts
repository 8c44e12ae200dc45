// What these make is removed when the present test ends.
import type { SpawnOptions } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Child } from './process.ts';

export function tempDir(): string {
  const dir = mkdtempSync(join(tmpdir(), 'trapline-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  return dir;
}

export function start(program: string, args: readonly string[], options?: SpawnOptions): Child {
  const child = new Child(program, args, options);
  onTestFinished(async () => void (await child.stop()));
  return child;
}

/** Runs `trapline run` and waits until it serves. */
export async function runGateway(configFile: string, options?: SpawnOptions): Promise<Child> {
  const gateway = start('trapline', ['run', '--config', configFile], options);
  await gateway.printed(/ is running/);
  return gateway;
}
