import type { Engine } from '../../src/profiles/engine.ts';
import { type DriverProtocol, type Feed, streamFeed } from './replay.ts';

/** What a wrong baud rate makes of any text. */
const GARBLED = /[\ufffd\p{Cc}]/u;

/** One line of a console or an alarm panel. False if it is noise. */
export function decodeLine(engine: Engine, line: string): boolean {
  if (engine.offer({ text: line, fields: { line } })) return true;
  engine.reject('unmatched', line);
  return !GARBLED.test(line.replaceAll('\t', ' '));
}

export const LINES: DriverProtocol = {
  name: 'lines',
  uses: ['send', 'newline', 'audit', 'silence'],
  fields: ['line'],
  replay:
    async () =>
    (engine): Feed =>
      streamFeed(engine, { line: (text: string): void => void decodeLine(engine, text) }),
};
