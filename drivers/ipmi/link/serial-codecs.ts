import { CONSOLE_ADDRESS, decodeMessage, encodeMessage, type Message } from './message.ts';
import { BMC_ADDRESS } from './types.ts';

export type SerialMode = 'serial-terminal' | 'serial-basic';

export type Frame =
  | { kind: 'message'; message: Message }
  /** A text command of terminal mode, or its answer. */
  | { kind: 'text'; text: string }
  | { kind: 'malformed' };

/** Frames messages for either end of a line. It takes any chunks, and resynchronises after noise. */
export interface SerialCodec {
  encode(message: Message): Buffer;
  decode(chunk: Buffer): Frame[];
}

const MALFORMED: Frame = { kind: 'malformed' };
const LONGEST_MESSAGE = 300;

const START = 0xa0;
const STOP = 0xa5;
export const HANDSHAKE = 0xa6;
const ESCAPE = 0xaa;
const ESCAPED = new Map([
  [START, 0xb0],
  [STOP, 0xb5],
  [HANDSHAKE, 0xb6],
  [ESCAPE, 0xba],
  [0x1b, 0x3b],
]);
const UNESCAPED = new Map([...ESCAPED].map(([plain, escaped]) => [escaped, plain]));

/** Basic mode (IPMI 2.0, 14.4): IPMB messages between start and stop bytes. */
export class BasicCodec implements SerialCodec {
  #bytes: number[] | undefined;
  #escaping = false;

  encode(message: Message): Buffer {
    const body = [...encodeMessage(message)].flatMap((byte) => {
      const escaped = ESCAPED.get(byte);
      return escaped === undefined ? [byte] : [ESCAPE, escaped];
    });
    return Buffer.of(START, ...body, STOP);
  }

  decode(chunk: Buffer): Frame[] {
    const frames: Frame[] = [];
    for (const byte of chunk) {
      if (byte === START) {
        if (this.#bytes) frames.push(MALFORMED);
        this.#bytes = [];
        this.#escaping = false;
      } else if (!this.#bytes || byte === HANDSHAKE) {
        // A handshake may come in the middle of a packet, and is no part of it.
      } else if (byte === STOP) {
        const message = this.#escaping ? undefined : decodeMessage(Buffer.from(this.#bytes));
        frames.push(message ? { kind: 'message', message } : MALFORMED);
        this.#bytes = undefined;
      } else if (byte === ESCAPE && !this.#escaping) {
        this.#escaping = true;
      } else {
        const plain = this.#escaping ? UNESCAPED.get(byte) : byte;
        this.#escaping = false;
        if (plain === undefined || this.#bytes.push(plain) > LONGEST_MESSAGE) {
          frames.push(MALFORMED);
          this.#bytes = undefined;
        }
      }
    }
    return frames;
  }
}

function terminalFrame(text: string): Frame {
  if (/^(SYS|OK|ERR)\b/i.test(text)) return { kind: 'text', text };
  // A backslash continues a message on the next line.
  const digits = text.replace(/[\s\\]/g, '');
  if (!/^([\da-f]{2}){3,}$/i.test(digits)) return MALFORMED;
  const bytes = Buffer.from(digits, 'hex');
  const [first = 0, second = 0, command = 0] = bytes;
  const [netFn, sequence, data] = [first >> 2, second >> 2, bytes.subarray(3)];
  const route =
    netFn % 2 === 0
      ? { to: BMC_ADDRESS, toLun: first & 3, from: CONSOLE_ADDRESS, fromLun: 0 }
      : { to: CONSOLE_ADDRESS, toLun: 0, from: BMC_ADDRESS, fromLun: first & 3 };
  return { kind: 'message', message: { ...route, netFn, sequence, command, data } };
}

export const terminalLine = (text: string): Buffer => Buffer.from(`[${text}]\r\n`);

/** Terminal mode (14.7): hexadecimal text in brackets, with no addresses and no checksum. */
export class TerminalCodec implements SerialCodec {
  #text: string | undefined;

  encode({ netFn, toLun, fromLun, sequence, command, data }: Message): Buffer {
    const responderLun = netFn % 2 === 0 ? toLun : fromLun;
    const bytes = Buffer.of((netFn << 2) | responderLun, sequence << 2, command, ...data);
    return terminalLine(bytes.toString('hex').toUpperCase());
  }

  decode(chunk: Buffer): Frame[] {
    const frames: Frame[] = [];
    for (const character of chunk.toString('latin1')) {
      if (character === '[') {
        if (this.#text !== undefined) frames.push(MALFORMED);
        this.#text = '';
      } else if (this.#text === undefined) {
        // The console's own text may share the line.
      } else if (character === ']' || this.#text.length > 4 * LONGEST_MESSAGE) {
        frames.push(character === ']' ? terminalFrame(this.#text) : MALFORMED);
        this.#text = undefined;
      } else {
        this.#text += character;
      }
    }
    return frames;
  }
}

export function codecFor(mode: SerialMode): SerialCodec {
  return mode === 'serial-basic' ? new BasicCodec() : new TerminalCodec();
}
