import { BMC_ADDRESS } from '../../../drivers/ipmi/link/types.ts';

/** In the order of their bits in Get Sensor Thresholds. */
export const THRESHOLDS = ['lnc', 'lcr', 'lnr', 'unc', 'ucr', 'unr'] as const;
export type Thresholds = Partial<Record<(typeof THRESHOLDS)[number], number>>;

/** The event offset of each: the lower ones going low, the upper ones going high (table 42-2). */
const OFFSETS = [0, 2, 4, 7, 9, 11] as const;
export const THRESHOLD_EVENT = 0x01;
export const SENSOR_SPECIFIC = 0x6f;

export interface SensorSpec {
  name: string;
  number: number;
  owner?: number;
  channel?: number;
  lun?: number;
  /** Id and instance. */
  entity: readonly [number, number];
  type: number;
  eventType: number;
  /** One count of the raw reading is `m` times ten to the `exponent`. */
  analog?: { unit: number; m: number; exponent: number; value: number };
  thresholds?: Thresholds;
  /** The offsets that a discrete sensor has, and those asserted at first. */
  offsets?: readonly number[];
  asserted?: readonly number[];
}

export interface SensorEvent {
  offset: number;
  asserted: boolean;
  data: readonly [number, number, number];
}

export const maskOf = (bits: readonly number[]): number =>
  bits.reduce((mask, bit) => mask | (1 << bit), 0);

export function discreteEvent(offset: number, asserted: boolean): SensorEvent {
  return { offset, asserted, data: [offset, 0xff, 0xff] };
}

/** One sensor's present state. Each change gives the events that a BMC would log for it. */
export class Sensor {
  readonly spec: SensorSpec;
  readonly owner: number;
  readonly channel: number;
  readonly lun: number;
  /** Raw, in the order of THRESHOLDS; undefined for one that it lacks. */
  readonly limits: (number | undefined)[];
  raw: number;
  available = true;
  #states: number;

  constructor(spec: SensorSpec) {
    this.spec = spec;
    this.owner = spec.owner ?? BMC_ADDRESS;
    this.channel = spec.channel ?? 0;
    this.lun = spec.lun ?? 0;
    this.raw = this.toRaw(spec.analog?.value ?? 0);
    this.limits = THRESHOLDS.map((key) => spec.thresholds?.[key]).map((value) =>
      value === undefined ? undefined : this.toRaw(value),
    );
    this.#states = maskOf(spec.asserted ?? []);
    this.compare();
  }

  get thresholdMask(): number {
    return maskOf(this.limits.flatMap((limit, bit) => (limit === undefined ? [] : [bit])));
  }

  get eventMask(): number {
    return maskOf(this.spec.offsets ?? OFFSETS.filter((_, bit) => this.limits[bit] !== undefined));
  }

  /** The asserted event offsets. */
  get assertedMask(): number {
    return this.spec.thresholds
      ? maskOf(OFFSETS.filter((_, bit) => this.#states & (1 << bit)))
      : this.#states;
  }

  toRaw(value: number): number {
    const { m = 1, exponent = 0 } = this.spec.analog ?? {};
    return Math.min(255, Math.max(0, Math.round(value / (m * 10 ** exponent))));
  }

  /** Compares the reading with the thresholds: the worst is left first, and reached last. */
  compare(): SensorEvent[] {
    const events: SensorEvent[] = [];
    this.limits.forEach((limit, bit) => {
      if (limit === undefined) return;
      const asserted = bit < 3 ? this.raw <= limit : this.raw >= limit;
      if (asserted === Boolean(this.#states & (1 << bit))) return;
      this.#states ^= 1 << bit;
      const offset = OFFSETS[bit] as number;
      const event: SensorEvent = { offset, asserted, data: [0x50 | offset, this.raw, limit] };
      if (asserted) events.push(event);
      else events.unshift(event);
    });
    return events;
  }

  setState(offset: number, asserted: boolean): SensorEvent[] {
    if (asserted === Boolean(this.#states & (1 << offset))) return [];
    this.#states ^= 1 << offset;
    return [discreteEvent(offset, asserted)];
  }

  /** The data of Get Sensor Reading (35.14). */
  reading(): number[] {
    if (!this.available) return [0, 0xe0, 0, 0x80];
    if (this.spec.thresholds) return [this.raw, 0xc0, 0xc0 | this.#states];
    return [this.raw, 0xc0, this.#states & 0xff, 0x80 | (this.#states >> 8)];
  }
}
