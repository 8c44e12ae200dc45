import { randomInt } from 'node:crypto';
import {
  APP,
  CLOSE_SESSION,
  type Message,
  responseTo,
  SET_SESSION_PRIVILEGE,
} from '../../../drivers/ipmi/link/message.ts';
import { nextSequence, ReplayWindow } from '../../../drivers/ipmi/link/replay-window.ts';
import type { Clock } from '../../model/clock.ts';
import { type Controller, LEVEL } from './controller.ts';
import type { Quirks } from './quirks.ts';

const IDLE_LIMIT = 60_000;
const MOST_SESSIONS = 32;

export interface Account {
  user: string;
  password: string;
  kg: Uint8Array | undefined;
  /** The highest level that it may have. */
  level: number;
}

export interface LoginStatistics {
  /** Times that a client named a user: what a lockout would count. */
  attempts: number;
  logins: number;
  logouts: number;
  /** Requests inside sessions. */
  requests: number;
  /** The cipher suite of each Open Session request, at most the last 100. */
  suites: number[];
  /** The level that the last session was opened at. */
  level: number;
}

export class Session {
  readonly id = randomInt(1, 2 ** 32);
  readonly replays = new ReplayWindow();
  lastUsed: number;
  level: number = LEVEL.user;
  highestLevel = 0;
  sequence = 0;
  /** Wraps a reply for the wire. It is set once the login is complete. */
  seal: ((message: Message, sequence: number) => Buffer) | undefined;

  constructor(now: number) {
    this.lastUsed = now;
  }
}

/** Sends packets to the client that a request came from. */
export type Respond = (packet: Buffer) => void;

/** The BMC's session slots, and how it answers inside a session of either IPMI version. */
export class Sessions {
  readonly statistics: LoginStatistics = {
    attempts: 0,
    logins: 0,
    logouts: 0,
    requests: 0,
    suites: [],
    level: 0,
  };
  readonly #slots = new Map<number, Session>();
  readonly #controller: Controller;
  readonly #quirks: Quirks;
  readonly #clock: Clock;
  #replies = 0;
  #occupied = false;

  constructor(controller: Controller, quirks: Quirks, clock: Clock) {
    this.#controller = controller;
    this.#quirks = quirks;
    this.#clock = clock;
  }

  /** The slots in use, with logins that are not finished. */
  get count(): number {
    for (const id of this.#slots.keys()) this.find(id);
    return this.#slots.size;
  }

  /** Undefined if every slot is taken. */
  allocate(): Session | undefined {
    if (this.count >= (this.#quirks.fourLogins ? 4 : MOST_SESSIONS)) return undefined;
    const session = new Session(this.#clock.monotonic());
    this.#slots.set(session.id, session);
    return session;
  }

  find(id: number): Session | undefined {
    const session = this.#slots.get(id);
    if (session && this.#clock.monotonic() - session.lastUsed < IDLE_LIMIT) return session;
    this.#slots.delete(id);
    return undefined;
  }

  activate(session: Session, level: number, seal: NonNullable<Session['seal']>): void {
    if (!session.seal) this.statistics.logins++;
    this.statistics.level = level;
    session.highestLevel = level;
    session.level = Math.min(level, LEVEL.user);
    session.seal = seal;
  }

  free(session: Session): void {
    this.#slots.delete(session.id);
  }

  clear(): void {
    this.#slots.clear();
  }

  /** Answers an authentic request. */
  serve(session: Session, request: Message, respond: Respond): void {
    const { oneAtATime } = this.#quirks;
    session.lastUsed = this.#clock.monotonic();
    this.statistics.requests++;
    const send = (messages: Message[]): void => {
      for (const message of messages) this.#send(session, message, respond);
    };
    if (!oneAtATime) {
      send(this.#answer(session, request));
    } else if (!this.#occupied) {
      this.#occupied = true;
      setImmediate(() => {
        this.#occupied = false;
        send(this.#answer(session, request));
      });
    } else if (oneAtATime === 'busy') {
      send([responseTo(request, Buffer.of(0xc0))]);
    }
  }

  #answer(session: Session, request: Message): Message[] {
    if (request.netFn === APP && request.command === CLOSE_SESSION) {
      const own = request.data.length >= 4 && request.data.readUInt32LE(0) === session.id;
      if (own && this.#slots.delete(session.id)) this.statistics.logouts++;
      return [responseTo(request, Buffer.of(own ? 0 : 0x87))];
    }
    if (request.netFn === APP && request.command === SET_SESSION_PRIVILEGE) {
      const level = (request.data[0] ?? 0) & 0x0f || session.level;
      if (level > session.highestLevel) return [responseTo(request, Buffer.of(0x81))];
      session.level = this.#quirks.grantsOtherPrivilege ? LEVEL.administrator : level;
      return [responseTo(request, Buffer.of(0, session.level))];
    }
    return this.#controller.handle(request, session.level);
  }

  #send(session: Session, message: Message, respond: Respond): void {
    const { lateReplies, duplicateReplies, skipsSequenceNumbers } = this.#quirks;
    const seal = (): Buffer => {
      session.sequence = nextSequence(
        session.sequence + (skipsSequenceNumbers && this.#replies % 3 === 0 ? 100 : 0),
      );
      return session.seal?.(message, session.sequence) as Buffer;
    };
    if (++this.#replies % 5 === 0 && lateReplies) {
      this.#clock.after(lateReplies, () => respond(seal()));
      return;
    }
    const packet = seal();
    for (const copy of duplicateReplies ? [packet, packet, seal()] : [packet]) respond(copy);
  }
}
