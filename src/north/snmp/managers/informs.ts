import { randomInt } from 'node:crypto';
import { decodeReceipt, type Receipt } from '../../../snmp/delivery/receipt.ts';
import { type Credentials, encodeRequest } from '../../../snmp/delivery/requester.ts';
import { FIELD } from '../../../snmp/delivery/wire.ts';
import { notificationPdu, type Trap } from '../../../snmp/notification.ts';
import { ERROR_STATUS, errorName, type Pdu } from '../../../snmp/pdu.ts';
import { REPORT_TEXTS } from '../../../snmp/usm/reports.ts';
import type { Reply } from '../contracts.ts';

interface Open {
  position: number;
  pdu: Pdu;
  /** Reports since its last copy that taught the receiver's engine id or clock. */
  lessons: number;
}

/** What a reply means for the inform at `position`; 0 is a heartbeat. */
export type Verdict =
  | { kind: 'confirmed'; position: number; receipts: Receipt[] }
  | { kind: 'tooBig'; position: number }
  | { kind: 'again'; bytes: Buffer }
  | { kind: 'refused'; reason: string };

const MOST_LESSONS = 3;
// Far more than a window holds; the oldest are replays and heartbeats that nobody answered.
const MOST_OPEN = 4096;

/** One manager's unanswered informs. Copies share a request id, which a forger cannot guess. */
export class Informs {
  readonly #credentials: Credentials;
  readonly #byId = new Map<number, Open>();
  readonly #ids = new Map<number, number>();

  constructor(credentials: Credentials) {
    this.#credentials = credentials;
  }

  /** `position` is 0 for a heartbeat, and negative for a replay or a bundle, which a mere Response does not confirm. */
  encode(position: number, trap: Trap): Buffer {
    let id = this.#ids.get(position);
    while (id === undefined || (this.#byId.get(id)?.position ?? position) !== position)
      id = randomInt(1, 0x7fff_ffff);
    const pdu = notificationPdu('inform', id, trap);
    this.#ids.set(position, id);
    this.#byId.delete(id);
    this.#byId.set(id, { position, pdu, lessons: 0 });
    if (this.#byId.size > MOST_OPEN) this.#forget(this.#byId.values().next().value as Open);
    return encodeRequest(this.#credentials, pdu);
  }

  /** Undefined unless it answers one of these informs. */
  judge(reply: Reply): Verdict | undefined {
    const credentials = this.#credentials;
    const open = this.#byId.get(reply.kind === 'report' ? reply.requestId : reply.pdu.requestId);
    const genuine =
      reply.kind === 'community'
        ? credentials.version === '2c' &&
          credentials.community === reply.community &&
          reply.pdu.type === 'response'
        : credentials.version === '3' && credentials.peer === reply.peer;
    if (!open || !genuine) return undefined;
    if (reply.kind === 'report') {
      if (!reply.retry || open.lessons++ >= MOST_LESSONS)
        return { kind: 'refused', reason: REPORT_TEXTS[reply.reason] };
      return { kind: 'again', bytes: encodeRequest(credentials, open.pdu) };
    }
    const { errorStatus } = reply.pdu;
    const { position } = open;
    if (errorStatus === ERROR_STATUS.tooBig) return { kind: 'tooBig', position };
    if (errorStatus !== 0)
      return { kind: 'refused', reason: `it answers informs with ${errorName(errorStatus)}` };
    this.#forget(open);
    // Any other manager sends the inform's own varbinds back, which are not all receipts.
    const given = reply.pdu.varbinds.slice(2);
    const receipts = given.every(({ oid }) => oid.at(-2) === FIELD.receipt) ? given : [];
    return {
      kind: 'confirmed',
      position,
      receipts: receipts.flatMap(
        ({ value }) => (value instanceof Buffer && decodeReceipt(value)) || [],
      ),
    };
  }

  #forget({ position, pdu }: Open): void {
    this.#byId.delete(pdu.requestId);
    this.#ids.delete(position);
  }
}
