import { isUtf8 } from 'node:buffer';
import { isDeepStrictEqual } from 'node:util';
import { GATEWAY_SOURCE } from '../../../../model/alarm.ts';
import { NOTIFICATION_NUMBERS } from '../../../../model/notification.ts';
import type { EventObservation } from '../../../../model/observation.ts';
import { cutToBytes } from '../../../../model/text.ts';
import { type Response, response } from '../../../../snmp/agentx/pdu.ts';
import { SNMP_TRAP_OID, SYS_UP_TIME } from '../../../../snmp/notification.ts';
import { formatOid, type Oid, sameOid, startsWith } from '../../../../snmp/oid.ts';
import { toStored, type Varbind, varbindSize } from '../../../../snmp/varbind.ts';
import type { SnmpCore } from '../../context.ts';
import type { Eventually } from '../../tree/region.ts';
import { isEncodable } from './region.ts';
import type { Session } from './session.ts';

/** With this many of its notifications uncommitted, a connection is not read until one is. */
const MOST_UNCOMMITTED = 256;
/** No SNMP message holds more. */
const LARGEST_NOTIFICATION = 65_507;

interface Pending {
  packetId: number;
  varbinds: readonly Varbind[];
  answer: Promise<Response>;
}

function show(varbind: Varbind): string {
  const { oid, value } = toStored(varbind);
  const bytes = varbind.type === 'octets' ? Buffer.from(varbind.value) : undefined;
  const isText = bytes && isUtf8(bytes) && !/[^\P{Cc}\s]/u.test(bytes.toString());
  return `${oid} = ${isText ? JSON.stringify(bytes.toString()) : value}`;
}

function observationOf(
  session: Session,
  root: Oid,
  trapOid: Oid,
  varbinds: readonly Varbind[],
): EventObservation {
  const name = formatOid(trapOid);
  // Under the gateway's own names it could pass for a clear, or have another trap confirmed.
  const isOurs = Object.values(NOTIFICATION_NUMBERS).some((n) => sameOid(trapOid, [...root, 0, n]));
  const fields = [...root, 1, 5];
  const foreign = varbinds.filter(({ oid }) => !startsWith(oid, fields));
  return {
    kind: 'event',
    resource: `agentx/${cutToBytes(session.opening.description, 64) || 'subagent'}`,
    type: 'agentx-notification',
    qualifier: cutToBytes(name, 128),
    severity: 'indeterminate',
    text: cutToBytes([`Notification ${name}`, ...varbinds.map(show)].join(', '), 1024),
    relayed: isOurs ? undefined : { trapOid: name, varbinds: foreign.map(toStored) },
  };
}

/** Journals the notifications of one connection (RFC 2741 section 7.1.10). */
export class Notifications {
  readonly #core: SnmpCore;
  readonly #pending = new Set<Pending>();

  constructor(core: SnmpCore) {
    this.#core = core;
  }

  /** The Response comes after the commit. It never rejects. */
  take(
    session: Session,
    root: Oid,
    packetId: number,
    varbinds: readonly Varbind[],
  ): Eventually<Response> {
    const at = varbinds[0] && sameOid(varbinds[0].oid, SYS_UP_TIME) ? 1 : 0;
    const name = varbinds[at];
    const refuse = (index: number, why: string): Response => {
      session.host.warn('notify', `refused a notification of ${session.name}: ${why}`);
      return response('processingError', index, varbinds);
    };
    if (name?.type !== 'oid' || !sameOid(name.oid, SNMP_TRAP_OID)) {
      return refuse(at + 1, 'it does not start with snmpTrapOID.0');
    }
    const invalid = varbinds.findIndex((each) => !isEncodable(each));
    if (invalid >= 0) return refuse(invalid + 1, 'it has an OID that SNMP cannot carry');
    if (varbinds.reduce((sum, each) => sum + varbindSize(each), 0) > LARGEST_NOTIFICATION) {
      return refuse(0, `it has over ${LARGEST_NOTIFICATION} bytes`);
    }
    // Net-SNMP repeats a PDU whose answer is slow.
    for (const each of this.#pending) {
      if (each.packetId === packetId && isDeepStrictEqual(each.varbinds, varbinds))
        return each.answer;
    }
    const { journal, alarms, clock } = this.#core;
    const { socket } = session.link;
    const event = observationOf(session, root, name.value, varbinds.slice(at + 1));
    event.time = clock.now();
    const answer = journal
      .commit((tx) => alarms.observe(tx, GATEWAY_SOURCE, [event]))
      .then(
        () => {
          session.counters.notifications++;
          return response('noError', 0, varbinds);
        },
        () => refuse(0, 'it could not be stored'),
      )
      .finally(() => {
        this.#pending.delete(pending);
        if (this.#pending.size < MOST_UNCOMMITTED) socket.resume();
      });
    const pending: Pending = { packetId, varbinds, answer };
    if (this.#pending.add(pending).size >= MOST_UNCOMMITTED) socket.pause();
    return answer;
  }
}
