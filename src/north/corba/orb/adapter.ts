// The object adapter: finds the servant that a request names, and turns its answer into a reply.
import { messageOf } from '../../../model/errors.ts';
import type { Logger } from '../../../model/logger.ts';
import type { CdrReader, Charset } from './cdr.ts';
import { charsetOfContext } from './code-sets.ts';
import { SystemException, UserException } from './exceptions.ts';
import {
  type BodyWriter,
  CODE_SETS_CONTEXT,
  encodeMessage,
  encodeReply,
  MESSAGE,
  type Message,
  REPLY,
  type RequestHeader,
  readObjectKey,
  readRequestHeader,
  writeSystemException,
} from './giop.ts';
import type { Interface, Operations } from './module.ts';
import { boolean, record, type Values } from './types.ts';

/** The connection that a request came on. */
export interface Caller {
  readonly address: string;
  /** The address of ours that it dialled. */
  readonly localAddress: string;
  /** Agreed by the first request that has a code set context. */
  charset?: Charset;
}

export type Servant<Ops extends Operations> = {
  [Name in keyof Ops]: (
    parameters: Values<Ops[Name]['in']>,
    caller: Caller,
  ) => Values<Ops[Name]['out']> | Promise<Values<Ops[Name]['out']>>;
};

export type ServantOf<I> = I extends Interface<infer Ops> ? Servant<Ops> : never;

interface Outcome {
  status: number;
  write: BodyWriter;
}

const OBJECT_ID = 'IDL:omg.org/CORBA/Object:1.0';
const LOCATE = { unknownObject: 0, objectHere: 1 };

const truth = (value: boolean): Outcome => ({
  status: REPLY.ok,
  write: (out) => boolean.write(out, value),
});

export class ObjectAdapter {
  readonly #objects = new Map<string, { type: Interface; servant: Servant<Operations> }>();
  readonly #log: Logger;

  constructor(log: Logger) {
    this.#log = log;
  }

  activate<Ops extends Operations>(key: string, type: Interface<Ops>, servant: Servant<Ops>): void {
    this.#objects.set(key, { type, servant: servant as unknown as Servant<Operations> });
  }

  deactivate(key: string): void {
    this.#objects.delete(key);
  }

  /** The answer to a LocateRequest. Throws if the message is malformed. */
  locate(message: Message): Buffer {
    const id = message.body.ulong();
    const here = this.#objects.has(readObjectKey(message).toString('latin1'));
    return encodeMessage(message, MESSAGE.locateReply, (out) => {
      out.long(id);
      out.long(here ? LOCATE.objectHere : LOCATE.unknownObject);
    });
  }

  /** The reply to a Request, unless it is one-way. Rejects only if its header is malformed. */
  async serve(message: Message, caller: Caller): Promise<Buffer | undefined> {
    const header = readRequestHeader(message);
    let reply: Buffer;
    try {
      const context = header.contexts.find(({ tag }) => tag === CODE_SETS_CONTEXT);
      if (context) caller.charset ??= charsetOfContext(context.data);
      // GIOP 1.0 knows no negotiation, whatever other requests on the connection agreed.
      const charset = (message.minor > 0 && caller.charset) || 'latin1';
      message.body.charset = charset;
      const { status, write } = await this.#invoke(header, message.body, caller);
      reply = encodeReply(message, header.id, status, (out) => {
        out.charset = charset;
        write(out);
      });
    } catch (error) {
      const expected = error instanceof SystemException;
      const report = `${header.operation.slice(0, 64)} from ${caller.address}: ${messageOf(error)}`;
      this.#log[expected ? 'debug' : 'error'](report);
      const exception = expected ? error : new SystemException('INTERNAL', report, 'maybe');
      reply = encodeReply(message, header.id, REPLY.systemException, (out) =>
        writeSystemException(out, exception),
      );
    }
    return header.responseExpected ? reply : undefined;
  }

  async #invoke(header: RequestHeader, body: CdrReader, caller: Caller): Promise<Outcome> {
    const name = header.operation;
    const object = this.#objects.get(header.key.toString('latin1'));
    // CORBA 2.2 and earlier spelled it `_not_existent`.
    if (name === '_non_existent' || name === '_not_existent') return truth(object === undefined);
    if (object === undefined) throw new SystemException('OBJECT_NOT_EXIST', 'no such object');
    const { type, servant } = object;
    if (name === '_is_a') return truth([type.id, OBJECT_ID].includes(body.string()));
    if (name === '_repository_id') return { status: REPLY.ok, write: (out) => out.string(type.id) };
    const operation = Object.hasOwn(type.operations, name) ? type.operations[name] : undefined;
    const method = servant[name];
    if (!operation || !method) throw new SystemException('BAD_OPERATION', 'no such operation');
    try {
      // A method that refuses every call must do so whatever signature the client has for it.
      const parameters = method.length === 0 ? {} : record(operation.in).read(body);
      const results = await method(parameters, caller);
      return { status: REPLY.ok, write: (out) => record(operation.out).write(out, results) };
    } catch (error) {
      if (!(error instanceof UserException)) throw error;
      const declared = operation.raises.find(({ id }) => id === error.repositoryId);
      if (declared === undefined) throw error;
      this.#log.debug(`${name} from ${caller.address}: ${error.message}`);
      const write: BodyWriter = (out) => {
        out.string(declared.id);
        declared.body.write(out, error.members);
      };
      return { status: REPLY.userException, write };
    }
  }
}
