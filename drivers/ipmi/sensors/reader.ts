/** Get Sensor Reading and Get Sensor Reading Factors: IPMI 2.0, sections 35.14 and 35.5. */
import type { Clock } from '../../../src/model/clock.ts';
import type { Thresholds } from '../../../src/model/equipment.ts';
import { ask, type Bmc, CODE, gives, silenceAsReply } from '../bmc.ts';
import { hex, READING_TYPE } from '../codes/states.ts';
import { BMC_ADDRESS, type IpmiResponse } from '../link/types.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { type Conversion, convert, isNonLinear, parseFactors } from '../sdr/convert.ts';
import type { Workaround } from '../workarounds.ts';
import { checkedSample, isPossible, trustedSample } from './comparison.ts';
import {
  digestOf,
  GET_READING,
  isAsBefore,
  isDormant,
  Memory,
  type Silence,
  THRESHOLDS_LAST,
} from './memory.ts';
import { isSameSample, type Limits, LOWER, NO_LIMITS, type Sample, UPPER } from './sample.ts';
import { readThresholds, sensorRequest, THRESHOLD_BITS } from './thresholds.ts';

const GET_TYPE = 0x2f;
const SCANNING = 0x40;
const UNAVAILABLE = 0x20;
/** Some firmware never sets the second byte of states, and sends it as ones. */
const UNSET_BYTE = 0x7f00;
/** Makers say with any of these that a sensor of their SDRs is not in this server. */
const NO_SUCH_SENSOR: readonly number[] = [CODE.notPresent, CODE.illegalForSensor, 0xc9, 0xcc];
/** After so many silences in a row, a controller's sensors are left alone for a while. */
const SILENCES = 3;
const SILENT_PAUSE = 30_000;

const controllerOf = ({ channel, owner }: Sensor): number => (channel << 8) | owner;
const isBehindBmc = ({ owner, ownedByBmc }: Sensor): boolean =>
  owner !== BMC_ADDRESS && !ownedByBmc;

function discreteSample(memory: Memory, value: number | null, states: number): Sample {
  const { sensor } = memory;
  const { meaning, readingMask } = sensor;
  if (!meaning?.coded) {
    const shown = (states & UNSET_BYTE) === UNSET_BYTE ? states & 0xff : states & 0x7fff;
    return { value, bits: shown & readingMask, unlisted: shown & ~readingMask };
  }
  // A sensor that has only "asserted", or has shown only that, says "deasserted" by saying nothing.
  memory.everFlagged |= states & 0xff;
  const lone =
    sensor.readingType === READING_TYPE.state && (readingMask === 2 || memory.everFlagged === 2);
  const code = states & 0xff || Number(lone);
  const offset = meaning.states.findIndex((state) => state?.codes?.includes(code));
  if (offset >= 0) return { value, bits: 1 << offset };
  return { value, bits: 0, doubt: `Its code ${hex(code)} is not understood` };
}

/** Reads the sensors of one catalogue, and remembers their thresholds and latest samples. */
export class SensorReader {
  readonly #bmc: Bmc;
  readonly #clock: Clock;
  readonly #ignoresScanning: boolean;
  readonly #compare: typeof checkedSample;
  readonly #memories = new Map<Sensor, Memory>();
  readonly #factors = new Map<string, Conversion>();
  readonly #silent = new Map<number, { count: number; at: number }>();

  constructor(bmc: Bmc, clock: Clock, workarounds: ReadonlySet<Workaround> = new Set()) {
    this.#bmc = bmc;
    this.#clock = clock;
    this.#ignoresScanning = workarounds.has('ignorescanningdisabled');
    this.#compare = workarounds.has('trustcomparison') ? trustedSample : checkedSample;
  }

  /** Undefined if never tried, and null if the last try gave nothing. */
  latest(sensor: Sensor): Sample | null | undefined {
    return this.#memories.get(sensor)?.sample;
  }

  /** How the last try gave nothing. */
  silence(sensor: Sensor): Silence | undefined {
    return this.#memories.get(sensor)?.silence;
  }

  limits(sensor: Sensor): Limits {
    return this.#memories.get(sensor)?.limits ?? NO_LIMITS;
  }

  /** The samples of those that gave one. A sensor that fails does not hold up the rest. */
  async read(
    sensors: readonly Sensor[],
    progress?: (done: number, total: number) => void,
  ): Promise<Map<Sensor, Sample>> {
    const now = this.#clock.monotonic();
    const due: Memory[] = [];
    for (const sensor of sensors) {
      const memory = sensor.polled ? this.#memoryOf(sensor) : undefined;
      if (memory && !isDormant(memory, now)) due.push(memory);
    }
    const samples = new Map<Sensor, Sample>();
    let [next, done] = [0, 0];
    // This is the gateway's hottest loop, so a reply that repeats the last costs one promise.
    const work = async (): Promise<void> => {
      for (let memory = due[next++]; memory; memory = due[next++]) {
        const { sensor } = memory;
        if (this.#isResting(sensor)) this.#keep(memory, 'unavailable');
        else {
          let reply: IpmiResponse;
          try {
            reply = await this.#bmc.request(memory.request);
          } catch (error) {
            reply = silenceAsReply(error);
          }
          memory.askedAt = now;
          if (!isAsBefore(memory, reply, now)) await this.#take(sensor, memory, reply, now);
        }
        if (memory.sample) samples.set(sensor, memory.sample);
        progress?.(++done, due.length);
      }
    };
    // The window is kept full without queueing more, so that other work gets its turn.
    await Promise.all(Array.from({ length: Math.min(this.#bmc.window, due.length) }, work));
    return samples;
  }

  /** Has these sensors read at the next poll, even if they have long been switched off. */
  rouse(sensors: readonly Sensor[]): void {
    for (const sensor of sensors) this.#memoryOf(sensor).offPolls = 0;
  }

  /** Asks for a sensor's thresholds again. Undefined if the BMC cannot tell just now. */
  async refreshLimits(sensor: Sensor): Promise<Limits | undefined> {
    const memory = this.#memoryOf(sensor);
    const raw = await readThresholds(this.#bmc, sensor);
    memory.limitsAt = this.#clock.monotonic();
    if (!raw) return undefined;
    const known = memory.limits.raw;
    const same = known.length > 0 && raw.every((limit, bit) => limit === known[bit]);
    if (same && !(sensor.conversion && isNonLinear(sensor.conversion))) return memory.limits;
    const values: Thresholds = {};
    for (const [bit, name] of THRESHOLD_BITS.entries()) {
      const limit = raw[bit];
      const value = limit === undefined ? null : await this.valueOf(sensor, limit);
      if (value !== null) values[name] = value;
    }
    memory.limits = { raw, values };
    memory.reply = -1;
    return memory.limits;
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

  #memoryOf(sensor: Sensor): Memory {
    let memory = this.#memories.get(sensor);
    if (!memory) {
      memory = new Memory(sensor);
      this.#memories.set(sensor, memory);
    }
    return memory;
  }

  #isResting(sensor: Sensor): boolean {
    if (!isBehindBmc(sensor)) return false;
    const silent = this.#silent.get(controllerOf(sensor));
    if (!silent || silent.count < SILENCES) return false;
    return this.#clock.monotonic() - silent.at < SILENT_PAUSE;
  }

  #noteController(sensor: Sensor, { code }: IpmiResponse): void {
    const controller = controllerOf(sensor);
    const count = (this.#silent.get(controller)?.count ?? 0) + 1;
    if (code !== CODE.timeout) this.#silent.delete(controller);
    else this.#silent.set(controller, { count, at: this.#clock.monotonic() });
  }

  /** The same object for the same sample lets what was made of it be used again. */
  #keep(memory: Memory, result: Sample | Silence): void {
    const silent = typeof result === 'string';
    memory.silence = silent ? result : undefined;
    if (result !== 'off') memory.offPolls = 0;
    memory.reply = -1;
    if (silent) memory.sample = null;
    else if (!memory.sample || !isSameSample(memory.sample, result)) memory.sample = result;
  }

  async #take(sensor: Sensor, memory: Memory, first: IpmiResponse, now: number): Promise<void> {
    let reply = first;
    if (isBehindBmc(sensor)) {
      if (reply.code !== CODE.ok && (await this.#isOwnedByBmc(sensor, memory)))
        reply = await ask(this.#bmc, memory.request);
      else this.#noteController(sensor, reply);
    }
    const result = await this.#sample(sensor, memory, reply, now);
    this.#keep(memory, result);
    const settled =
      result === 'off' || (memory.sample && (memory.sample.value !== null || !sensor.conversion));
    memory.reply = settled ? digestOf(reply) : -1;
  }

  /**
   * Some SDRs name another controller for the BMC's own sensors. The BMC is asked once, and is
   * believed only if its sensor of that number is in no other SDR and is of the right kind.
   */
  async #isOwnedByBmc(sensor: Sensor, memory: Memory): Promise<boolean> {
    if (memory.ownerTried || sensor.numberShared || memory.sample) return false;
    memory.ownerTried = true;
    const own = { ...sensor, ownedByBmc: true };
    const type = await ask(this.#bmc, sensorRequest(own, GET_TYPE));
    if (gives(type, 2)) {
      const reading = type.data.readUInt8(1) & 0x7f;
      sensor.ownedByBmc = type.data[0] === sensor.sensorType && reading === sensor.readingType;
    } else if (sensor.readableMask !== 0) {
      const { data, code } = await ask(this.#bmc, sensorRequest(own, 0x27));
      sensor.ownedByBmc =
        code === CODE.ok &&
        sensor.defaultThresholds.length > 0 &&
        sensor.defaultThresholds.every(
          (limit, bit) => !((sensor.readableMask >> bit) & 1) || limit === data[bit + 1],
        );
    }
    memory.request = sensorRequest(sensor, GET_READING);
    return sensor.ownedByBmc;
  }

  #silenceIn(sensor: Sensor, reply: IpmiResponse): Silence | undefined {
    if (reply.code === CODE.timeout) return isBehindBmc(sensor) ? 'unavailable' : 'unanswered';
    if (NO_SUCH_SENSOR.includes(reply.code)) return 'off';
    if (!gives(reply, 2)) return 'unavailable';
    const flags = reply.data.readUInt8(1);
    if (!(flags & SCANNING) && !this.#ignoresScanning) return 'off';
    return flags & UNAVAILABLE ? 'unavailable' : undefined;
  }

  async #sample(
    sensor: Sensor,
    memory: Memory,
    reply: IpmiResponse,
    now: number,
  ): Promise<Sample | Silence> {
    const silence = this.#silenceIn(sensor, reply);
    if (reply.code === CODE.timeout) return silence as Silence;
    const { data } = reply;
    const raw = data[0] ?? 0;
    const states = (data[2] ?? 0) | ((data[3] ?? 0) << 8);
    const whole = data.length >= 3;
    if (sensor.readingType !== READING_TYPE.threshold) {
      if (silence || !whole) return silence ?? 'unavailable';
      return discreteSample(memory, await this.valueOf(sensor, raw), states);
    }

    const flagged = whole ? states & (LOWER | UPPER) : undefined;
    const before = memory.sample?.bits ?? 0;
    const stale = now - memory.limitsAt >= THRESHOLDS_LAST;
    if (sensor.conversion && stale) await this.refreshLimits(sensor);
    if (silence || !(whole || sensor.conversion)) return silence ?? 'unavailable';
    const value = await this.valueOf(sensor, raw);
    memory.proven ||= value !== null && value !== 0 && isPossible(sensor, value);
    memory.everFlagged |= flagged ?? 0;
    const compare = (): Sample => {
      const { limits, everFlagged, proven } = memory;
      return this.#compare(sensor, { raw, value, flagged, limits, before, everFlagged, proven });
    };
    const sample = compare();
    // A crossing may come from a threshold that someone has just moved.
    const moved = sample.bits !== before || (flagged ?? 0) !== memory.flagged;
    memory.flagged = flagged ?? 0;
    if (stale || !moved || !sensor.conversion) return sample;
    await this.refreshLimits(sensor);
    return compare();
  }
}
