import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '../../src/cli/client.ts';
import type { Clock } from '../../src/model/clock.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import { testGateway } from './core.ts';
import { tempDir } from './scope.ts';

const running = new Map<string, DriverContext>();
Object.assign(globalThis, { runningSources: running });

const DRIVER = `export const createDriver = ({ name }, context) => ({
  start: () => void runningSources.set(name, context),
  stop: async () => void runningSources.delete(name),
});`;

/** A source whose driver the test plays, through `contextOf`. */
export const played = (name: string, more: object = {}) => ({
  name,
  type: 'external',
  driver: './played.mjs',
  ...more,
});
export const contextOf = (name: string) => running.get(name)!;

/** A gateway that can have `played` sources, with a client of its API. */
export async function playedGateway(
  config: object,
  { clock, dir = tempDir() }: { clock?: Clock; dir?: string } = {},
) {
  writeFileSync(join(dir, 'played.mjs'), DRIVER);
  const started = await testGateway(config, { clock, dir });
  return { ...started, api: new Client(started.stateDir) };
}
