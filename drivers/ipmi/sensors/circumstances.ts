/** Faults that are none, because the server is switched off or the part is not fitted. */
import { ENTITY } from '../codes/entities.ts';
import { SENSOR_TYPE } from '../codes/sensor-types.ts';
import { partKindOf, READING_TYPE } from '../codes/states.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { isPresent, isTachometer, presenceStatesOf } from './presence.ts';
import { type Limits, LOWER, type Sample } from './sample.ts';

export interface Samples {
  latest(sensor: Sensor): Sample | null | undefined;
  limits(sensor: Sensor): Limits;
}

/** Rails that stay up while the server is off. */
const STANDBY = /sb|stby|standby|aux|bat|dual|bmc|rtc|cmos/i;
/** Entities that stand for the whole server, which no sensor can declare absent. */
const WHOLE = [0, 1, 2, 7, 23];

/** The states of availability that a switch explains: power off, and off line. */
const STOPPED = 0x14;

const isAnalog = ({ readingType }: Sensor): boolean => readingType === READING_TYPE.threshold;

function isMainRail(sensor: Sensor): boolean {
  if (sensor.sensorType !== SENSOR_TYPE.voltage || STANDBY.test(sensor.label)) return false;
  const ofSupply = sensor.entity.id === ENTITY.powerSupply || /^psu?[ _]?\d/i.test(sensor.label);
  return ofSupply ? /out/i.test(sensor.label) : !/\bac\b|input|line|48/i.test(sensor.label);
}

const isProcessorHeat = ({ sensorType, entity }: Sensor): boolean =>
  sensorType === SENSOR_TYPE.temperature && (entity.id === ENTITY.processor || entity.id === 65);

/** A signal that is good only while the server runs. */
const isPowerGood = ({ meaning, label, sensorType }: Sensor): boolean =>
  Boolean(meaning?.needsPower) && sensorType !== SENSOR_TYPE.temperature && !STANDBY.test(label);

/** A rail that is off may float a little above 0. */
function isDeadRail(sensor: Sensor, value: number, { values }: Limits): boolean {
  const limit = values.lowerNonRecoverable ?? values.lowerCritical ?? values.lowerNonCritical ?? 0;
  return isMainRail(sensor) && Math.abs(value) <= Math.abs(limit) / 2;
}

/**
 * Whether the readings show a running server. Some BMCs, and simulators, always say that the power
 * is off; but one fan may turn on standby, and a temperature or a "power good" may be left
 * over, so there is a vote, in which all such hints together count once.
 */
export function seemsToRun(sensors: readonly Sensor[], samples: Samples): boolean {
  let [alive, dead, hinted] = [0, 0, false];
  for (const sensor of sensors) {
    const sample = samples.latest(sensor);
    // A probe that is not fitted reads 0 whether the server runs or not.
    if (!sample || sample.withheld) continue;
    const ofPower = sensor.subsystem === 'power' || sensor.subsystem === 'voltage';
    hinted ||= ofPower && sample.bits === 2 && isPowerGood(sensor);
    const value = isAnalog(sensor) ? sample.value : null;
    if (value === null) continue;
    if (isTachometer(sensor)) value > 0 ? alive++ : dead++;
    else if (isProcessorHeat(sensor)) hinted ||= value > 0;
    else if (
      (value === 0 || sample.bits !== 0) &&
      isDeadRail(sensor, value, samples.limits(sensor))
    )
      dead++;
    else if (isMainRail(sensor) && value > 10 && value < 14) alive++;
  }
  alive += Number(hinted);
  return alive > 0 && alive >= dead;
}

/** Whether a server that is off would read so. */
export function isAsIfOff(sensor: Sensor, { value, bits }: Sample, limits: Limits): boolean {
  if (!isAnalog(sensor)) {
    if (isPowerGood(sensor)) return bits === 1;
    if (sensor.subsystem !== 'cooling') return false;
    if (sensor.readingType === READING_TYPE.availability) return (bits & ~STOPPED) === 0;
    return sensor.readingType === READING_TYPE.redundancy && bits > 1;
  }
  if (!(bits & LOWER) || value === null) return false;
  if (sensor.subsystem === 'cooling' || isDeadRail(sensor, value, limits)) return true;
  if (sensor.sensorType === SENSOR_TYPE.voltage || value !== 0) return false;
  return (
    sensor.sensorType !== SENSOR_TYPE.temperature || !/inlet|ambient|front/i.test(sensor.label)
  );
}

const entityKey = ({ entity: { id, instance } }: Sensor): number => (id << 8) | instance;

/** Which sensors say whether each entity is there. */
export class Fittings {
  readonly #detectors = new Map<number, Sensor[]>();

  constructor(sensors: readonly Sensor[]) {
    for (const sensor of sensors) {
      if (!sensor.polled || WHOLE.includes(sensor.entity.id) || !presenceStatesOf(sensor)) continue;
      // These are parts of their own, on the entity that they name.
      if (['cable', 'battery', 'slot-or-connector'].includes(partKindOf(sensor))) continue;
      const key = entityKey(sensor);
      this.#detectors.set(key, [...(this.#detectors.get(key) ?? []), sensor]);
    }
  }

  /** Whether other sensors say that this one's part is absent. */
  isAbsent(sensor: Sensor, samples: Samples): boolean {
    const others = this.#detectors.get(entityKey(sensor))?.filter((each) => each !== sensor) ?? [];
    return others.length > 0 && others.every((detector) => this.#saysAbsent(detector, samples));
  }

  /** Whether its part has sensors for its presence, and none of them shows it. */
  isUnseen(sensor: Sensor, samples: Samples): boolean {
    const detectors = this.#detectors.get(entityKey(sensor)) ?? [];
    const seen = (detector: Sensor): boolean | undefined => {
      const sample = samples.latest(detector);
      return sample ? isPresent(detector, sample) : false;
    };
    return detectors.length > 0 && detectors.every((detector) => seen(detector) === false);
  }

  /** Whether an absent part explains the sample. One that reads high is plainly there. */
  excuses(sensor: Sensor, { bits }: Sample, samples: Samples): boolean {
    if (bits === 0 || presenceStatesOf(sensor)?.absent) return false;
    const lacks = isAnalog(sensor) ? (bits & LOWER) !== 0 : sensor.meaning?.coded && bits === 1;
    const waived = sensor.ignoredIfAbsent && !presenceStatesOf(sensor);
    return Boolean(lacks || waived) && this.isAbsent(sensor, samples);
  }

  #saysAbsent(detector: Sensor, samples: Samples): boolean {
    const sample = samples.latest(detector);
    if (!sample || isPresent(detector, sample) !== false) return false;
    if (sample.bits !== 0) return true;
    // Some BMCs assert nothing for a healthy part, so silence counts only where its like speak.
    return [...this.#detectors.values()].flat().some((other) => {
      const alike =
        other.sensorType === detector.sensorType && other.entity.id === detector.entity.id;
      const its = alike ? samples.latest(other) : undefined;
      return its && its.bits !== 0 && isPresent(other, its);
    });
  }
}
