import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Clock } from '../model/clock.ts';
import { TraplineError } from '../model/errors.ts';
import { HttpError } from './http-error.ts';
import type { Download } from './route.ts';

export const LARGEST_BODY = 64 * 1024;
/** A reader that takes nothing of an answer for this long is dropped. */
const STALL_LIMIT = 30_000;
// An answer is written in pieces of this size, so that a slow reader shows its progress.
const PIECE = 64 * 1024;
const SMALLEST_TO_COMPRESS = 1400;

/** One request and its answer. */
export class Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  /** HEAD counts as GET. */
  readonly method: string;
  /** Still percent-encoded. */
  readonly path: string;
  readonly query: URLSearchParams;
  readonly #clock: Clock;

  constructor(request: IncomingMessage, response: ServerResponse, clock: Clock) {
    // RFC 9112 section 3.2.2: a server takes the absolute form of a target too.
    const target = (request.url ?? '/').replace(/^https?:\/\/[^/?]*/i, '');
    const mark = target.indexOf('?');
    this.request = request;
    this.response = response;
    this.method = request.method === 'HEAD' ? 'GET' : (request.method ?? 'GET');
    this.path = (mark < 0 ? target : target.slice(0, mark)).replace(/\/$/, '') || '/';
    this.query = new URLSearchParams(mark < 0 ? '' : target.slice(mark + 1));
    this.#clock = clock;
  }

  /** The caller's, or `local` on the Unix socket. */
  get address(): string {
    return this.request.socket.remoteAddress?.replace(/^::ffff:/, '') ?? 'local';
  }

  get isRestconf(): boolean {
    return /^\/(restconf(\/|$)|\.well-known\/host-meta$)/.test(this.path);
  }

  header(name: string): string | undefined {
    return this.request.headers[name]?.toString();
  }

  accepts(encoding: 'gzip'): boolean {
    return (this.header('accept-encoding') ?? '')
      .split(',')
      .some((entry) => entry.split(';')[0]?.trim() === encoding && !/q=0(\.0*)?\s*$/.test(entry));
  }

  /** The body as JSON; `{}` if it is empty. */
  async json(): Promise<unknown> {
    const text = await this.#body();
    try {
      return text.trim() === '' ? {} : JSON.parse(text);
    } catch {
      throw new TraplineError('invalid', 'the body is not JSON; send an object, or nothing');
    }
  }

  sendJson(status: number, value: unknown, headers: OutgoingHttpHeaders = {}): Promise<void> {
    const type = { 'content-type': 'application/json', ...headers };
    return this.send(status, JSON.stringify(value ?? null), type);
  }

  /** Compresses what is long, unless it is compressed already. */
  async send(status: number, body: string | Uint8Array, extra: OutgoingHttpHeaders): Promise<void> {
    let bytes = typeof body === 'string' ? Buffer.from(body) : body;
    const headers = { ...extra };
    const worthIt = bytes.length >= SMALLEST_TO_COMPRESS && !headers['content-encoding'];
    if (worthIt && this.accepts('gzip')) {
      const { gzip } = await import('node:zlib');
      const plain = bytes;
      bytes = await new Promise<Buffer>((resolve, reject) =>
        gzip(plain, { level: 1 }, (error, packed) => (error ? reject(error) : resolve(packed))),
      );
      Object.assign(headers, { 'content-encoding': 'gzip', vary: 'accept-encoding' });
    }
    this.response.writeHead(status, { ...headers, 'content-length': bytes.length });
    if (bytes.length > PIECE) await this.#write(bytes);
    this.response.end(bytes.length > PIECE ? undefined : bytes);
  }

  async sendDownload({ contentType, body, fileName }: Download): Promise<void> {
    const headers: OutgoingHttpHeaders = { 'content-type': contentType };
    if (fileName !== undefined) {
      headers['content-disposition'] =
        `attachment; filename="${fileName.replace(/[^\w.+-]/g, '_')}"`;
    }
    if (typeof body === 'string' || body instanceof Uint8Array)
      return this.send(200, body, headers);

    // The head waits for the first piece, so that an early failure still gets its own status.
    const begin = (): void => {
      if (!this.response.headersSent) this.response.writeHead(200, headers);
    };
    // An asynchronous body may pause between its pieces, so each goes out at once.
    const gather = Symbol.asyncIterator in body ? 0 : PIECE;
    let text = '';
    for await (const piece of body) {
      if (typeof piece === 'string') {
        text += piece;
        if (text.length < gather) continue;
      }
      begin();
      await this.#write(typeof piece === 'string' ? Buffer.from(text) : piece);
      text = '';
      if (this.response.destroyed || this.request.method === 'HEAD') break;
      // A fast reader must not keep alarms from being taken in.
      await new Promise(setImmediate);
    }
    begin();
    this.response.end(text);
  }

  /** Resolves when the reader has taken what was written, has left, or is dropped for stalling. */
  drained(patience = STALL_LIMIT): Promise<void> {
    const { response } = this;
    if (response.destroyed || !response.writableNeedDrain) return Promise.resolve();
    return new Promise((resolve) => {
      const done = (): void => {
        stall.cancel();
        response.off('drain', done).off('close', done);
        resolve();
      };
      const stall = this.#clock.after(patience, () => response.destroy());
      response.on('drain', done).on('close', done);
    });
  }

  async #write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length && !this.response.destroyed; at += PIECE) {
      if (!this.response.write(bytes.subarray(at, at + PIECE))) await this.drained();
    }
  }

  #body(): Promise<string> {
    return new Promise((resolve, reject) => {
      const pieces: Buffer[] = [];
      let length = 0;
      // Beyond the limit the rest is read and thrown away, or the sender would miss the answer.
      this.request.on('data', (piece: Buffer) => {
        length += piece.length;
        if (length <= LARGEST_BODY) pieces.push(piece);
        else if (length - piece.length <= LARGEST_BODY) {
          reject(new HttpError(413, 'limit', `the body is larger than ${LARGEST_BODY} bytes`));
        }
      });
      this.request.on('end', () => resolve(new TextDecoder().decode(Buffer.concat(pieces))));
      this.request.on('error', () => reject(new TraplineError('invalid', 'the body was cut off')));
    });
  }
}
