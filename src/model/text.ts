// C0 and C1 controls, line separators, and the marks that reverse the direction of text.
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Makes text from equipment or users safe for one line of a terminal, by escaping controls. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16)}`;
  });
}

/** The longest start of `text` that takes at most `bytes` in UTF-8. */
export function cutToBytes(text: string, bytes: number): string {
  if (text.length * 3 <= bytes || Buffer.byteLength(text) <= bytes) return text;
  const encoded = Buffer.from(text.slice(0, bytes + 1));
  let end = Math.max(0, bytes);
  while (end > 0 && ((encoded[end] ?? 0) & 0xc0) === 0x80) end--;
  return encoded.toString('utf8', 0, end);
}

const DAY = 86_400_000;
// Formatting a date is slow, and most times share their day with the one before.
let lastDay = { start: NaN, text: '' };

const two = (n: number): string => (n < 10 ? '0' : '') + Math.floor(n);

/** RFC 3339 in UTC. */
export function timestamp(ms: number): string {
  const inDay = ms - lastDay.start;
  if (inDay >= 0 && inDay < DAY && Number.isInteger(ms)) {
    const clock = `${two(inDay / 3_600_000)}:${two((inDay / 60_000) % 60)}:${two((inDay / 1000) % 60)}`;
    return `${lastDay.text}${clock}.${two((inDay % 1000) / 10)}${inDay % 10}Z`;
  }
  const text = new Date(ms).toISOString();
  lastDay = { start: Math.floor(Math.trunc(ms) / DAY) * DAY, text: text.slice(0, -13) };
  return text;
}

/** A duration for people, in its two largest units: `3h 12m`, `45s`, `120ms`. */
export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.max(0, Math.round(ms))}ms`;
  const seconds = Math.floor(ms / 1000);
  const parts: [number, string][] = [
    [Math.floor(seconds / 86400), 'd'],
    [Math.floor(seconds / 3600) % 24, 'h'],
    [Math.floor(seconds / 60) % 60, 'm'],
    [seconds % 60, 's'],
  ];
  const first = parts.findIndex(([count]) => count > 0);
  return parts
    .slice(first, first + 2)
    .filter(([count]) => count > 0)
    .map(([count, unit]) => `${count}${unit}`)
    .join(' ');
}
