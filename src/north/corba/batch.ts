// Marshals reports as an EventBatch. Building the structs and `any` values first took three times
// as long, so this writes StructuredEvent's members itself; a test holds it to the declared type.
import type { EventType } from '../../model/cause.ts';
import { domainName, eventName, FIELDS, type Field, type Origin, type Report } from './events.ts';
import { NonFilterableEventBody } from './idl/notification-irp.ts';
import { writeTypeCode } from './orb/any.ts';
import { CdrWriter } from './orb/cdr.ts';
import { Marshalling } from './orb/marshalling.ts';
import { nothing, type Type } from './orb/types.ts';

export const MOST_EVENTS_IN_BATCH = 500;
// omniORB refuses a message over 2 MiB.
const MOST_BYTES_IN_BATCH = 2_000_000;
// Above what the header, keys, numbers and TypeCodes of a plain alarm take.
const EVENT_OVERHEAD = 2000;
// Above what both copies of a field with a constructed type take, with any operator's names.
const STRUCT_OVERHEAD = 2200;
// Three bytes in UTF-8, in each of two copies.
const MOST_BYTES_PER_CHARACTER = 6;
const USUAL_EVENT_BYTES = 1400;

interface Property extends Pick<Field, 'of' | 'filterable'>, Pick<Type, 'write'> {
  /** Up to its value. It starts and ends on a 4-byte boundary, so it fits anywhere. */
  little: Buffer;
  big: Buffer;
}

function propertyOf(key: string, { type, of, filterable = false }: Field): Property {
  const start = (littleEndian: boolean): Buffer => {
    const out = new CdrWriter(littleEndian);
    out.string(key);
    writeTypeCode(out, type);
    return out.bytes();
  };
  return { little: start(true), big: start(false), write: type.write, of, filterable };
}

/** How one standard lays an event out. */
export interface Layout {
  writeHeader(out: CdrWriter, report: Report, origin: Origin): void;
  properties: readonly Property[];
  hasRemainder: boolean;
}

const IRP_LAYOUT: Layout = {
  writeHeader(out, report, origin): void {
    out.string(domainName(report, origin));
    out.string(report.type);
    out.string(eventName(report));
  },
  properties: Object.entries(FIELDS).map(([key, field]) => propertyOf(key, field)),
  hasRemainder: true,
};

/** Q.821.1 (7.2.5.1.3) knows X.733's five types alone: these, and equipmentAlarm for the rest. */
const ITU_TYPES = new Set<EventType | undefined>([
  'communicationsAlarm',
  'environmentalAlarm',
  'processingErrorAlarm',
  'qualityOfServiceAlarm',
]);

/** X.733's parameters, by the Alarm IRP's keys. Their types are the IRP's too, for want of X.780's. */
const ITU_NAMES = {
  b: 'eventTime',
  e: 'source',
  d: 'sourceClass',
  a: 'notificationIdentifier',
  w: 'correlatedNotifications',
  j: 'additionalText',
  g: 'probableCause',
  i: 'specificProblems',
  h: 'perceivedSeverity',
  p: 'backedUpStatus',
  q: 'backUpObject',
  s: 'trendIndication',
  r: 'thresholdInfo',
  v: 'proposedRepairActions',
  f: 'alarmId',
};

export const ITU_LAYOUT: Layout = {
  writeHeader(out, { alarm }): void {
    const type = ITU_TYPES.has(alarm?.eventType) ? alarm?.eventType : 'equipmentAlarm';
    out.string('telecommunications');
    out.string(`itut_x780::Notifications::${type}`);
    out.string('');
  },
  properties: Object.entries(ITU_NAMES).map(([key, name]) =>
    propertyOf(name, FIELDS[key] as Field),
  ),
  hasRemainder: false,
};

function writeProperties(
  out: CdrWriter,
  properties: readonly Property[],
  values: readonly unknown[],
  all: boolean,
): void {
  out.long(0);
  const countAt = out.length - 4;
  let count = 0;
  for (let at = 0; at < properties.length; at++) {
    const property = properties[at] as Property;
    if (values[at] === undefined || (property.filterable && !all)) continue;
    out.align(4);
    out.raw(out.littleEndian ? property.little : property.big);
    property.write(out, values[at]);
    count++;
  }
  out.patchLong(countAt, count);
}

function writeEvent(out: CdrWriter, report: Report, origin: Origin, layout: Layout): void {
  const { properties } = layout;
  const values = properties.map(({ of }) => of(report, origin));
  layout.writeHeader(out, report, origin);
  out.long(0); // no variable header
  writeProperties(out, properties, values, true);
  if (layout.hasRemainder && origin.hasRemainder !== false) {
    writeTypeCode(out, NonFilterableEventBody);
    writeProperties(out, properties, values, false);
  }
  // The remainder of the event, or of that body.
  writeTypeCode(out, nothing);
}

function mostBytesOf({ alarm, event, comment, root, type }: Report, { systemDn }: Origin): number {
  const subject = alarm ?? event;
  let characters = 2 * systemDn.length + type.length + 2 * (comment?.text.length ?? 0);
  let structs = 0;
  if (subject) {
    const {
      source,
      resource,
      qualifier,
      specificProblem = '',
      repairAdvice = '',
      backUp,
    } = subject;
    characters += source.length + resource.length + subject.type.length + qualifier.length;
    characters += subject.text.length + specificProblem.length + repairAdvice.length;
    if (subject.threshold) characters += (subject.sensor ?? subject.type).length;
    if (backUp?.object) characters += systemDn.length + source.length + backUp.object.length;
    if (root) characters += systemDn.length + root.alarm.source.length + root.alarm.resource.length;
    for (const part of [subject.threshold, root, comment, alarm?.operator, alarm?.clearedBy]) {
      if (part) structs++;
    }
  }
  return EVENT_OVERHEAD + structs * STRUCT_OVERHEAD + characters * MOST_BYTES_PER_CHARACTER;
}

export interface Batch {
  size: number;
  events: Marshalling;
}

/** As many reports from the start as fit into one message. */
export function batchOf(reports: readonly Report[], origin: Origin, layout = IRP_LAYOUT): Batch {
  let size = 0;
  for (let bytes = 0; size < reports.length; size++) {
    bytes += mostBytesOf(reports[size] as Report, origin);
    if (size > 0 && bytes > MOST_BYTES_IN_BATCH) break;
  }
  const events = new Marshalling((out) => {
    out.reserve(size * USUAL_EVENT_BYTES);
    out.long(size);
    for (let at = 0; at < size; at++) writeEvent(out, reports[at] as Report, origin, layout);
  });
  return { size, events };
}
