/** The `url` of an output, which may hold secrets, and the login that goes with it. */
import type * as z from 'zod';
import { secret, text, type Value } from '../config/values.ts';
import { type Endpoint, formatEndpoint } from '../model/endpoint.ts';

export interface Address extends Endpoint {
  /** Without its colon. */
  scheme: string;
  /** With the query. It may be a secret. */
  path: string;
  login?: Login;
}

export interface Login {
  user: string;
  password: string;
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function parseAddress(typed: string, ports: Readonly<Record<string, number>>): Address | undefined {
  const written = typed.trim();
  if (!/^[a-z]+:\/\/[^/]/i.test(written) || /\s/.test(written) || !URL.canParse(written)) return;
  const url = new URL(written);
  const scheme = url.protocol.slice(0, -1);
  const port = Number(url.port || ports[scheme]);
  if (!Object.hasOwn(ports, scheme) || !port) return;
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const login = { user: decoded(url.username), password: decoded(url.password) };
  const path = url.pathname + url.search;
  return { scheme, host, port, path, ...((login.user || login.password) && { login }) };
}

/** `ports` has the default of each scheme. No error repeats the text. */
export function address(ports: Readonly<Record<string, number>>): Value<Address> {
  return secret({ max: 4096 }).transform((typed, context) => {
    const parsed = parseAddress(typed, ports);
    const forms = Object.keys(ports).map((scheme) => `${scheme}://HOST[:PORT]`);
    if (!parsed) context.addIssue({ code: 'custom', message: `must be ${forms.join(' or ')}` });
    return parsed as Address;
  });
}

/** What may be shown of an address. */
export function originOf(url: Address): string {
  return `${url.scheme}://${formatEndpoint(url)}`;
}

export const loginKeys = {
  user: text({ max: 255 }).optional(),
  password: secret({ max: 4096 }).optional(),
};

type WithLogin = { url: Address } & Partial<Login>;

export function loginOf({ url, user, password = '' }: WithLogin): Login | undefined {
  return user === undefined ? url.login : { user, password };
}

export function refuse(context: z.RefinementCtx, key: string, message: string): void {
  context.addIssue({ code: 'custom', path: [key], message });
}

export function checkLogin({ url, user, password }: WithLogin, context: z.RefinementCtx): void {
  if (password !== undefined && user === undefined) refuse(context, 'password', 'needs user too');
  if (user !== undefined && url.login) refuse(context, 'user', 'is in the url too; keep one login');
}

/** For `superRefine`: a check between keys needs each of them to be valid. */
export const ONCE_VALID = {
  when: ({ issues }: { issues: readonly unknown[] }): boolean => issues.length === 0,
};

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || /^127(\.\d+){3}$/.test(host);
}
