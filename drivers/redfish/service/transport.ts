import { STATUS_CODES } from 'node:http';
import {
  type ClientOptions,
  type HttpAnswer,
  HttpClient,
  type HttpRequest,
  RequestFailure,
} from '../../../src/http/client/index.ts';
import { ResourceFailure, ServiceFailure } from './failures.ts';
import { at, isObject, type Json, listOf, ROOT, textOf } from './json.ts';

export const LARGEST_ANSWER = 4 << 20;
// There is no OData-Version header, since iLO 4 then leaves out its fans.
const HEADERS = { Accept: 'application/json' };

export const succeeded = ({ status }: HttpAnswer<unknown>): boolean =>
  status >= 200 && status < 300;

export const isServiceRoot = (body: Json | undefined): body is Json =>
  body !== undefined && ['RedfishVersion', 'Systems', 'Chassis'].some((key) => key in body);

export function parseBody({ body }: HttpAnswer): Json | undefined {
  try {
    const value: unknown = JSON.parse(body.toString('utf8').replace(/^\ufeff|\0+$/, ''));
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Exchanges JSON with one service, and tells the failure of a resource from that of the whole. */
export class Transport {
  readonly client: HttpClient;
  /** As `HOST[:PORT]`. */
  readonly address: string;
  requests = 0;
  /** How far the BMC's clock is ahead of this machine's, in ms, by its latest answer. */
  clockOffset = 0;
  readonly #secret: string;

  constructor(options: ClientOptions, secret = '') {
    this.client = new HttpClient({ maxBytes: LARGEST_ANSWER, ...options });
    this.address = new URL(options.url).host;
    this.#secret = secret;
  }

  async send(request: HttpRequest, content?: object): Promise<HttpAnswer> {
    const headers = {
      ...HEADERS,
      ...(content && { 'Content-Type': 'application/json' }),
      ...request.headers,
    };
    this.requests++;
    try {
      const answer = await this.client.request({
        ...request,
        headers,
        ...(content && { body: JSON.stringify(content) }),
      });
      this.clockOffset = Date.parse(answer.headers.date ?? '') - Date.now() || 0;
      return answer;
    } catch (error) {
      if (!(error instanceof RequestFailure)) throw error;
      const { kind, message } = error;
      if (kind === 'handshake' && message.includes('no way to encrypt')) {
        throw new ServiceFailure(
          'unreachable',
          `${message}, or set legacyTls for old firmware`,
          error,
        );
      }
      if (['unreachable', 'certificate', 'handshake', 'aborted'].includes(kind)) {
        throw new ServiceFailure('unreachable', message, error);
      }
      throw new ResourceFailure(message, { costly: kind === 'timeout' || kind === 'too-large' });
    }
  }

  /** The status, and the reason that the service gives. */
  explain(answer: HttpAnswer): string {
    const error = at(parseBody(answer), 'error');
    const [first] = listOf(at(error, '@Message.ExtendedInfo'));
    const given = [at(first, 'Message'), at(first, 'MessageId'), at(error, 'message')].find(
      (each) => typeof each === 'string',
    );
    const reason = textOf(
      this.#secret && given ? given.replaceAll(this.#secret, '***') : given,
      200,
    );
    const status = `${answer.status} ${STATUS_CODES[answer.status] ?? ''}`.trim();
    return reason ? `${status} (${reason})` : status;
  }

  /** The resource that an answer holds. */
  resourceOf(answer: HttpAnswer): Json {
    const { status } = answer;
    if (!succeeded(answer))
      throw new ResourceFailure(`answered ${this.explain(answer)}`, { status });
    const body = parseBody(answer);
    if (!body) throw new ResourceFailure('answered with something that is not a JSON object');
    if (!isObject(body.error) || 'Members' in body) return body;
    // Some firmware sends its errors with the status 200.
    const missing = answer.body.includes('ResourceMissingAtURI');
    throw new ResourceFailure(`answered ${this.explain(answer)}`, { status: missing ? 404 : 500 });
  }

  /** The service's root, which the standard lets anyone read. Undefined if it wants a login. */
  async root(signal?: AbortSignal, headers?: Record<string, string>): Promise<Json | undefined> {
    try {
      let answer = await this.send({ path: `${ROOT}/`, signal, headers });
      if (answer.status === 404) answer = await this.send({ path: ROOT, signal, headers });
      return answer.status === 401 ? undefined : this.resourceOf(answer);
    } catch (error) {
      if (!(error instanceof ResourceFailure)) throw error;
      if (error.message.startsWith('answered')) {
        const remedy =
          'check that it is a BMC, that Redfish is on, and that it has finished starting';
        throw new ServiceFailure(
          'protocol',
          `${this.address} ${error.message} for ${ROOT}; ${remedy}`,
        );
      }
      throw new ServiceFailure('unreachable', error.message);
    }
  }
}
