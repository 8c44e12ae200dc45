import type { Reading } from '../model/equipment.ts';
import { statusOfSeverity } from '../model/health.ts';
import type { Clear, ConditionKey, Raise } from '../model/observation.ts';
import type { Severity } from '../model/severity.ts';
import { addDetails, LONGEST_NAME } from './actions.ts';
import type { PresentConditions } from './conditions.ts';
import { measurementOf, numberOf } from './convert.ts';
import {
  describeBreach,
  isAmong,
  type Limit,
  LimitTracker,
  type Sampled,
  thresholdInfo,
  thresholdsOf,
} from './limits.ts';
import type { Profile } from './profile.ts';
import type { ReadingDefinition } from './schema.ts';
import { Flags, scalarText } from './template.ts';

/** The gateway's own limit, which raises the alarm. Further readings are passed on, but not judged. */
const MOST_READINGS = 20_000;

export interface Measurement {
  name: string;
  resource: string | undefined;
  unit: string | undefined;
  raw: unknown;
  /** Another reading, whose definition fills in this one's. */
  like?: string | undefined;
  /** Multiplies the value before its definition does. NaN if it should be known and is not. */
  scale?: number | undefined;
  /** Stands before the name that is shown. */
  label?: string | undefined;
  /** It is passed over until it has a value. */
  sparse?: boolean | undefined;
  /** Of an alarm that the same message raises. */
  severity: Severity | undefined;
}

export interface Taken {
  reading: Reading;
  /** A limit began or ended its breach. */
  verdict?: Raise | Clear | undefined;
  /** The value should have been a number. */
  malformed: boolean;
}

interface Entry {
  /** Without a label, so that renaming a sensor changes no alarm's key. */
  name: string;
  reading: Reading;
  tracker?: LimitTracker | undefined;
  breached?: Limit | undefined;
}

const NO_FLAGS = 'none';
const UNIT_SYMBOLS: Readonly<Record<string, string>> = {
  v: 'volts',
  vac: 'volts',
  vdc: 'volts',
  a: 'amps',
  w: 'watts',
  c: 'degrees c',
  '°c': 'degrees c',
  '%': 'percent',
};

/** `0.45A`, if the reading is in Amps. Another unit, such as `mA`, would give a wrong value. */
function numberWithUnit(text: string, unit: string | undefined): number | undefined {
  const [, digits, written = ''] = /^([\d.,+-]{1,32}) ?(\D{1,12})$/.exec(text.toLowerCase()) ?? [];
  const fits = unit && [written, UNIT_SYMBOLS[written]].includes(unit.toLowerCase());
  return fits ? measurementOf(digits) : undefined;
}

/** `Rectifier 2` and `Output current` give `Rectifier 2 output current`. */
function labelled(label: string | undefined, name: string): string {
  if (!label) return name;
  const rest = name.replace(/^\p{Lu}(?=\p{Ll})(?!.* \p{Lu}\p{Ll})/u, (first) =>
    first.toLowerCase(),
  );
  return label.toLowerCase().includes(name.toLowerCase()) ? label : `${label} ${rest}`;
}

/** Null if unknown; undefined if it cannot be this reading's value. */
function sampledOf(
  raw: unknown,
  definition: ReadingDefinition,
  factor: number | undefined,
  shownUnit: string | undefined,
): Sampled | null | undefined {
  if (raw === undefined || raw === null || Number.isNaN(factor)) return null;
  if (raw instanceof Flags) return raw.join(', ') || NO_FLAGS;
  const text = scalarText(raw)?.trim().slice(0, LONGEST_NAME);
  if (text === undefined) return undefined;
  const number = measurementOf(raw) ?? numberWithUnit(text, shownUnit);
  if (text === '' || isAmong(number ?? text, definition.unknown ?? [])) return null;
  const { unit, scale, offset, limits } = definition;
  if (number === undefined) {
    const numeric =
      unit || scale || offset || limits?.some(({ high, low }) => (high ?? low) !== undefined);
    return numeric ? undefined : text;
  }
  return scaled(number, definition, factor);
}

function scaled(
  number: number,
  { scale, offset, min = -Infinity, max = Infinity }: ReadingDefinition,
  factor?: number,
): number | null | undefined {
  if (number < min || number > max) return null;
  if ((scale ?? offset ?? factor) === undefined) return number;
  // 234 * 0.1 is not 23.4 in binary.
  return numberOf(Number((number * (factor ?? 1) * (scale ?? 1) + (offset ?? 0)).toPrecision(14)));
}

/** A source's readings, and where each stands against its limits. */
export class Readings {
  readonly #profile: Profile;
  readonly #source: string;
  readonly #conditions: PresentConditions;
  readonly #entries = new Map<string, Entry>();

  constructor(profile: Profile, source: string, conditions: PresentConditions) {
    this.#profile = profile;
    this.#source = source;
    this.#conditions = conditions;
  }

  all(): Reading[] {
    return [...this.#entries.values()].map(({ reading }) => reading);
  }

  /** Without `judge` the value is shown, but counts towards no limit. */
  take(measurement: Measurement, judge: boolean): Taken | undefined {
    const { name, resource, unit, raw, like, scale, label, severity: stated } = measurement;
    const { readings } = this.#profile;
    const own = readings.get(name) ?? {};
    const definition = like === undefined ? own : { ...readings.get(like), ...own };
    const { precision, subsystem, tidemarks, limits = [], alarm = name } = definition;
    const id = resource === undefined ? name : `${resource}/${name}`;
    const value = sampledOf(raw, definition, scale, definition.unit ?? unit);
    if (measurement.sparse && (value ?? null) === null && !this.#entries.has(id)) return undefined;
    const flags = raw instanceof Flags ? [...raw] : undefined;
    const reading: Reading = {
      id,
      name: labelled(label, name),
      type: definition.type ?? name.toLowerCase(),
      value: typeof value === 'number' ? value : null,
      unit: definition.unit ?? unit?.slice(0, 32) ?? '',
      status: 'unknown',
      states: flags ?? (typeof value === 'string' ? [value] : []),
      thresholds: thresholdsOf(limits),
      resource: resource ?? this.#source,
      ...(resource === undefined ? {} : { entity: resource }),
      ...(precision === undefined ? {} : { precision }),
      ...(subsystem ? { subsystem } : {}),
      ...(tidemarks ? { tidemarks } : {}),
    };
    const taken: Taken = { reading, malformed: value === undefined };
    const entry = this.#entries.get(id) ?? { reading, name };
    entry.reading = reading;
    if (this.#entries.size < MOST_READINGS) this.#entries.set(id, entry);
    if (value === null || value === undefined) {
      entry.tracker?.interrupt();
      return taken;
    }
    if (judge && this.#entries.has(id)) taken.verdict = this.#judge(entry, value, limits, alarm);
    const severity =
      stated ?? (entry.tracker ? entry.breached?.severity : this.#alarmOf(entry, alarm).active);
    reading.status = severity ? statusOfSeverity(severity) : 'ok';
    if (severity) reading.severity = severity;
    return taken;
  }

  /**
   * A shortcut for a reading that has just been taken, has no limits and is healthy: there, a new
   * number changes nothing but the value. It gives undefined whenever `take` is needed again.
   */
  updater(name: string, id: string): ((raw: number) => Reading | undefined) | undefined {
    const definition = this.#profile.readings.get(name) ?? {};
    const entry = this.#entries.get(id);
    const last = entry?.reading;
    if (!entry || last?.status !== 'ok' || last.value === null) return undefined;
    if (definition.limits?.length) return undefined;
    return (raw: number): Reading | undefined => {
      if (entry.reading !== last || this.#entries.get(id) !== entry) return undefined;
      if (definition.unknown && isAmong(raw, definition.unknown)) return undefined;
      const value = scaled(raw, definition);
      if (typeof value !== 'number') return undefined;
      // In place: a copy would outlive a poll, and under a tight heap that costs full collections.
      last.value = value;
      return last;
    };
  }

  /** Turns readings unknown, and gives them. */
  forget(which: (reading: Reading) => boolean): Reading[] {
    const entries = [...this.#entries.values()].filter(({ reading }) => which(reading));
    for (const entry of entries) {
      entry.tracker?.interrupt();
      const { severity: _severity, notUnderstood: _notUnderstood, ...rest } = entry.reading;
      entry.reading = { ...rest, value: null, states: [], status: 'unknown' };
    }
    return entries.map(({ reading }) => reading);
  }

  /** Drops a resource's readings except `kept`, and says whether there were any. */
  drop(resource: string, kept: ReadonlySet<string>): boolean {
    const before = this.#entries.size;
    for (const [id, { reading }] of this.#entries) {
      if (reading.resource === resource && !kept.has(id)) this.#entries.delete(id);
    }
    return this.#entries.size < before;
  }

  #alarmOf(
    { name, reading: { id, resource = this.#source } }: Entry,
    code: string,
  ): { key: ConditionKey; active: Severity | undefined } {
    const type = this.#profile.catalogue.get(code)?.type ?? code;
    const key = { resource, type, qualifier: code === name ? '' : name };
    const found = this.#conditions.get(key);
    return { key, active: found?.sensor === id ? found.severity : undefined };
  }

  #judge(entry: Entry, value: Sampled, limits: readonly Limit[], code: string): Taken['verdict'] {
    const { id, name, unit } = entry.reading;
    const catalogued = this.#profile.catalogue.get(code);
    const { key, active } = this.#alarmOf(entry, code);
    // A rule has cleared the alarm, so the count of samples starts again.
    if (entry.breached && active === undefined) entry.tracker = undefined;
    const first = entry.tracker === undefined;
    entry.tracker ??= new LimitTracker(limits, {
      active,
      finds: (pattern: string, text: string): boolean =>
        this.#profile.patterns.get(pattern)?.(text) !== undefined,
    });
    const before = entry.breached;
    const breached = entry.tracker.sample(value);
    entry.breached = breached;
    if (first ? breached?.severity === active : breached === before) return undefined;
    if (!breached) return { kind: 'clear', ...key };
    const threshold = thresholdInfo(breached, value, unit);
    const raise: Raise = {
      kind: 'raise',
      ...key,
      severity: breached.severity,
      text: [catalogued?.text ?? [], describeBreach(name, breached, value, unit)].flat().join(': '),
      probableCause: 'thresholdCrossed',
      sensor: id,
      ...(threshold ? { threshold } : {}),
    };
    addDetails(raise, catalogued);
    return raise;
  }
}
