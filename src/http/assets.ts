import { readFile } from 'node:fs/promises';
import { TraplineError } from '../model/errors.ts';
import { packagePath } from '../model/package.ts';
import type { Exchange } from './exchange.ts';

/** The console's files, by their path on the server. */
export const ASSETS: ReadonlyMap<string, { file: string; type: string }> = new Map([
  ['/', { file: 'index.html', type: 'text/html; charset=utf-8' }],
  ['/index.html', { file: 'index.html', type: 'text/html; charset=utf-8' }],
  ['/console.js', { file: 'console.js', type: 'text/javascript; charset=utf-8' }],
  ['/console.css', { file: 'console.css', type: 'text/css; charset=utf-8' }],
  ['/icon.svg', { file: 'icon.svg', type: 'image/svg+xml' }],
]);

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** Sends one of ASSETS, which the build has also written compressed. */
export async function sendAsset(
  exchange: Exchange,
  asset: { file: string; type: string },
): Promise<void> {
  const packed = exchange.accepts('gzip');
  const path = packagePath('dist', 'console', packed ? `${asset.file}.gz` : asset.file);
  const bytes = await readFile(path).catch(() => {
    throw new TraplineError('not-found', 'the console is not built; run "npm run build"');
  });
  // Packages carry a fixed modification time, so only the content tells versions apart.
  const { createHash } = await import('node:crypto');
  const headers = {
    etag: `"${createHash('sha256').update(bytes).digest('base64url').slice(0, 22)}"`,
    'cache-control': 'no-cache',
    'content-security-policy': POLICY,
    'referrer-policy': 'no-referrer',
    vary: 'accept-encoding',
  };
  if (exchange.header('if-none-match')?.includes(headers.etag)) {
    exchange.response.writeHead(304, headers).end();
    return;
  }
  const encoding = packed ? { 'content-encoding': 'gzip' } : {};
  await exchange.send(200, bytes, { ...headers, ...encoding, 'content-type': asset.type });
}
