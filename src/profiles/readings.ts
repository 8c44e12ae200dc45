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
import { scalarText } from './template.ts';

/** The gateway's own limit, which raises the alarm. Further readings are passed on, but not judged. */
const MOST_READINGS = 20_000;

export interface Measurement {
  name: string;
  resource: string | undefined;
  unit: string | undefined;
  raw: unknown;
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
  reading: Reading;
  tracker?: LimitTracker | undefined;
  breached?: Limit | undefined;
}

/** Null if unknown; undefined if it cannot be this reading's value. */
function sampledOf(raw: unknown, definition: ReadingDefinition): Sampled | null | undefined {
  if (raw === undefined || raw === null) return null;
  const text = scalarText(raw)?.trim().slice(0, LONGEST_NAME);
  if (text === undefined) return undefined;
  const number = measurementOf(raw);
  if (text === '' || isAmong(number ?? text, definition.unknown ?? [])) return null;
  const { unit, scale, offset, limits, min = -Infinity, max = Infinity } = definition;
  if (number === undefined) {
    const numeric =
      unit || scale || offset || limits?.some(({ high, low }) => (high ?? low) !== undefined);
    return numeric ? undefined : text;
  }
  if (number < min || number > max) return null;
  if (scale === undefined && offset === undefined) return number;
  // 234 * 0.1 is not 23.4 in binary.
  return numberOf(Number((number * (scale ?? 1) + (offset ?? 0)).toPrecision(14)));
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
  take({ name, resource, unit, raw, severity: stated }: Measurement, judge: boolean): Taken {
    const definition = this.#profile.readings.get(name) ?? {};
    const { precision, subsystem, tidemarks, limits = [], alarm = name } = definition;
    const id = resource === undefined ? name : `${resource}/${name}`;
    const value = sampledOf(raw, definition);
    const reading: Reading = {
      id,
      name,
      type: definition.type ?? name.toLowerCase(),
      value: typeof value === 'number' ? value : null,
      unit: definition.unit ?? unit?.slice(0, 32) ?? '',
      status: 'unknown',
      states: typeof value === 'string' ? [value] : [],
      thresholds: thresholdsOf(limits),
      resource: resource ?? this.#source,
      ...(resource === undefined ? {} : { entity: resource }),
      ...(precision === undefined ? {} : { precision }),
      ...(subsystem ? { subsystem } : {}),
      ...(tidemarks ? { tidemarks } : {}),
    };
    const taken: Taken = { reading, malformed: value === undefined };
    const entry = this.#entries.get(id) ?? { reading };
    entry.reading = reading;
    if (this.#entries.size < MOST_READINGS) this.#entries.set(id, entry);
    if (value === null || value === undefined) {
      entry.tracker?.interrupt();
      return taken;
    }
    if (judge && this.#entries.has(id)) taken.verdict = this.#judge(entry, value, limits, alarm);
    const severity =
      stated ?? (entry.tracker ? entry.breached?.severity : this.#alarmOf(reading, alarm).active);
    reading.status = severity ? statusOfSeverity(severity) : 'ok';
    return taken;
  }

  /** Turns unknown the readings of a resource, and gives them. */
  forget(resource: string): Reading[] {
    const entries = [...this.#entries.values()].filter(
      (each) => each.reading.resource === resource,
    );
    for (const entry of entries) {
      entry.tracker?.interrupt();
      entry.reading = { ...entry.reading, value: null, states: [], status: 'unknown' };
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
    { id, name, resource = this.#source }: Reading,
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
    const { key, active } = this.#alarmOf(entry.reading, code);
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
