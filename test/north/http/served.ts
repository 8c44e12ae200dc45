import { onTestFinished } from 'vitest';
import type { HttpSettings } from '../../../src/http/config.ts';
import { Api } from '../../../src/http/registry.ts';
import type { Route } from '../../../src/http/route.ts';
import { startHttpServer } from '../../../src/http/server.ts';
import { type Clock, systemClock } from '../../../src/model/clock.ts';
import { Listeners } from '../../../src/model/listeners.ts';
import { silentLogger } from '../../../src/model/logger.ts';
import { bearer, READ_TOKEN, TOKEN } from '../../support/http.ts';
import { tempDir } from '../../support/scope.ts';

export const SETTINGS: HttpSettings = {
  listen: { host: '127.0.0.1', port: 0 },
  token: TOKEN,
  readToken: READ_TOKEN,
};

/** A server with no gateway behind it. */
export async function served(
  routes: Route[] = [],
  { clock = systemClock as Clock, dir = tempDir() } = {},
) {
  const api = new Api();
  api.addRoutes(routes);
  const changes = new Listeners<[readonly object[]]>();
  const state = {
    settings: SETTINGS as HttpSettings | undefined,
    described: 0,
    errors: [] as string[],
  };
  const server = await startHttpServer<object>({
    api,
    stateDir: dir,
    clock,
    log: { ...silentLogger, error: (line) => state.errors.push(line) },
    settings: () => state.settings,
    changes: {
      subscribe: (listener) => changes.add(listener),
      describe(data) {
        state.described++;
        return { event: 'raised', data };
      },
    },
  });
  onTestFinished(() => server.stop());
  const call = (path: string, init: RequestInit = {}) =>
    fetch(new URL(path, server.url), { headers: bearer(), ...init });
  const reload = (settings: HttpSettings | undefined) => {
    state.settings = settings;
    return server.reload();
  };
  return { api, dir, server, changes, state, call, reload };
}
