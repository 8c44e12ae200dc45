import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { at, linkOf } from './json.ts';

export interface Session {
  token: string;
  /** Absent if the service did not say where the session is. */
  path?: string | undefined;
}

/**
 * Keeps the open session where the next start finds it, since a BMC has as few as four. It is not
 * in the journal, which is copied into backups. Losing the file leaves one session to time out.
 */
export class SessionFile {
  readonly #file: string;
  readonly #owner: string;

  /** `owner` names the service and the account, so that a token goes to no other. */
  constructor(file: string, owner: string) {
    this.#file = file;
    this.#owner = owner;
  }

  read(): Session | undefined {
    try {
      const kept: unknown = JSON.parse(readFileSync(this.#file, 'utf8'));
      const token = at(kept, 'token');
      if (at(kept, 'owner') !== this.#owner || typeof token !== 'string') return undefined;
      return { token, path: linkOf(at(kept, 'path')) };
    } catch {
      return undefined;
    }
  }

  write(session: Session | undefined): void {
    try {
      rmSync(this.#file, { force: true });
      if (!session) return;
      mkdirSync(dirname(this.#file), { recursive: true });
      writeFileSync(this.#file, JSON.stringify({ ...session, owner: this.#owner }), {
        mode: 0o600,
      });
    } catch {
      // A full disk must not stop the server from being read.
    }
  }
}
