import { once } from 'node:events';
import { chmodSync, lstatSync, mkdirSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { codeOf, listenError, TraplineError } from '../../../../model/errors.ts';
import { type AgentxAddress, formatAddress } from '../config.ts';

/** A further connection is closed at once. */
const MOST_CONNECTIONS = 64;
const SETTING = 'agentx.listen';

/** Removes a socket that a dead process left behind, and nothing else. */
async function removeStale(path: string): Promise<void> {
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (!found) return;
  if (!found.isSocket()) {
    throw new TraplineError('unavailable', `${path} exists and is no socket; check ${SETTING}`);
  }
  const probe = connect(path);
  try {
    await once(probe, 'connect');
  } catch (error) {
    if (codeOf(error) === 'ECONNREFUSED') rmSync(path, { force: true });
  } finally {
    probe.destroy();
  }
}

function explain(error: unknown, address: AgentxAddress): TraplineError {
  if (error instanceof TraplineError) return error;
  if ('path' in address && ['EACCES', 'EROFS'].includes(codeOf(error) ?? '')) {
    const remedy = `let this user write to its folder, or change ${SETTING}`;
    return new TraplineError('unavailable', `no permission to make ${address.path}; ${remedy}`);
  }
  return listenError(error, formatAddress(address), SETTING);
}

/** Opens the master's socket. Closing the server removes it. */
export async function listen(
  address: AgentxAddress,
  accept: (socket: Socket) => void,
): Promise<Server> {
  const server = createServer(
    { noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 },
    accept,
  );
  server.maxConnections = MOST_CONNECTIONS;
  try {
    if ('path' in address) {
      mkdirSync(dirname(address.path), { recursive: true, mode: 0o755 });
      await removeStale(address.path);
    }
    await once(server.listen(address), 'listening');
  } catch (error) {
    server.close();
    throw explain(error, address);
  }
  // Only a failed accept, as when no file descriptor is left; the subagent sees it.
  return server.on('error', () => {});
}

export function setMode(address: AgentxAddress, mode: number): void {
  try {
    if ('path' in address) chmodSync(address.path, mode);
  } catch (error) {
    throw explain(error, address);
  }
}

export function boundAddress(server: Server): AgentxAddress {
  const bound = server.address() as AddressInfo | string;
  return typeof bound === 'string' ? { path: bound } : { host: bound.address, port: bound.port };
}
