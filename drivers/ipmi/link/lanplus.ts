import { Login, type SessionKeys } from './lanplus-login.ts';
import { APP, CLOSE_SESSION, encodeMessage, messageFor, uint32 } from './message.ts';
import { nextSequence, ReplayWindow } from './replay-window.ts';
import { decodePlusHeader, PAYLOAD } from './rmcp-packet.ts';
import { SUITES } from './suites.ts';
import {
  askAlone,
  type Connection,
  decoderFor,
  ignore,
  type LinkContext,
  logoutPatience,
  type Reply,
  raisePrivilege,
  type Transport,
} from './transport.ts';
import { type IpmiRequest, LinkError, type LinkErrorCode } from './types.ts';
import { addressOf, UdpWire } from './udp.ts';

class LanPlusSession implements Connection {
  onReply: (reply: Reply) => void = ignore;
  onLost: (cause: string) => void = ignore;
  /** Whether any reply has passed the session's checks. */
  proved = false;
  readonly #context: LinkContext;
  readonly #wire: UdpWire;
  readonly #keys: SessionKeys;
  readonly #replays = new ReplayWindow();
  readonly #decode: ReturnType<typeof decoderFor>;
  #sequence = 0;

  constructor(context: LinkContext, wire: UdpWire, keys: SessionKeys) {
    this.#context = context;
    this.#wire = wire;
    this.#keys = keys;
    this.#decode = decoderFor(context);
    wire.onPacket = (packet: Buffer): void => this.#receive(packet);
    wire.onRefused = (): void => this.onLost('its port is closed');
  }

  send(request: IpmiRequest, sequence: number): void {
    const { cipher, bmcId } = this.#keys;
    this.#sequence = nextSequence(this.#sequence);
    this.#wire.send(
      cipher.seal(bmcId, this.#sequence, encodeMessage(messageFor(request, sequence))),
    );
  }

  async close(patient: boolean): Promise<void> {
    const request = { netFn: APP, command: CLOSE_SESSION, data: uint32(this.#keys.bmcId) };
    await askAlone(logoutPatience(this.#context, patient), this, request, 0);
    this.#wire.close();
  }

  #receive(packet: Buffer): void {
    const { counters } = this.#context;
    const header = decodePlusHeader(packet);
    if (!header) return void counters.malformed++;
    if (header.payloadType !== PAYLOAD.ipmi || header.sessionId !== this.#keys.consoleId)
      return void counters.duplicates++;
    const bytes = this.#keys.cipher.open(packet, header);
    if (!bytes) return void counters.integrityFailures++;
    if (!this.#replays.accept(header.sequence)) return void counters.duplicates++;
    const message = this.#decode(bytes);
    if (!message) return void counters.malformed++;
    this.proved = true;
    this.onReply(message);
  }
}

/** Failures that may be the suite's, and so say less than another suite's failure. */
const VAGUE: readonly LinkErrorCode[] = ['ipmi.cipher', 'ipmi.unreachable', 'ipmi.protocol'];
/** Failures that a BMC may count towards locking the account. */
const COUNTED: readonly LinkErrorCode[] = ['ipmi.password', 'ipmi.user', 'ipmi.kg'];

const otherSuite = (id: number): number => (id === 17 ? 3 : 17);

/** IPMI 2.0 over LAN. The list of suites is never asked for: BMCs ignore the query, or lie in it. */
export class LanPlusTransport implements Transport {
  readonly address: string;
  readonly window = 8;
  readonly expires = true;
  cipherSuite: number | undefined;
  readonly #context: LinkContext;
  #first: number;
  #last: LanPlusSession | undefined;
  /** Both suites have refused the credentials, so one try at a time is enough. */
  #credentialsRefused = false;

  constructor(context: LinkContext) {
    this.#context = context;
    this.address = addressOf(context.options);
    this.#first = context.options.preferredSuite === 3 ? 3 : 17;
  }

  async connect(): Promise<Connection> {
    // Some firmware completes a login with a suite that it cannot then speak.
    if (this.#last?.proved === false) this.#first = otherSuite(this.#first);
    this.#last = undefined;
    const wire = await UdpWire.open(this.#context);
    try {
      this.#last = new LanPlusSession(
        this.#context,
        wire,
        await this.#negotiate(new Login(this.#context, wire)),
      );
      await raisePrivilege(this.#context, this.#last);
      return this.#last;
    } catch (error) {
      await this.#last?.close(false);
      wire.close();
      throw error;
    }
  }

  async #negotiate(login: Login): Promise<SessionKeys> {
    const { options, log, signal } = this.#context;
    const ids =
      options.cipherSuite === undefined
        ? [this.#first, otherSuite(this.#first)]
        : [options.cipherSuite];
    let failure: LinkError | undefined;
    for (const id of ids) {
      try {
        const keys = await this.#attempt(login, id);
        this.cipherSuite = id;
        this.#first = id;
        this.#credentialsRefused = false;
        return keys;
      } catch (error) {
        if (!(error instanceof LinkError) || signal.aborted || !login.heard) throw error;
        log.debug(`cipher suite ${id} failed (${error.code})`);
        if (!failure || !VAGUE.includes(error.code) || failure.code === 'ipmi.unreachable')
          failure = error;
        if (!COUNTED.includes(error.code)) continue;
        if (id === this.cipherSuite || (error.code === 'ipmi.kg' && login.capabilities?.kgSet))
          break;
        if (this.#credentialsRefused) {
          this.#first = otherSuite(id);
          break;
        }
      }
    }
    this.#credentialsRefused = failure !== undefined && COUNTED.includes(failure.code);
    throw failure;
  }

  async #attempt(login: Login, id: number): Promise<SessionKeys> {
    const suite = SUITES.find((each) => each.id === id);
    if (!suite)
      throw new LinkError('ipmi.cipher', `cipher suite ${id} is not supported; use 17 or 3`);
    try {
      return await login.attempt(suite);
    } catch (error) {
      if (error instanceof LinkError && error.code === 'ipmi.protocol') return login.attempt(suite);
      throw error;
    }
  }
}
