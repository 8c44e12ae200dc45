// Takes out of a BMC's answers what identifies the machine. Whatever is not understood is blanked.
import { checksum } from '../link/message.ts';

export const MASKED_GUID: Buffer = Buffer.from('00112233445566778899aabbccddeeff', 'hex');

const END_OF_FIELDS = 0xc1;
const TEXT = 0xc0;
const FILLER = 'X';
/** Shorter text would be found by chance in other fields. */
const SHORTEST_SECRET = 5;
/** A field that was never filled in: dots or zeros throughout. */
const UNFILLED = /^(.)\1*$/;

/**
 * Where the common header points to each area, where its fields start, and which are kept: makers,
 * names, part numbers, versions and file ids. Serial numbers, asset tags and custom fields are not.
 */
const AREAS = [
  { pointer: 2, start: 3, kept: [0] },
  { pointer: 3, start: 6, kept: [0, 1, 3, 4] },
  { pointer: 4, start: 3, kept: [0, 1, 2, 3, 6] },
] as const;
/** Power supply, DC output and DC load. Other multirecords hold addresses, GUIDs or OEM data. */
const KEPT_MULTIRECORDS = [0x00, 0x01, 0x02, 0x09, 0x0a];

const CONTROLLER_CONFIRMATION = 0x13;
const OEM_RECORD = 0xc0;

interface Field {
  at: number;
  end: number;
  kept: boolean;
  text: boolean;
}

interface Area {
  at: number;
  /** Where its fields stop, after the end marker. */
  stop: number;
  /** Its checksum's place, which may lie outside the image. */
  last: number;
  fields: Field[];
}

const isFru = (image: Buffer): boolean => image.length >= 8 && ((image[0] as number) & 0x0f) === 1;

function areasOf(image: Buffer): Area[] {
  return AREAS.flatMap(({ pointer, start, kept }) => {
    const at = 8 * (image[pointer] ?? 0);
    if (at === 0 || !isFru(image) || ((image[at] ?? 0) & 0x0f) !== 1) return [];
    const last = at + 8 * (image[at + 1] ?? 0) - 1;
    const limit = Math.min(last, image.length);
    const fields: Field[] = [];
    let stop = at + start;
    while (stop < limit) {
      const code = image[stop] as number;
      const end = stop + 1 + (code & 0x3f);
      if (code === END_OF_FIELDS) stop++;
      if (code === END_OF_FIELDS || end > limit) break;
      fields.push({
        at: stop + 1,
        end,
        kept: (kept as readonly number[]).includes(fields.length),
        text: code >= TEXT,
      });
      stop = end;
    }
    return [{ at, stop, last, fields }];
  });
}

/** The identifying texts of FRU images, to be masked wherever else they stand. */
export function secretsOf(images: readonly Buffer[]): Buffer[] {
  const texts = images.flatMap((image) =>
    areasOf(image).flatMap(({ fields }) =>
      fields
        .filter(({ kept, text }) => text && !kept)
        .map(({ at, end }) => image.toString('latin1', at, end)),
    ),
  );
  const secrets = texts
    .map((text) => text.replace(/^[\s\0]+|[\s\0]+$/g, ''))
    .filter((text) => text.length >= SHORTEST_SECRET && !UNFILLED.test(text));
  return [...new Set(secrets)]
    .sort((a, b) => b.length - a.length)
    .map((text) => Buffer.from(text, 'latin1'));
}

function blot(bytes: Buffer, secrets: readonly Buffer[]): void {
  for (const secret of secrets) {
    for (let at = bytes.indexOf(secret); at >= 0; at = bytes.indexOf(secret, at + secret.length)) {
      bytes.fill(FILLER, at, at + secret.length);
    }
  }
}

/** Changes a checksum by as much as its bytes changed: a right one stays right, a wrong one wrong. */
function mend(image: Buffer, masked: Buffer, sumAt: number, from: number, to: number): void {
  masked[sumAt] = (image[sumAt] as number) + checksum(masked, from, to) - checksum(image, from, to);
}

function maskMultirecords(image: Buffer, masked: Buffer): void {
  for (let at = 8 * (image[5] as number); at > 0 && at + 5 <= image.length; ) {
    const end = at + 5 + (image[at + 2] as number);
    if (end > image.length || checksum(image, at, at + 5) !== 0) return;
    image.copy(masked, at, at, KEPT_MULTIRECORDS.includes(image[at] as number) ? end : at + 5);
    mend(image, masked, at + 3, at + 5, end);
    mend(image, masked, at + 4, at, at + 4);
    at = (image[at + 1] as number) & 0x80 ? 0 : end;
  }
}

export function maskFru(image: Buffer, secrets: readonly Buffer[]): Buffer {
  const masked = Buffer.alloc(image.length);
  if (!isFru(image)) return masked;
  image.copy(masked, 0, 0, 8);
  const areas = areasOf(image);
  for (const { at, stop } of areas) image.copy(masked, at, at, stop);
  maskMultirecords(image, masked);
  for (const { at, end, kept, text } of areas.flatMap(({ fields }) => fields)) {
    if (!kept) masked.fill(text ? FILLER : 0, at, end);
  }
  blot(masked, secrets);
  for (const { at, last } of areas)
    if (last > at && last < image.length) mend(image, masked, last, at, last);
  return masked;
}

export function maskSdr(record: Buffer, secrets: readonly Buffer[]): Buffer {
  const masked = Buffer.from(record);
  if (record[3] === CONTROLLER_CONFIRMATION && record.length > 16) MASKED_GUID.copy(masked, 16);
  if (record[3] === OEM_RECORD) blot(masked.subarray(5), secrets);
  return masked;
}
