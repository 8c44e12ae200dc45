/** The encodings of a type/length byte: IPMI 2.0 section 43.15, and FRU 1.0 section 13. */

const ENCODING = { binary: 0, bcdPlus: 1, sixBit: 2 } as const;

function bcdPlus(bytes: Buffer, digits: string): string {
  return [...bytes].map((byte) => digits.charAt(byte >> 4) + digits.charAt(byte & 0x0f)).join('');
}

function sixBit(bytes: Buffer): string {
  let text = '';
  for (let bit = 0; bit + 6 <= bytes.length * 8; bit += 6) {
    const pair = (bytes[bit >> 3] ?? 0) | ((bytes[(bit >> 3) + 1] ?? 0) << 8);
    text += String.fromCharCode(0x20 + ((pair >> (bit & 7)) & 0x3f));
  }
  return text;
}

/** Fields are padded with blanks, or end at a NUL with rubbish after it. */
function tidy(text: string): string {
  return (text.split('\0')[0] ?? '').replace(/\p{Cc}/gu, ' ').trim();
}

/** The name in an SDR. */
export function sdrString(typeLength: number, bytes: Buffer): string {
  const encoding = typeLength >> 6;
  if (encoding === ENCODING.bcdPlus) return tidy(bcdPlus(bytes, '0123456789 -.:,_'));
  if (encoding === ENCODING.sixBit) return tidy(sixBit(bytes));
  if (encoding !== ENCODING.binary) return tidy(bytes.toString('latin1'));
  // "Unicode", with no form given. Some firmware puts plain ASCII under this code.
  const utf8 = bytes.toString('utf8').replace(/\0+$/, '');
  const wide = bytes.length % 2 === 0 && /[\p{Cc}\ufffd]/u.test(utf8);
  return tidy(wide ? bytes.toString('utf16le') : utf8);
}

/** A field of a FRU area. In a language other than English, text takes two bytes a character. */
export function fruString(typeLength: number, bytes: Buffer, english: boolean): string {
  const encoding = typeLength >> 6;
  if (encoding === ENCODING.binary) return bytes.toString('hex');
  if (encoding === ENCODING.bcdPlus) return tidy(bcdPlus(bytes, '0123456789 -.???'));
  if (encoding === ENCODING.sixBit) return tidy(sixBit(bytes));
  // Boards with a wrong language code and ASCII text are more common than Unicode ones.
  const ascii = /^[ -~]*\0*$/.test(bytes.toString('latin1'));
  const wide = !english && !ascii && bytes.length % 2 === 0;
  return tidy(bytes.toString(wide ? 'utf16le' : 'latin1'));
}
