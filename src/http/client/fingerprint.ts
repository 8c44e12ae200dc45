/**
 * `sha256:` and 64 small hexadecimal digits, from that or from what OpenSSL or a browser shows.
 * Undefined if the text is neither.
 */
export function parseFingerprint(typed: string): string | undefined {
  const digits = typed
    .trim()
    .toLowerCase()
    .replace(/^sha-?256(\s*fingerprint)?\s*[:=]?/, '')
    .replace(/[\s:]/g, '');
  return /^[\da-f]{64}$/.test(digits) ? `sha256:${digits}` : undefined;
}
