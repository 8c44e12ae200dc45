import * as z from 'zod';
import type { Problem } from '../config/issues.ts';
import { endpoint, flag, path, secret, type Value } from '../config/values.ts';

/** A secret that survives the trip in an `Authorization` header. */
function token(): Value<string> {
  return secret({ max: 1024 }).refine((typed) => /^[!-~]([ -~]*[!-~])?$/.test(typed), {
    message: 'must be printable ASCII, with no space at either end, to fit in an HTTP header',
  });
}

/** Short, or made of so few characters that it may be guessed. */
export function isWeakToken(typed: string): boolean {
  return typed.length < 16 || new Set(typed).size < 6;
}

export const httpSection = z
  .strictObject({
    listen: endpoint(8161).describe('Where the API and the console listen, as HOST:PORT'),
    token: token().optional().describe('The bearer token that may do everything'),
    readToken: token().optional().describe('A second bearer token, which may only read'),
    usersOnly: flag().optional().describe('Do without token, so that only named users may act'),
    tls: z
      .strictObject({
        cert: path().describe('A PEM file with the certificate, then its chain'),
        key: path().describe('A PEM file with the private key, not encrypted'),
      })
      .optional()
      .describe('Serve HTTPS; a reload reads both files again'),
  })
  .superRefine(({ token, readToken, usersOnly }, context) => {
    if (usersOnly) {
      const message = 'cannot be given with http.usersOnly; remove one of the two';
      if (token !== undefined) context.addIssue({ code: 'custom', path: ['token'], message });
    } else if (token === undefined) {
      const message =
        'is required with http.listen, unless http.usersOnly is true; make one with "openssl rand -hex 24"';
      context.addIssue({ code: 'custom', path: ['token'], message });
    } else if (token === readToken) {
      const message = 'is the same as http.token; give it its own value';
      context.addIssue({ code: 'custom', path: ['readToken'], message });
    }
  });

export type HttpSettings = z.output<typeof httpSection>;

/** For `check`, `doctor` and the start. */
export function weakTokenWarnings(http: HttpSettings | undefined): (Problem & { warning: true })[] {
  const message =
    'is weak and can be guessed; use at least 16 varied characters, as from "openssl rand -hex 24"';
  return (['token', 'readToken'] as const)
    .filter((key) => http?.[key] !== undefined && isWeakToken(http[key]))
    .map((key) => ({ path: ['http', key], message, warning: true }));
}
