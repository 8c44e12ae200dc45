import type { Clock } from '../../../../model/clock.ts';
import type { Link, SessionAddress } from '../../../../snmp/agentx/link.ts';
import type { Body, CloseReason, Response } from '../../../../snmp/agentx/pdu.ts';
import type { Oid } from '../../../../snmp/oid.ts';
import { SnmpError } from '../../tree/region.ts';

/** What a session needs of its master. */
export interface SessionHost {
  readonly clock: Clock;
  /** In ms. */
  readonly defaultTimeout: number;
  warn(kind: string, message: string): void;
  close(session: Session, reason: CloseReason): void;
}

export interface Opening extends SessionAddress {
  id: Oid;
  description: string;
  /** In seconds; 0 leaves it to the master. */
  timeout: number;
  /** sysUpTime. */
  upTime: number;
  /** Wall time. */
  time: number;
}

/** RFC 2741 section 7.2.5.1. */
const TIMEOUTS_TO_CLOSE = 3;
/** Net-SNMP asks for 255 s for some regions. Section 7.2.1 puts the default in place of such. */
const LONGEST_TIMEOUT = 30_000;
/** Of one connection; a further request fails with genErr. */
const MOST_WAITING = 256;

/** The master's end of a session with one subagent. */
export class Session {
  readonly host: SessionHost;
  readonly link: Link;
  readonly opening: Opening;
  readonly counters = { refused: 0, requests: 0, timeouts: 0, badAnswers: 0, notifications: 0 };
  /** Net-SNMP's master never sends GetBulk, so many subagents have never learnt it. */
  takesBulk: boolean | undefined;
  isOpen = true;
  #timeoutsInARow = 0;

  constructor(host: SessionHost, link: Link, opening: Opening) {
    this.host = host;
    this.link = link;
    this.opening = opening;
  }

  get id(): number {
    return this.opening.sessionId;
  }

  get name(): string {
    return `subagent ${this.id} (${JSON.stringify(this.opening.description)})`;
  }

  /** In ms, for a region that asked for this many seconds, or for 0. */
  timeoutFor(region: number): number {
    const { defaultTimeout } = this.host;
    const asked = 1000 * (region || this.opening.timeout);
    return asked > 0 && asked <= LONGEST_TIMEOUT ? asked : defaultTimeout;
  }

  /** Rejects with genErr if no Response comes. */
  async ask(body: Body, transactionId: number, timeout: number): Promise<Response> {
    if (!this.isOpen || this.link.waiting >= MOST_WAITING) throw new SnmpError('genErr');
    this.counters.requests++;
    const answer = await this.link.ask(this.opening, body, timeout, transactionId);
    if (typeof answer !== 'string') {
      this.#timeoutsInARow = 0;
      return answer.body;
    }
    if (answer === 'timeout') {
      this.counters.timeouts++;
      this.host.warn('timeout', `${this.name} did not answer within ${timeout} ms`);
      if (++this.#timeoutsInARow >= TIMEOUTS_TO_CLOSE) this.host.close(this, 'timeouts');
    }
    throw new SnmpError('genErr');
  }

  tell(body: Body, transactionId = 0): void {
    if (this.isOpen) this.link.tell(this.opening, body, transactionId);
  }

  badAnswer(what: string): void {
    this.counters.badAnswers++;
    this.host.warn('answer', `${this.name} ${what}`);
  }
}
