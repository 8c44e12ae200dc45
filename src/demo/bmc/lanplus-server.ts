import { randomBytes } from 'node:crypto';
import {
  decodeMessage,
  encodeMessage,
  type Message,
  uint32,
} from '../../../drivers/ipmi/link/message.ts';
import {
  beginsWithCode,
  type Exchange,
  rakp2Code,
  rakp3Code,
  rakp4Code,
  sessionKey,
} from '../../../drivers/ipmi/link/rakp.ts';
import {
  decodePlusHeader,
  encodePlain,
  PAYLOAD,
  payloadOf,
  SessionCipher,
} from '../../../drivers/ipmi/link/rmcp-packet.ts';
import { algorithmPayloads, type Suite, suiteIn } from '../../../drivers/ipmi/link/suites.ts';
import { LEVEL } from './controller.ts';
import type { Quirks } from './quirks.ts';
import type { Account, Respond, Session, Sessions } from './sessions.ts';

// Table 13-15
const STATUS = {
  noResources: 0x01,
  badSession: 0x02,
  badRole: 0x09,
  forbiddenRole: 0x0a,
  badName: 0x0d,
  badCode: 0x0f,
  noSuite: 0x11,
  illegal: 0x12,
} as const;

interface LoginState {
  suite: Suite;
  consoleId: number;
  askedLevel: number;
  exchange?: Exchange;
  cipher?: SessionCipher;
}

/** What follows the tag in a response, a status that refuses, or undefined for silence. */
type Outcome = number[] | number | undefined;

export interface LanSetup {
  account: Account;
  guid: Buffer;
  /** The cipher suites that are enabled. */
  suites: readonly number[];
  quirks: Quirks;
  sessions: Sessions;
  /** Answers a command that needs no session. */
  greet(request: Message): Message | undefined;
}

/** The BMC's end of RMCP+. */
export class LanPlusServer {
  readonly #setup: LanSetup;
  readonly #logins = new WeakMap<Session, LoginState>();

  constructor(setup: LanSetup) {
    this.#setup = setup;
  }

  receive(packet: Buffer, respond: Respond): void {
    const { sessions, quirks, greet } = this.#setup;
    const header = decodePlusHeader(packet);
    if (!header || quirks.ipmi15Only) return;
    const payload = payloadOf(packet, header);
    if (header.payloadType !== PAYLOAD.ipmi) {
      if (payload.length >= 8) this.#logIn(header.payloadType, payload, respond);
    } else if (header.sessionId === 0) {
      const request = decodeMessage(payload);
      const reply = request && greet(request);
      if (reply) respond(encodePlain(PAYLOAD.ipmi, encodeMessage(reply)));
    } else {
      const session = sessions.find(header.sessionId);
      const bytes = session && this.#logins.get(session)?.cipher?.open(packet, header);
      const request = bytes && decodeMessage(bytes);
      if (request && session.replays.accept(header.sequence))
        sessions.serve(session, request, respond);
    }
  }

  #logIn(type: number, payload: Buffer, respond: Respond): void {
    const { sessions, quirks } = this.#setup;
    const session = sessions.find(payload.readUInt32LE(4));
    const state = session && this.#logins.get(session);
    let outcome: Outcome;
    if (type === PAYLOAD.openSession) outcome = this.#open(payload);
    else if (type !== PAYLOAD.rakp1 && type !== PAYLOAD.rakp3) return;
    else if (!state) outcome = STATUS.badSession;
    else
      outcome =
        type === PAYLOAD.rakp1
          ? this.#rakp1(session, state, payload)
          : this.#rakp3(session, state, payload);
    if (outcome === undefined) return;
    const tag = payload.readUInt8(0);
    if (typeof outcome === 'number') {
      if (state && !session.seal) sessions.free(session);
      const consoleId =
        type === PAYLOAD.openSession ? payload.readUInt32LE(4) : (state?.consoleId ?? 0);
      respond(
        encodePlain(
          type + 1,
          quirks.oneByteErrors
            ? Buffer.of(outcome)
            : Buffer.of(tag, outcome, 0, 0, ...uint32(consoleId)),
        ),
      );
    } else {
      const extra = quirks.extraRakpBytes && type !== PAYLOAD.openSession ? [0xde, 0xad, 0x00] : [];
      respond(encodePlain(type + 1, Buffer.of(tag, ...outcome, ...extra)));
    }
  }

  #broken(suite: Suite): Quirks['brokenSuite17'] {
    return suite.id === 17 ? this.#setup.quirks.brokenSuite17 : undefined;
  }

  #open(payload: Buffer): Outcome {
    const { sessions, quirks, suites, account } = this.#setup;
    const suite = suiteIn(payload.subarray(8));
    const refusal = quirks.refusalStatus ?? STATUS.noSuite;
    if (!suite) return refusal;
    if (sessions.statistics.suites.push(suite.id) > 100) sessions.statistics.suites.shift();
    if (this.#broken(suite) === 'ignored') return undefined;
    if (
      !(quirks.onlySuite17 ? [17] : suites).includes(suite.id) ||
      this.#broken(suite) === 'refused'
    )
      return refusal;
    const session = sessions.allocate();
    if (!session) return STATUS.noResources;
    const [askedLevel, consoleId] = [payload.readUInt8(1) & 0x0f, payload.readUInt32LE(4)];
    this.#logins.set(session, { suite, consoleId, askedLevel });
    const granted = quirks.grantsOtherPrivilege ? LEVEL.administrator : askedLevel || account.level;
    return [
      0,
      granted,
      0,
      ...uint32(consoleId),
      ...uint32(session.id),
      ...algorithmPayloads(suite),
    ];
  }

  #rakp1(session: Session, state: LoginState, payload: Buffer): Outcome {
    const { sessions, quirks, account, guid } = this.#setup;
    if (payload.length < 28 || session.seal) return STATUS.illegal;
    const { suite, consoleId } = state;
    if (this.#broken(suite) === 'rakp2-refused') return quirks.refusalStatus ?? STATUS.illegal;
    sessions.statistics.attempts++;
    const role = payload.readUInt8(24);
    const user = payload.subarray(28, 28 + payload.readUInt8(27));
    if (user.toString() !== account.user) return STATUS.badName;
    if ((role & 0x0f) > account.level) return STATUS.forbiddenRole;
    if (quirks.grantsOtherPrivilege && (role & 0x0f) !== (state.askedLevel || LEVEL.administrator))
      return STATUS.badRole;
    const [consoleRandom, bmcRandom, password] = [
      payload.subarray(8, 24),
      randomBytes(16),
      Buffer.from(account.password),
    ];
    state.exchange = {
      suite,
      consoleId,
      bmcId: session.id,
      consoleRandom,
      bmcRandom,
      guid,
      role,
      user,
      password,
    };
    const code = this.#broken(suite) === 'rakp2-code' ? randomBytes(32) : rakp2Code(state.exchange);
    return [0, 0, 0, ...uint32(consoleId), ...bmcRandom, ...guid, ...code];
  }

  #rakp3(session: Session, state: LoginState, payload: Buffer): Outcome {
    const { sessions, account } = this.#setup;
    const { exchange, suite, consoleId } = state;
    if (payload[1] !== 0) {
      if (!session.seal) sessions.free(session);
      return undefined;
    }
    if (!exchange || !beginsWithCode(payload.subarray(8), rakp3Code(exchange)))
      return STATUS.badCode;
    const key = sessionKey(exchange, account.kg);
    const cipher = new SessionCipher(
      suite,
      this.#broken(suite) === 'session' ? randomBytes(32) : key,
      exchange.password,
    );
    state.cipher = cipher;
    sessions.activate(session, exchange.role & 0x0f, (message, sequence) =>
      cipher.seal(consoleId, sequence, encodeMessage(message)),
    );
    const code = this.#broken(suite) === 'rakp4-code' ? randomBytes(16) : rakp4Code(exchange, key);
    return [0, 0, 0, ...uint32(consoleId), ...code];
  }
}
