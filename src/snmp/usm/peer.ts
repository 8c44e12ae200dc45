import { randomInt } from 'node:crypto';
import type { Clock } from '../../model/clock.ts';
import { makePdu, type Pdu } from '../pdu.ts';
import { type Envelope, isAuthentic, readScopedPdu, type ScopedPdu, seal } from './envelope.ts';
import type { LocalKeys } from './keys.ts';
import { RemoteEngine } from './remote.ts';
import { type ReportReason, reasonOf } from './reports.ts';
import { highestLevel, isBelow, type UsmUser } from './user.ts';

/** What came back for a request of ours. */
export type PeerReply =
  | { kind: 'response'; peer: UsmPeer; pdu: Pdu }
  | {
      kind: 'report';
      peer: UsmPeer;
      requestId: number;
      reason: ReportReason | 'other';
      /** The peer learnt the engine's id or clock from it: send the request again now. */
      retry: boolean;
    };

/** A reply to an older request than this many is dropped, and the request is sent again. */
const MOST_OUTSTANDING = 65_536;
const NOTHING = Buffer.alloc(0);

/** Gives each message that we send an id, and remembers whose request it was. */
export class Outstanding {
  readonly #requests = new Map<number, { peer: UsmPeer; requestId: number }>();
  #lastId = randomInt(0x7fff_ffff);

  nextId(): number {
    this.#lastId = (this.#lastId + 1) & 0x7fff_ffff;
    this.#requests.delete((this.#lastId - MOST_OUTSTANDING) & 0x7fff_ffff);
    return this.#lastId;
  }

  add(peer: UsmPeer, requestId: number): number {
    const id = this.nextId();
    this.#requests.set(id, { peer, requestId });
    return id;
  }

  match(envelope: Envelope): PeerReply | undefined {
    const request = envelope.reportable ? undefined : this.#requests.get(envelope.messageId);
    const reply = request?.peer.accept(envelope, request.requestId);
    if (reply) this.#requests.delete(envelope.messageId);
    return reply;
  }
}

export function openPayload(envelope: Envelope, keys?: LocalKeys): ScopedPdu | undefined {
  const { level, payload, boots, time, salt } = envelope;
  const plain = level === 'authPriv' ? keys?.decrypt(payload, boots, time, salt) : payload;
  return plain && readScopedPdu(plain);
}

/** Another engine, to which one user sends informs or requests. Make it with `Usm.peer`. */
export class UsmPeer {
  readonly user: UsmUser;
  readonly #outstanding: Outstanding;
  readonly #clock: Clock;
  readonly #localEngineId: Buffer;
  #engine: RemoteEngine | undefined;

  constructor(
    user: UsmUser,
    local: { engineId: Buffer; clock: Clock; outstanding: Outstanding },
    engine?: RemoteEngine,
  ) {
    this.user = user;
    this.#outstanding = local.outstanding;
    this.#clock = local.clock;
    this.#localEngineId = local.engineId;
    this.#engine = engine;
  }

  /** Undefined until it is discovered. */
  get engine(): RemoteEngine | undefined {
    return this.#engine;
  }

  get engineId(): Buffer | undefined {
    return this.#engine?.id;
  }

  /**
   * The datagram for one try of a request. While the engine is unknown it is a discovery probe
   * (RFC 3414 section 4), whose Report has this request's id and `retry` set.
   */
  encode(pdu: Pdu): Buffer {
    const engine = this.#engine;
    const engineId = engine?.id ?? NOTHING;
    return seal(
      {
        messageId: this.#outstanding.add(this, pdu.requestId),
        level: engine ? highestLevel(this.user) : 'noAuthNoPriv',
        reportable: true,
        engineId,
        boots: engine?.boots ?? 0,
        time: engine?.time ?? 0,
        userName: engine ? this.user.name : '',
      },
      {
        contextEngineId: engine && pdu.type === 'inform' ? this.#localEngineId : engineId,
        contextName: '',
        pdu: engine ? pdu : makePdu('get', pdu.requestId, []),
      },
      engine?.keys,
    );
  }

  /** Undefined unless this is a sound reply to the request. */
  accept(envelope: Envelope, requestId: number): PeerReply | undefined {
    const engine = this.#engine;
    const level = highestLevel(this.user);
    const fromEngine = engine?.id.equals(envelope.engineId) && envelope.userName === this.user.name;
    const signed = envelope.level !== 'noAuthNoPriv';
    if (isBelow(level, envelope.level)) return undefined;
    if (signed && !(fromEngine && engine?.keys && isAuthentic(envelope, engine.keys))) {
      return undefined;
    }
    const pdu = openPayload(envelope, engine?.keys)?.pdu;
    if (pdu?.type === 'report') {
      const reason = reasonOf(pdu);
      return {
        kind: 'report',
        peer: this,
        requestId,
        reason,
        retry: this.#learn(envelope, reason),
      };
    }
    if (pdu?.type !== 'response' || pdu.requestId !== requestId) return undefined;
    if (!fromEngine || envelope.level !== level) return undefined;
    if (signed && !engine?.admit(envelope.boots, envelope.time)) return undefined;
    return { kind: 'response', peer: this, pdu };
  }

  #learn({ engineId, boots, time, level }: Envelope, reason: ReportReason | 'other'): boolean {
    if (level !== 'noAuthNoPriv') {
      if (reason !== 'notInTimeWindow') return false;
      // A receiver that lost its stored engineBoots steps back. The Report is authentic and
      // answers a message that is outstanding, so it is no replay.
      this.#engine?.setClock(boots, time);
      return true;
    }
    if (engineId.length < 5) return false;
    // The probes of a whole window are each answered; all but the first find it known.
    if (this.#engine?.id.equals(engineId)) return reason === 'unknownEngineId';
    this.#engine = new RemoteEngine(engineId, this.user, this.#clock);
    this.#engine.setClock(boots, time);
    return true;
  }
}
