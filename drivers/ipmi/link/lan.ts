import { randomInt } from 'node:crypto';
import {
  AUTH_NUMBERS,
  type Capabilities,
  capabilitiesRequest,
  decodeLanPacket,
  encodeLanPacket,
  isAuthentic,
  NO_SESSION,
  padded,
  parseCapabilities,
} from './lan-packet.ts';
import {
  ACTIVATE_SESSION,
  APP,
  CLOSE_SESSION,
  GET_SESSION_CHALLENGE,
  hexByte,
  messageFor,
  uint32,
} from './message.ts';
import { nextSequence, ReplayWindow } from './replay-window.ts';
import {
  askAlone,
  type Connection,
  decoderFor,
  hasWorkaround,
  ignore,
  type LinkContext,
  logoutPatience,
  noSessionError,
  passwordError,
  privilegeError,
  privilegeLevel,
  type Reply,
  raisePrivilege,
  type Transport,
  userError,
} from './transport.ts';
import { type IpmiRequest, type IpmiResponse, LinkError } from './types.ts';
import { addressOf, UdpWire } from './udp.ts';

class LanSession implements Connection {
  onReply: (reply: Reply) => void = ignore;
  onLost: (cause: string) => void = ignore;
  readonly #context: LinkContext;
  readonly #wire: UdpWire;
  readonly #replays = new ReplayWindow();
  #header = NO_SESSION;
  #active = false;
  #laxMessages = false;

  constructor(context: LinkContext, wire: UdpWire) {
    this.#context = context;
    this.#wire = wire;
    wire.onPacket = (packet: Buffer): void => this.#receive(packet);
    wire.onRefused = (): void => this.onLost('its port is closed');
  }

  /** IPMI 2.0, 6.12.7. */
  async logIn(): Promise<void> {
    const context = this.#context;
    const level = privilegeLevel(context);
    const offered = await this.#step(capabilitiesRequest(level, false), 60);
    if (offered.code !== 0) throw privilegeError(context);
    const capabilities = parseCapabilities(offered.data);
    const authType = this.#choose(capabilities);
    this.#laxMessages = capabilities.laxMessages;

    const name = padded(context.options.user ?? '', 16);
    const challenge = await this.#step(
      { netFn: APP, command: GET_SESSION_CHALLENGE, data: [authType, ...name] },
      61,
    );
    if (challenge.code === 0x81 || challenge.code === 0x82) throw userError(context);
    if (challenge.code !== 0 || challenge.data.length < 20) throw refusal(challenge);

    this.#header = { authType, sequence: 0, sessionId: challenge.data.readUInt32LE(0) };
    const data = [
      authType,
      level,
      ...challenge.data.subarray(4, 20),
      ...uint32(randomInt(1, 2 ** 31)),
    ];
    const session = await askAlone(
      context,
      this,
      { netFn: APP, command: ACTIVATE_SESSION, data },
      62,
    );
    // A packet with a wrong authentication code is dropped without a word.
    if (!session) throw passwordError(context);
    if (session.code === 0x86) throw privilegeError(context);
    if (session.code !== 0 || session.data.length < 9) throw refusal(session);
    const dropsAuthentication = session.data[0] === AUTH_NUMBERS.none;
    this.#header = {
      authType: dropsAuthentication ? AUTH_NUMBERS.none : authType,
      sessionId: session.data.readUInt32LE(1),
      sequence: session.data.readUInt32LE(5) || 1,
    };
    this.#active = true;
    await raisePrivilege(context, this);
  }

  send(request: IpmiRequest, sequence: number): void {
    this.#wire.send(
      encodeLanPacket(this.#header, messageFor(request, sequence), this.#context.options.password),
    );
    if (this.#active) this.#header.sequence = nextSequence(this.#header.sequence);
  }

  async close(patient: boolean): Promise<void> {
    const request = { netFn: APP, command: CLOSE_SESSION, data: uint32(this.#header.sessionId) };
    if (this.#active) await askAlone(logoutPatience(this.#context, patient), this, request, 0);
    this.#wire.close();
  }

  async #step(request: IpmiRequest, sequence: number): Promise<IpmiResponse> {
    const response = await askAlone(this.#context, this, request, sequence);
    if (!response) throw this.#wire.silenceError();
    return response;
  }

  // The offer is not authenticated, so it never talks us into sending the password in clear.
  #choose({ authTypes }: Capabilities): number {
    const { options, nameOf } = this.#context;
    const has = (type: number): boolean => (authTypes & (1 << type)) !== 0;
    const wanted = options.authType ?? (options.password || has(AUTH_NUMBERS.md5) ? 'md5' : 'none');
    if (has(AUTH_NUMBERS[wanted])) return AUTH_NUMBERS[wanted];
    const others = Object.entries(AUTH_NUMBERS)
      .filter(([, type]) => has(type))
      .map(([name]) => name);
    const remedy =
      others.length > 0 ? `set ${nameOf('authType')} to ${others.join(' or ')}, or ` : 'set ';
    throw new LinkError(
      'ipmi.cipher',
      `the BMC does not offer ${wanted} authentication over IPMI 1.5; ${remedy}${nameOf('interface')} to lanplus`,
    );
  }

  #receive(bytes: Buffer): void {
    const { counters, options } = this.#context;
    const packet = decodeLanPacket(bytes);
    const message = packet && decoderFor(this.#context)(packet.body);
    if (!packet || !message) return void counters.malformed++;
    const nameless = packet.sessionId === 0 && hasWorkaround(this.#context, 'idzero');
    if (this.#active && packet.sessionId !== this.#header.sessionId && !nameless)
      return void counters.duplicates++;
    const refusesLogin = !this.#active && message.data[0] !== 0;
    const excused =
      packet.authType === AUTH_NUMBERS.none &&
      ((this.#active && this.#laxMessages) || refusesLogin);
    if (
      !excused &&
      !hasWorkaround(this.#context, 'noauthcodecheck') &&
      (packet.authType !== this.#header.authType || !isAuthentic(packet, options.password ?? ''))
    ) {
      return void counters.integrityFailures++;
    }
    const sequence = hasWorkaround(this.#context, 'endianseq')
      ? bytes.readUInt32BE(5)
      : packet.sequence;
    if (this.#active && !this.#replays.accept(sequence)) return void counters.duplicates++;
    this.onReply(message);
  }
}

/** No slot at all, for this user, or at this level (22.17); or "node busy". */
const NO_SLOT = [0x81, 0x82, 0x83, 0xc0];

function refusal({ code }: IpmiResponse): LinkError {
  if (NO_SLOT.includes(code)) return noSessionError();
  const reason = code === 0 ? 'a short reply' : `code ${hexByte(code)}`;
  return new LinkError(
    'ipmi.protocol',
    `the BMC broke off the IPMI 1.5 login (${reason}); try the lanplus interface`,
  );
}

/** IPMI 1.5 over LAN. */
export class LanTransport implements Transport {
  readonly address: string;
  // The BMC accepts sequence numbers at most 8 ahead, which must cover the retries of a lost burst.
  readonly window = 4;
  readonly expires = true;
  readonly #context: LinkContext;

  constructor(context: LinkContext) {
    this.#context = context;
    this.address = addressOf(context.options);
  }

  async connect(): Promise<Connection> {
    const session = new LanSession(this.#context, await UdpWire.open(this.#context));
    try {
      await session.logIn();
      return session;
    } catch (error) {
      await session.close(false);
      throw error;
    }
  }
}
