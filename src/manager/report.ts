import { EVENT_TYPES, PROBABLE_CAUSES } from '../model/cause.ts';
import { NOTIFICATION_NUMBERS, type TrapKind } from '../model/notification.ts';
import { derivedId } from '../model/notification-id.ts';
import { SNMP_SEVERITY } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import { decodeDateAndTime } from '../snmp/date-and-time.ts';
import { namer, numberOf, readDetails, textOf } from '../snmp/delivery/detail-fields.ts';
import { FIELD, LAST_FIELD, OPERATOR_STATE } from '../snmp/delivery/wire.ts';
import type { Trap } from '../snmp/notification.ts';
import { formatOid, type Oid, sameOid, startsWith } from '../snmp/oid.ts';
import { toStored, type Varbind } from '../snmp/varbind.ts';
import { type Content, LAST_GATEWAY_ALARM_ID, OWN_SITE, type Report } from './notification.ts';

const LONGEST_ID = 64;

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
  if (kind === 'listRebuilt') {
    content.count = numberOf(fields[FIELD.dropped]) ?? 0;
    content.text =
      content.count === 0
        ? 'The list starts afresh; each active alarm follows'
        : `The site had to drop ${content.count} notification(s); the present state follows`;
  }
  return content;
}

/** Undefined unless this is a sound notification of Trapline's, in whatever trap profile. */
export function reportOf({ trapOid, varbinds }: Trap, now: number): Report | undefined {
  const found = findFields(varbinds);
  if (!found) return undefined;
  const { fields } = found;
  const { oid: root, text: rootText } = lastRoot;
  const generic =
    trapOid.length === root.length + 2 && trapOid[root.length] === 0 && startsWith(trapOid, root);
  const named = { oid: trapOid, type: 'integer', value: trapOid.at(-1) ?? 0 } as const;
  const kind = kindOf(fields[FIELD.kind] ?? (generic ? named : undefined));
  const numbered = kind !== 'heartbeat' && kind !== 'storageFailed';
  const trapNum = numberOf(fields[numbered ? FIELD.trapNum : FIELD.lastTrapNum]);
  const site = textOf(fields[FIELD.site]);
  const epoch = numberOf(fields[FIELD.epoch]);
  const managerIndex = numberOf(fields[FIELD.managerIndex]);
  const ackedThrough = numberOf(fields[FIELD.ackedThrough]);
  if (!kind || site === '' || site === OWN_SITE || site.length > 255 || trapNum === undefined)
    return undefined;
  if (epoch === undefined || managerIndex === undefined || ackedThrough === undefined)
    return undefined;
  const content = numbered ? numberedContent(kind, fields, now) : undefined;
  if (numbered && (!content || trapNum === 0)) return undefined;
  if (content && (!generic || found.start > 0)) {
    const own = varbinds.slice(0, found.start).map(toStored);
    content.original = { trapOid: formatOid(trapOid), varbinds: own };
  }
  // A gateway dates the stand-in for a damaged entry each time that it reads it.
  const timed = fields[FIELD.time] !== undefined && content?.type !== 'notification-damaged';
  const run = textOf(fields[FIELD.run]).slice(0, LONGEST_ID) || undefined;
  if (content && !content.id) {
    const { time, alarmId, text } = content;
    content.id = derivedId(site, epoch, managerIndex, trapNum, timed ? time : '', alarmId, text);
  }
  return {
    site,
    epoch,
    managerIndex,
    ackedThrough,
    run,
    root: rootText,
    kind,
    trapNum,
    content,
    timed,
  };
}
