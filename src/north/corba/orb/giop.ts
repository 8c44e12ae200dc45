// The headers of GIOP 1.0 to 1.2 messages (CORBA 3.0, 15.4).
import { type CdrReader, CdrWriter, GIOP_HEADER_SIZE } from './cdr.ts';
import { COMPLETIONS, marshalError, SystemException } from './exceptions.ts';
import { readIor, readTagged, type Tagged, targetsOf, writeTagged } from './ior.ts';

export const MAGIC = Buffer.from('GIOP');

export const MESSAGE = {
  request: 0,
  reply: 1,
  cancelRequest: 2,
  locateRequest: 3,
  locateReply: 4,
  closeConnection: 5,
  messageError: 6,
  fragment: 7,
} as const;

export const REPLY = {
  ok: 0,
  userException: 1,
  systemException: 2,
  forward: 3,
  forwardPermanent: 4,
} as const;

export const CODE_SETS_CONTEXT = 1;

/** What a message's header says about its encoding. */
export interface Dialect {
  minor: number;
  littleEndian: boolean;
}

/** A whole message, its fragments joined. */
export interface Message extends Dialect {
  type: number;
  body: CdrReader;
}

export interface RequestHeader {
  id: number;
  responseExpected: boolean;
  key: Buffer;
  operation: string;
  contexts: readonly Tagged[];
}

export type BodyWriter = (out: CdrWriter) => void;

const RESPONSE_WITH_TARGET = 3;
const ADDRESSING = { key: 0, profile: 1, reference: 2 };

export function encodeMessage(dialect: Dialect, type: number, write?: BodyWriter): Buffer {
  const out = new CdrWriter(dialect.littleEndian);
  out.raw(MAGIC);
  for (const octet of [1, dialect.minor, dialect.littleEndian ? 1 : 0, type]) out.octet(octet);
  out.long(0);
  write?.(out);
  out.patchLong(8, out.length - GIOP_HEADER_SIZE);
  return out.bytes();
}

/** Without `writeBody` there is no body, and so no padding before one. */
export function encodeRequest(
  dialect: Dialect,
  header: RequestHeader,
  writeBody?: BodyWriter,
): Buffer {
  return encodeMessage(dialect, MESSAGE.request, (out) => {
    if (dialect.minor < 2) {
      writeTagged(out, header.contexts);
      out.long(header.id);
      out.octet(header.responseExpected ? 1 : 0);
      out.octets(header.key);
      out.string(header.operation);
      out.long(0); // no principal
    } else {
      out.long(header.id);
      out.octet(header.responseExpected ? RESPONSE_WITH_TARGET : 0);
      out.align(4);
      out.short(ADDRESSING.key);
      out.octets(header.key);
      out.string(header.operation);
      writeTagged(out, header.contexts);
      if (writeBody) out.align(8);
    }
    writeBody?.(out);
  });
}

/** The object key that a Request or LocateRequest addresses. */
export function readObjectKey({ minor, body }: Message): Buffer {
  const addressing = minor < 2 ? ADDRESSING.key : body.ushort();
  if (addressing === ADDRESSING.key) return body.octets();
  let profile: Tagged | undefined;
  if (addressing === ADDRESSING.profile) {
    profile = { tag: body.ulong(), data: body.octets() };
  } else if (addressing === ADDRESSING.reference) {
    const index = body.ulong();
    profile = readIor(body).profiles[index];
  }
  if (profile === undefined) throw marshalError('the request names no object');
  return targetsOf({ typeId: '', profiles: [profile] })[0].key;
}

export function readRequestHeader(message: Message): RequestHeader {
  const { minor, body } = message;
  let contexts = minor < 2 ? readTagged(body) : [];
  const id = body.ulong();
  const responseExpected = (body.octet() & 1) === 1;
  body.align(4);
  const key = readObjectKey(message);
  const operation = body.string();
  if (minor < 2) {
    body.octets(); // the principal
  } else {
    contexts = readTagged(body);
    body.align(8);
  }
  return { id, responseExpected, key, operation, contexts };
}

/** With no service contexts, the header ends on the 8-byte boundary that GIOP 1.2 asks for. */
export function encodeReply(
  dialect: Dialect,
  id: number,
  status: number,
  writeBody: BodyWriter,
): Buffer {
  return encodeMessage(dialect, MESSAGE.reply, (out) => {
    if (dialect.minor < 2) writeTagged(out, []);
    out.long(id);
    out.long(status);
    if (dialect.minor >= 2) writeTagged(out, []);
    writeBody(out);
  });
}

export function readReplyHeader({ minor, body }: Message): { id: number; status: number } {
  if (minor < 2) readTagged(body);
  const header = { id: body.ulong(), status: body.ulong() };
  if (minor >= 2) {
    readTagged(body);
    body.align(8);
  }
  return header;
}

export function writeSystemException(out: CdrWriter, exception: SystemException): void {
  out.string(`IDL:omg.org/CORBA/${exception.kind}:1.0`);
  out.long(0);
  out.long(COMPLETIONS.indexOf(exception.completed));
}

export function readSystemException(body: CdrReader): SystemException {
  const kind = /\/(\w{1,40}):[\d.]+$/.exec(body.string())?.[1] ?? 'UNKNOWN';
  const detail = `the peer refused the call with minor code 0x${body.ulong().toString(16)}`;
  return new SystemException(kind, detail, COMPLETIONS[body.ulong()] ?? 'maybe');
}
