import { connect, type Socket } from 'node:net';
import { formatEndpoint } from '../../../model/endpoint.ts';
import { codeOf, messageOf } from '../../../model/errors.ts';
import { codeSetsContext } from './code-sets.ts';
import { marshalError, SystemException } from './exceptions.ts';
import { Framer } from './framer.ts';
import {
  type BodyWriter,
  CODE_SETS_CONTEXT,
  encodeRequest,
  MESSAGE,
  type Message,
  readReplyHeader,
} from './giop.ts';
import type { Target } from './ior.ts';

export interface Reply {
  status: number;
  body: Message['body'];
}

/** An outgoing connection to one object, with one request under way at a time. */
export class Channel {
  /** Resolves once connected. */
  readonly opened: Promise<void>;
  readonly #socket: Socket;
  readonly #target: Target;
  readonly #littleEndian: boolean;
  readonly #framer = new Framer();
  #failure: SystemException | undefined;
  #fail: (failure: SystemException) => void = () => {};
  #answer: ((reply: Reply) => void) | undefined;
  #lastId = 0;

  constructor(target: Target, address: string, littleEndian: boolean) {
    this.#target = target;
    this.#littleEndian = littleEndian;
    const socket = connect({ host: address, port: target.port, noDelay: true });
    this.#socket = socket;
    this.opened = new Promise((resolve, reject) => {
      this.#fail = reject;
      socket.once('connect', resolve);
    });
    const peer = formatEndpoint(target);
    const broken = (how: string): void => {
      const completed = this.#lastId === 0 ? 'no' : 'maybe';
      this.close(new SystemException('COMM_FAILURE', `${peer}: ${how}`, completed));
    };
    socket.on('error', (error) => broken(codeOf(error) ?? error.message));
    socket.on('close', () => broken('the connection was closed'));
    socket.on('data', (chunk: Buffer) => {
      try {
        this.#framer.push(chunk);
        for (let message = this.#framer.next(); message; message = this.#framer.next()) {
          if (message.type === MESSAGE.closeConnection) return broken('the connection was closed');
          this.#receive(message);
        }
      } catch (error) {
        broken(messageOf(error));
      }
    });
  }

  get closed(): boolean {
    return this.#failure !== undefined;
  }

  request(operation: string, writeBody: BodyWriter | undefined): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      this.#answer = resolve;
      this.#fail = reject;
      const { minor, key, charset } = this.#target;
      const negotiate = this.#lastId === 0 && charset !== undefined;
      const contexts = negotiate
        ? [{ tag: CODE_SETS_CONTEXT, data: codeSetsContext(charset) }]
        : [];
      const header = { id: ++this.#lastId, responseExpected: true, key, operation, contexts };
      const writeText: BodyWriter = (out) => {
        out.charset = charset ?? 'latin1';
        writeBody?.(out);
      };
      const dialect = { minor, littleEndian: this.#littleEndian };
      this.#socket.write(encodeRequest(dialect, header, writeBody && writeText));
    });
  }

  /** Whatever is under way rejects with `failure`. */
  close(failure = new SystemException('TRANSIENT', 'the call was abandoned', 'maybe')): void {
    this.#failure ??= failure;
    this.#socket.destroy();
    this.#fail(this.#failure);
  }

  #receive(message: Message): void {
    if (message.type === MESSAGE.messageError) throw marshalError('the peer sent MessageError');
    if (message.type !== MESSAGE.reply) throw marshalError('the peer sent no reply');
    const { id, status } = readReplyHeader(message);
    const answer = this.#answer;
    if (id !== this.#lastId || !answer) throw marshalError('a reply answers no request');
    this.#answer = undefined;
    message.body.charset = this.#target.charset ?? 'latin1';
    answer({ status, body: message.body });
  }
}
