import type { Core } from '../../core.ts';
import type { HttpSettings } from './config.ts';
import { type HttpServer, startHttpServer } from './server.ts';

export function startHttp(core: Core): Promise<HttpServer> {
  return startHttpServer({
    api: core.api,
    stateDir: core.config.state,
    clock: core.clock,
    log: core.log,
    settings: (): HttpSettings | undefined => core.config.http,
  });
}
