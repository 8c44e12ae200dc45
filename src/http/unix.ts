import { once } from 'node:events';
import { chmodSync, rmSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { listenError } from '../model/errors.ts';
import { closerOf } from './closing.ts';
import { apiSocket } from './socket.ts';

const MOST_CONNECTIONS = 256;

/** Listens on the state folder's socket. The caller holds the folder's lock. Returns how to stop. */
export async function listenOnSocket(
  stateDir: string,
  listener: RequestListener,
): Promise<() => Promise<void>> {
  const socket = apiSocket(stateDir);
  const server = createServer(listener);
  const close = closerOf(server);
  server.maxConnections = MOST_CONNECTIONS;
  try {
    rmSync(socket.path, { force: true });
    await once(server.listen(socket.path), 'listening');
    chmodSync(socket.path, 0o600);
  } catch (error) {
    server.close();
    socket.release();
    throw listenError(error, `the socket in ${stateDir}`, 'state');
  }
  // Only a failed accept, as when no file descriptor is left; the caller sees it.
  server.on('error', () => {});
  return async (): Promise<void> => {
    await close();
    socket.release();
  };
}
