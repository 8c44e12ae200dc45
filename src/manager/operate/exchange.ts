import { randomInt } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import * as z from 'zod';
import {
  EXCHANGE_ARCS,
  EXCHANGE_COLUMN,
  LONGEST_ANSWER,
  type RemoteAnswer,
} from '../../http/remote.ts';
import type { Oid } from '../../snmp/oid.ts';
import { errorName, makePdu, type Pdu } from '../../snmp/pdu.ts';
import { unbound } from '../../snmp/varbind.ts';

/** The site gave no answer, which says nothing of whether it did what was asked. */
export class NoAnswer extends Error {}
/** The site takes no requests of this manager. */
export class NoExchange extends Error {}

export interface Channel {
  root: Oid;
  /** Rejects with NoAnswer. */
  ask(pdu: Pdu): Promise<Pdu>;
}

// The second fits the 484 bytes that every agent must take.
const PIECE_SIZES = [900, 160];
const PIECES_AT_ONCE = 8;
const SMALLEST_PIECE = 64;
/** What an agent says of a table that it does not have, or does not let this manager write. */
const ABSENT = ['noSuchName', 'noAccess', 'notWritable', 'noCreation', 'authorizationError'];

const answerSchema = z.object({
  site: z.string(),
  operate: z.boolean(),
  result: z.unknown().optional(),
  error: z
    .object({
      code: z.string().max(64),
      message: z.string().transform((text) => text.slice(0, 2000)),
    })
    .optional(),
});

type Cell = (column: keyof typeof EXCHANGE_COLUMN, offset: number) => Oid;

function newCells(root: Oid): Cell {
  const name = [randomInt(2 ** 32), randomInt(2 ** 32)];
  return (column, offset) => [
    ...root,
    ...EXCHANGE_ARCS,
    1,
    EXCHANGE_COLUMN[column],
    ...name,
    offset,
  ];
}

/** False if the pieces are too large for the site. */
async function upload(
  { ask }: Channel,
  cell: Cell,
  request: Buffer,
  size: number,
): Promise<boolean> {
  for (let at = 0; at < request.length; at += size) {
    const { errorStatus } = await ask(
      makePdu('set', 0, [
        { oid: cell('requestLength', at), type: 'gauge32', value: request.length },
        { oid: cell('request', at), type: 'octets', value: request.subarray(at, at + size) },
      ]),
    );
    if (errorStatus === 0) continue;
    const error = errorName(errorStatus);
    if (error === 'tooBig') return false;
    throw ABSENT.includes(error) ? new NoExchange(error) : new NoAnswer(`it answers ${error}`);
  }
  return true;
}

async function readPiece({ ask }: Channel, cell: Cell, at: number): Promise<[number, Buffer]> {
  const request = makePdu('get', 0, [cell('answerLength', at), cell('answer', at)].map(unbound));
  const [length, bytes] = (await ask(request)).varbinds.map(({ value }) => value);
  if (typeof length === 'number' && bytes instanceof Buffer) return [length, bytes];
  throw new NoAnswer('it has lost the answer, as after a restart');
}

async function download(channel: Channel, cell: Cell): Promise<Buffer> {
  const [length, first] = await readPiece(channel, cell, 0);
  if (length > LONGEST_ANSWER.packed || first.length < Math.min(length, SMALLEST_PIECE))
    throw new NoAnswer('its answer is too long');
  const whole = Buffer.alloc(length);
  first.copy(whole);
  let next = first.length;
  const fetchPieces = async (): Promise<void> => {
    while (next < length) {
      const at = next;
      next += first.length;
      const [, piece] = await readPiece(channel, cell, at).catch((error: unknown) => {
        next = length;
        throw error;
      });
      piece.copy(whole, at);
    }
  };
  await Promise.all(Array.from({ length: PIECES_AT_ONCE }, fetchPieces));
  return whole;
}

/** Sends a request to a site and fetches its answer. Rejects with NoAnswer or NoExchange. */
export async function exchange(channel: Channel, request: Buffer): Promise<RemoteAnswer> {
  for (const size of PIECE_SIZES) {
    const cell = newCells(channel.root);
    if (!(await upload(channel, cell, request, size))) continue;
    const packed = await download(channel, cell);
    try {
      const json = await promisify(gunzip)(packed, { maxOutputLength: LONGEST_ANSWER.plain });
      return answerSchema.parse(JSON.parse(json.toString())) as RemoteAnswer;
    } catch {
      throw new NoAnswer('its answer cannot be read');
    }
  }
  throw new NoAnswer('it answers tooBig');
}
