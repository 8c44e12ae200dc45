import { randomInt } from 'node:crypto';
import type { Clock, Timer } from '../../model/clock.ts';
import { type CommunityMessage, encodeMessage } from '../message.ts';
import type { Pdu } from '../pdu.ts';
import type { PeerReply, UsmPeer } from '../usm/peer.ts';
import { REPORT_TEXTS } from '../usm/reports.ts';

/** How to address another SNMP engine. */
export type Credentials =
  { version: '1' | '2c'; community: string } | { version: '3'; peer: UsmPeer };

/** Without a `pdu` the time ran out, and `refusal` says why if a Report did. */
export interface Answer {
  pdu?: Pdu;
  refusal?: string;
}

interface Pending {
  pdu: Pdu;
  credentials: Credentials;
  send(bytes: Buffer): void;
  settle(answer: Answer): void;
  timer: Timer;
  /** Reports that taught the engine's id or clock. */
  lessons: number;
  refusal?: string;
}

const MOST_LESSONS = 3;

export function encodeRequest(credentials: Credentials, pdu: Pdu): Buffer {
  if (credentials.version === '3') return credentials.peer.encode(pdu);
  return encodeMessage(credentials.version, credentials.community, pdu);
}

/** Matches answers to single tries of requests. The caller owns the socket and any retries. */
export class Requester {
  readonly #clock: Clock;
  /** By request id. A Map's outgrown tables would carry each request into the old generation. */
  readonly #pending: Record<number, Pending> = {};
  #outstanding = 0;
  #closed = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get outstanding(): number {
    return this.#outstanding;
  }

  get closed(): boolean {
    return this.#closed;
  }

  /** Gives the PDU a request id that cannot be guessed. It never rejects. */
  ask(
    credentials: Credentials,
    request: Pdu,
    timeout: number,
    send: Pending['send'],
  ): Promise<Answer> {
    if (this.#closed) return Promise.resolve({});
    let requestId: number;
    do requestId = randomInt(1, 0x7fff_ffff);
    while (this.#pending[requestId]);
    const pdu = { ...request, requestId };
    const bytes = encodeRequest(credentials, pdu);
    return new Promise((settle) => {
      const timer = this.#clock.after(timeout, () =>
        this.#finish(pending, { refusal: pending.refusal }),
      );
      const pending: Pending = { pdu, credentials, send, settle, timer, lessons: 0 };
      this.#pending[requestId] = pending;
      this.#outstanding++;
      send(bytes);
    });
  }

  /** Offers a Response or Report. False if nobody waits for it. */
  take(reply: CommunityMessage | PeerReply): boolean {
    const isReport = 'requestId' in reply;
    if (!isReport && reply.pdu.type !== 'response') return false;
    const pending = this.#pending[isReport ? reply.requestId : (reply.pdu as Pdu).requestId];
    if (!pending) return false;
    const { credentials } = pending;
    const genuine =
      'peer' in reply
        ? credentials.version === '3' && credentials.peer === reply.peer
        : credentials.version !== '3' && credentials.community === reply.community;
    if (!genuine) return false;
    if (!isReport) this.#finish(pending, { pdu: reply.pdu as Pdu });
    else if (reply.retry && pending.lessons++ < MOST_LESSONS) {
      pending.send(encodeRequest(credentials, pending.pdu));
    } else pending.refusal = REPORT_TEXTS[reply.reason];
    return true;
  }

  /** Settles every request as unanswered. */
  close(): void {
    this.#closed = true;
    for (const pending of Object.values(this.#pending)) this.#finish(pending, {});
  }

  #finish(pending: Pending, answer: Answer): void {
    pending.timer.cancel();
    delete this.#pending[pending.pdu.requestId];
    this.#outstanding--;
    pending.settle(answer);
  }
}
