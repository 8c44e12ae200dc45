/** Get Sensor Reading and Get Sensor Reading Factors: IPMI 2.0, sections 35.14 and 35.5. */
import type { Clock } from '../../../src/model/clock.ts';
import type { Thresholds } from '../../../src/model/equipment.ts';
import { ask, type Bmc, CODE, eachInWindow, gives } from '../bmc.ts';
import { READING_TYPE } from '../codes/states.ts';
import { BMC_ADDRESS, type IpmiResponse } from '../link/types.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { type Conversion, convert, isNonLinear, parseFactors } from '../sdr/convert.ts';
import {
  crossedBy,
  type RawThresholds,
  readThresholds,
  sensorRequest,
  THRESHOLD_BITS,
} from './thresholds.ts';

const SCANNING = 0x40;
const UNAVAILABLE = 0x20;
/** The BMC's word stands even where the SDR omits the threshold: many SDRs understate. */
const COMPARISONS = 0x3f;
const THRESHOLDS_LAST = 60_000;
/** After so many silences in a row, a controller's sensors are left alone for a while. */
const SILENCES = 3;
const SILENT_PAUSE = 30_000;

/** A sensor that is switched off this many polls running is then asked only every so many. */
const DORMANT_AFTER = 10;
const DORMANT_POLLS = 5;
const LONGEST_DORMANCY = 60_000;

/** What a sensor said. */
export interface Sample {
  value: number | null;
  /** Asserted states, or thresholds that are crossed. */
  bits: number;
}

export interface Limits {
  raw: RawThresholds;
  values: Thresholds;
}

const NO_LIMITS: Limits = { raw: [], values: {} };

const controllerOf = ({ channel, owner }: Sensor): number => (channel << 8) | owner;

/** Reads the sensors of one catalogue, and remembers their thresholds and latest samples. */
export class SensorReader {
  readonly #bmc: Bmc;
  readonly #clock: Clock;
  /** Null for a sensor that could not be read. */
  readonly #samples = new Map<Sensor, Sample | null>();
  readonly #limits = new Map<Sensor, Limits & { at: number }>();
  readonly #off = new Map<Sensor, { polls: number; askedAt: number }>();
  readonly #factors = new Map<string, Conversion>();
  readonly #silent = new Map<number, { count: number; at: number }>();

  constructor(bmc: Bmc, clock: Clock) {
    this.#bmc = bmc;
    this.#clock = clock;
  }

  /** Undefined if never tried, and null if the last try gave nothing. */
  latest(sensor: Sensor): Sample | null | undefined {
    return this.#samples.get(sensor);
  }

  limits(sensor: Sensor): Limits {
    return this.#limits.get(sensor) ?? NO_LIMITS;
  }

  /** The samples of those that gave one. A sensor that fails does not hold up the rest. */
  async read(
    sensors: readonly Sensor[],
    progress?: (done: number, total: number) => void,
  ): Promise<Map<Sensor, Sample>> {
    const polled = sensors.filter((sensor) => sensor.polled && !this.#isDormant(sensor));
    const samples = new Map<Sensor, Sample>();
    let done = 0;
    await eachInWindow(this.#bmc, polled, async (sensor) => {
      const fresh = this.#isResting(sensor) ? undefined : await this.#sample(sensor);
      // The same object for the same sample lets what was made of it be used again.
      const former = this.#samples.get(sensor);
      const sample =
        former && former.value === fresh?.value && former.bits === fresh.bits ? former : fresh;
      this.#samples.set(sensor, sample ?? null);
      if (sample) samples.set(sensor, sample);
      progress?.(++done, polled.length);
    });
    return samples;
  }

  /** Has these sensors read at the next poll, even if they have long been switched off. */
  rouse(sensors: readonly Sensor[]): void {
    for (const sensor of sensors) this.#off.delete(sensor);
  }

  /** Asks for a sensor's thresholds again. Undefined if the BMC cannot tell just now. */
  async refreshLimits(sensor: Sensor): Promise<Limits | undefined> {
    const raw = await readThresholds(this.#bmc, sensor);
    const at = this.#clock.monotonic();
    if (!raw) {
      this.#limits.set(sensor, { ...this.limits(sensor), at });
      return undefined;
    }
    const values: Thresholds = {};
    for (const [bit, name] of THRESHOLD_BITS.entries()) {
      const limit = raw[bit];
      const value = limit === undefined ? null : await this.valueOf(sensor, limit);
      if (value !== null) values[name] = value;
    }
    this.#limits.set(sensor, { raw, values, at });
    return { raw, values };
  }

  /** Converts a raw byte, asking a non-linear sensor for the factors that go with it. */
  async valueOf(sensor: Sensor, raw: number): Promise<number | null> {
    const { conversion } = sensor;
    if (!conversion) return null;
    if (!isNonLinear(conversion)) return convert(conversion, raw);
    const key = `${sensor.id} ${raw}`;
    let local = this.#factors.get(key);
    if (!local) {
      const reply = await ask(this.#bmc, sensorRequest(sensor, 0x23, raw));
      if (!gives(reply, 7)) return null;
      local = { ...conversion, ...parseFactors(reply.data, 1) };
      this.#factors.set(key, local);
    }
    return convert(local, raw);
  }

  /** A third of a server's sensors may be for parts that it does not have. Counts the poll. */
  #isDormant(sensor: Sensor): boolean {
    const off = this.#off.get(sensor);
    if (!off || ++off.polls < DORMANT_AFTER || off.polls % DORMANT_POLLS === 0) return false;
    return this.#clock.monotonic() - off.askedAt < LONGEST_DORMANCY;
  }

  #noteScanning(sensor: Sensor, reply: IpmiResponse): void {
    const off = gives(reply, 2) && (reply.data.readUInt8(1) & SCANNING) === 0;
    if (!off) this.#off.delete(sensor);
    else
      this.#off.set(sensor, {
        polls: this.#off.get(sensor)?.polls ?? 0,
        askedAt: this.#clock.monotonic(),
      });
  }

  #isResting(sensor: Sensor): boolean {
    if (sensor.owner === BMC_ADDRESS) return false;
    const silent = this.#silent.get(controllerOf(sensor));
    if (!silent || silent.count < SILENCES) return false;
    return this.#clock.monotonic() - silent.at < SILENT_PAUSE;
  }

  #noteSilence(sensor: Sensor, { code }: IpmiResponse): void {
    if (sensor.owner === BMC_ADDRESS) return;
    const controller = controllerOf(sensor);
    const count = (this.#silent.get(controller)?.count ?? 0) + 1;
    if (code !== CODE.timeout) this.#silent.delete(controller);
    else this.#silent.set(controller, { count, at: this.#clock.monotonic() });
  }

  async #sample(sensor: Sensor): Promise<Sample | undefined> {
    const reply = await ask(this.#bmc, sensorRequest(sensor, 0x2d));
    this.#noteSilence(sensor, reply);
    this.#noteScanning(sensor, reply);
    if (reply.code === CODE.timeout) return undefined;
    const { data } = reply;
    const valid = gives(reply, 2) && (data.readUInt8(1) & (SCANNING | UNAVAILABLE)) === SCANNING;
    const bits = (data[2] ?? 0) | ((data[3] ?? 0) << 8);
    const { conversion } = sensor;
    if (sensor.readingType !== READING_TYPE.threshold) {
      if (!valid || data.length < 3) return undefined;
      const value = conversion ? await this.valueOf(sensor, data.readUInt8(0)) : null;
      return { value, bits: bits & sensor.readingMask };
    }

    const whole = data.length >= 3;
    const raw = data[0] ?? 0;
    // What the BMC leaves out of its reply is compared here.
    const lacking = whole ? sensor.uncomparedMask : COMPARISONS;
    const crossed = (): number =>
      (bits & COMPARISONS) | (lacking && lacking & crossedBy(sensor, raw, this.limits(sensor).raw));
    const age = this.#clock.monotonic() - (this.#limits.get(sensor)?.at ?? -Infinity);
    // A crossing may come from a threshold that someone has just moved.
    const moved = valid && crossed() !== this.latest(sensor)?.bits;
    if (conversion && (age >= THRESHOLDS_LAST || moved)) await this.refreshLimits(sensor);
    if (!valid || !(whole || conversion)) return undefined;
    return { value: await this.valueOf(sensor, raw), bits: crossed() };
  }
}
