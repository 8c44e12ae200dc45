/** The User-based Security Model (RFC 3414) for one SNMP engine, in both roles. */
import { createHash } from 'node:crypto';
import type { Clock } from '../../model/clock.ts';
import { ERROR_STATUS, isConfirmed, makePdu, type Pdu } from '../pdu.ts';
import {
  type Envelope,
  envelopeOverhead,
  type Header,
  isAuthentic,
  type ScopedPdu,
  seal,
} from './envelope.ts';
import { digestLengthOf, LocalKeys } from './keys.ts';
import { Outstanding, openPayload, type PeerReply, UsmPeer } from './peer.ts';
import { LAST_BOOTS, RemoteEngine, TIME_WINDOW } from './remote.ts';
import { type ReportReason, reportPdu } from './reports.ts';
import { highestLevel, isBelow, type SecurityLevel, type UsmUser } from './user.ts';

/** A request, inform or trap that passed every check of its user's. */
export interface Accepted extends ScopedPdu {
  kind: 'accepted';
  user: UsmUser;
  level: SecurityLevel;
  /** The authoritative engine: the sender of a trap, otherwise ours. */
  engineId: Buffer;
  envelope: Envelope;
}

export interface Refused {
  kind: 'refused';
  /** `levelTooLow` is below the user's least; `stray` is a reply that nobody waits for. */
  reason: ReportReason | 'levelTooLow' | 'malformed' | 'stray';
  /** A Report or error to send back. */
  answer?: Buffer | undefined;
  /** Of a trap that is authentic, but not in the time window. */
  user?: UsmUser;
}

/** Another engine and its clock, as one of its traps has shown them. */
export interface EngineSighting {
  id: Buffer;
  boots: number;
  time: number;
}

export interface UsmOptions {
  engineId: Buffer;
  /** Stored, and one higher at each start. */
  boots: number;
  clock: Clock;
  users?: readonly UsmUser[];
}

/** Beyond this many senders of traps, the one that was heard first is forgotten. */
const MOST_REMOTE_ENGINES = 131_072;

/** An engine id in the "octets" format of RFC 3411 that is the same for the same `seed`. */
export function deriveEngineId(seed: string, enterprise = 32473): Buffer {
  const id = Buffer.alloc(17);
  id.writeUInt32BE((0x8000_0000 | enterprise) >>> 0);
  id[4] = 5;
  createHash('sha256').update(seed).digest().copy(id, 5);
  return id;
}

export class Usm {
  readonly engineId: Buffer;
  readonly boots: number;
  readonly counters: Record<ReportReason, number> = {
    unsupportedSecLevel: 0,
    notInTimeWindow: 0,
    unknownUserName: 0,
    unknownEngineId: 0,
    wrongDigest: 0,
    decryptionError: 0,
    unknownPduHandler: 0,
    unknownContext: 0,
  };
  readonly #clock: Clock;
  readonly #startedAt: number;
  readonly #outstanding = new Outstanding();
  readonly #ownKeys = new WeakMap<UsmUser, LocalKeys | undefined>();
  readonly #remotes = new Map<string, RemoteEngine>();
  readonly #users = new Map<string, UsmUser>();

  constructor({ engineId, boots, clock, users = [] }: UsmOptions) {
    this.engineId = engineId;
    this.boots = boots;
    this.#clock = clock;
    this.#startedAt = clock.monotonic();
    this.setUsers(users);
  }

  /** snmpEngineTime, in seconds. */
  get time(): number {
    return Math.floor((this.#clock.monotonic() - this.#startedAt) / 1000);
  }

  /** Who may send to us. Users may share a name if their `engineId` differs. */
  setUsers(users: readonly UsmUser[]): void {
    this.#users.clear();
    for (const user of users) this.addUser(user);
  }

  addUser(user: UsmUser): void {
    this.#users.set(`${user.engineId ?? ''} ${user.name}`, user);
  }

  removeUser(user: UsmUser): void {
    this.#users.delete(`${user.engineId ?? ''} ${user.name}`);
  }

  /**
   * The peer has answered a request, so its clock is true even if it is behind what its engine has
   * shown before. From now on it holds for the traps of this `sender`.
   */
  trustClock(peer: UsmPeer, sender: string): void {
    if (peer.engine) this.#remember(peer.engine, ` ${sender}`);
  }

  /**
   * For sending informs and requests; keep it. A trap that `seen` comes from saves discovery.
   * The peer has a clock of its own, since copies of one gateway share an engine id.
   */
  peer(user: UsmUser, seen?: EngineSighting): UsmPeer {
    const local = { engineId: this.engineId, clock: this.#clock, outstanding: this.#outstanding };
    const engine = seen && new RemoteEngine(seen.id, user, this.#clock);
    if (seen) engine?.setClock(seen.boots, seen.time);
    return new UsmPeer(user, local, engine);
  }

  /** A trap, for which we are the authoritative engine. */
  encodeTrap(user: UsmUser, pdu: Pdu): Buffer {
    const header = this.#header(this.#outstanding.nextId(), highestLevel(user), user.name);
    const scoped = { contextEngineId: this.engineId, contextName: '', pdu };
    return seal(header, scoped, this.#keysOf(user));
  }

  encodeResponse(request: Accepted, pdu: Pdu): Buffer {
    const { envelope, level, user, contextEngineId, contextName } = request;
    const header = this.#header(envelope.messageId, level, user.name);
    return seal(header, { contextEngineId, contextName, pdu }, this.#keysOf(user));
  }

  /** The most bytes that a message of this user takes beside its varbinds. */
  overhead(user: UsmUser, engineId: Buffer = this.engineId): number {
    return envelopeOverhead(engineId, user.name, digestLengthOf(user));
  }

  /** Counts an accepted message that no application takes, and gives its Report if one is due. */
  decline(request: Accepted, reason: 'unknownContext' | 'unknownPduHandler'): Buffer | undefined {
    const value = ++this.counters[reason];
    if (!isConfirmed(request.pdu)) return undefined;
    // Unlike USM's own Reports, it has the request's security level (RFC 3412 section 4.2.2.1).
    const report = reportPdu(request.pdu.requestId, reason, value);
    return this.encodeResponse(
      { ...request, contextEngineId: this.engineId, contextName: '' },
      report,
    );
  }

  /** RFC 3414 section 3.2. `sender` is as for `trustClock`. */
  receive(envelope: Envelope, sender?: string): Accepted | Refused | PeerReply {
    const reply = this.#outstanding.match(envelope);
    if (reply) return reply;
    const { engineId, level, userName } = envelope;
    const ours = engineId.equals(this.engineId);
    if (!ours && (envelope.reportable || engineId.length === 0)) {
      return this.#refuse(envelope, 'unknownEngineId');
    }
    const user =
      (ours ? undefined : this.#users.get(`${engineId.toString('hex')} ${userName}`)) ??
      this.#users.get(` ${userName}`);
    if (!user) return this.#refuse(envelope, 'unknownUserName');
    if (isBelow(highestLevel(user), level)) return this.#refuse(envelope, 'unsupportedSecLevel');

    let keys: LocalKeys | undefined;
    if (level !== 'noAuthNoPriv') {
      const remote = ours ? undefined : this.#remote(engineId, user);
      keys = remote ? remote.keys : this.#keysOf(user);
      if (!keys || !isAuthentic(envelope, keys)) return this.#refuse(envelope, 'wrongDigest');
      if (remote) this.#remember(remote);
      if (!remote && !this.#isTimely(envelope))
        return this.#refuse(envelope, 'notInTimeWindow', keys);
      if (remote && !this.#admits(remote, envelope, sender))
        return { ...this.#refuse(envelope, 'notInTimeWindow', keys), user };
    }
    const scoped = openPayload(envelope, keys);
    if (!scoped) {
      if (level === 'authPriv') return this.#refuse(envelope, 'decryptionError');
      return { kind: 'refused', reason: 'malformed' };
    }
    const { contextEngineId, contextName, pdu } = scoped;
    return this.#authorise(
      { kind: 'accepted', user, level, engineId, envelope, contextEngineId, contextName, pdu },
      ours,
    );
  }

  #authorise(message: Accepted, ours: boolean): Accepted | Refused {
    const { pdu, user, level, envelope } = message;
    if (pdu.type === 'response' || pdu.type === 'report')
      return { kind: 'refused', reason: 'stray' };
    // RFC 3412 section 7.2.13: only our own clock protects a request from replay.
    if (!ours && isConfirmed(pdu)) return this.#refuse(envelope, 'unknownEngineId');
    if (!isBelow(level, user.level ?? highestLevel(user))) return message;
    if (!isConfirmed(pdu)) return { kind: 'refused', reason: 'levelTooLow' };
    // The varbinds go back as they came, unless our longer header might not leave them room.
    const varbinds = envelope.bytes.length < envelope.maxSize - 64 ? pdu.varbinds.slice(0, 64) : [];
    const error = makePdu('response', pdu.requestId, varbinds, ERROR_STATUS.authorizationError);
    return { kind: 'refused', reason: 'levelTooLow', answer: this.encodeResponse(message, error) };
  }

  #admits(remote: RemoteEngine, { boots, time }: Envelope, sender: string | undefined): boolean {
    if (remote.admit(boots, time)) return true;
    const trusted = this.#remotes.get(`${remote.id.toString('hex')} ${remote.user.name} ${sender}`);
    return trusted?.admit(boots, time) ?? false;
  }

  #isTimely({ boots, time }: Envelope): boolean {
    return (
      boots === this.boots && boots !== LAST_BOOTS && Math.abs(time - this.time) <= TIME_WINDOW
    );
  }

  /** With `keys` the Report is signed, so that its clock can be trusted. */
  #refuse(envelope: Envelope, reason: ReportReason, keys?: LocalKeys): Refused {
    const value = ++this.counters[reason];
    if (!envelope.reportable) return { kind: 'refused', reason };
    const request = openPayload(envelope)?.pdu;
    if (request && !isConfirmed(request)) return { kind: 'refused', reason };
    const pdu = reportPdu(request?.requestId ?? 0x7fff_ffff, reason, value);
    const level = keys ? 'authNoPriv' : 'noAuthNoPriv';
    const header = this.#header(envelope.messageId, level, envelope.userName);
    const answer = seal(header, { contextEngineId: this.engineId, contextName: '', pdu }, keys);
    return { kind: 'refused', reason, answer };
  }

  #header(messageId: number, level: SecurityLevel, userName: string): Header {
    const { engineId, boots, time } = this;
    return { messageId, level, reportable: false, engineId, boots, time, userName };
  }

  #keysOf(user: UsmUser): LocalKeys | undefined {
    if (!this.#ownKeys.has(user)) this.#ownKeys.set(user, LocalKeys.of(user, this.engineId));
    return this.#ownKeys.get(user);
  }

  #remote(engineId: Buffer, user: UsmUser): RemoteEngine {
    const known = this.#remotes.get(`${engineId.toString('hex')} ${user.name}`);
    if (known?.user === user) return known;
    const engine = new RemoteEngine(engineId, user, this.#clock);
    // A reload makes new users; it must not open the window to old messages.
    if (known) engine.setClock(known.boots, known.time);
    return engine;
  }

  #remember(engine: RemoteEngine, suffix = ''): void {
    this.#remotes.set(`${engine.id.toString('hex')} ${engine.user.name}${suffix}`, engine);
    if (this.#remotes.size <= MOST_REMOTE_ENGINES) return;
    this.#remotes.delete(this.#remotes.keys().next().value as string);
  }
}
