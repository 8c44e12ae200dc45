import type { Engine } from '../../src/profiles/engine.ts';
import { textOf } from './text.ts';

/** In bytes. The rest of a longer line is skipped. */
export const LONGEST_LINE = 4096;

const CR = 0x0d;
const LF = 0x0a;
/** NUL padding, XON and XOFF belong to the line's discipline, not to its text. */
const isFiller = (byte: number): boolean => byte === 0 || byte === 0x11 || byte === 0x13;

// biome-ignore lint/suspicious/noControlCharactersInRegex: a console's colour and cursor codes
const ESCAPE_SEQUENCE = /\x1b\[[0-9;?]{0,32}[A-Za-z]/g;

export interface LineDecoder {
  line(text: string): void;
  /** Whether `byte`, the last of `held`, ends a line although no line ending has come. */
  endsEarly?(byte: number, held: Buffer): boolean;
}

/** Cuts a stream into lines, whatever ends them and however the reads were split. */
export class LineSplitter {
  readonly #engine: Pick<Engine, 'count' | 'reject'>;
  readonly #decoder: LineDecoder;
  readonly #held = Buffer.alloc(LONGEST_LINE);
  #length = 0;
  #overlong = false;

  constructor(engine: Pick<Engine, 'count' | 'reject'>, decoder: LineDecoder) {
    this.#engine = engine;
    this.#decoder = decoder;
  }

  push(chunk: Uint8Array): void {
    for (const byte of chunk) {
      if (byte === CR || byte === LF) this.#end();
      else if (this.#overlong || isFiller(byte)) continue;
      else if (this.#length === LONGEST_LINE) {
        this.#overlong = true;
        this.#engine.reject(
          'oversized',
          `a line of over ${LONGEST_LINE} bytes: ${this.#held.toString()}`,
        );
      } else {
        this.#held[this.#length++] = byte;
        const mayEnd = byte === 0x3e || (byte === 0x3b && !this.#inEscape());
        if (mayEnd && this.#decoder.endsEarly?.(byte, this.#held.subarray(0, this.#length)))
          this.#end();
      }
    }
  }

  #inEscape(): boolean {
    const tail = this.#held.toString('latin1', Math.max(0, this.#length - 34), this.#length);
    return /^\[[0-9;?]*$/.test(tail.split('\x1b').slice(1).at(-1) ?? '');
  }

  #end(): void {
    const bytes = this.#held.subarray(0, this.#overlong ? 0 : this.#length);
    this.#length = 0;
    this.#overlong = false;
    const decoded = textOf(bytes);
    // A sample that was copied from a manual has no-break spaces.
    const text = (decoded ?? bytes.toString())
      .replace(ESCAPE_SEQUENCE, '')
      .replaceAll('\u00a0', ' ')
      .trim();
    if (text === '') return;
    // An alarm whose text is in another character set is still an alarm.
    if (decoded === undefined) this.#engine.count('invalid-utf8', text);
    this.#decoder.line(text);
  }
}
