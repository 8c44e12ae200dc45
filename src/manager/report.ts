import { EVENT_TYPES, PROBABLE_CAUSES } from '../model/cause.ts';
import { NOTIFICATION_NUMBERS, type TrapKind } from '../model/notification.ts';
import { derivedId, parseId } from '../model/notification-id.ts';
import { SNMP_SEVERITY } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import { decodeDateAndTime } from '../snmp/date-and-time.ts';
import { decodeBundle } from '../snmp/delivery/bundle.ts';
import { namer, numberOf, readDetails, textOf } from '../snmp/delivery/detail-fields.ts';
import { BUNDLE_NUMBER, FIELD, LAST_FIELD, OPERATOR_STATE } from '../snmp/delivery/wire.ts';
import type { Trap } from '../snmp/notification.ts';
import { formatOid, type Oid, sameOid, startsWith } from '../snmp/oid.ts';
import { toStored, type Varbind } from '../snmp/varbind.ts';
import {
  type Content,
  type Item,
  LAST_GATEWAY_ALARM_ID,
  OWN_SITE,
  type Report,
} from './notification.ts';

const LONGEST_ID = 64;
/** A gateway dates this stand-in for an entry each time that it reads it. */
const DAMAGED = 'notification-damaged';

type Found = Varbind | undefined;

const kindOf = namer(NOTIFICATION_NUMBERS);
const severityOf = namer(SNMP_SEVERITY);
const eventTypeOf = namer(EVENT_TYPES);
const causeOf = namer(PROBABLE_CAUSES);
export const operatorStateOf = namer(OPERATOR_STATE);

// A burst's traps share their tenth of a second, and formatting a date is slow.
let lastTime = { ms: Number.NaN, text: '' };

function timeOf(found: Found, otherwise: number): string {
  const stated = found?.value instanceof Buffer ? decodeDateAndTime(found.value) : undefined;
  const ms = stated ?? otherwise;
  if (ms !== lastTime.ms) lastTime = { ms, text: timestamp(ms) };
  return lastTime.text;
}

/** `fields` holds varbinds by their number in FIELD. */
export function contentOf(kind: TrapKind, alarmId: number, fields: Found[], now: number): Content {
  const content: Content = {
    kind,
    alarmId,
    resource: textOf(fields[FIELD.resource]),
    type: textOf(fields[FIELD.type]),
    severity: severityOf(fields[FIELD.severity]) ?? 'indeterminate',
    time: timeOf(fields[FIELD.time], now),
    text: textOf(fields[FIELD.text]),
    eventType: eventTypeOf(fields[FIELD.eventType]) ?? 'other',
    probableCause: causeOf(fields[FIELD.probableCause]) ?? 'other',
  };
  readDetails(fields, content);
  return content;
}

function isField({ oid }: Varbind, field: number): boolean {
  const end = oid.length;
  return oid[end - 2] === field && oid[end - 1] === 0 && oid[end - 3] === 5 && oid[end - 4] === 1;
}

let lastRoot = { oid: [] as Oid, text: '' };

/** Trapline's fields come last, and show the site's root: ackedThrough and then site. */
function findFields(varbinds: readonly Varbind[]): { fields: Found[]; start: number } | undefined {
  const at = varbinds.findLastIndex(
    (varbind, index) =>
      isField(varbind, FIELD.site) &&
      index > 0 &&
      isField(varbinds[index - 1] as Varbind, FIELD.ackedThrough),
  );
  const root = varbinds[at]?.oid.slice(0, -4);
  if (!root || root.length < 2) return undefined;
  if (!sameOid(root, lastRoot.oid)) lastRoot = { oid: root, text: formatOid(root) };
  const fields: Found[] = [];
  let start = at;
  for (let index = Math.max(0, at - 4); index < varbinds.length; index++) {
    const varbind = varbinds[index] as Varbind;
    const field = varbind.oid[root.length + 2] ?? 0;
    if (field > LAST_FIELD || varbind.oid.length !== root.length + 4) continue;
    if (!isField(varbind, field) || !startsWith(varbind.oid, root)) continue;
    fields[field] = varbind;
    start = Math.min(start, index);
  }
  return { fields, start };
}

function numberedContent(kind: TrapKind, fields: Found[], now: number): Content | undefined {
  const alarmId = kind === 'event' || kind === 'listRebuilt' ? 0 : numberOf(fields[FIELD.alarmId]);
  if ((alarmId ?? 0) > LAST_GATEWAY_ALARM_ID) return undefined;
  const content = contentOf(kind, alarmId ?? 0, fields, now);
  const raw = fields[FIELD.raw]?.value;
  if (raw instanceof Buffer && raw.length > 0) content.raw = raw.toString('hex');
  const operatorState = operatorStateOf(fields[FIELD.operatorState]);
  if (operatorState) content.operatorState = operatorState;
  const id = textOf(fields[FIELD.id]);
  if (id) content.id = id.slice(0, LONGEST_ID);
  if (id && content.alarmId !== 0) content.raisedAt ??= content.time;
  if (kind === 'listRebuilt') content.count = numberOf(fields[FIELD.dropped]) ?? 0;
  return content;
}

function describeRebuild(content: Content): void {
  content.count ??= 0;
  content.text =
    content.count === 0
      ? 'The list starts afresh; each active alarm follows'
      : `The site had to drop ${content.count} notification(s); the present state follows`;
}

function bundledItems(payload: Found): Item[] {
  if (!(payload?.value instanceof Buffer)) throw new Error('it is empty');
  return decodeBundle(payload.value).map(({ content, distance, outdated }) => {
    if (content.alarmId > LAST_GATEWAY_ALARM_ID)
      throw new Error("it uses an id of the manager's own alarms");
    if (content.kind === 'listRebuilt') describeRebuild(content);
    return { content, distance, outdated, timed: content.type !== DAMAGED };
  });
}

/**
 * Undefined unless this is a sound notification of Trapline's, in whatever trap profile. It throws
 * an Error that says why if it is a bundle that cannot be read.
 */
export function reportOf({ trapOid, varbinds }: Trap, now: number): Report | undefined {
  const found = findFields(varbinds);
  if (!found) return undefined;
  const { fields } = found;
  const { oid: root, text: rootText } = lastRoot;
  const generic =
    trapOid.length === root.length + 2 && trapOid[root.length] === 0 && startsWith(trapOid, root);
  const named = { oid: trapOid, type: 'integer', value: trapOid.at(-1) ?? 0 } as const;
  const bundle = generic && named.value === BUNDLE_NUMBER && !fields[FIELD.kind];
  const kind = bundle ? 'bundle' : kindOf(fields[FIELD.kind] ?? (generic ? named : undefined));
  const numbered = kind !== 'heartbeat' && kind !== 'storageFailed';
  const lastTrapNum = numberOf(fields[FIELD.lastTrapNum]);
  const trapNum = numbered ? numberOf(fields[FIELD.trapNum]) : lastTrapNum;
  const site = textOf(fields[FIELD.site]);
  const epoch = numberOf(fields[FIELD.epoch]);
  const managerIndex = numberOf(fields[FIELD.managerIndex]);
  const ackedThrough = numberOf(fields[FIELD.ackedThrough]);
  if (!kind || site === '' || site === OWN_SITE || site.length > 255) return undefined;
  if (trapNum === undefined || (numbered && trapNum === 0)) return undefined;
  if (epoch === undefined || managerIndex === undefined || ackedThrough === undefined)
    return undefined;
  const run = textOf(fields[FIELD.run]) || undefined;
  if (run !== undefined && !parseId(`${run}-0`)) return undefined;
  const report: Report = {
    site,
    epoch,
    managerIndex,
    ackedThrough,
    run,
    root: rootText,
    kind,
    trapNum,
    lastTrapNum,
    items: [],
  };
  if (kind === 'bundle') report.items = bundledItems(fields[FIELD.bundle]);
  if (kind === 'bundle' || !numbered) return report;
  const content = numberedContent(kind, fields, now);
  if (!content) return undefined;
  if (kind === 'listRebuilt') describeRebuild(content);
  if (!generic || found.start > 0) {
    const own = varbinds.slice(0, found.start).map(toStored);
    content.original = { trapOid: formatOid(trapOid), varbinds: own };
  }
  const timed = fields[FIELD.time] !== undefined && content.type !== DAMAGED;
  const { time, alarmId, text } = content;
  content.id ??= derivedId(site, epoch, managerIndex, trapNum, timed ? time : '', alarmId, text);
  report.items = [{ content, distance: 0, outdated: false, timed }];
  return report;
}
