import type { Engine } from '../engine.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: a console's colour and cursor codes
const ESCAPE_SEQUENCE = /\x1b\[[0-9;?]{0,32}[A-Za-z]/g;

/** One line of a console or an alarm panel. */
export function decodeLine(engine: Engine, text: string): void {
  const line = text.replace(ESCAPE_SEQUENCE, '').trim();
  if (line !== '') engine.handle({ text: line, fields: { line } });
}
