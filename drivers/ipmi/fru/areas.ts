/** Platform Management FRU Information Storage Definition 1.0. */
import { fruString } from '../codes/strings.ts';

const END_OF_FIELDS = 0xc1;
const FRU_EPOCH = Date.UTC(1996, 0, 1);
const MOST_MULTI_RECORDS = 64;
const POWER_SUPPLY_RECORD = 0x00;

/** SMBIOS's chassis types, from 1. */
const CHASSIS_TYPES = (
  'Other|Unknown|Desktop|Low ServerPolicy Desktop|Pizza Box|Mini Tower|Tower|Portable|Laptop|Notebook|' +
  'Hand Held|Docking Station|All in One|Sub Notebook|Space-saving|Lunch Box|Main Server Chassis|' +
  'Expansion Chassis|SubChassis|Bus Expansion Chassis|Peripheral Chassis|RAID Chassis|' +
  'Rack Mount Chassis|Sealed-case PC|Multi-system Chassis|Compact PCI|Advanced TCA|Blade|' +
  'Blade Enclosure'
).split('|');

/** The fields of a chassis, board or product area. Empty ones are left out. */
export interface Area {
  type?: string;
  manufacturer?: string;
  name?: string;
  partNumber?: string;
  version?: string;
  serial?: string;
  assetTag?: string;
  fileId?: string;
  /** In ms since 1970. */
  manufacturedAt?: number;
  extra?: string[];
}

export interface Supply {
  watts: number;
  peakVa?: number;
  /** The low and high end of each range of input. */
  inputVolts: [number, number][];
  inputHertz: [number, number];
  hotSwap: boolean;
}

export interface FruContents {
  chassis?: Area;
  board?: Area;
  product?: Area;
  supply?: Supply;
  warnings: string[];
}

/** Gives `length` bytes, fewer where the device ends, and none if it cannot be read. */
export type ReadBytes = (offset: number, length: number) => Promise<Buffer>;

type TextField = Exclude<keyof Area, 'manufacturedAt' | 'extra'>;

const LAYOUTS = {
  chassis: { pointer: 2, start: 3, fields: ['partNumber', 'serial'] },
  board: {
    pointer: 3,
    start: 6,
    fields: ['manufacturer', 'name', 'serial', 'partNumber', 'fileId'],
  },
  product: {
    pointer: 4,
    start: 3,
    fields: ['manufacturer', 'name', 'partNumber', 'version', 'serial', 'assetTag', 'fileId'],
  },
} as const satisfies Record<
  string,
  { pointer: number; start: number; fields: readonly TextField[] }
>;
type AreaName = keyof typeof LAYOUTS;

const sumsToZero = (bytes: Buffer): boolean =>
  bytes.reduce((sum, byte) => sum + byte, 0) % 256 === 0;

function parseArea(name: AreaName, bytes: Buffer, warn: (problem: string) => void): Area {
  const { start, fields } = LAYOUTS[name];
  const area: Area = {};
  const third = bytes.readUInt8(2);
  const english = name === 'chassis' || third === 0 || third === 25;
  if (name === 'chassis') area.type = CHASSIS_TYPES[(third & 0x7f) - 1] ?? 'Unknown';
  const minutes = name === 'board' ? bytes.readUIntLE(3, 3) : 0;
  if (minutes !== 0 && minutes !== 0xffffff) area.manufacturedAt = FRU_EPOCH + minutes * 60_000;
  // The last byte is the checksum.
  for (let at: number = start, index = 0; at < bytes.length - 1; index++) {
    const typeLength = bytes.readUInt8(at);
    const field = fields[index];
    // C1h also reads as one character of text, which firmware writes where a field must follow.
    const lone = field !== undefined && /[!-~]/.test(bytes.toString('latin1', at + 1, at + 2));
    if (typeLength === END_OF_FIELDS && !(lone && at + 2 < bytes.length - 1)) break;
    const end = at + 1 + (typeLength & 0x3f);
    if (end > bytes.length) {
      warn('has a field that runs past its end');
      break;
    }
    // A serial number is always in English.
    const text = fruString(typeLength, bytes.subarray(at + 1, end), english || field === 'serial');
    if (text !== '' && field) area[field] = text;
    else if (text !== '') area.extra = [...(area.extra ?? []), text];
    at = end;
  }
  return area;
}

async function readArea(
  name: AreaName,
  offset: number,
  read: ReadBytes,
  warn: (problem: string) => void,
): Promise<Area | undefined> {
  const head = await read(offset, 8);
  const length = (head[1] ?? 0) * 8;
  if (head.length < 8 || length === 0 || (head.readUInt8(0) & 0x0f) !== 1) {
    warn(head.length < 8 ? 'cannot be read' : 'has no valid header');
    return undefined;
  }
  const bytes = Buffer.concat([head, await read(offset + 8, length - 8)]);
  if (bytes.length < length) warn('cannot be read to its end');
  else if (!sumsToZero(bytes)) warn('has a bad checksum');
  return parseArea(name, bytes, warn);
}

/** Section 18.1. */
function parseSupply(record: Buffer): Supply {
  const volts = (at: number): number => record.readUInt16LE(at) / 100;
  const ranges = [6, 10].map((at): [number, number] => [volts(at), volts(at + 2)]);
  const peakVa = record.readUInt16LE(2);
  return {
    watts: record.readUInt16LE(0) & 0x0fff,
    ...(peakVa !== 0xffff && { peakVa }),
    inputVolts: ranges.filter(([, high]) => high > 0),
    inputHertz: [record.readUInt8(14), record.readUInt8(15)],
    hotSwap: (record.readUInt8(17) & 0x08) !== 0,
  };
}

async function readSupply(
  offset: number,
  read: ReadBytes,
  warn: (problem: string) => void,
): Promise<Supply | undefined> {
  for (let at = offset, count = 0; count < MOST_MULTI_RECORDS; count++) {
    const head = await read(at, 5);
    if (head.length < 5 || !sumsToZero(head)) {
      warn(head.length < 5 ? 'cannot be read' : 'has a bad checksum');
      break;
    }
    const length = head.readUInt8(2);
    if (head[0] === POWER_SUPPLY_RECORD && length >= 18) {
      const record = await read(at + 5, length);
      if (record.length < length) {
        warn('cannot be read to its end');
        break;
      }
      // Dell's supplies have a wrong sum over right data.
      if (!sumsToZero(Buffer.concat([record, head.subarray(3, 4)]))) warn('has a bad checksum');
      return parseSupply(record);
    }
    if (head.readUInt8(1) & 0x80) break;
    at += 5 + length;
  }
  return undefined;
}

/** Reads the areas apart, so that a bad one costs only itself, and reads nothing else. */
export async function parseFru(read: ReadBytes): Promise<FruContents> {
  const header = await read(0, 8);
  if (header.length < 8) return { warnings: ['it cannot be read'] };
  if ((header.readUInt8(0) & 0x0f) !== 1)
    return { warnings: ['it is empty, or not in the FRU format'] };
  const warnings = sumsToZero(header) ? [] : ['the header has a bad checksum'];
  const inArea = async <T>(
    name: string,
    pointer: number,
    parse: (offset: number, warn: (problem: string) => void) => Promise<T | undefined>,
  ): Promise<T | undefined> => {
    const offset = header.readUInt8(pointer) * 8;
    if (offset === 0) return undefined;
    return parse(offset, (problem) => void warnings.push(`the ${name} area ${problem}`));
  };
  const area = (name: AreaName): Promise<Area | undefined> =>
    inArea(name, LAYOUTS[name].pointer, (offset, warn) => readArea(name, offset, read, warn));
  const [chassis, board, product, supply] = await Promise.all([
    area('chassis'),
    area('board'),
    area('product'),
    inArea('multi-record', 5, (offset, warn) => readSupply(offset, read, warn)),
  ]);
  return { chassis, board, product, supply, warnings: warnings.sort() };
}
