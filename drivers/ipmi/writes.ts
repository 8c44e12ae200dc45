/** The two things that Trapline can change on a BMC. */

import {
  type PreparedWrite,
  THRESHOLD_NAMES,
  type ThresholdName,
  type Thresholds,
} from '../../src/model/equipment.ts';
import { TraplineError } from '../../src/model/errors.ts';
import { THRESHOLD_WORDS } from '../kit/server/kinds.ts';
import { ask, type Bmc, CODE, NET_FN, refusal } from './bmc.ts';
import { READING_TYPE } from './codes/states.ts';
import { readChassis } from './device.ts';
import type { Catalogue, Sensor } from './sdr/catalogue.ts';
import { type Conversion, convert, isNonLinear, nearestRaw } from './sdr/convert.ts';
import { quantity } from './sel/entry.ts';
import type { SensorReader } from './sensors/reader.ts';
import type { Limits, RawThresholds } from './sensors/sample.ts';
import { THRESHOLD_BITS, writeThresholds } from './sensors/thresholds.ts';

export interface WriteTarget {
  /** For messages: the source's name or the BMC's address. */
  name: string;
  bmc: Bmc;
}

function refused({ name }: WriteTarget, what: string, code: number): TraplineError {
  const remedy = code === CODE.privilege ? '; give the account operator privilege' : '';
  const message = `${name}: the BMC refused to ${what} (${refusal(code)})${remedy}`;
  return new TraplineError(code === CODE.privilege ? 'forbidden' : 'unavailable', message);
}

/** By id, by name, or by a label that only one sensor has. */
export function findSensor(name: string, catalogue: Catalogue, typed: string): Sensor {
  const folded = typed.toLowerCase();
  const exact = catalogue.get(folded) ?? catalogue.sensors.find((sensor) => sensor.name === typed);
  const alike = catalogue.sensors.filter((sensor) =>
    [sensor.name, sensor.label].some((each) => each.toLowerCase() === folded),
  );
  const found = exact ?? (alike.length === 1 ? alike[0] : undefined);
  if (found) return found;
  if (alike.length === 0) {
    throw new TraplineError(
      'not-found',
      `${name}: there is no sensor "${typed}"; "trapline sensors" lists them`,
    );
  }
  const choices = alike.slice(0, 8).map((sensor) => `"${sensor.name}"`);
  throw new TraplineError(
    'invalid',
    `${name}: several sensors are named "${typed}"; use ${choices.join(' or ')}`,
  );
}

/** What is wrong with the order of thresholds after a change, judging only what it touches. */
function disorder(
  conversion: Conversion,
  before: Thresholds,
  change: Thresholds,
): string | undefined {
  const after = { ...before, ...change };
  const names = THRESHOLD_NAMES.filter((name) => after[name] !== undefined);
  // Where a higher raw byte means a lower value, as with 1/x, a BMC may name them either way round.
  const falling = (convert(conversion, 2) ?? 0) < (convert(conversion, 1) ?? 0);
  const held = names.flatMap((name) => before[name] ?? []);
  const sign = falling && (held[0] ?? 0) > (held.at(-1) ?? 0) ? -1 : 1;
  for (const [at, low] of names.entries()) {
    for (const high of names.slice(at + 1)) {
      const touched = change[low] !== undefined || change[high] !== undefined;
      if (!touched || sign * ((after[high] as number) - (after[low] as number)) >= 0) continue;
      const relation = sign > 0 ? 'above' : 'below';
      return `${THRESHOLD_WORDS[low]} (${after[low]}) would lie ${relation} ${THRESHOLD_WORDS[high]} (${after[high]}); change both together`;
    }
  }
  return undefined;
}

export function prepareThresholds(
  target: WriteTarget,
  reader: SensorReader,
  sensor: Sensor,
  wanted: Thresholds,
): PreparedWrite {
  const invalid = (problem: string): TraplineError =>
    new TraplineError('invalid', `${target.name}: ${sensor.name}: ${problem}`);
  const { conversion, unit } = sensor;
  if (!sensor.polled || sensor.readingType !== READING_TYPE.threshold || !conversion) {
    throw invalid('this sensor has no thresholds');
  }
  if (isNonLinear(conversion)) throw invalid("its scale is not linear; use the maker's own tool");
  const settable = THRESHOLD_BITS.filter((_, bit) => (sensor.settableMask >> bit) & 1);
  const change: Thresholds = {};
  const raw = THRESHOLD_BITS.map((name): number | undefined => {
    const value = wanted[name];
    if (value === undefined) return undefined;
    if (!settable.includes(name)) {
      const others = settable.map((each) => THRESHOLD_WORDS[each]).join(', ') || 'none';
      throw invalid(`the ${THRESHOLD_WORDS[name]} threshold is not settable (settable: ${others})`);
    }
    const nearest = nearestRaw(conversion, value);
    if (!(value >= nearest.least && value <= nearest.most)) {
      throw invalid(
        `${value} is outside its range of ${nearest.least} to ${quantity(nearest.most, unit)}`,
      );
    }
    change[name] = nearest.value;
    return nearest.raw;
  });
  const names = Object.keys(change) as ThresholdName[];
  if (names.length === 0) throw invalid('no threshold is given');
  const check = ({ values }: Limits): void => {
    const problem = disorder(conversion, values, change);
    if (problem) throw invalid(problem);
  };
  const known = reader.limits(sensor);
  check(known);

  const readBack = async (): Promise<Limits> => {
    const limits = await reader.refreshLimits(sensor);
    if (limits) return limits;
    throw new TraplineError(
      'unavailable',
      `${target.name}: the BMC does not give the thresholds of ${sensor.name}`,
    );
  };
  const set = async (values: RawThresholds): Promise<void> => {
    const code = await writeThresholds(target.bmc, sensor, values);
    if (code !== CODE.ok) throw refused(target, `set the thresholds of ${sensor.name}`, code);
    const now = await readBack();
    // A threshold can be settable and not readable.
    const kept = THRESHOLD_BITS.find(
      (_, bit) => values[bit] !== undefined && (now.raw[bit] ?? values[bit]) !== values[bit],
    );
    if (kept === undefined) return;
    throw new TraplineError(
      'conflict',
      `${target.name}: the BMC accepted the change, but the ${THRESHOLD_WORDS[kept]} threshold of ${sensor.name} reads back as ${now.values[kept]}`,
    );
  };
  let former: RawThresholds = [];
  const changes = names.map(
    (name) =>
      `${THRESHOLD_WORDS[name]} from ${known.values[name] ?? 'unknown'} to ${quantity(change[name] as number, unit)}`,
  );
  return {
    description: `Set the thresholds of ${sensor.name}: ${changes.join(', ')}`,
    async apply(): Promise<void> {
      // Someone else may have moved them since they were last read.
      const before = await readBack();
      check(before);
      former = before.raw.map((value, bit) => (raw[bit] === undefined ? undefined : value));
      await set(raw);
    },
    async undo(): Promise<void> {
      if (former.some((value) => value !== undefined)) await set(former);
    },
  };
}

/** Chassis Identify (section 28.5). Zero seconds turn the light off. */
export function prepareIdentify(target: WriteTarget, seconds: number | 'on'): PreparedWrite {
  if (seconds !== 'on' && !(Number.isInteger(seconds) && seconds >= 0 && seconds <= 255)) {
    throw new TraplineError(
      'invalid',
      `${target.name}: the identify light takes 0 to 255 seconds, or "on"`,
    );
  }
  const set = async (time: number | 'on'): Promise<void> => {
    // Older BMCs refuse the second byte, so it is sent only when it is needed.
    const data = time === 'on' ? [0, 1] : [time];
    const { code } = await ask(target.bmc, { netFn: NET_FN.chassis, command: 0x04, data });
    if (code !== CODE.ok) throw refused(target, 'switch the identify light', code);
    const light = (await readChassis(target.bmc))?.identify;
    // A brief flash may be over before it is read back.
    const brief = time !== 'on' && time > 0 && time < 5;
    if (light === undefined || brief || (light === 'off') === (time === 0)) return;
    const state = light === 'off' ? 'off' : 'on';
    throw new TraplineError(
      'conflict',
      `${target.name}: the BMC accepted the command, but its identify light is ${state}`,
    );
  };
  let wasOn = false;
  const action = seconds === 0 ? 'off' : seconds === 'on' ? 'on' : `on for ${seconds} s`;
  return {
    description: `Turn the identify light ${action}`,
    async apply(): Promise<void> {
      wasOn = (await readChassis(target.bmc))?.identify === 'on';
      await set(seconds);
    },
    undo: (): Promise<void> => set(wasOn ? 'on' : 0),
  };
}
