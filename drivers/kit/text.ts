import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../src/config/decode.ts';

/** What Windows-1252 leaves unused, a run of accents, or what would be taken for a byte-order mark. */
const NOISE = /[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}|^[\xfe\xff]{2}/;
/** Tab, line feed, carriage return and escape. */
const TEXT_CONTROLS = [0x09, 0x0a, 0x0d, 0x1b];

/**
 * What equipment wrote, in UTF-8 or else in Latin-1 (as Windows extends it). Undefined for bytes that
 * are neither, as a wrong baud rate makes them.
 */
export function textOf(bytes: Buffer): string | undefined {
  if (isUtf8(bytes)) return bytes.toString();
  if (bytes.some((byte) => byte < 0x20 && !TEXT_CONTROLS.includes(byte))) return undefined;
  const raw = bytes.toString('latin1');
  const accented = raw.replace(/[^\x80-\xff]+/g, '').length;
  return NOISE.test(raw) || accented > raw.length / 2 ? undefined : decodeText(bytes);
}
