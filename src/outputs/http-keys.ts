/** The keys of every output that speaks HTTP. */
import * as z from 'zod';
import { secret } from '../config/values.ts';
import { checkTrustKeys, trustKeys } from '../http/client/settings.ts';
import { address, checkLogin, loginKeys, refuse } from './address.ts';
import { outputKeys, timeoutKey } from './keys.ts';

const OURS = ['host', 'content-length', 'transfer-encoding', 'connection', 'upgrade', 'expect'];

export const httpKeys = {
  ...outputKeys,
  url: address({ https: 443, http: 80 }),
  ...loginKeys,
  headers: z
    .record(z.string(), secret({ max: 8192 }))
    .prefault({})
    .describe('Sent with each request; a value may be ${VARIABLE} or { file: PATH }'),
  ...trustKeys,
  timeout: timeoutKey,
};
export type HttpSettings = z.output<z.ZodObject<typeof httpKeys>>;

export function checkHttpKeys(entry: HttpSettings, context: z.RefinementCtx): void {
  checkLogin(entry, context);
  checkTrustKeys(entry, context, entry.url.scheme === 'https');
  const headers = Object.entries(entry.headers);
  if (headers.length > 32) refuse(context, 'headers', 'has more than 32; remove some');
  for (const [name, value] of headers) {
    const problem = (message: string): void =>
      context.addIssue({ code: 'custom', path: ['headers', name], message });
    if (!/^[\w!#$%&'*+.^`|~-]{1,128}$/.test(name)) problem('is not the name of a header');
    else if (OURS.includes(name.toLowerCase())) problem('is set by Trapline; remove it');
    else if (/[^\t\x20-\x7e]/.test(value)) problem('must be one line of ASCII');
  }
}
