/** Turns registers and bits into the values of a profile's objects. */
import { textOf } from '../kit/text.ts';
import { holdsBits } from './frames.ts';
import { lengthOf, type ModbusObject, REGISTERS } from './profile-keys.ts';

/** Null is unknown. */
export type ObjectValue = number | string | { name: string; value: number }[] | null;

/** Reads an object from an answer's data, in which it starts `offset` registers or bits in. */
export type Decoder = (data: Buffer, offset: number) => ObjectValue;

const bitAt = (data: Buffer, at: number): number => (data.readUInt8(at >> 3) >> (at & 7)) & 1;

/** Gives the object's bytes with the most significant first. */
function reordering(object: ModbusObject): (data: Buffer, offset: number) => Buffer {
  const size = 2 * lengthOf(object);
  const reversed = object.wordOrder === 'low-first' && object.type !== 'text' && !object.parts;
  return (data: Buffer, offset: number): Buffer => {
    let bytes = data.subarray(2 * offset, 2 * offset + size);
    if (reversed) bytes = Buffer.from(bytes).reverse();
    return reversed === (object.swapBytes === true) ? bytes : Buffer.from(bytes).swap16();
  };
}

export function decoderOf(object: ModbusObject): Decoder {
  const { table, type = 'uint16', bit, width = 1, parts, unknown = [] } = object;
  const isUnknown = (value: bigint | number): boolean =>
    unknown.some(([from, to]) => value >= from && value <= to);
  const bytesOf = reordering(object);
  const mask = 2 ** width - 1;

  if (parts) {
    const named = Object.entries(parts).map(([at, name]) => ({ at: Number(at), name }));
    return (data, offset): ObjectValue => {
      const bytes = holdsBits(table) ? undefined : bytesOf(data, offset);
      return named.flatMap(({ at, name }) => {
        const value = bytes
          ? (bytes.readUInt16BE(2 * (at >> 4)) >> (at & 15)) & mask
          : bitAt(data, offset + at);
        return isUnknown(value) ? [] : { name, value };
      });
    };
  }
  if (holdsBits(table)) return bitAt;
  if (type === 'text') {
    return (data, offset): ObjectValue => {
      const bytes = bytesOf(data, offset);
      const end = bytes.indexOf(0);
      return textOf(end < 0 ? bytes : bytes.subarray(0, end))?.trim() ?? null;
    };
  }
  const plain = unknown.length === 0 && bit === undefined && !object.swapBytes;
  if (plain && type === 'uint16') return (data, offset): number => data.readUInt16BE(2 * offset);

  const bits = 16 * REGISTERS[type];
  return (data, offset): ObjectValue => {
    const bytes = bytesOf(data, offset);
    const pattern = bits === 64 ? bytes.readBigUInt64BE() : BigInt(bytes.readUIntBE(0, bits / 8));
    if (type === 'float32' || type === 'float64') {
      // A float holds seven digits; the rest would be noise.
      const value = bits === 32 ? Number(bytes.readFloatBE().toPrecision(7)) : bytes.readDoubleBE();
      return Number.isFinite(value) && !isUnknown(value) ? value : null;
    }
    const value = type.startsWith('int') ? BigInt.asIntN(bits, pattern) : pattern;
    // Manuals write the same marker as 0x8000 or as -32768.
    if (isUnknown(value) || isUnknown(pattern)) return null;
    return Number(bit === undefined ? value : (pattern >> BigInt(bit)) & BigInt(mask));
  };
}
