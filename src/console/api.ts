import { remembered, Store } from './store.ts';

/** The token lasts as long as the tab. */
export const token = remembered('sessionStorage', 'token');
/** The name that actions are recorded under. */
export const operator = remembered('localStorage', 'operator');
/** What the server said that the token allows. */
export const access = new Store<'unknown' | 'denied' | 'read' | 'full'>('unknown');
/** Who the token belongs to, if it is a named user's. */
export const user = new Store('');
export const role = new Store('');
export const tokenRefused = new Store(false);

// How long the server may take to begin its answer, and to finish it.
const PATIENCE = 8000;
const PATIENCE_FOR_SITE = 45_000;
const PATIENCE_FOR_BODY = 60_000;

export type Query = Record<string, string | number | boolean | readonly string[] | undefined>;

/** The server answered, and said no. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** The manager answers these by asking a site, over whatever link that has. */
export function isRemote(path: string): boolean {
  return /^\/sites\/[^/]+\//.test(path);
}

export interface Answer<T> {
  data: T;
  /** Why this is not the site's own present answer. */
  stale?: string;
  /** Set if it is old. */
  asOf?: string;
}

export function withQuery(path: string, query: Query): string {
  const pairs = Object.entries(query).flatMap(([key, value]) =>
    value === undefined || value === '' ? [] : [value].flat().map((each) => [key, String(each)]),
  );
  return pairs.length > 0 ? `${path}?${new URLSearchParams(pairs)}` : path;
}

/** Paths are below `api/v1`, relative to the page so that a proxy may add a prefix. */
export async function request(path: string, init: RequestInit): Promise<Response> {
  const sent = token.value;
  const headers: Record<string, string> = {
    'content-type': 'application/json',
    'trapline-user': encodeURIComponent(operator.value.trim() || 'console'),
  };
  if (sent) headers.authorization = `Bearer ${sent}`;
  const response = await fetch(`api/v1${path}`, { ...init, headers, cache: 'no-store' });
  const refused = response.status === 401 || response.status === 429;
  const granted =
    refused && !path.startsWith('/session') ? 'denied' : response.headers.get('trapline-access');
  if (sent === token.value && granted) {
    user.set(decodeURIComponent(response.headers.get('trapline-user') ?? ''));
    role.set(response.headers.get('trapline-role') ?? '');
    access.set(granted as typeof access.value);
    tokenRefused.set(granted === 'denied' && sent !== '');
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => undefined);
  throw new Refusal(
    response.status,
    body?.error?.message ?? `the server answered ${response.status}`,
  );
}

async function call<T>(path: string, init: RequestInit): Promise<Answer<T>> {
  const abort = new AbortController();
  let timer = setTimeout(
    () => abort.abort(),
    isRemote(path) || init.body ? PATIENCE_FOR_SITE : PATIENCE,
  );
  try {
    const response = await request(path, { ...init, signal: abort.signal });
    clearTimeout(timer);
    timer = setTimeout(() => abort.abort(), PATIENCE_FOR_BODY);
    const stale = decodeURIComponent(response.headers.get('trapline-stale') ?? '') || undefined;
    const asOf = response.headers.get('trapline-as-of') ?? undefined;
    return { data: await response.json(), stale, asOf };
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Error('the server does not answer', { cause: error });
  } finally {
    clearTimeout(timer);
  }
}

export function get<T>(path: string): Promise<Answer<T>> {
  return call(path, {});
}

export async function post<T>(path: string, body: object = {}): Promise<T> {
  return (await call<T>(path, { method: 'POST', body: JSON.stringify(body) })).data;
}

/** Saves an answer as a file. A plain link would lack the token. */
export async function download(path: string, fileName: string): Promise<void> {
  const href = URL.createObjectURL(await (await request(path, {})).blob());
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
