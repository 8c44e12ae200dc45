import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Api } from '../../api/registry.ts';
import type { Clock } from '../../model/clock.ts';
import { TraplineError } from '../../model/errors.ts';
import type { Logger } from '../../model/logger.ts';
import type { HttpSettings } from './config.ts';
import { Dispatcher } from './dispatch.ts';
import { type Access, Exchange, HttpError, statusOf } from './exchange.ts';
import { listenOnSocket } from './unix.ts';

/** Where `/api/v1/events` gets its news. */
export interface ChangeSource<Change> {
  /** Calls back after each commit with its changes. Returns how to stop. */
  subscribe(listener: (changes: readonly Change[]) => void): () => void;
  /** The event's name and JSON. Called late, and only if somebody listens. */
  describe(change: Change): { event: string; data: unknown };
}

export interface HttpServerOptions<Change> {
  api: Api;
  stateDir: string;
  clock: Clock;
  log: Logger;
  /** The `http` section in force, read at the start and at each reload. */
  settings(): HttpSettings | undefined;
  changes?: ChangeSource<Change>;
}

export interface HttpServer {
  /** Of the console, with the port that was bound; undefined without `http.listen`. */
  readonly url: string | undefined;
  reload(): Promise<void>;
  stop(): Promise<void>;
}

/** Serves an Api on the state folder's Unix socket and, if configured, on TCP. */
export async function startHttpServer<Change>(
  options: HttpServerOptions<Change>,
): Promise<HttpServer> {
  const dispatcher = new Dispatcher(options.api);
  const answer = async (
    request: IncomingMessage,
    response: ServerResponse,
    access: Access,
  ): Promise<void> => {
    const exchange = new Exchange(request, response, access, options.clock);
    try {
      await dispatcher.serve(exchange);
    } catch (error) {
      if (!(error instanceof TraplineError)) options.log.error(`http: ${(error as Error).stack}`);
      if (response.headersSent) return void response.destroy();
      const known =
        error instanceof TraplineError ? error : new HttpError(500, 'http.internal', String(error));
      const body = { error: { code: known.code, message: known.message } };
      await exchange.sendJson(
        statusOf(known),
        body,
        known instanceof HttpError ? known.headers : {},
      );
    }
  };
  const stop = await listenOnSocket(
    options.stateDir,
    (request, response) => void answer(request, response, 'owner'),
  );
  return { url: undefined, reload: async (): Promise<void> => {}, stop };
}
