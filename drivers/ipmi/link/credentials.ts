export const LONGEST_USER = 16;
export const LONGEST_PASSWORD = 20;
export const LONGEST_LAN_PASSWORD = 16;
export const KG_LENGTH = 20;

/** Reads hexadecimal digits, with or without `0x`, as a Kg key. */
export function kgFromHex(typed: string): Buffer | undefined {
  const digits = /^(?:0x)?((?:[\da-f]{2}){1,20})$/i.exec(typed)?.[1];
  return digits === undefined ? undefined : Buffer.from(digits, 'hex');
}

/** Text of up to 20 bytes. Hexadecimal after `0x`, or when too long to be text. */
export function parseKg(typed: string): Buffer | undefined {
  const text = Buffer.from(typed);
  if (text.length > KG_LENGTH) return kgFromHex(typed);
  return (/^0x/i.test(typed) ? kgFromHex(typed) : undefined) ?? text;
}
