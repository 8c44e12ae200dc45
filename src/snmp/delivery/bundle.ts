/**
 * Many notifications in one OCTET STRING: JSON, compressed as in RFC 1950, whose checksum guards it.
 * Numbers stand in columns and as differences, and words in rows, because that compresses best.
 */
import { deflateSync, inflateSync } from 'node:zlib';
import * as z from 'zod';
import { OPERATOR_STATES } from '../../model/alarm.ts';
import { type AlarmDetails, pickDetails } from '../../model/alarm-details.ts';
import { EVENT_TYPES, PROBABLE_CAUSES } from '../../model/cause.ts';
import type { PublishedNotification } from '../../model/published.ts';
import { timestamp } from '../../model/text.ts';
import { fromStored } from '../varbind.ts';
import { BUNDLE_DICTIONARY } from './bundle-dictionary.ts';
import type { Description } from './trap-forms.ts';

/** The most that a bundle may hold, and inflate to. */
export const MOST_BUNDLED = 512;
export const LARGEST_INFLATED = 256 * 1024;

const KINDS = ['raised', 'changed', 'cleared', 'event', 'listRebuilt', 'operatorState'] as const;
const SEVERITIES = ['cleared', 'indeterminate', 'critical', 'major', 'minor', 'warning'] as const;
const TRENDS = [undefined, 'moreSevere', 'noChange', 'lessSevere'] as const;

type Numbers = 'seq' | 'site' | 'epoch' | 'managerIndex' | 'trapNum' | 'address';
type Content = Omit<PublishedNotification, Numbers>;

export interface Packed {
  position: number;
  id: string;
  kind: (typeof KINDS)[number];
  /** The site has a later notification about its alarm. */
  outdated: boolean;
  about: Description & Pick<Content, 'count' | 'original'>;
}

export interface Unpacked {
  /** From the bundle's first notification. */
  distance: number;
  outdated: boolean;
  content: Content;
}

type Common =
  | 'id'
  | 'kind'
  | 'alarmId'
  | 'severity'
  | 'trend'
  | 'time'
  | 'raisedAt'
  | 'source'
  | 'resource'
  | 'text'
  | 'type'
  | 'eventType'
  | 'probableCause'
  | 'qualifier';

const text = z.string().max(4096);
const actor = { user: text, system: text };
const varbind = z.custom<NonNullable<Content['original']>['varbinds'][number]>((stored) => {
  try {
    return Boolean(fromStored(stored as never));
  } catch {
    return false;
  }
});
/** What few notifications have. Members that a later release adds are left out. */
const rare = z
  .object({
    count: z.int().min(0),
    operatorState: z.enum(OPERATOR_STATES),
    rootCause: z.int().min(1),
    operator: z.object({ ...actor, time: z.iso.datetime(), text }),
    clearedBy: z.object(actor),
    operatorClears: z.boolean(),
    raw: z.string().regex(/^[\da-f]{0,2048}$/i),
    threshold: z.object({
      observed: z.number(),
      threshold: z.number(),
      direction: z.enum(['up', 'down']),
      unit: text.optional(),
      clearsAt: z.number().optional(),
    }),
    backUp: z.object({ backedUp: z.boolean(), object: text.optional() }),
    specificProblem: text,
    sensor: text,
    repairAdvice: text,
    original: z.object({
      trapOid: z.string().regex(/^\d+(\.\d+){1,127}$/),
      varbinds: z.array(varbind).max(256),
    }),
  } satisfies Record<Exclude<keyof Content, Common>, z.ZodType>)
  .partial();
const RARE_KEYS = Object.keys(rare.shape) as (keyof typeof rare.shape)[];

function rareOf({ about, kind }: Packed): object | undefined {
  let found: Record<string, unknown> | undefined;
  for (const key of RARE_KEYS) {
    const value = about[key];
    if (value === undefined || (value === 'none' && key === 'operatorState' && kind !== key))
      continue;
    found ??= {};
    found[key] = value;
  }
  return found;
}

const COUNTED = /^(.*-)([1-9]\d{0,9})$/;

/** Undefined if it would inflate beyond the limit. `items` are in the order of their positions. */
export function encodeBundle(items: readonly Packed[]): Buffer | undefined {
  const column = (): number[] => [];
  const [distances, codes, times, ages, alarmIds] = [
    column(),
    column(),
    column(),
    column(),
    column(),
  ];
  const ids: (string | number)[] = [];
  const rows: unknown[][] = [];
  let [position, tenths, prefix, count] = [items[0]?.position ?? 0, 0, '', 0];
  for (const item of items) {
    const { about } = item;
    const distance = item.position - position;
    distances.push(distance);
    position = item.position;
    const severity = SEVERITIES.indexOf(about.severity) + 8 * TRENDS.indexOf(about.trend);
    codes.push(Number(item.outdated) + 2 * KINDS.indexOf(item.kind) + 16 * severity);
    const time = Math.floor(about.time / 100);
    times.push(time - tenths);
    tenths = time;
    ages.push(about.raisedAt ? time - Math.floor(Date.parse(about.raisedAt) / 100) : 0);
    alarmIds.push(about.alarmId);
    const [, stem = '', number = 0] = COUNTED.exec(item.id) ?? [];
    ids.push(stem !== '' && stem === prefix ? Number(number) - count - distance : item.id);
    prefix = stem;
    count = Number(number);
    const { source = '', resource, type, eventType, probableCause, qualifier = '' } = about;
    const row = [source, resource, about.text, type, eventType, probableCause, qualifier];
    const more = rareOf(item);
    rows.push(more ? [...row, more] : row);
  }
  const json = Buffer.from(JSON.stringify([rows, distances, ids, codes, times, ages, alarmIds]));
  if (json.length > LARGEST_INFLATED) return undefined;
  return deflateSync(json, { dictionary: BUNDLE_DICTIONARY, chunkSize: 4096 });
}

function check(holds: boolean): asserts holds {
  if (!holds) throw new Error('it holds something that is no notification');
}

function integer(value: unknown): number {
  check(Number.isSafeInteger(value));
  return value as number;
}

function word(value: unknown): string {
  check(typeof value === 'string' && value.length <= 4096);
  return value as string;
}

function named<Name extends string>(table: Record<Name, number>, value: unknown): Name | 'other' {
  return Object.hasOwn(table, word(value)) ? (value as Name) : 'other';
}

function inflate(bytes: Buffer): unknown[][] {
  try {
    const options = { dictionary: BUNDLE_DICTIONARY, maxOutputLength: LARGEST_INFLATED };
    return JSON.parse(inflateSync(bytes, options).toString());
  } catch (error) {
    const tooLarge = (error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE';
    throw new Error(tooLarge ? `it inflates beyond ${LARGEST_INFLATED} bytes` : 'it is corrupt');
  }
}

/** All of a bundle or nothing: it throws an Error that says what is wrong. */
export function decodeBundle(bytes: Buffer): Unpacked[] {
  const columns = inflate(bytes);
  check(Array.isArray(columns) && columns.length >= 7 && columns.every(Array.isArray));
  const [rows = [], distances = [], ids = [], codes = [], times = [], ages = [], alarmIds = []] =
    columns;
  check(rows.length > 0 && rows.length <= MOST_BUNDLED);
  let [distance, tenths, prefix, count] = [0, 0, '', 0];
  return rows.map((row, at) => {
    check(Array.isArray(row));
    const step = integer(distances[at]);
    distance += step;
    check((at === 0 ? step === 0 : step > 0) && distance < 2 ** 31);
    let id = ids[at];
    if (typeof id === 'string') {
      const [, stem = '', number = 0] = COUNTED.exec(id) ?? [];
      [prefix, count] = [stem, Number(number)];
    } else {
      count += integer(id) + step;
      id = prefix + count;
    }
    const code = integer(codes[at]);
    const [kind, severity] = [KINDS[(code >> 1) & 7], SEVERITIES[(code >> 4) & 7]];
    const alarmId = integer(alarmIds[at]);
    check(kind !== undefined && severity !== undefined && word(id).length <= 64 && id !== '');
    check(kind === 'event' || kind === 'listRebuilt' ? alarmId === 0 : alarmId > 0);
    tenths += integer(times[at]);
    const raised = tenths - integer(ages[at]);
    check(Math.abs(tenths) < 2e12 && Math.abs(raised) < 2e12);
    const content: Content = {
      id: id as string,
      kind,
      alarmId,
      resource: word(row[1]),
      type: word(row[3]),
      severity,
      time: timestamp(tenths * 100),
      text: word(row[2]),
      eventType: named(EVENT_TYPES, row[4]),
      probableCause: named(PROBABLE_CAUSES, row[5]),
      source: word(row[0]),
      qualifier: word(row[6]),
    };
    if (alarmId !== 0) content.raisedAt = timestamp(raised * 100);
    const trend = TRENDS[(code >> 7) & 3];
    if (trend) content.trend = trend;
    if (row[7] !== undefined) {
      const more = rare.safeParse(row[7]);
      check(more.success);
      Object.assign(content, more.data);
    }
    return { distance, outdated: (code & 1) === 1, content };
  });
}

const LONGEST_DETAILS = 1024;
const details = rare.extend({
  trend: z.enum(TRENDS.filter((each) => each !== undefined)).optional(),
});

/** One alarm's details, for a line-up. Empty if they take too much. */
export function encodeDetails(given: AlarmDetails): Buffer {
  const bytes = deflateSync(JSON.stringify(details.safeParse(given).data ?? {}), {
    dictionary: BUNDLE_DICTIONARY,
  });
  return bytes.length > LONGEST_DETAILS ? Buffer.alloc(0) : bytes;
}

/** What cannot be read gives none. */
export function decodeDetails(bytes: Buffer): AlarmDetails {
  try {
    return pickDetails(details.parse(inflate(bytes)));
  } catch {
    return {};
  }
}
