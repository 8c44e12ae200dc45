/** What the manager reads from a site's agent. */
import { parseId } from '../model/notification-id.ts';
import { decodeDetails } from '../snmp/delivery/bundle.ts';
import { numberOf, textOf } from '../snmp/delivery/detail-fields.ts';
import { positionNear } from '../snmp/delivery/trap-number.ts';
import {
  type Column,
  columnOid,
  DETAILS_COLUMN,
  epochOid,
  FIELD,
  REPORTED_COLUMNS,
  siteNameOid,
} from '../snmp/delivery/wire.ts';
import { compareOids, type Oid, startsWith } from '../snmp/oid.ts';
import { ERROR_STATUS, errorName, makePdu, type Pdu } from '../snmp/pdu.ts';
import { isException, unbound, type Varbind } from '../snmp/varbind.ts';
import { type Content, LAST_GATEWAY_ALARM_ID } from './notification.ts';
import { contentOf, operatorStateOf } from './report.ts';
import { boxOf, type Identity, type Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import type { Route, Stream } from './stream.ts';

/** A site that does not answer, or not as a gateway does. */
export class Unreadable extends Error {
  /** Whether anything came back. */
  readonly answered: boolean;

  constructor(message: string, answered: boolean) {
    super(message);
    this.answered = answered;
  }
}

/** Who answers at an address, and what it says of the manager's row. */
export interface Row extends Identity {
  name: string;
  /** Undefined if it has no such row. `last` and `acked` are positions, and `order` that of its latest id. */
  numbers: { last: number; acked: number; order: number | undefined } | undefined;
}

const TRIES = 10;
const MOST_ALARMS = 200_000;
const ROWS_AT_ONCE = 8;

async function ask(
  links: SiteLinks,
  site: Site,
  via: Route,
  pdu: Pdu,
  tries = TRIES,
): Promise<Pdu> {
  const answer = await links.ask(site, pdu, { tries, via });
  if (answer) return answer;
  throw new Unreadable(links.problemOf(site, via) ?? 'the manager is stopping', false);
}

/** An address may have passed to another site, so the answer says whose it is. */
export async function readRow(
  links: SiteLinks,
  site: Site,
  row: Route & Partial<Pick<Stream, 'epoch' | 'applied'>>,
  via: Route,
  tries: number,
): Promise<Row> {
  const root = links.rootOf(site, via);
  const cell = (column: Column, { managerIndex }: Route = row): Oid =>
    columnOid(root, column, managerIndex);
  const oids = [
    siteNameOid(root),
    epochOid(root),
    cell('latestId', via),
    cell('lastTrapNum'),
    cell('ackedThrough'),
  ];
  const found = new Map<Oid, Varbind | undefined>();
  // SNMPv1 refuses a whole request for one object that is missing.
  for (let asked = oids; asked.length > 0 && found.size === 0; ) {
    const answer = await ask(links, site, via, makePdu('get', 0, asked.map(unbound)), tries);
    if (answer.errorStatus === 0)
      for (const [at, oid] of asked.entries()) found.set(oid, answer.varbinds[at]);
    else if (answer.errorIndex < 3 || answer.errorIndex > asked.length) break;
    else asked = asked.filter((_, at) => at !== answer.errorIndex - 1);
  }
  const [name, epochFound, latestId, ...counts] = oids.map((oid) => found.get(oid));
  const epoch = numberOf(epochFound);
  if (epoch === undefined) throw new Unreadable('it does not answer as a gateway does', true);
  const [last, acked] = counts.map(numberOf);
  const { run, order } = parseId(textOf(latestId)) ?? {};
  const near = (trapNum: number): number =>
    positionNear(trapNum, epoch === row.epoch ? (row.applied ?? 0) : 0);
  const numbers =
    last === undefined || acked === undefined
      ? undefined
      : { last: near(last), acked: near(acked), order };
  // Without the row there is no run to read, and nothing to tell it from the box that was asked for.
  const known = 'slot' in via ? boxOf(site, via as Stream) : undefined;
  const assumed = !numbers && known?.epoch === epoch ? known.run : undefined;
  return { name: textOf(name), epoch, run: run ?? assumed, numbers };
}

/** Undefined if nobody answers as a gateway. */
export function readIdentity(
  links: SiteLinks,
  site: Site,
  via: Route,
  tries: number,
): Promise<Row | undefined> {
  return readRow(links, site, via, via, tries).catch(() => undefined);
}

/** In ms; 0 if the site sends none, and undefined if it does not say. */
export async function readHeartbeat(
  links: SiteLinks,
  site: Site,
  via: Route,
): Promise<number | undefined> {
  const root = links.rootOf(site, via);
  const oids = [siteNameOid(root), columnOid(root, 'heartbeat', via.managerIndex)];
  const answer = await links.ask(site, makePdu('get', 0, oids.map(unbound)), { tries: 4, via });
  const [name, interval] = answer?.varbinds ?? [];
  const hundredths = textOf(name) === site.name ? numberOf(interval) : undefined;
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
  via: Route,
  now: number,
): Promise<Content[]> {
  const root = links.rootOf(site, via);
  const details = boxOf(site, stream).run === undefined ? {} : { bundle: DETAILS_COLUMN };
  const all = Object.entries({ ...REPORTED_COLUMNS, ...details }).map(([field, column]): Cursor => {
    const prefix = [...root, 1, 7, 1, column, stream.managerIndex];
    return { field: FIELD[field as keyof typeof FIELD], prefix, at: prefix, ended: false };
  });
  const rows = new Map<number, Varbind[]>();
  let width = all.length;
  for (;;) {
    const cursors = all.filter(({ ended }) => !ended).slice(0, width);
    if (cursors.length === 0) break;
    const varbinds = cursors.map(({ at }) => unbound(at));
    const bulk = links.credentialsOf(site, via)?.version !== '1';
    const request = bulk
      ? makePdu('getBulk', 0, varbinds, 0, ROWS_AT_ONCE)
      : makePdu('getNext', 0, varbinds);
    const answer = await ask(links, site, via, request);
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
      const packed = row[FIELD.bundle]?.value;
      const more = packed instanceof Buffer ? decodeDetails(packed) : {};
      return {
        ...contentOf('raised', id, row, now),
        ...more,
        ...(operatorState && { operatorState }),
      };
    });
}
