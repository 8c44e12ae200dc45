/** Real gateway and manager processes for the suites. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '../src/cli/client.ts';
import type { GatewayStatus } from '../src/http/status.ts';
import { Child, freePort, until } from '../test/support/process.ts';

export const COMMUNITIES = { community: 'trap-secret', ackCommunity: 'ack-secret' };

export interface BenchGateway {
  child: Child;
  home: string;
  status(): Promise<GatewayStatus>;
}

/** Starts a gateway in a new folder below `dir`, or again in `home`, and waits for its sources. */
export async function benchGateway(
  dir: string,
  config: object,
  home = mkdtempSync(join(dir, 'gateway-')),
): Promise<BenchGateway> {
  writeFileSync(
    join(home, 'trapline.yaml'),
    JSON.stringify({ site: 'bench', state: 'state', ...config }),
  );
  const child = new Child('trapline', ['run'], { cwd: home });
  await child.printed(/ is running/);
  const status = (): Promise<GatewayStatus> => new Client(join(home, 'state')).get('/status');
  await until(async () => (await status()).sources.every(({ state }) => state === 'up'));
  return { child, home, status };
}

export async function benchManager(
  dir: string,
): Promise<{ child: Child; port: number; state: string }> {
  const port = await freePort();
  const secrets = [
    '--community',
    COMMUNITIES.community,
    '--ack-community',
    COMMUNITIES.ackCommunity,
  ];
  const state = mkdtempSync(join(dir, 'manager-'));
  const child = new Child('trapline', [
    'manager',
    '--listen',
    `127.0.0.1:${port}`,
    '--state',
    state,
    '--quiet',
    ...secrets,
  ]);
  await child.printed(/ is running/);
  return { child, port, state };
}
