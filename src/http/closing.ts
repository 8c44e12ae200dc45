import type { Server } from 'node:http';
import type { Socket } from 'node:net';

// How long an answer that is under way may take to finish at shutdown.
const GRACE = 1000;

/** Call before listening. What it returns stops listening, and resolves when no connection is left. */
export function closerOf(server: Server): (grace?: number) => Promise<void> {
  // closeAllConnections() would miss those that are still in their TLS handshake.
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
  });
  return async (grace = GRACE): Promise<void> => {
    const closed = new Promise((resolve) => server.close(resolve));
    const idle = setInterval(() => server.closeIdleConnections(), 10);
    const deadline = setTimeout(() => {
      for (const socket of sockets) socket.destroy();
    }, grace);
    await closed;
    clearInterval(idle);
    clearTimeout(deadline);
  };
}
