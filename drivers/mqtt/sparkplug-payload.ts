/** The part of Sparkplug B's payload that carries scalar metrics and templates (Sparkplug 3.0, section 6.4). */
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
      template: field(18, 'Template'),
    }),
    Template: message({ metrics: field(2, 'Metric', 'repeated'), isDefinition: field(5, 'bool') }),
    PropertySet: message({
      keys: field(1, 'string', 'repeated'),
      values: field(2, 'PropertyValue', 'repeated'),
    }),
    PropertyValue: message({
      int: field(3, 'uint32'),
      long: field(4, 'uint64'),
      string: field(8, 'string'),
    }),
  },
}).lookupType('Payload');

interface PropertyValue {
  int?: number;
  long?: string;
  string?: string;
}

/** 64-bit numbers are decimal text. */
export interface Metric {
  name?: string;
  alias?: string;
  datatype?: number;
  historical?: boolean;
  isNull?: boolean;
  properties?: { keys?: string[]; values?: PropertyValue[] };
  int?: number;
  long?: string;
  float?: number;
  double?: number;
  boolean?: boolean;
  string?: string;
  template?: { metrics?: Metric[]; isDefinition?: boolean };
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

function propertyOf({ properties }: Metric, key: string): PropertyValue | undefined {
  return properties?.values?.[properties.keys?.indexOf(key) ?? -1];
}

/** The standard has 0 for bad, 192 for good and 500 for stale. OPC's good codes run to 255. */
function isDoubtful(metric: Metric): boolean {
  const { int, long } = propertyOf(metric, 'Quality') ?? {};
  const quality = Number(int ?? long ?? 192);
  return quality < 192 || quality > 255;
}

/**
 * A template's instance as its members, named `INSTANCE/MEMBER`. A definition holds no values.
 * `name` is the metric's own, which an alias may have stood for.
 */
export function* membersOf(metric: Metric, name: string | undefined): Generator<Metric> {
  if (!metric.template || name === undefined) yield metric;
  else if (!metric.template.isDefinition) {
    const isNull = metric.isNull || isDoubtful(metric);
    for (const member of metric.template.metrics ?? []) {
      if (member.name === undefined) continue;
      const full = `${name}/${member.name}`;
      yield* membersOf({ ...member, name: full, isNull: isNull || member.isNull }, full);
    }
  }
}

/** Null if unknown, and undefined for data sets, arrays, files and bytes. */
export function valueOfMetric(
  metric: Metric,
  datatype: number | undefined,
): number | string | boolean | null | undefined {
  if (metric.isNull || isDoubtful(metric)) return null;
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

export function unitOfMetric(metric: Metric): string | undefined {
  return propertyOf(metric, 'engUnit')?.string;
}
