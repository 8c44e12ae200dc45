/** AGENTX-MIB (RFC 2742). */

import { isIPv4 } from 'node:net';
import type { Endpoint } from '../../../../model/endpoint.ts';
import type { ReadonlyOrderedMap } from '../../../../model/ordered-map.ts';
import { VERSION } from '../../../../snmp/agentx/pdu.ts';
import { isEncodableOid, type Oid, parseOid } from '../../../../snmp/oid.ts';
import { column, type Servable, scalars, table } from '../../smi/declaration.ts';
import {
  enumeration,
  integer32,
  objectIdentifier,
  octets,
  text,
  timeTicks,
  truthValue,
  unsigned32,
} from '../../smi/syntax.ts';
import { nestedRows, rowsOf } from '../../tree/rows.ts';
import type { Connection } from './connection.ts';
import type { Registration, Registry } from './registry.ts';
import type { Session } from './session.ts';

export const AGENTX_MIB = parseOid('1.3.6.1.2.1.74');
const below = (...arcs: number[]): Oid => [...AGENTX_MIB, 1, ...arcs];

/** transportDomainLocal, transportDomainTcpIpv4 or transportDomainTcpIpv6 (RFC 3419). */
function transportDomain(peer: Endpoint | undefined): Oid {
  const tcp = peer && (isIPv4(peer.host) ? 5 : 6);
  return [1, 3, 6, 1, 2, 1, 100, 1, tcp ?? 13];
}

function ipv6Bytes(host: string): number[] {
  const bytesOf = (part = ''): number[] =>
    (part.match(/[\da-f]+/gi) ?? [])
      .map((group) => Number.parseInt(group, 16))
      .flatMap((group) => [group >> 8, group & 0xff]);
  const [head, tail] = host.replace(/%.*/, '').split('::');
  const [left, right] = [bytesOf(head), bytesOf(tail)];
  return [
    ...left,
    ...new Array<number>(Math.max(0, 16 - left.length - right.length)).fill(0),
    ...right,
  ];
}

function transportAddress(peer: Endpoint | undefined): Buffer {
  if (!peer) return Buffer.alloc(0);
  const host = isIPv4(peer.host) ? peer.host.split('.').map(Number) : ipv6Bytes(peer.host);
  return Buffer.from([...host, peer.port >> 8, peer.port & 0xff]);
}

/** What AGENTX-MIB shows of the master agent, and does to it. */
interface Master {
  readonly defaultTimeout: number;
  readonly connections: ReadonlyOrderedMap<Connection>;
  readonly registry: Registry;
  readonly lastChange: { readonly connections: number; readonly sessions: number };
  close(session: Session, reason: 'byManager'): void;
}

const general = scalars<Master>({
  name: 'agentx',
  arcs: below(1),
  columns: [
    column(1, 'DefaultTimeout', integer32, (master) => Math.ceil(master.defaultTimeout / 1000)),
    column(2, 'MasterAgentXVer', integer32, () => VERSION),
  ],
});

function lastChange(arc: number, name: string, read: (master: Master) => number): Servable<Master> {
  return scalars<Master>({
    name,
    arcs: below(arc),
    columns: [column(1, 'TableLastChange', timeTicks, read)],
  });
}

const connections = table<Master, Connection>({
  name: 'agentxConn',
  arcs: below(2, 2),
  index: ['agentxConnIndex'],
  columns: [
    column(2, 'OpenTime', timeTicks, (row) => row.openedAt),
    column(3, 'TransportDomain', objectIdentifier, ({ peer }) => transportDomain(peer)),
    column(4, 'TransportAddress', octets(255), ({ peer }) => transportAddress(peer)),
  ],
  rows: (master) => rowsOf(master.connections),
});

const sessions = table<Master, Session>({
  name: 'agentxSession',
  arcs: below(3, 2),
  index: ['agentxConnIndex', 'agentxSessionIndex'],
  columns: [
    column(2, 'ObjectID', objectIdentifier, ({ opening }) => opening.id),
    column(3, 'Descr', text(255), ({ opening }) => opening.description),
    column(4, 'AdminStatus', enumeration({ up: 1, down: 2 }), () => 'up' as const, {
      writable: true,
    }),
    column(5, 'OpenTime', timeTicks, ({ opening }) => opening.upTime),
    column(6, 'AgentXVer', integer32, () => VERSION),
    column(7, 'Timeout', integer32, ({ opening }) => opening.timeout),
  ],
  rows: (master) => nestedRows(master.connections, (each) => rowsOf(each.sessions)),
  write: (cells, master) => ({
    finish(): void {
      for (const { row, value } of cells) if (value === 'down') master.close(row, 'byManager');
    },
  }),
});

/** A subtree such as `1` alone has no form in SNMP. */
const startOf = ({ claim: { subtree } }: Registration): Oid | undefined =>
  [subtree, [...subtree, 0]].find(isEncodableOid);

const registrations = table<Master, Registration>({
  name: 'agentxReg',
  arcs: below(4, 2),
  index: ['agentxConnIndex', 'agentxSessionIndex', 'agentxRegIndex'],
  columns: [
    column(2, 'Context', text(255), () => ''),
    column(3, 'Start', objectIdentifier, startOf),
    column(4, 'RangeSubId', unsigned32, ({ claim }) => claim.rangeArc),
    column(5, 'UpperBound', unsigned32, ({ claim }) => claim.upperBound),
    column(6, 'Priority', unsigned32, ({ claim }) => claim.priority),
    column(7, 'Timeout', integer32, ({ claim }) => claim.timeout),
    column(8, 'Instance', truthValue, ({ claim }) => claim.instance),
  ],
  rows: (master) =>
    nestedRows(master.connections, (connection) =>
      nestedRows(connection.sessions, (session) => rowsOf(master.registry.of(session))),
    ),
});

export const AGENTX_OBJECTS: readonly Servable<Master>[] = [
  general,
  lastChange(2, 'agentxConn', (master) => master.lastChange.connections),
  connections,
  lastChange(3, 'agentxSession', (master) => master.lastChange.sessions),
  sessions,
  lastChange(4, 'agentxRegistration', (master) => master.registry.lastChange),
  registrations,
];
