import type { Writable } from 'node:stream';
import type { Emitted } from '../model/published.ts';
import { printable } from '../model/text.ts';
import type { Output } from './output.ts';

export type LineFormat = 'text' | 'json';

// JSON leaves these as they are, and a terminal would obey them.
const STEERING = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

function textLine({ notification }: Emitted): string {
  const { time, site, trapNum, kind, severity, resource, type, text, operatorState } = notification;
  const what = operatorState && kind === 'operatorState' ? `${kind} ${operatorState}` : kind;
  const head = `${time} ${site} #${trapNum} ${what}`;
  if (kind === 'listRebuilt') return printable(`${head}: ${text}`);
  return printable(
    `${head}${kind === 'cleared' ? '' : ` ${severity}`} ${resource} ${type}: ${text}`,
  );
}

export function lines(batch: readonly Emitted[], format: LineFormat): string {
  if (format === 'text') return batch.map((each) => `${textLine(each)}\n`).join('');
  let all = '';
  for (const { body } of batch) all += `${body}\n`;
  return all.replace(STEERING, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** One line for each notification, on a stream such as standard output. */
export function streamOutput(stream: Writable, format: LineFormat): Output {
  return {
    batchSize: 1024,
    write: (batch: readonly Emitted[], signal: AbortSignal): Promise<void> =>
      new Promise((resolve, reject) => {
        const abort = (): void => reject(signal.reason);
        signal.addEventListener('abort', abort);
        stream.write(lines(batch, format), (error) => {
          signal.removeEventListener('abort', abort);
          if (error) reject(error);
          else resolve();
        });
      }),
  };
}
