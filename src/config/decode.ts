// What Windows-1252 has at 0x80 to 0x9f, where Latin-1 has controls.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeBytes(bytes: Buffer): string {
  const even = bytes.subarray(0, bytes.length & ~1);
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) {
    return even.toString('utf16le');
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
    return Buffer.from(even).swap16().toString('utf16le');
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return bytes
      .toString('latin1')
      .replace(/^\xef\xbb\xbf/, '')
      .replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252.charAt(control.charCodeAt(0) - 0x80));
  }
}

/** Reads a text file as people save it: UTF-8, UTF-16 or Windows-1252, with any line ending. */
export function decodeText(bytes: Buffer): string {
  return decodeBytes(bytes)
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n|\r/g, '\n');
}
