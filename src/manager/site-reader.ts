/** What the manager reads from a site's agent. */
import { numberOf } from '../snmp/delivery/detail-fields.ts';
import { positionNear } from '../snmp/delivery/trap-number.ts';
import { columnOid, epochOid, FIELD, REPORTED_COLUMNS } from '../snmp/delivery/wire.ts';
import { compareOids, type Oid, startsWith } from '../snmp/oid.ts';
import { ERROR_STATUS, errorName, makePdu, type Pdu } from '../snmp/pdu.ts';
import { isException, unbound, type Varbind } from '../snmp/varbind.ts';
import { type Content, LAST_GATEWAY_ALARM_ID } from './notification.ts';
import { contentOf, operatorStateOf } from './report.ts';
import type { Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import type { Stream } from './stream.ts';

/** A site that does not answer, or not as a gateway does. */
export class Unreadable extends Error {
  /** Whether anything came back. */
  readonly answered: boolean;

  constructor(message: string, answered: boolean) {
    super(message);
    this.answered = answered;
  }
}

/** The manager's row, in positions. */
export interface Row {
  epoch: number;
  last: number;
  acked: number;
}

const TRIES = 10;
const MOST_ALARMS = 200_000;
const ROWS_AT_ONCE = 8;

async function ask(links: SiteLinks, site: Site, pdu: Pdu, tries = TRIES): Promise<Pdu> {
  const answer = await links.ask(site, pdu, { tries });
  if (answer) return answer;
  throw new Unreadable(links.problemOf(site) ?? 'the manager is stopping', false);
}

export async function readRow(
  links: SiteLinks,
  site: Site,
  stream: Stream,
  tries?: number,
): Promise<Row> {
  const root = links.rootOf(site);
  const oids = [
    epochOid(root),
    columnOid(root, 'lastTrapNum', stream.managerIndex),
    columnOid(root, 'ackedThrough', stream.managerIndex),
  ];
  const { varbinds } = await ask(links, site, makePdu('get', 0, oids.map(unbound)), tries);
  const [epoch, last, acked] = varbinds.map(numberOf);
  if (epoch === undefined || last === undefined || acked === undefined) {
    throw new Unreadable(`it has no manager ${stream.managerIndex} any more`, true);
  }
  const reference = epoch === stream.epoch ? stream.applied : 0;
  return { epoch, last: positionNear(last, reference), acked: positionNear(acked, reference) };
}

/** In ms; 0 if the site sends none, and undefined if it does not say. */
export async function readHeartbeat(links: SiteLinks, site: Site): Promise<number | undefined> {
  const oid = columnOid(links.rootOf(site), 'heartbeat', site.record.streams[0].managerIndex);
  const answer = await links.ask(site, makePdu('get', 0, [unbound(oid)]), { tries: 4 });
  const hundredths = numberOf(answer?.varbinds[0]);
  return hundredths === undefined ? undefined : hundredths * 10;
}

interface Cursor {
  field: number;
  /** The column, with the manager's index. */
  prefix: Oid;
  at: Oid;
  ended: boolean;
}

/** Moves the cursors on by one answer. */
function advance(
  cursors: Cursor[],
  varbinds: readonly Varbind[],
  rows: Map<number, Varbind[]>,
): void {
  if (varbinds.length === 0) throw new Unreadable('it gives an empty answer', true);
  varbinds.forEach((varbind, index) => {
    const cursor = cursors[index % cursors.length] as Cursor;
    const { oid } = varbind;
    cursor.ended ||= isException(varbind) || !startsWith(oid, cursor.prefix);
    if (cursor.ended) return;
    const id = oid[cursor.prefix.length];
    if (id === undefined || compareOids(oid, cursor.at) <= 0 || rows.size > MOST_ALARMS) {
      throw new Unreadable('its table of alarms does not end', true);
    }
    cursor.at = oid;
    const row = rows.get(id) ?? [];
    row[cursor.field] = varbind;
    rows.set(id, row);
  });
}

/** Walks the alarms as reported to this manager. A row that comes or goes meanwhile may be left out. */
export async function readAlarms(
  links: SiteLinks,
  site: Site,
  stream: Stream,
  now: number,
): Promise<Content[]> {
  const root = links.rootOf(site);
  const all = Object.entries(REPORTED_COLUMNS).map(([field, column]): Cursor => {
    const prefix = [...root, 1, 7, 1, column, stream.managerIndex];
    return { field: FIELD[field as keyof typeof FIELD], prefix, at: prefix, ended: false };
  });
  const rows = new Map<number, Varbind[]>();
  let width = all.length;
  for (;;) {
    const cursors = all.filter(({ ended }) => !ended).slice(0, width);
    if (cursors.length === 0) break;
    const varbinds = cursors.map(({ at }) => unbound(at));
    const bulk = links.credentialsOf(site)?.version !== '1';
    const request = bulk
      ? makePdu('getBulk', 0, varbinds, 0, ROWS_AT_ONCE)
      : makePdu('getNext', 0, varbinds);
    const answer = await ask(links, site, request);
    const blamed = cursors[answer.errorIndex - 1];
    if (answer.errorStatus === 0) advance(cursors, answer.varbinds, rows);
    else if (answer.errorStatus === ERROR_STATUS.noSuchName && blamed) blamed.ended = true;
    else if (answer.errorStatus === ERROR_STATUS.tooBig && width > 1) width >>= 1;
    else throw new Unreadable(`it answers ${errorName(answer.errorStatus)}`, true);
  }
  const needed = [FIELD.resource, FIELD.type, FIELD.severity, FIELD.text];
  return [...rows]
    .filter(
      ([id, row]) => id > 0 && id <= LAST_GATEWAY_ALARM_ID && needed.every((field) => row[field]),
    )
    .map(([id, row]) => {
      const operatorState = operatorStateOf(row[FIELD.operatorState]);
      return { ...contentOf('raised', id, row, now), ...(operatorState && { operatorState }) };
    });
}
