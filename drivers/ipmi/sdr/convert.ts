/** From a raw byte to a value and back: IPMI 2.0, section 36.3. */

export interface Factors {
  m: number;
  b: number;
  bExponent: number;
  resultExponent: number;
}

export interface Conversion extends Factors {
  /** 0 unsigned, 1 one's complement, 2 two's complement. */
  format: number;
  linearization: number;
}

const FUNCTIONS: readonly ((x: number) => number)[] = [
  (x: number): number => x,
  Math.log,
  Math.log10,
  Math.log2,
  Math.exp,
  (x: number): number => 10 ** x,
  (x: number): number => 2 ** x,
  (x: number): number => 1 / x,
  (x: number): number => x ** 2,
  (x: number): number => x ** 3,
  Math.sqrt,
  Math.cbrt,
];

function signed(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

/** Six bytes, laid out alike in a full SDR and in the reply to Get Sensor Reading Factors. */
export function parseFactors(bytes: Buffer, at: number): Factors {
  const tenBits = (low: number): number =>
    signed(bytes.readUInt8(low) | ((bytes.readUInt8(low + 1) & 0xc0) << 2), 10);
  const exponents = bytes.readUInt8(at + 5);
  return {
    m: tenBits(at),
    b: tenBits(at + 2),
    bExponent: signed(exponents & 0x0f, 4),
    resultExponent: signed(exponents >> 4, 4),
  };
}

/** Such a sensor has other factors for each raw value, which the BMC must be asked for. */
export function isNonLinear({ linearization }: Conversion): boolean {
  return linearization >= 0x70;
}

export function signedRaw({ format }: Conversion, raw: number): number {
  if (format === 0 || raw < 0x80) return raw;
  return format === 1 ? raw - 0xff : raw - 0x100;
}

function isCurved({ linearization }: Conversion): boolean {
  return linearization > 0 && linearization < FUNCTIONS.length;
}

/** The decimal places that carry meaning. */
export function precisionOf(conversion: Conversion): number {
  if (isCurved(conversion)) return 3;
  const { b, bExponent, resultExponent } = conversion;
  return Math.max(0, -resultExponent, b === 0 ? 0 : -resultExponent - bExponent);
}

/** Null where the formula has no value, as for the logarithm of zero. */
export function convert(conversion: Conversion, raw: number): number | null {
  const { m, b, bExponent, resultExponent, linearization } = conversion;
  const linear = (m * signedRaw(conversion, raw) + b * 10 ** bExponent) * 10 ** resultExponent;
  const value = FUNCTIONS[linearization]?.(linear) ?? linear;
  if (!Number.isFinite(value)) return null;
  // Rounding removes the binary noise of 0.1 * 6, and adding zero the sign of -0.
  return Number(value.toFixed(isCurved(conversion) ? 6 : precisionOf(conversion))) + 0;
}

/** The raw byte whose value is nearest, with the range that the sensor can express. */
export function nearestRaw(
  conversion: Conversion,
  value: number,
): { raw: number; value: number; least: number; most: number } {
  const best = { raw: 0, value: Infinity, least: Infinity, most: -Infinity };
  for (let raw = 0; raw <= 0xff; raw++) {
    const candidate = convert(conversion, raw);
    if (candidate === null) continue;
    best.least = Math.min(best.least, candidate);
    best.most = Math.max(best.most, candidate);
    if (Math.abs(candidate - value) < Math.abs(best.value - value)) {
      best.raw = raw;
      best.value = candidate;
    }
  }
  return best;
}
