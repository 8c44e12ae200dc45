import type { Clock } from '../../../src/model/clock.ts';
import type { Reading } from '../../../src/model/equipment.ts';
import type { Condition } from '../../../src/model/observation.ts';
import type { ServerPolicy } from '../../kit/server/policy.ts';
import type { Bmc } from '../bmc.ts';
import { CHASSIS_FLAG, type ChassisStatus, readChassis } from '../device.ts';
import type { Catalogue, Sensor } from '../sdr/catalogue.ts';
import { chassisConditions, chassisReading } from './chassis.ts';
import { Fittings, isAsIfOff, seemsToRun } from './circumstances.ts';
import { PowerMeter } from './dcmi.ts';
import { faultsOf, readingOf } from './judge.ts';
import { SensorReader } from './reader.ts';
import type { Limits, Sample } from './sample.ts';

/** Fans need time to start, and the BMC to notice. */
const SPIN_UP = 5_000;
/** With one of these, the power is off because of a fault, which the readings may name. */
const FORCED_OFF = CHASSIS_FLAG.overload | CHASSIS_FLAG.powerFault | CHASSIS_FLAG.controlFault;

const SWITCHED_OFF = { doubt: 'No alarm: the server is switched off', withheld: true };
const NOT_FITTED = { doubt: 'No alarm: its part is not fitted', withheld: true };
const UNSEEN = { note: 'No alarm: the BMC flags nothing, and does not show the part as present' };
type Excuse = Pick<Sample, 'doubt' | 'withheld' | 'note'>;

export interface SurveyOptions {
  /** The source's name. */
  name: string;
  bmc: Bmc;
  clock: Clock;
  catalogue: Catalogue;
  policy: ServerPolicy;
}

/** Reads all that a BMC says of its server, and checks each sensor's verdict against the rest. */
export class Survey {
  readonly catalogue: Catalogue;
  readonly reader: SensorReader;
  /** Undefined if the BMC would not tell at the last try. */
  chassis: ChassisStatus | undefined;
  readonly #options: SurveyOptions;
  readonly #meter: PowerMeter | undefined;
  readonly #fittings: Fittings;
  /** The samples whose faults are withheld, and what takes the place of each. */
  readonly #withheld = new Map<Sensor, { original: Sample; excuse: Excuse; sample: Sample }>();
  /** Those whose latest sample shows a fault. */
  readonly #faulty = new Set<Sensor>();
  readonly #examined = new Map<Sensor, Sample>();
  #startedAt = -Infinity;

  constructor(options: SurveyOptions) {
    const { bmc, clock, catalogue } = options;
    this.#options = options;
    this.catalogue = catalogue;
    this.reader = new SensorReader(bmc, clock, catalogue.workarounds);
    this.#meter = catalogue.workarounds.has('nodcmi') ? undefined : new PowerMeter(bmc, clock);
    this.#fittings = new Fittings(catalogue.sensors);
  }

  /** Undefined if never tried, and null if the last try gave nothing. */
  latest(sensor: Sensor): Sample | null | undefined {
    const sample = this.reader.latest(sensor);
    const withheld = this.#withheld.get(sensor);
    return withheld && withheld.original === sample ? withheld.sample : sample;
  }

  limits(sensor: Sensor): Limits {
    return this.reader.limits(sensor);
  }

  /** The BMC says that the server is off, or only just on, and the readings do not deny it. */
  isOff(): boolean {
    const { chassis, catalogue, reader } = this;
    if (!chassis || chassis.flags & FORCED_OFF || catalogue.workarounds.has('ignorepowerstate'))
      return false;
    const starting = this.#options.clock.monotonic() - this.#startedAt < SPIN_UP;
    return (!chassis.powerOn || starting) && !seemsToRun(catalogue.sensors, reader);
  }

  isAbsent(sensor: Sensor): boolean {
    return this.#fittings.isAbsent(sensor, this.reader);
  }

  /** The samples of the sensors that gave one. */
  async read(progress?: (done: number, total: number) => void): Promise<Map<Sensor, Sample>> {
    const [, samples] = await Promise.all([
      this.readPower(),
      this.reader.read(this.catalogue.sensors, progress),
      this.#meter?.read(),
    ]);
    return this.#check(samples);
  }

  /** Reads a few sensors, even if they have long been switched off. */
  async glance(some: readonly Sensor[]): Promise<void> {
    this.reader.rouse(some);
    await this.#check(await this.reader.read(some));
  }

  async readPower(): Promise<void> {
    const before = this.chassis;
    const chassis = await readChassis(this.#options.bmc);
    this.chassis = chassis;
    if (!before || !chassis || before.powerOn === chassis.powerOn) return;
    if (chassis.powerOn) this.#startedAt = this.#options.clock.monotonic();
    this.reader.rouse(this.catalogue.sensors);
    this.#meter?.rouse();
  }

  reading(sensor: Sensor): Reading {
    const { name, policy } = this.#options;
    return readingOf(name, sensor, this.latest(sensor), this.limits(sensor), policy);
  }

  /** The alarms for the chassis's flags; undefined if they are not known. */
  chassisConditions(): Condition[] | undefined {
    const { name, policy } = this.#options;
    if (this.catalogue.workarounds.has('ignorechassisflags')) return [];
    let flags = this.chassis?.flags;
    if (flags === undefined) return undefined;
    // An intrusion sensor tells the same, and more.
    const watched = (each: Sensor): boolean =>
      each.subsystem === 'intrusion' && this.#faulty.has(each);
    if (flags & CHASSIS_FLAG.intrusion && this.catalogue.sensors.some(watched))
      flags &= ~CHASSIS_FLAG.intrusion;
    return chassisConditions(name, flags, policy);
  }

  /** Those that come from no sensor. */
  otherReadings(): Reading[] {
    const flags = this.chassisConditions()?.map(chassisReading) ?? [];
    return [...(this.#meter?.readings(this.#options.name) ?? []), ...flags];
  }

  async #check(samples: Map<Sensor, Sample>): Promise<Map<Sensor, Sample>> {
    const fresh: Sensor[] = [];
    samples.forEach((sample, sensor) => {
      if (this.#examined.get(sensor) === sample) return;
      this.#examined.set(sensor, sample);
      if (faultsOf(sensor, sample.bits, this.#options.policy).length === 0)
        this.#faulty.delete(sensor);
      else if (!this.#faulty.has(sensor)) fresh.push(sensor);
    });
    for (const sensor of fresh) this.#faulty.add(sensor);
    const asIfOff = (sensor: Sensor, sample = samples.get(sensor)): boolean =>
      sample !== undefined && isAsIfOff(sensor, sample, this.limits(sensor));
    // The power may have gone off while the sensors were being read.
    if (this.chassis?.powerOn && fresh.some((sensor) => asIfOff(sensor))) await this.readPower();

    let off: boolean | undefined;
    for (const sensor of this.#faulty) {
      const original = samples.get(sensor);
      if (!original) continue;
      let excuse: Excuse | undefined;
      if (this.#fittings.excuses(sensor, original, this.reader)) excuse = NOT_FITTED;
      else if (
        original.unflagged &&
        original.value === 0 &&
        this.#fittings.isUnseen(sensor, this.reader)
      )
        excuse = UNSEEN;
      else if (asIfOff(sensor)) {
        off ??= this.isOff();
        if (off) excuse = SWITCHED_OFF;
      }
      this.#withhold(sensor, original, excuse);
      samples.set(sensor, this.#withheld.get(sensor)?.sample ?? original);
    }
    return samples;
  }

  #withhold(sensor: Sensor, original: Sample, excuse: Excuse | undefined): void {
    const former = this.#withheld.get(sensor);
    if (!excuse) this.#withheld.delete(sensor);
    else if (former?.original !== original || former.excuse !== excuse) {
      const sample = { value: original.value, bits: 0, ...excuse };
      this.#withheld.set(sensor, { original, excuse, sample });
    }
  }
}
