/** One entry of a Redfish log. */
import { createHash } from 'node:crypto';
import type { Severity } from '../../../src/model/severity.ts';
import { PART_KINDS } from '../../kit/server/kinds.ts';
import {
  at,
  type Json,
  lastSegment,
  linkOf,
  listOf,
  numberOf,
  textOf,
  uriOf,
  urisOf,
} from '../service/json.ts';
import { healthOf } from '../tree/item.ts';
import { VENDORS } from '../vendors.ts';

export interface Entry {
  /** The last part of its URI, or else its `Id`. */
  id: string;
  /** By the BMC's clock, in ms; undefined if that was not set. */
  time: number | undefined;
  message: string | undefined;
  messageId: string | undefined;
  args: string[];
  severity: Severity | undefined;
  /** The kind of part, where the entry came from an IPMI record. */
  kind: string | undefined;
  code: string | undefined;
  /** The URI of what it is about. */
  origin: string | undefined;
  advice: string | undefined;
  /** Above 1 if repeats were folded into it. */
  repeats: number;
  /** A digest of what it says, without what the BMC changes later, such as "repaired". */
  digest: string;
}

export const DIGEST_LENGTH = 6;
// Clocks that were never set start in 1970 or in 2000, and a broken one gives 9999.
const [EARLIEST, LATEST] = [Date.UTC(2001, 0, 1), Date.UTC(2200, 0, 1)];

export const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('base64url').slice(0, DIGEST_LENGTH);

export const severityOf = (word: unknown): Severity | undefined =>
  (({ failed: 'major', degraded: 'warning' }) as Record<string, Severity>)[healthOf(word) ?? ''];

/** The words of `SensorType` that are not simply the kind's name. */
const SENSOR_TYPES = new Map([
  ['physical chassis security', 'physical-security'],
  ['platform security violation attempt', 'platform-security'],
  ['power supply / converter', 'power-supply'],
  ['powerunit', 'power-unit'],
  ['coolingdevice', 'cooling-device'],
  ['drive slot/bay', 'drive-slot'],
  ['system firmware progress', 'system-firmware'],
  ['event logging disabled', 'event-logging'],
  ['cable/interconnect', 'cable'],
  ['watchdog', 'watchdog-2'],
  ['management subsystem health', 'management-subsystem'],
]);

/** iDRAC 7 and 8 write a word as `[{ "Member": WORD }]`. */
const wordOf = (value: unknown): string | undefined =>
  textOf(at(listOf(value)[0], 'Member') ?? value);

function kindOf(sensorType: unknown): string | undefined {
  const words = wordOf(sensorType)?.toLowerCase() ?? '';
  const kind = SENSOR_TYPES.get(words) ?? words.replaceAll(' ', '-');
  return Object.hasOwn(PART_KINDS, kind) ? kind : undefined;
}

function timeOf(value: unknown): number | undefined {
  const text = textOf(value)?.replace(/ ?(UTC|GMT)$/, 'Z') ?? '';
  // With no zone, JavaScript would take this machine's.
  const time = /^\d{4}-\d\d-\d\d[T ]/.test(text)
    ? Date.parse(/(Z|[+-]\d\d:?\d\d)$/.test(text) ? text : `${text}Z`)
    : NaN;
  return time >= EARLIEST && time < LATEST ? time : undefined;
}

const fromVendor = (body: Json, field: 'repeats' | 'advice'): unknown =>
  VENDORS.map((vendor) => vendor[field] && at(body, ...vendor[field])).find((each) => each != null);

export function idOf(member: unknown): string {
  const link = linkOf(member);
  return textOf(at(member, 'Id')) ?? (link ? lastSegment(uriOf(link)) : '');
}

export function entryOf(body: Json): Entry {
  const created = body.Created ?? body.EventTimestamp;
  const time = timeOf(created);
  const messageId = textOf(body.MessageId);
  const message = textOf(body.Message, 800);
  const args = listOf(body.MessageArgs)
    .slice(0, 16)
    .map((each) => textOf(each) ?? '');
  const repeats = numberOf(fromVendor(body, 'repeats')) ?? 1;
  const code = wordOf(body.EntryCode);
  const advice = textOf(body.Resolution ?? fromVendor(body, 'advice'), 400);
  return {
    id: idOf(body),
    time,
    // OpenBMC puts a registry's name where it has no message.
    message: message === messageId || /^\w+(\.\d+)+$/.test(message ?? '') ? undefined : message,
    messageId,
    args,
    severity: severityOf(body.Severity ?? body.MessageSeverity),
    kind: kindOf(body.SensorType),
    code,
    origin: urisOf(at(body, 'Links', 'OriginOfCondition') ?? body.OriginOfCondition)[0],
    advice: advice && !/^none\.?$/i.test(advice) ? advice : undefined,
    repeats,
    digest: digestOf(
      JSON.stringify([
        time ?? textOf(created),
        message,
        messageId,
        args,
        code,
        textOf(body.SensorNumber),
        repeats,
      ]),
    ),
  };
}

const numeric = ({ id }: { id: string }): number => (/^\d+$/.test(id) ? Number(id) : NaN);

/** Whether a list begins with its newest, by its ids if they are numbers and else by its times. */
export function isNewestFirst(
  listed: readonly { id: string; time?: number | undefined }[],
): boolean {
  const keys = listed.map(
    listed.some((each) => Number.isNaN(numeric(each))) ? ({ time }) => time ?? NaN : numeric,
  );
  const steps = keys.slice(1).map((key, index) => Math.sign(key - (keys[index] as number)) || 0);
  return steps.reduce((sum, step) => sum + step, 0) < 0;
}

/** Times go backwards when a clock is set, so numbers count first, and then the order of the list. */
export function oldestFirst(entries: readonly Entry[], newestFirst: boolean): Entry[] {
  const listed = newestFirst ? [...entries].reverse() : [...entries];
  return listed.some((each) => Number.isNaN(numeric(each)))
    ? listed
    : listed.sort((a, b) => numeric(a) - numeric(b));
}
