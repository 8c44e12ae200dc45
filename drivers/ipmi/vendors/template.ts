/** Words made from the bytes of a log record, as a vendor profile describes them. */

export interface Field {
  /** Its place in the record, from 0. */
  byte: number;
  /** In bytes, lowest first; 1 if absent. */
  length?: number;
  /** The highest and the lowest. */
  bits?: [number, number];
  add?: number;
  /** So many are added for each processor before this one, which the field `cpu` gives. */
  perCpu?: number;
  /** Only 1 to this make sense. */
  most?: number;
  /** A letter counts from A as 1. */
  as?: 'letter' | 'hex' | 'text';
}

export interface Template {
  /** With `{name}` for each field. */
  text: string;
  fields?: Record<string, Field>;
}

function numberOf({ byte, length = 1, bits, add = 0 }: Field, record: Buffer): number {
  const whole = record.readUIntLE(byte, length);
  return (bits ? (whole & ((2 << bits[0]) - 1)) >> bits[1] : whole) + add;
}

function wordOf(field: Field, record: Buffer, cpu: Field | undefined): string | undefined {
  const { byte, length = 1, perCpu = 0, most, as } = field;
  if (as === 'text') {
    const text = record.toString('latin1', byte, byte + length).replace(/\0+$/, '');
    return /^[ -~]+$/.test(text) ? text : undefined;
  }
  const own = numberOf(field, record);
  if (most !== undefined && (own < 1 || own > most)) return undefined;
  const value = own + (cpu ? perCpu * (numberOf(cpu, record) - 1) : 0);
  if (as === 'letter') return own < 1 || value > 26 ? undefined : String.fromCharCode(64 + value);
  if (as !== 'hex') return String(value);
  return value
    .toString(16)
    .toUpperCase()
    .padStart(2 * length, '0');
}

/** Undefined if a field makes no sense, for then the record is not what the profile expects. */
export function fill({ text, fields = {} }: Template, record: Buffer): string | undefined {
  let sound = true;
  const filled = text.replace(/\{(\w+)\}/g, (_, name: string) => {
    const word = wordOf(fields[name] as Field, record, fields.cpu);
    sound &&= word !== undefined;
    return word ?? '';
  });
  return sound ? filled : undefined;
}
