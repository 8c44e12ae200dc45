import type { Engine } from '../engine.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: a console's colour and cursor codes
const ESCAPE_SEQUENCE = /\x1b\[[0-9;?]{0,32}[A-Za-z]/g;

/** What a wrong baud rate makes of any text. */
const GARBLED = /[\ufffd\p{Cc}]/u;

/** One line of a console or an alarm panel. False if it is noise. */
export function decodeLine(engine: Engine, text: string): boolean {
  const line = text.replace(ESCAPE_SEQUENCE, '').trim();
  if (line === '' || engine.offer({ text: line, fields: { line } })) return true;
  engine.reject('unmatched', line);
  return !GARBLED.test(line.replaceAll('\t', ' '));
}
