/** The settings of everything that Trapline connects to over TLS. Loads no network code. */
import type * as z from 'zod';
import { BadValue, flag, path, scalar } from '../../config/values.ts';
import { parseFingerprint } from './fingerprint.ts';

/** How a server proves who it is. With none of these, the authorities that Node.js trusts decide. */
export interface Trust {
  /** The path of a PEM file. */
  ca?: string | undefined;
  /** As `parseFingerprint` gives it. */
  fingerprint?: string | undefined;
  insecure?: boolean | undefined;
}

function fingerprint(typed: string): string {
  const parsed = parseFingerprint(typed);
  if (parsed) return parsed;
  throw new BadValue('must be "sha256:" and the 64 hexadecimal digits of the certificate\'s hash');
}

/** Spread into an entry's object, and refine that with `checkTrustKeys`. */
export const trustKeys = {
  ca: path().optional().describe("PEM certificates to trust instead of the system's"),
  fingerprint: scalar({ type: 'string' }, fingerprint)
    .optional()
    .describe('Accepts only the certificate with this hash: sha256:...'),
  insecure: flag().optional().describe('Accepts any certificate'),
};

/** `secure` says whether the entry's address uses TLS at all. */
export function checkTrustKeys(entry: Trust, context: z.RefinementCtx, secure = true): void {
  const refuse = (key: string, message: string): void =>
    context.addIssue({ code: 'custom', path: [key], message });
  const [first, second] = (['ca', 'fingerprint', 'insecure'] as const).filter((key) => entry[key]);
  if (second) refuse(second, `cannot go with ${first}; keep one way to check the certificate`);
  else if (first && first !== 'insecure' && !secure) {
    refuse(first, 'needs a url that uses TLS; change the url, or remove this key');
  }
}

/** No error repeats the text, since a URL's path can be a secret. */
export function parseHttpUrl(typed: string): string {
  const written = typed.trim();
  const url = written.length <= 2048 && URL.canParse(written) ? new URL(written) : undefined;
  if (!url || !/^https?:\/\/[^/]/i.test(written) || url.port === '0') {
    throw new BadValue('must be https://HOST[:PORT] or http://HOST[:PORT], with a path if needed');
  }
  if (url.username !== '' || url.password !== '') {
    throw new BadValue('must hold no login; give user and password instead');
  }
  return url.href;
}
