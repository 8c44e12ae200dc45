import { randomBytes, randomInt } from 'node:crypto';
import {
  AUTH_NUMBERS,
  decodeLanPacket,
  encodeLanPacket,
  isAuthentic,
  isRmcpPlus,
  type LanPacket,
  NO_SESSION,
  padded,
} from '../../../drivers/ipmi/link/lan-packet.ts';
import {
  ACTIVATE_SESSION,
  APP,
  decodeMessage,
  GET_CHANNEL_AUTH_CAPABILITIES,
  GET_SESSION_CHALLENGE,
  type Message,
  responseTo,
  uint32,
} from '../../../drivers/ipmi/link/message.ts';
import { SUITES } from '../../../drivers/ipmi/link/suites.ts';
import { LanPlusServer, type LanSetup } from './lanplus-server.ts';
import { type Answer, CODE } from './machine.ts';
import type { Respond, Session } from './sessions.ts';

const GET_CHANNEL_CIPHER_SUITES = 0x54;
const LAN_CHANNEL = 1;
const AUTH_TYPES: readonly number[] = [AUTH_NUMBERS.md5, AUTH_NUMBERS.password];
const ASF_CLASS = 6;
const ASF_PING = 0x80;
const ASF_IANA = [0, 0, 0x11, 0xbe];

/** The BMC's LAN channel: RMCP pings, what needs no session, IPMI 1.5, and RMCP+. */
export class LanServer {
  readonly #setup: Omit<LanSetup, 'greet'>;
  readonly #plus: LanPlusServer;
  readonly #challenges = new WeakMap<Session, { authType: number; challenge: Buffer }>();

  constructor(setup: Omit<LanSetup, 'greet'>) {
    this.#setup = setup;
    this.#plus = new LanPlusServer({
      ...setup,
      greet: (request: Message): Message | undefined => this.#greet(request),
    });
  }

  receive(bytes: Buffer, respond: Respond): void {
    if (isRmcpPlus(bytes)) {
      this.#plus.receive(bytes, respond);
    } else if (bytes[3] === ASF_CLASS && bytes[8] === ASF_PING) {
      const pong = [...ASF_IANA, 0, 0, 0, 0, 0x81, ...Buffer.alloc(7)];
      respond(
        Buffer.of(6, 0, 0xff, ASF_CLASS, ...ASF_IANA, 0x40, bytes[9] ?? 0, 0, pong.length, ...pong),
      );
    } else {
      const packet = decodeLanPacket(bytes);
      const request = packet && decodeMessage(packet.body);
      if (request) this.#receiveLegacy(packet, request, respond);
    }
  }

  #receiveLegacy(packet: LanPacket, request: Message, respond: Respond): void {
    const { sessions, account } = this.#setup;
    if (packet.sessionId === 0) {
      const reply = this.#greet(request);
      if (reply) respond(encodeLanPacket(NO_SESSION, reply));
      return;
    }
    const session = sessions.find(packet.sessionId);
    const login = session && this.#challenges.get(session);
    if (!login || packet.authType !== login.authType || !isAuthentic(packet, account.password))
      return;
    if (request.netFn === APP && request.command === ACTIVATE_SESSION) {
      if (request.data.length < 22 || !request.data.subarray(2, 18).equals(login.challenge)) return;
      const answer = Buffer.from(this.#activate(session, login.authType, request.data));
      respond(
        encodeLanPacket(
          { ...packet, sequence: session.sequence },
          responseTo(request, answer),
          account.password,
        ),
      );
    } else if (session.seal && session.replays.accept(packet.sequence)) {
      sessions.serve(session, request, respond);
    }
  }

  #activate(session: Session, authType: number, data: Buffer): Answer {
    const { sessions, account } = this.#setup;
    const level = data.readUInt8(1) & 0x0f;
    if (level > account.level) {
      sessions.free(session);
      return [0x86];
    }
    session.sequence = data.readUInt32LE(18);
    sessions.activate(session, level, (message, sequence) =>
      encodeLanPacket({ authType, sessionId: session.id, sequence }, message, account.password),
    );
    return [0, authType, ...uint32(session.id), ...uint32(randomInt(1, 2 ** 31)), level];
  }

  #greet(request: Message): Message | undefined {
    const { command, data } = request;
    let answer: Answer | undefined;
    if (request.netFn !== APP || data.length < 2) return undefined;
    if (command === GET_CHANNEL_AUTH_CAPABILITIES) answer = this.#capabilities(data);
    if (command === GET_CHANNEL_CIPHER_SUITES) answer = this.#cipherSuites(data);
    if (command === GET_SESSION_CHALLENGE) answer = this.#challenge(data);
    return answer && responseTo(request, Buffer.from(answer));
  }

  #capabilities(data: Buffer): Answer {
    const { quirks, account } = this.#setup;
    const extended = data.readUInt8(0) & 0x80;
    if (extended && quirks.ipmi15Only) return [CODE.invalidField];
    const types = AUTH_TYPES.reduce((mask, type) => mask | (1 << type), extended);
    const status = (account.user ? 0x04 : 0x02) | (account.kg ? 0x20 : 0);
    return [0, LAN_CHANNEL, types, status, extended ? 0x03 : 0, 0, 0, 0, 0];
  }

  #cipherSuites(data: Buffer): Answer | undefined {
    const { quirks, suites } = this.#setup;
    if (quirks.ignoresCipherQuery) return undefined;
    const records = SUITES.filter(({ id }) =>
      quirks.onlySuite17 ? id === 17 : suites.includes(id),
    ).flatMap((suite) => [
      0xc0,
      suite.id,
      suite.authentication,
      0x40 | suite.integrity,
      0x80 | suite.confidentiality,
    ]);
    const start = 16 * ((data[2] ?? 0) & 0x3f);
    return [0, LAN_CHANNEL, ...records.slice(start, start + 16)];
  }

  #challenge(data: Buffer): Answer {
    const { sessions, account } = this.#setup;
    const authType = data.readUInt8(0);
    if (!AUTH_TYPES.includes(authType)) return [CODE.invalidField];
    sessions.statistics.attempts++;
    if (!data.subarray(1).equals(padded(account.user, 16))) return [0x81];
    const session = sessions.allocate();
    if (!session) return [0xc0];
    const challenge = randomBytes(16);
    this.#challenges.set(session, { authType, challenge });
    return [0, ...uint32(session.id), ...challenge];
  }
}
