import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';

const SOCKET_NAME = 'trapline.sock';
// sockaddr_un holds 108 bytes, with the terminator.
const LONGEST_PATH = 107;

export interface ApiSocket {
  path: string;
  /** Call when the path is no longer needed. */
  release(): void;
}

/** Where the API of the gateway or manager that owns a state folder listens. */
export function apiSocket(stateDir: string): ApiSocket {
  const path = join(stateDir, SOCKET_NAME);
  if (Buffer.byteLength(path) <= LONGEST_PATH) return { path, release: (): void => {} };
  const folder = openSync(stateDir, 'r');
  return { path: `/proc/self/fd/${folder}/${SOCKET_NAME}`, release: (): void => closeSync(folder) };
}
