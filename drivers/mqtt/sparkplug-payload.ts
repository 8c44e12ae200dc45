/** The part of Sparkplug B's payload that carries scalar metrics (Sparkplug 3.0, section 6.4). */
import protobuf from 'protobufjs/light.js';

const field = (id: number, type: string, rule?: string): protobuf.IField => ({ id, type, rule });
const message = (fields: Record<string, protobuf.IField>): protobuf.IType =>
  ({ edition: 'proto2', fields }) as protobuf.IType;

const Payload = protobuf.Root.fromJSON({
  nested: {
    Payload: message({
      timestamp: field(1, 'uint64'),
      metrics: field(2, 'Metric', 'repeated'),
      seq: field(3, 'uint64'),
    }),
    Metric: message({
      name: field(1, 'string'),
      alias: field(2, 'uint64'),
      datatype: field(4, 'uint32'),
      historical: field(5, 'bool'),
      isNull: field(7, 'bool'),
      properties: field(9, 'PropertySet'),
      int: field(10, 'uint32'),
      long: field(11, 'uint64'),
      float: field(12, 'float'),
      double: field(13, 'double'),
      boolean: field(14, 'bool'),
      string: field(15, 'string'),
    }),
    PropertySet: message({
      keys: field(1, 'string', 'repeated'),
      values: field(2, 'PropertyValue', 'repeated'),
    }),
    PropertyValue: message({ string: field(8, 'string') }),
  },
}).lookupType('Payload');

/** 64-bit numbers are decimal text. */
export interface Metric {
  name?: string;
  alias?: string;
  datatype?: number;
  historical?: boolean;
  isNull?: boolean;
  properties?: { keys?: string[]; values?: { string?: string }[] };
  int?: number;
  long?: string;
  float?: number;
  double?: number;
  boolean?: boolean;
  string?: string;
}

export interface SparkplugPayload {
  seq?: string;
  metrics?: Metric[];
}

export function decodePayload(payload: Buffer): SparkplugPayload {
  return Payload.toObject(Payload.decode(payload), { longs: String });
}

const BOOLEAN = 11;

export function rebirthRequest(now: number): Buffer {
  const metrics = [{ name: 'Node Control/Rebirth', datatype: BOOLEAN, boolean: true }];
  return Buffer.from(Payload.encode({ timestamp: now, metrics }).finish());
}

/** The widths of Int8, Int16, Int32 and Int64, which travel in unsigned fields. */
const SIGNED_BITS: Readonly<Record<number, number>> = { 1: 8, 2: 16, 3: 32, 4: 64 };

/** Undefined for data sets, templates, files and bytes. */
export function valueOfMetric(
  metric: Metric,
  datatype: number | undefined,
): number | string | boolean | null | undefined {
  if (metric.isNull) return null;
  const whole = metric.int ?? metric.long;
  if (whole !== undefined) {
    const bits = SIGNED_BITS[datatype ?? 0];
    return Number(bits ? BigInt.asIntN(bits, BigInt(whole)) : whole);
  }
  // A float holds seven digits; the rest would be noise.
  const real = metric.float === undefined ? metric.double : Number(metric.float.toPrecision(7));
  if (real !== undefined) return Number.isFinite(real) ? real : null;
  return metric.boolean ?? metric.string;
}

export function unitOfMetric({ properties }: Metric): string | undefined {
  return properties?.values?.[properties.keys?.indexOf('engUnit') ?? -1]?.string;
}
