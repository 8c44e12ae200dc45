import { createHash } from 'node:crypto';
import type { Part } from '../../core.ts';
import type { Endpoint } from '../../model/endpoint.ts';
import { messageOf } from '../../model/errors.ts';
import { scopedLogger } from '../../model/logger.ts';
import type { ReceivedTrap } from '../../model/trap.ts';
import { AddressFilter } from '../../snmp/address-filter.ts';
import { decodeMessage, encodeMessage, type Version } from '../../snmp/message.ts';
import { trapOf } from '../../snmp/notification.ts';
import { formatOid } from '../../snmp/oid.ts';
import { type AnyPdu, makePdu, type Pdu } from '../../snmp/pdu.ts';
import type { UdpSocket } from '../../snmp/udp.ts';
import type { Envelope } from '../../snmp/usm/envelope.ts';
import type { Usm } from '../../snmp/usm/usm.ts';
import { toStored } from '../../snmp/varbind.ts';
import { authenticationProblem } from './agent/dispatcher.ts';
import { bootEngine } from './agent/engine.ts';
import { ListenSockets } from './agent/sockets.ts';
import { SparingLog } from './agent/throttle.ts';
import type { SnmpCore } from './context.ts';

/** Notifications that wait for the journal. More are dropped, and an inform is then sent again. */
const MOST_WAITING = 10_000;
const MOST_WAITING_BYTES = 4 * 1024 * 1024;
/** Informs that are remembered, so that one whose Response was lost is not stored twice. */
const MOST_REMEMBERED = 4096;
const REMEMBERED_FOR = 60_000;

interface Arrival {
  version: Version;
  pdu: AnyPdu;
  from: Endpoint;
  size: number;
  reply(response: Pdu): void;
}

/** Takes traps and informs from equipment on `snmp.receive`, and offers them to the sources. */
export class TrapReceiver implements Part {
  readonly counters = {
    packets: 0,
    stored: 0,
    unclaimed: 0,
    repeated: 0,
    malformed: 0,
    refused: 0,
    overloadDrops: 0,
  };
  readonly sockets: ListenSockets;
  /** An engine apart from the agent's, so that neither accepts the other's users or messages. */
  usm: Usm | undefined;
  readonly #core: SnmpCore;
  readonly #log: SparingLog;
  readonly #informs = new Map<string, { at: number; stored: boolean }>();
  #communities = new Set<string>();
  #from: AddressFilter | undefined;
  #waiting = 0;
  #waitingBytes = 0;

  constructor(core: SnmpCore) {
    this.#core = core;
    this.#log = new SparingLog(core.clock, scopedLogger(core.log, 'snmp.receive'));
    this.sockets = new ListenSockets('snmp.receive.listen', (bytes, from, socket) => {
      try {
        this.#receive(bytes, from, socket);
      } catch (error) {
        this.#log.warn('internal', `dropped a message from ${from.host}: ${messageOf(error)}`);
      }
    });
  }

  async reload(): Promise<void> {
    const config = this.#core.config.snmp?.receive;
    if (config?.users.length) this.usm ??= await bootEngine(this.#core, 'receiver');
    this.usm?.setUsers(config?.users ?? []);
    this.#communities = new Set(config?.community);
    this.#from = config?.from && new AddressFilter(config.from);
    await this.sockets.listen(config?.listen ?? []);
  }

  stop(): Promise<void> {
    return this.sockets.listen([]);
  }

  #receive(bytes: Buffer, from: Endpoint, socket: UdpSocket): void {
    this.counters.packets++;
    if (this.#from && !this.#from.allows(from.host)) {
      this.#refuse('address', from, 'it is not in snmp.receive.from');
      return;
    }
    const message = decodeMessage(bytes);
    if (message.version === undefined) {
      this.counters.malformed++;
    } else if (message.version === '3') {
      this.#receiveV3(message, from, socket);
    } else if (this.#communities.has(message.community)) {
      const { version, community, pdu } = message;
      const reply = (response: Pdu): void =>
        socket.send(encodeMessage(version, community, response), from);
      this.#take({ version, pdu, from, size: bytes.length, reply });
    } else {
      this.#refuse('community', from, 'its community is not in snmp.receive.community');
    }
  }

  #receiveV3(envelope: Envelope, from: Endpoint, socket: UdpSocket): void {
    const { usm } = this;
    const message = usm?.receive(envelope);
    if (!usm || !message) {
      this.#refuse('users', from, 'it is SNMPv3; add its user to snmp.receive.users');
    } else if (message.kind === 'refused') {
      const stale = message.reason === 'notInTimeWindow' && !envelope.reportable;
      const problem = stale
        ? 'its engineBoots or engineTime went back'
        : authenticationProblem(message);
      if (problem) this.#refuse(message.reason, from, problem);
      if (message.reason === 'malformed') this.counters.malformed++;
      if (message.answer) socket.send(message.answer, from);
    } else if (message.kind === 'accepted') {
      const reply = (response: Pdu): void =>
        socket.send(usm.encodeResponse(message, response), from);
      this.#take({ version: '3', pdu: message.pdu, from, size: envelope.bytes.length, reply });
    }
  }

  #refuse(kind: string, from: Endpoint, why: string): void {
    this.counters.refused++;
    this.#log.warn(kind, `refused a message from ${from.host}: ${why}`);
  }

  #take({ version, pdu, from, size, reply }: Arrival): void {
    const trap = trapOf(pdu);
    if (!trap) {
      this.counters.malformed++;
      return;
    }
    if (this.#waiting >= MOST_WAITING || this.#waitingBytes >= MOST_WAITING_BYTES) {
      this.counters.overloadDrops++;
      this.#log.warn('overload', `dropped a notification from ${from.host}: the journal is behind`);
      return;
    }
    const received = {
      address: from.host,
      port: from.port,
      version,
      trapOid: formatOid(trap.trapOid),
      ...(trap.agentAddress !== undefined && { agentAddress: trap.agentAddress }),
      varbinds: trap.varbinds.map(toStored),
    };
    const confirm = (): void => {
      if (pdu.type === 'inform') reply(makePdu('response', pdu.requestId, pdu.varbinds));
    };
    const key = pdu.type === 'inform' ? informKey(pdu.requestId, trap.upTime, received) : undefined;
    if (key !== undefined && this.#isRepeat(key, confirm)) return;

    const taken = this.#core.sources.offerTrap(received);
    if (!taken) {
      // An inform stays unanswered: a Response would say that it is safe with us.
      this.counters.unclaimed++;
      const advice = 'add a source of type snmp for that address';
      this.#log.warn(
        'unclaimed',
        `no source takes ${received.trapOid} from ${from.host}; ${advice}`,
      );
      return;
    }
    void this.#await(taken, size, key, confirm);
  }

  #isRepeat(key: string, confirm: () => void): boolean {
    const earlier = this.#informs.get(key);
    if (!earlier) return false;
    if (earlier.stored && this.#core.clock.monotonic() - earlier.at > REMEMBERED_FOR) return false;
    this.counters.repeated++;
    if (earlier.stored) confirm();
    return true;
  }

  async #await(
    taken: Promise<void>,
    size: number,
    key: string | undefined,
    confirm: () => void,
  ): Promise<void> {
    const memory = { at: this.#core.clock.monotonic(), stored: false };
    if (key !== undefined) this.#informs.set(key, memory);
    if (this.#informs.size > MOST_REMEMBERED) {
      this.#informs.delete(this.#informs.keys().next().value as string);
    }
    this.#waiting++;
    this.#waitingBytes += size;
    try {
      await taken;
      memory.stored = true;
      memory.at = this.#core.clock.monotonic();
      this.counters.stored++;
      confirm();
    } catch (error) {
      if (key !== undefined) this.#informs.delete(key);
      this.#log.warn('unstored', `a notification was not stored: ${messageOf(error)}`);
    } finally {
      this.#waiting--;
      this.#waitingBytes -= size;
    }
  }
}

/** The contents count, because some equipment gives every inform the same request id. */
function informKey(requestId: number, upTime: number, trap: ReceivedTrap): string {
  return createHash('sha256')
    .update(JSON.stringify([requestId, upTime, trap]))
    .digest('base64');
}
