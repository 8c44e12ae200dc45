// Marshals reports as an EventBatch. Building the structs and `any` values first took three times
// as long, so this writes StructuredEvent's members itself; a test holds it to the declared type.
import { eventName, FIELDS, type Origin, type Report } from './events.ts';
import { writeTypeCode } from './orb/any.ts';
import { CdrWriter } from './orb/cdr.ts';
import { Marshalling } from './orb/marshalling.ts';
import { nothing, type Type } from './orb/types.ts';

export const MOST_EVENTS_IN_BATCH = 500;
// omniORB refuses a message over 2 MiB.
const MOST_BYTES_IN_BATCH = 2_000_000;
// Above what the header, keys, numbers, TypeCodes and operators' names of any event take.
const EVENT_OVERHEAD = 2500;
const MOST_BYTES_PER_CHARACTER = 3;
const USUAL_EVENT_BYTES = 720;

/** A Property up to its value. It starts and ends on a 4-byte boundary, so it fits anywhere. */
function propertyStart(key: string, type: Type, littleEndian: boolean): Buffer {
  const out = new CdrWriter(littleEndian);
  out.string(key);
  writeTypeCode(out, type);
  return out.bytes();
}

const PROPERTIES = Object.entries(FIELDS).map(([key, { type, of }]) => ({
  little: propertyStart(key, type, true),
  big: propertyStart(key, type, false),
  write: type.write,
  of,
}));

function writeEvent(out: CdrWriter, report: Report, origin: Origin): void {
  out.string(origin.version);
  out.string(report.type);
  out.string(eventName(report));
  out.long(0); // no variable header
  const countAt = out.length;
  out.long(0);
  let count = 0;
  for (const property of PROPERTIES) {
    const value = property.of(report, origin);
    if (value === undefined) continue;
    out.align(4);
    out.raw(out.littleEndian ? property.little : property.big);
    property.write(out, value);
    count++;
  }
  out.patchLong(countAt, count);
  writeTypeCode(out, nothing);
}

function mostBytesOf({ alarm, comment }: Report, { systemDn }: Origin): number {
  let characters = 2 * systemDn.length + 2 * (comment?.text.length ?? 0);
  if (alarm) {
    const { source, resource, type, qualifier, specificProblem = '', repairAdvice = '' } = alarm;
    characters += source.length + resource.length + type.length + qualifier.length;
    characters += alarm.text.length + specificProblem.length + repairAdvice.length;
  }
  return EVENT_OVERHEAD + characters * MOST_BYTES_PER_CHARACTER;
}

export interface Batch {
  size: number;
  events: Marshalling;
}

/** As many reports from the start as fit into one message. */
export function batchOf(reports: readonly Report[], origin: Origin): Batch {
  let size = 0;
  for (let bytes = 0; size < reports.length; size++) {
    bytes += mostBytesOf(reports[size] as Report, origin);
    if (size > 0 && bytes > MOST_BYTES_IN_BATCH) break;
  }
  const events = new Marshalling((out) => {
    out.reserve(size * USUAL_EVENT_BYTES);
    out.long(size);
    for (let at = 0; at < size; at++) writeEvent(out, reports[at] as Report, origin);
  });
  return { size, events };
}
