import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parseConfig } from '../../src/gateway/config.ts';
import { type RunningGateway, startGateway } from '../../src/gateway/gateway.ts';
import type { Clock } from '../../src/model/clock.ts';
import type { Observation } from '../../src/model/observation.ts';
import { tempDir } from './scope.ts';

/**
 * Starts a gateway in this process, stopped when the test ends. `config` adds to a site and a
 * state folder inside `dir`; give the same `dir` again for a restart.
 */
export async function testGateway(
  config: object = {},
  { clock, dir = tempDir() }: { clock?: Clock; dir?: string } = {},
) {
  const logged: string[] = [];
  const keep = (line: string) => void logged.push(line);
  const configure = (more: object) =>
    parseConfig({ site: 'test-site', state: 'state', ...more }, join(dir, 'trapline.yaml'));
  const log = { debug: () => {}, info: keep, warn: keep, error: keep };
  const gateway: RunningGateway = await startGateway(configure(config), { clock, log });
  onTestFinished(() => gateway.stop());
  const { core } = gateway;
  return {
    gateway,
    core,
    dir,
    stateDir: core.config.state,
    logged,
    reload: (next: object) => gateway.reload(configure(next)),
    /** Commits observations as if a driver had reported them. */
    observe: (source: string, ...observations: Observation[]) =>
      core.journal.commit((tx) => core.alarms.observe(tx, source, observations)),
  };
}
