import type { Socket } from 'node:net';
import type { Clock, Timer } from '../../model/clock.ts';
import { messageOf } from '../../model/errors.ts';
import { ParseError, PduParser } from './decode.ts';
import { encodePdu } from './encode.ts';
import {
  type AgentxPdu,
  type Body,
  type CloseReason,
  type Header,
  LARGEST_PAYLOAD,
  type Response,
  response,
} from './pdu.ts';

export interface LinkHandler {
  /** Any PDU but a Response. */
  receive(pdu: AgentxPdu): void;
  /** The sessions that are open on the link. */
  sessions(): Iterable<SessionAddress>;
  /** Called once. `cause` is absent if the peer just hung up, or `close` was called without one. */
  ended(cause: Error | undefined): void;
}

export type SessionAddress = Pick<Header, 'sessionId' | 'bigEndian'>;
export type Answer = { header: Header; body: Response } | 'timeout' | 'closed';

interface Waiting {
  sessionId: number;
  timer: Timer;
  resolve(answer: Answer): void;
}

/** A peer that leaves more than this unread loses its connection. */
const MOST_UNSENT = 4 * LARGEST_PAYLOAD;

/** How long a peer that may still be writing has to read why it was cut off. */
const LINGER = 1000;

/** One AgentX connection, for either role: it frames PDUs, and pairs Responses with requests. */
export class Link {
  readonly socket: Socket;
  readonly #clock: Clock;
  readonly #handler: LinkHandler;
  readonly #parser = new PduParser((pdu) => this.#receive(pdu));
  readonly #waiting = new Map<number, Waiting>();
  #packetId = 0;
  #isOpen = true;

  /** The caller passes what the socket reads to `push`. */
  constructor(socket: Socket, clock: Clock, handler: LinkHandler) {
    this.socket = socket;
    this.#clock = clock;
    this.#handler = handler;
    socket.on('error', (error) => this.#end(error));
    socket.on('close', () => this.#end(undefined));
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** How many requests have no Response yet. */
  get waiting(): number {
    return this.#waiting.size;
  }

  push(chunk: Buffer, length: number = chunk.length): void {
    if (!this.#isOpen) return;
    try {
      this.#parser.push(chunk, length);
    } catch (error) {
      if (error instanceof ParseError) {
        if (error.header) this.send(error.header, response('parseError'));
        const cause = new ParseError(`it sent a malformed PDU: ${error.message}`);
        this.close('parseError', cause, error.header);
      } else {
        this.close('other', new Error(`its PDU could not be handled: ${messageOf(error)}`));
      }
    }
  }

  send(header: Header, body: Body): void {
    if (!this.#isOpen) return;
    this.socket.write(encodePdu(header, body));
    if (this.socket.writableLength > MOST_UNSENT) this.#end(new Error('it does not read'));
  }

  /** Sends a PDU whose Response, if any, is of no interest. Returns its packet id. */
  tell({ sessionId, bigEndian }: SessionAddress, body: Body, transactionId = 0): number {
    // Net-SNMP keeps packet ids in a signed number.
    const packetId = (this.#packetId % 0x7fff_ffff) + 1;
    this.#packetId = packetId;
    this.send({ sessionId, transactionId, packetId, bigEndian }, body);
    return packetId;
  }

  ask(session: SessionAddress, body: Body, timeout: number, transactionId = 0): Promise<Answer> {
    const packetId = this.tell(session, body, transactionId);
    if (!this.#isOpen) return Promise.resolve('closed');
    return new Promise((resolve) => {
      const timer = this.#clock.after(timeout, () => this.#settle(packetId, 'timeout'));
      this.#waiting.set(packetId, { sessionId: session.sessionId, timer, resolve });
    });
  }

  /** Ends the requests of a session that has closed. */
  abandon(sessionId: number): void {
    for (const [packetId, waiting] of this.#waiting) {
      if (waiting.sessionId === sessionId) this.#settle(packetId, 'closed');
    }
  }

  /** Closes every session with the reason, and hangs up. A peer with none is told at `otherwise`. */
  close(reason: CloseReason, cause?: Error, otherwise?: SessionAddress): void {
    const sessions = [...this.#handler.sessions()];
    if (sessions.length === 0 && otherwise) sessions.push(otherwise);
    for (const session of sessions) this.tell(session, { type: 'close', reason });
    this.#end(cause);
  }

  #receive(pdu: AgentxPdu): void {
    const { header, body } = pdu;
    if (!this.#isOpen) return;
    // A Response that nobody waits for is late, or is Net-SNMP's answer to a CleanupSet.
    if (body.type === 'response') this.#settle(header.packetId, { header, body });
    else this.#handler.receive(pdu);
  }

  #settle(packetId: number, answer: Answer): void {
    const waiting = this.#waiting.get(packetId);
    this.#waiting.delete(packetId);
    waiting?.timer.cancel();
    waiting?.resolve(answer);
  }

  /** Closing with input unread would reset the connection, and the Close could be lost. */
  #linger(): void {
    const timer = this.#clock.after(LINGER, () => this.socket.destroy());
    this.socket.once('close', () => timer.cancel());
    this.socket.end().resume();
  }

  #end(cause: Error | undefined): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    if (cause instanceof ParseError) this.#linger();
    else this.socket.destroy();
    for (const packetId of this.#waiting.keys()) this.#settle(packetId, 'closed');
    this.#handler.ended(cause);
  }
}
