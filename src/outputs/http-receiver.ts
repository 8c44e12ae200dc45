import { type IncomingHttpHeaders, STATUS_CODES } from 'node:http';
import { basicAuthorization, HttpClient } from '../http/client/index.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import { printable } from '../model/text.ts';
import { loginOf, originOf } from './address.ts';
import type { HttpSettings } from './http-keys.ts';
import { PermanentFailure, RetryLater } from './output.ts';

/** These object to what was sent. Every other status may be mended by time or by a setting. */
const FOR_GOOD = [400, 409, 413, 422];
const LONGEST_RETRY_AFTER = 3_600_000;
// The status is the answer. The body is read only to keep the connection and to quote a refusal.
const MOST_READ = 64 * 1024;
const TIME_FOR_BODY = 2000;

function remedyFor(status: number): string {
  if (status === 401 || status === 403) return 'check the login, the headers and the url';
  if (status >= 300 && status < 400) return 'no redirect is followed, so give the final url';
  return status === 429 || status === 408 || status >= 500 ? 'check the receiver' : 'check the url';
}

/** Retry-After in ms. A date is taken against the receiver's own clock, since ours may be wrong. */
export function pauseIn(retryAfter: string | undefined, date: string | undefined): number {
  const written = retryAfter?.trim() ?? '';
  const pause = /^\d+(\.\d+)?$/.test(written)
    ? Number(written) * 1000
    : Date.parse(written) - (Date.parse(date ?? '') || Date.now());
  return pause > 0 ? Math.min(pause, LONGEST_RETRY_AFTER) : 0;
}

/** An HTTP server that an output sends to. Nothing that it throws holds a path or a secret. */
export class HttpReceiver {
  readonly #client: HttpClient;
  readonly #server: string;
  readonly #headers: Record<string, string>;
  readonly #secrets: string[];

  /** `secrets` are those in the bodies that will be sent. */
  constructor(settings: HttpSettings, secrets: readonly string[] = []) {
    const { url, ca, fingerprint, insecure, timeout } = settings;
    const trust = { ca, fingerprint, insecure };
    this.#client = new HttpClient({ url: originOf(url), ...trust, timeout, redirects: false });
    this.#server = formatEndpoint(url);
    const login = loginOf(settings);
    this.#headers = {
      ...(login && { Authorization: basicAuthorization(login.user, login.password) }),
      ...settings.headers,
    };
    const words = [url.path, ...Object.values(this.#headers)].flatMap((each) =>
      each.split(/[/?&=\s]/),
    );
    this.#secrets = [login?.password ?? '', ...secrets, ...words.filter((word) => word.length >= 4)]
      .filter(Boolean)
      .sort((a, b) => b.length - a.length);
  }

  /** Resolves with the headers of an answer that means success. */
  async send(
    path: string,
    body: string | Uint8Array,
    signal: AbortSignal,
    headers: Readonly<Record<string, string>> = {},
  ): Promise<IncomingHttpHeaders> {
    const own = new AbortController();
    const abort = (): void => own.abort();
    signal.throwIfAborted();
    signal.addEventListener('abort', abort);
    try {
      const answer = await this.#client.stream({
        method: 'POST',
        // A path that starts with "//" would name another host.
        path: `/.${path || '/'}`,
        headers: { 'Content-Type': 'application/json', ...headers, ...this.#headers },
        body,
        repeatable: true,
        signal: own.signal,
      });
      const words = await startOf(answer.body, abort);
      const { status } = answer;
      if (status >= 200 && status < 300) return answer.headers;
      const said = `${this.#server} answers ${status} ${STATUS_CODES[status] ?? ''}`.trim();
      if (FOR_GOOD.includes(status)) throw new PermanentFailure(said + this.#quote(words));
      const pause = pauseIn(answer.headers['retry-after'], answer.headers.date);
      throw new RetryLater(`${said}; ${remedyFor(status)}`, pause);
    } finally {
      signal.removeEventListener('abort', abort);
    }
  }

  close(): void {
    this.#client.close();
  }

  /** A server may repeat the request in its complaint. */
  #quote(body: Buffer[]): string {
    let words = Buffer.concat(body).toString();
    for (const secret of this.#secrets) words = words.replaceAll(secret, '***');
    const start = printable(words.replace(/\s+/g, ' ').trim().slice(0, 200));
    return start && ` (${start})`;
  }
}

/** Reads a body for a bounded time and length, and then gives the connection up. */
async function startOf(body: AsyncIterable<Buffer>, giveUp: () => void): Promise<Buffer[]> {
  const chunks: Buffer[] = [];
  let length = 0;
  const timer = setTimeout(giveUp, TIME_FOR_BODY);
  try {
    for await (const chunk of body) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > MOST_READ) break;
    }
  } catch {
    // The status has come, and stands.
  }
  clearTimeout(timer);
  return chunks;
}

/** A path below the one in `url`, which may already end with it. */
export function below(base: string, path: string): string {
  const [folder = '', query] = base.split(/\?(.*)/s);
  const trimmed = folder
    .replace(/\/+$/, '')
    .replace(/\/(api\/v2(\/alerts)?|eventListener\/v7(\/eventBatch)?)$/, '');
  return trimmed + path + (query === undefined ? '' : `?${query}`);
}
