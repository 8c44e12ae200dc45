/** IPA framing: a 16-bit big-endian length, a stream identifier, and that many bytes. */
const HEADER = 3;
const OSMO_EXTENSION = 0xee;
const CONTROL = 0x00;
const CONNECTION_MANAGEMENT = 0xfe;
const PING = 0x00;

export const PONG = Buffer.from([0, 1, CONNECTION_MANAGEMENT, 0x01]);

export function encodeControl(text: string): Buffer {
  const frame = Buffer.concat([Buffer.from([0, 0, OSMO_EXTENSION, CONTROL]), Buffer.from(text)]);
  frame.writeUInt16BE(frame.length - HEADER);
  return frame;
}

export type Frame =
  { kind: 'control'; text: string } | { kind: 'ping' } | { kind: 'noise'; bytes: Buffer };

/** Whether a frame can start here. Four bytes must be at hand. */
function startsFrame(bytes: Buffer, at: number): boolean {
  const length = bytes.readUInt16BE(at);
  if (bytes[at + 2] === CONNECTION_MANAGEMENT)
    return length > 0 && length < 256 && (bytes[at + 3] as number) < 9;
  return bytes[at + 2] === OSMO_EXTENSION && bytes[at + 3] === CONTROL && length > 0;
}

/** Holds at most one frame, which is under 64 KiB, and finds the next after noise. */
export class FrameReader {
  #held: Buffer = Buffer.alloc(0);

  push(chunk: Buffer): Frame[] {
    const bytes = Buffer.concat([this.#held, chunk]);
    const frames: Frame[] = [];
    let at = 0;
    for (;;) {
      const from = at;
      while (at + HEADER < bytes.length && !startsFrame(bytes, at)) at++;
      if (at > from) frames.push({ kind: 'noise', bytes: bytes.subarray(from, at) });
      if (at + HEADER >= bytes.length) break;
      const end = at + HEADER + bytes.readUInt16BE(at);
      if (end > bytes.length) break;
      if (bytes[at + 2] === OSMO_EXTENSION) {
        frames.push({ kind: 'control', text: bytes.toString('utf8', at + HEADER + 1, end) });
      } else if (bytes[at + HEADER] === PING) frames.push({ kind: 'ping' });
      at = end;
    }
    this.#held = bytes.subarray(at);
    return frames;
  }
}
