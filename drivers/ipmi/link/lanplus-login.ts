import { randomBytes, randomInt } from 'node:crypto';
import {
  type Capabilities,
  capabilitiesRequest,
  encodeLanPacket,
  messageIn,
  NO_SESSION,
  parseCapabilities,
} from './lan-packet.ts';
import { GET_CHANNEL_AUTH_CAPABILITIES, hexByte, messageFor, uint32 } from './message.ts';
import {
  beginsWithCode,
  type Exchange,
  rakp2Code,
  rakp3Code,
  rakp4Code,
  sessionKey,
} from './rakp.ts';
import { decodePlusHeader, encodePlain, PAYLOAD, payloadOf, SessionCipher } from './rmcp-packet.ts';
import { algorithmPayloads, type Suite, suiteIn } from './suites.ts';
import {
  ask,
  type LinkContext,
  noSessionError,
  passwordError,
  privilegeError,
  privilegeLevel,
  userError,
} from './transport.ts';
import { LinkError } from './types.ts';
import type { UdpWire } from './udp.ts';

export interface SessionKeys {
  consoleId: number;
  bmcId: number;
  cipher: SessionCipher;
}

const NAME_ONLY_LOOKUP = 0x10;
// Table 13-15
const NO_RESOURCES = [0x01, 0x0b];
const BAD_SESSION = [0x02, 0x08];
const BAD_ROLE = [0x09, 0x0a];
const BAD_NAME = [0x0c, 0x0d];
const BAD_INTEGRITY = 0x0f;

/** The logins that are tried over one socket: Open Session and RAKP 1 to 4 (13.17 to 13.23). */
export class Login {
  /** Whether anything that speaks IPMI has answered. */
  heard = false;
  capabilities: Capabilities | undefined;
  readonly #context: LinkContext;
  readonly #wire: UdpWire;
  #tag = 0;

  constructor(context: LinkContext, wire: UdpWire) {
    this.#context = context;
    this.#wire = wire;
  }

  async attempt(suite: Suite): Promise<SessionKeys> {
    const context = this.#context;
    const consoleId = randomInt(1, 2 ** 32);
    const bmcId = await this.#openSession(suite, consoleId);
    const role = privilegeLevel(context) | NAME_ONLY_LOOKUP;
    const user = Buffer.from(context.options.user ?? '');
    const password = Buffer.from(context.options.password ?? '');
    const consoleRandom = randomBytes(16);
    const rakp1 = Buffer.of(
      0,
      0,
      0,
      0,
      ...uint32(bmcId),
      ...consoleRandom,
      role,
      0,
      0,
      user.length,
      ...user,
    );
    const rakp2 = await this.#step(suite, PAYLOAD.rakp1, rakp1, consoleId, 40);
    const [bmcRandom, guid] = [rakp2.subarray(8, 24), rakp2.subarray(24, 40)];
    const exchange = {
      suite,
      consoleId,
      bmcId,
      consoleRandom,
      bmcRandom,
      guid,
      role,
      user,
      password,
    };
    if (!beginsWithCode(rakp2.subarray(40), rakp2Code(exchange))) {
      await this.#abandon(bmcId, BAD_INTEGRITY);
      throw passwordError(context);
    }
    const rakp3 = Buffer.of(0, 0, 0, 0, ...uint32(bmcId), ...rakp3Code(exchange));
    const code = (await this.#step(suite, PAYLOAD.rakp3, rakp3, consoleId, 8)).subarray(8);
    const key = sessionKey(exchange, context.options.kg);
    if (!beginsWithCode(code, rakp4Code(exchange, key))) throw this.#kgError(exchange, code);
    return { consoleId, bmcId, cipher: new SessionCipher(suite, key, password) };
  }

  async #openSession(suite: Suite, consoleId: number): Promise<number> {
    // Level 0 would mean "the highest", which some BMCs then hold against the level in RAKP 1.
    const level = privilegeLevel(this.#context);
    const request = Buffer.of(0, level, 0, 0, ...uint32(consoleId), ...algorithmPayloads(suite));
    const response = await this.#step(suite, PAYLOAD.openSession, request, consoleId, 36);
    const bmcId = response.readUInt32LE(8);
    // The level granted here is not checked: it is often higher, and a later step refuses too low a one.
    if (suiteIn(response.subarray(12)) === suite) return bmcId;
    await this.#abandon(bmcId, 0x11);
    throw this.#suiteError(suite, 'it offered other algorithms');
  }

  /** An error in RAKP 3 frees the BMC's session slot at once. */
  async #abandon(bmcId: number, status: number): Promise<void> {
    this.#wire.send(encodePlain(PAYLOAD.rakp3, Buffer.of(0, status, 0, 0, ...uint32(bmcId))));
    await new Promise(setImmediate);
  }

  async #step(
    suite: Suite,
    type: number,
    request: Buffer,
    consoleId: number,
    shortest: number,
  ): Promise<Buffer> {
    const context = this.#context;
    const listen = (answer: (response: Buffer) => void): void => {
      this.#wire.onPacket = (packet: Buffer): void => {
        const header = decodePlusHeader(packet);
        if (!header) {
          this.#hearCapabilities(packet);
          return;
        }
        this.heard = true;
        if (header.payloadType !== type + 1) return void context.counters.duplicates++;
        const payload = payloadOf(packet, header);
        // Supermicro refuses with the status alone.
        if (payload.length === 1) {
          answer(Buffer.of(this.#tag, payload[0] || 0xff));
          return;
        }
        if (payload[0] !== this.#tag) return void context.counters.duplicates++;
        if (
          payload[1] !== 0 ||
          (payload.length >= shortest && payload.readUInt32LE(4) === consoleId)
        )
          answer(payload);
        else context.counters.malformed++;
      };
    };
    const response = await ask(context, listen, (attempt) => {
      // Each RAKP 1 gets a new random number, so only the reply to the latest is of use.
      if (attempt === 0 || type === PAYLOAD.rakp1) this.#tag = (this.#tag + 1) & 0xff;
      request[0] = this.#tag;
      // Other clients open with this query, and it explains a failure. Nothing waits for it.
      if (!this.heard) {
        const query = messageFor(capabilitiesRequest(privilegeLevel(context), true), 0);
        this.#wire.send(encodeLanPacket(NO_SESSION, query));
      }
      this.#wire.send(encodePlain(type, request));
    });
    if (!response) throw this.#silenceError(suite, type);
    if (response[1] !== 0) throw this.#refusalError(suite, type, response[1] as number);
    return response;
  }

  #hearCapabilities(packet: Buffer): void {
    const message = messageIn(packet);
    if (message?.command !== GET_CHANNEL_AUTH_CAPABILITIES || message.netFn % 2 === 0) {
      return void this.#context.counters.malformed++;
    }
    this.heard = true;
    // A BMC of IPMI 1.5 refuses the query's extended form, which reads as no capabilities.
    this.capabilities = parseCapabilities(message.data.subarray(1));
  }

  #silenceError(suite: Suite, type: number): LinkError {
    if (!this.heard) return this.#wire.silenceError();
    if (type === PAYLOAD.openSession && this.capabilities?.rmcpPlus === false) {
      return new LinkError(
        'ipmi.cipher',
        `the BMC speaks only IPMI 1.5, which has no encryption; to accept that, set ${this.#context.nameOf('interface')} to lan`,
      );
    }
    return new LinkError(
      'ipmi.unreachable',
      `the BMC fell silent during a login with cipher suite ${suite.id}; check the network and ${this.#context.nameOf('cipherSuite')}`,
    );
  }

  #refusalError(suite: Suite, type: number, status: number): LinkError {
    if (NO_RESOURCES.includes(status)) return noSessionError();
    if (BAD_ROLE.includes(status)) return privilegeError(this.#context);
    if (BAD_NAME.includes(status)) return userError(this.#context);
    if (type === PAYLOAD.rakp1 && status === BAD_INTEGRITY) return passwordError(this.#context);
    // By RAKP 3 the password is proved right. A doubled or repeated packet has upset the exchange.
    if (type === PAYLOAD.rakp3 || (type === PAYLOAD.rakp1 && BAD_SESSION.includes(status))) {
      return new LinkError(
        'ipmi.protocol',
        `the BMC broke off the login (status ${hexByte(status)}); if that persists, reset the BMC`,
      );
    }
    if (type === PAYLOAD.openSession) return this.#suiteError(suite, `status ${hexByte(status)}`);
    const { options, nameOf } = this.#context;
    return new LinkError(
      'ipmi.cipher',
      `the BMC refused user "${options.user ?? ''}" with cipher suite ${suite.id} (status ${hexByte(status)}); check ${nameOf('user')}, ${nameOf('privilege')} and ${nameOf('cipherSuite')}`,
    );
  }

  #suiteError(suite: Suite, reason: string): LinkError {
    const { options, nameOf } = this.#context;
    const refused = options.cipherSuite === undefined ? 'suites 17 and 3' : `suite ${suite.id}`;
    return new LinkError(
      'ipmi.cipher',
      `the BMC refused cipher ${refused} (${reason}); enable 17 or 3 on the BMC, or name one that it has in ${nameOf('cipherSuite')}`,
    );
  }

  // RAKP 2 has proved the password, so only the key can make RAKP 4 differ.
  #kgError(exchange: Exchange, code: Buffer): LinkError {
    const { options, nameOf } = this.#context;
    let problem = `the BMC key (Kg) is wrong; check ${nameOf('kg')}`;
    if (!options.kg?.some(Boolean))
      problem = `the BMC wants its key (Kg); give it in ${nameOf('kg')}`;
    else if (beginsWithCode(code, rakp4Code(exchange, sessionKey(exchange))))
      problem = `the BMC has no key (Kg); remove ${nameOf('kg')}`;
    return new LinkError('ipmi.kg', problem);
  }
}
