import { once } from 'node:events';
import { chmodSync, rmSync } from 'node:fs';
import { createServer, type RequestListener, type Server } from 'node:http';
import { apiSocket } from '../../api/socket.ts';
import { listenError } from '../../model/errors.ts';

const MOST_CONNECTIONS = 256;
// How long an answer that is under way may take to finish at shutdown.
const CLOSING_GRACE = 1000;

/** Stops listening at once, and resolves when the last connection has gone. */
export async function closeServer(server: Server): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  const idle = setInterval(() => server.closeIdleConnections(), 10);
  const grace = setTimeout(() => server.closeAllConnections(), CLOSING_GRACE);
  await closed;
  clearInterval(idle);
  clearTimeout(grace);
}

/** Listens on the state folder's socket. The caller holds the folder's lock. Returns how to stop. */
export async function listenOnSocket(
  stateDir: string,
  listener: RequestListener,
): Promise<() => Promise<void>> {
  const socket = apiSocket(stateDir);
  const server = createServer(listener);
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
    await closeServer(server);
    socket.release();
  };
}
