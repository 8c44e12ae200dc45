// A driver may be anybody's code, so nothing here trusts the types of what it is given.
import { createHash } from 'node:crypto';
import type { Subject } from '../model/alarm.ts';
import { EVENT_TYPES, PROBABLE_CAUSES } from '../model/cause.ts';
import { SUBSYSTEMS } from '../model/equipment.ts';
import type {
  BackUp,
  ConditionKey,
  EventObservation,
  ThresholdInfo,
} from '../model/observation.ts';
import { SEVERITIES } from '../model/severity.ts';
import { cutToBytes } from '../model/text.ts';
import { LAYERS } from './config.ts';

const RESOURCE_BYTES = 255;
const NAME_BYTES = 128;
const TEXT_BYTES = 1024;
const RAW_DIGITS = 512;
const RELAYED_BYTES = 256 * 1024;
const LAST_TIME = Date.UTC(9999, 11, 31);

type Fields = Readonly<Record<string, unknown>>;
type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** An observation that cannot be read. */
export class Malformed extends Error {}

export function fieldsOf(input: unknown): Fields {
  if (typeof input !== 'object' || input === null) throw new Malformed('it is not an object');
  return input as Fields;
}

/** A long key keeps its start, and a digest of the whole keeps it apart from others. */
function keyPart(input: unknown, field: string, bytes: number): string {
  const part = typeof input === 'number' ? String(input) : input;
  if (typeof part !== 'string') throw new Malformed(`its ${field} is not text`);
  if (cutToBytes(part, bytes).length === part.length) return part;
  const digest = createHash('sha256').update(part, 'utf16le').digest('hex').slice(0, 24);
  return `${cutToBytes(part, bytes - digest.length - 1)}~${digest}`;
}

export function readKey(fields: Fields): Required<ConditionKey> {
  if (fields.type === '') throw new Malformed('its type is empty');
  return {
    resource: keyPart(fields.resource, 'resource', RESOURCE_BYTES),
    type: keyPart(fields.type, 'type', NAME_BYTES),
    qualifier: keyPart(fields.qualifier ?? '', 'qualifier', NAME_BYTES),
  };
}

export function readText(input: unknown, bytes = TEXT_BYTES): string | undefined {
  return typeof input === 'string' ? cutToBytes(input, bytes) : undefined;
}

export function readTime(input: unknown): number | undefined {
  const fits = typeof input === 'number' && input >= 0 && input <= LAST_TIME;
  return fits ? Math.floor(input) : undefined;
}

export function readRaw(input: unknown): string | undefined {
  if (typeof input !== 'string') return undefined;
  return /^(?:[\da-f]{2})*/i.exec(input.slice(0, RAW_DIGITS))?.[0];
}

function oneOf<Word>(words: readonly Word[], input: unknown): Word | undefined {
  return words.includes(input as Word) ? (input as Word) : undefined;
}

function keyIn<Table extends object>(table: Table, input: unknown): keyof Table | undefined {
  return typeof input === 'string' && Object.hasOwn(table, input)
    ? (input as keyof Table)
    : undefined;
}

function readThreshold(input: unknown): ThresholdInfo | undefined {
  if (!input) return undefined;
  const { observed, threshold, direction, unit, clearsAt } = input as ThresholdInfo;
  if (!Number.isFinite(observed) || !Number.isFinite(threshold)) return undefined;
  if (direction !== 'up' && direction !== 'down') return undefined;
  const info = { observed, threshold, direction, unit: readText(unit, 32) };
  return Number.isFinite(clearsAt) ? { ...info, clearsAt } : info;
}

function readBackUp(input: unknown): BackUp | undefined {
  const { backedUp, object } = input as BackUp;
  if (typeof backedUp !== 'boolean') return undefined;
  return { backedUp, object: readText(object, RESOURCE_BYTES) };
}

/** A fault is kept whenever its key can be read: what else is wrong gets a default. */
export function readSubject(source: string, fields: Fields): Subject {
  const { resource, type, qualifier } = readKey(fields);
  const subject: Mutable<Subject> = {
    source,
    resource,
    type,
    qualifier,
    severity: oneOf(SEVERITIES, fields.severity) ?? 'indeterminate',
    eventType: keyIn(EVENT_TYPES, fields.eventType) ?? 'other',
    probableCause: keyIn(PROBABLE_CAUSES, fields.probableCause) ?? 'other',
    text: readText(fields.text) ?? type,
  };
  if (fields.specificProblem) subject.specificProblem = readText(fields.specificProblem, 255);
  if (fields.repairAdvice) subject.repairAdvice = readText(fields.repairAdvice);
  if (fields.threshold) subject.threshold = readThreshold(fields.threshold);
  if (fields.backUp) subject.backUp = readBackUp(fields.backUp);
  if (fields.subsystem) subject.subsystem = oneOf(SUBSYSTEMS, fields.subsystem);
  if (fields.layer) subject.layer = oneOf(LAYERS, fields.layer);
  if (fields.sensor) subject.sensor = readText(fields.sensor, 255);
  return subject;
}

/** Undefined unless the journal can store it; the event then goes out as one of our own. */
export function readRelayed(input: unknown): EventObservation['relayed'] {
  if (!input) return undefined;
  try {
    const { trapOid, varbinds } = input as NonNullable<EventObservation['relayed']>;
    const stored = JSON.stringify({ trapOid, varbinds });
    const sound =
      typeof trapOid === 'string' && varbinds.every(({ oid }) => typeof oid === 'string');
    return sound && stored.length <= RELAYED_BYTES ? JSON.parse(stored) : undefined;
  } catch {
    return undefined;
  }
}
