/** profiles/devices/ipmi.yaml, with a source's overrides. */
import { readFileSync } from 'node:fs';
import type { AlarmType } from '../../../src/model/alarm.ts';
import type { EventType, ProbableCause } from '../../../src/model/cause.ts';
import { TraplineError } from '../../../src/model/errors.ts';
import type { Details } from '../../../src/model/observation.ts';
import { packagePath } from '../../../src/model/package.ts';
import type { Severity } from '../../../src/model/severity.ts';
import { groupOf, sensorType } from '../codes/sensor-types.ts';
import { type Kind, THRESHOLD_LEVELS } from '../codes/states.ts';

/** By sensor type or `generic`, then by state. */
export type Severities = Partial<Record<string, Partial<Record<string, Severity | 'none'>>>>;
export type EccLevels = Partial<Record<'warning' | 'major' | 'critical', number>>;

interface TypeEntry {
  trap: string;
  description: string;
  eventType: EventType;
  probableCause: ProbableCause;
  repairAdvice?: string;
  clears?: string;
}

interface Shipped {
  number: string;
  alarms: Severities;
  events: Severities;
  ecc: Record<keyof EccLevels, string>;
  types: Record<string, TypeEntry>;
}

interface Tree {
  [key: string]: Tree | string;
}

/** The YAML of indented `key: value` lines. The library would double the start-up of `sensors`. */
export function parsePlainYaml(text: string, file: string): Tree {
  const open: Tree[] = [{}];
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [, indent = '', key, value] = /^((?: {2})*)([\w-]+):(?: +(\w.*?))?\s*$/.exec(line) ?? [];
    const depth = indent.length / 2;
    const parent = open[depth];
    if (key === undefined || !parent) {
      throw new TraplineError(
        'config',
        `${file}:${index + 1}: expected "key: value"; restore the file, and put changes in the source's severities`,
      );
    }
    const child = value ?? {};
    parent[key] = child;
    open.length = depth + 1;
    if (typeof child !== 'string') open.push(child);
  }
  return open[0] as Tree;
}

let shipped: Shipped | undefined;

function shippedProfile(): Shipped {
  const file = packagePath('profiles/devices/ipmi.yaml');
  shipped ??= parsePlainYaml(readFileSync(file, 'utf8'), file) as unknown as Shipped;
  return shipped;
}

export function ipmiAlarmTypes(): AlarmType[] {
  const { number, types } = shippedProfile();
  return Object.entries(types).map(([type, { description, trap, clears }]) => ({
    type,
    description,
    clears: clears !== 'false',
    trap: { profile: Number(number), number: Number(trap) },
  }));
}

/** Cisco's `PSU1_AC_OK` and `PSU1_PWRGD` are asserted while all is well. Dell's `5V PG` is not. */
const NAMES_HEALTH =
  /(?<!not)(?:\b|_|\d|p|pwr|power|vin|vout|[ad]c)(?<!not.)(?:ok|good|gd)[ _]?\d*$/i;

function lookUp(table: Severities, kind: Kind, key: string): Severity | 'none' | undefined {
  if (key === 'state-asserted' && NAMES_HEALTH.test(kind.label ?? '')) return undefined;
  return table[groupOf(sensorType(kind.sensorType))]?.[key] ?? table.generic?.[key];
}

const unlessNone = (severity: Severity | 'none' | undefined): Severity | undefined =>
  severity === 'none' ? undefined : severity;

/** Says how severe each state is. */
export class Profile {
  readonly #shipped = shippedProfile();
  readonly #overrides: Severities;
  readonly #ecc: EccLevels;

  constructor(overrides: Severities = {}, ecc: EccLevels = {}) {
    this.#overrides = overrides;
    this.#ecc = ecc;
  }

  /** Undefined if the state is no fault. */
  alarmSeverity(kind: Kind, key: string): Severity | undefined {
    if (lookUp(this.#shipped.events, kind, key)) return undefined;
    return unlessNone(
      lookUp(this.#overrides, kind, key) ?? lookUp(this.#shipped.alarms, kind, key),
    );
  }

  /** `level` is 0 for non-critical, 1 for critical and 2 for non-recoverable. */
  thresholdSeverity(kind: Kind, level: number): Severity | undefined {
    return this.alarmSeverity(kind, THRESHOLD_LEVELS[level] ?? '');
  }

  /** Of the event that tells of a state being asserted. */
  eventSeverity(kind: Kind, key: string): Severity | undefined {
    const { events, alarms } = this.#shipped;
    return unlessNone(
      lookUp(this.#overrides, kind, key) ?? lookUp(events, kind, key) ?? lookUp(alarms, kind, key),
    );
  }

  /** Of a module with `count` correctable errors; undefined while they are too few. */
  eccSeverity(count: number): Severity | undefined {
    return (['critical', 'major', 'warning'] as const).find(
      (severity) => count >= (this.#ecc[severity] ?? Number(this.#shipped.ecc[severity])),
    );
  }

  /** The X.733 fields of an alarm type. */
  details(type: string): Pick<Details, 'eventType' | 'probableCause' | 'repairAdvice'> {
    const { eventType, probableCause, repairAdvice } = this.#shipped.types[type] ?? {};
    return { eventType, probableCause, repairAdvice };
  }
}
