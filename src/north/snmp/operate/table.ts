import { EXCHANGE_ARCS, EXCHANGE_COLUMN } from '../../../http/remote.ts';
import { AddressFilter } from '../../../snmp/address-filter.ts';
import type { Oid } from '../../../snmp/oid.ts';
import type { SnmpCore } from '../context.ts';
import type { ManagerEntry } from '../managers/config.ts';
import { type CellWrite, column, table } from '../smi/declaration.ts';
import { octets, unsigned32 } from '../smi/syntax.ts';
import { type PreparedSet, type Principal, type Request, SnmpError } from '../tree/region.ts';
import type { Rows } from '../tree/rows.ts';
import type { Exchanges } from './exchanges.ts';

export interface ExchangeContext {
  core: SnmpCore;
  exchanges: Exchanges;
}

interface Piece {
  answerLength: number;
  bytes: Buffer;
}

// With SNMPv3's header and a tunnel's, a piece still fits one Ethernet frame.
const LARGEST_PIECE = 1024;
const HEADERS = 300;

const keyOf = (index: Oid): string => `${index[0]}.${index[1]}`;

/** The entry whose ackCommunity or ackUser sent this. Of several, one that may operate. */
function managerOf(
  core: SnmpCore,
  { community, user, address }: Principal,
): ManagerEntry | undefined {
  const own = core.config.managers.filter(
    ({ ackCommunity, ackUser, ackFrom }) =>
      (community === undefined
        ? user !== undefined && user === ackUser
        : community === ackCommunity) &&
      (!ackFrom || new AddressFilter(ackFrom).allows(address)),
  );
  return own.find(({ operate }) => operate) ?? own[0];
}

function rows({ core, exchanges }: ExchangeContext): Rows<Piece> {
  return {
    get(index: Oid): Piece | undefined {
      const answer = index.length === 3 ? exchanges.answerOf(keyOf(index)) : undefined;
      const offset = index[2] ?? 0;
      if (!answer || offset >= answer.length) return undefined;
      const size = Math.min(
        LARGEST_PIECE,
        (core.config.snmp?.maxMessageSize ?? Infinity) - HEADERS,
      );
      return { answerLength: answer.length, bytes: answer.subarray(offset, offset + size) };
    },
    // Only whoever chose the random index may read the answer.
    after: (): undefined => undefined,
  };
}

function write(
  cells: readonly CellWrite<Piece>[],
  { core, exchanges }: ExchangeContext,
  { principal }: Request,
): PreparedSet {
  const entry = managerOf(core, principal);
  if (!entry) throw new SnmpError('noAccess');
  const [length, piece] = ['RequestLength', 'Request'].map((name) =>
    cells.find(({ column }) => column === name),
  );
  if (cells.some(({ index }) => index.length !== 3)) throw new SnmpError('noCreation');
  if (cells.length !== 2 || !length || !piece || length.index.join() !== piece.index.join())
    throw new SnmpError('inconsistentValue');
  const { index } = piece;
  const part = [
    keyOf(index),
    length.value as number,
    index[2] as number,
    piece.value as Buffer,
  ] as const;
  exchanges.test(...part);
  const run = async (request: Buffer): Promise<Buffer> =>
    (await import('./answer.ts')).answer(core, entry, principal, request);
  return { finish: (): Promise<void> => exchanges.add(...part, run) };
}

export const exchangeTable = table<ExchangeContext, Piece>({
  name: 'traplineExchange',
  arcs: EXCHANGE_ARCS,
  description:
    'Carries the requests of "trapline manager" and their answers, in pieces. Only the ackCommunity or ackUser of a manager may write it. A walk shows no rows, and a row lasts two minutes.',
  index: [
    {
      arc: 1,
      name: 'High',
      syntax: unsigned32,
      description: 'Random: half the name of an exchange.',
    },
    { arc: 2, name: 'Low', syntax: unsigned32, description: 'Random: the other half.' },
    {
      arc: 3,
      name: 'Offset',
      syntax: unsigned32,
      description: 'Where the piece starts, in bytes.',
    },
  ],
  creates: true,
  columns: [
    column(EXCHANGE_COLUMN.requestLength, 'RequestLength', unsigned32, () => undefined, {
      description: 'The length of the whole request. Set it with each piece.',
      writable: true,
    }),
    column(EXCHANGE_COLUMN.request, 'Request', octets(LARGEST_PIECE), () => undefined, {
      description: 'A piece of the request, which is JSON. The piece that completes it runs it.',
      writable: true,
    }),
    column(
      EXCHANGE_COLUMN.answerLength,
      'AnswerLength',
      unsigned32,
      (piece) => piece.answerLength,
      'The length of the whole answer.',
    ),
    column(
      EXCHANGE_COLUMN.answer,
      'Answer',
      octets(LARGEST_PIECE),
      (piece) => piece.bytes,
      'A piece of the answer, which is JSON compressed with gzip.',
    ),
  ],
  rows,
  write,
});
