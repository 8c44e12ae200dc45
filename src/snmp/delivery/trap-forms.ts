import type { OperatorState } from '../../model/alarm.ts';
import type { AlarmDetails } from '../../model/alarm-details.ts';
import {
  EVENT_TYPES,
  type EventType,
  PROBABLE_CAUSES,
  type ProbableCause,
} from '../../model/cause.ts';
import { NOTIFICATION_NUMBERS, type TrapKind } from '../../model/notification.ts';
import { type Severity, SNMP_SEVERITY } from '../../model/severity.ts';
import { cutToBytes } from '../../model/text.ts';
import { oidLength } from '../ber.ts';
import { encodeDateAndTime } from '../date-and-time.ts';
import type { Oid } from '../oid.ts';
import { type Varbind, varbindSize } from '../varbind.ts';
import { detailVarbinds } from './detail-fields.ts';
import { BUNDLE_NUMBER, FIELD, type Field, fieldOid, OPERATOR_STATE } from './wire.ts';

export const LARGEST_TRAP = 1400;

/** Fields 1 to 5, 20 and 21. */
export interface Numbering {
  trapNum: number;
  managerIndex: number;
  epoch: number;
  ackedThrough: number;
  site: string;
  /** Of the notification. */
  id?: string | undefined;
  /** Which start of the gateway sends it. */
  run?: string | undefined;
}

/** Fields 6 to 14, 18, and the details. */
export interface Description extends AlarmDetails {
  alarmId: number;
  resource: string;
  type: string;
  severity: Severity | 'cleared';
  eventType: EventType;
  probableCause: ProbableCause;
  /** In ms since 1970. */
  time: number;
  text: string;
  raw?: string | undefined;
  operatorState?: OperatorState | undefined;
}

/** A notification of any SNMP version. */
export interface Form {
  trapOid: Oid;
  varbinds: readonly Varbind[];
  /** Some of the text or details did not fit. */
  partial?: boolean | undefined;
}

const EMPTY = Buffer.alloc(0);
// sysUpTime.0 and snmpTrapOID.0 without its value, which outweigh the fields of an SNMPv1 trap.
const TRAP_HEAD = 38;
// The lengths around a long text take up to two more bytes each.
const LONG_LENGTHS = 4;
// Numbers grow as confirmations come in, and a resent trap must be cut where the first was.
const WIDEST = { trapNum: 2 ** 32 - 1, ackedThrough: 2 ** 32 - 1 };
const GROWTH = 8;
const LEAST_TEXT = 128;
const LONGEST_ID = 40;
// What the MIB allows.
const LONGEST_TEXT = 1024;

const sizeOf = (varbinds: readonly Varbind[]): number =>
  varbinds.reduce((sum, varbind) => sum + varbindSize(varbind), 0);

/** Cuts the longest texts until `excess` bytes are saved, or none is longer than `least`. */
function shorten(varbinds: readonly Varbind[], excess: number, least: number): readonly Varbind[] {
  const cut = [...varbinds];
  const lengthAt = (at: number): number => {
    const { type, value } = cut[at] as Varbind;
    return type === 'octets' && typeof value === 'string' ? Buffer.byteLength(value) : 0;
  };
  let left = excess;
  for (const at of [...cut.keys()].sort((a, b) => lengthAt(b) - lengthAt(a))) {
    const length = lengthAt(at);
    if (left <= 0 || length <= least) break;
    const { oid, value } = cut[at] as Varbind;
    cut[at] = {
      oid,
      type: 'octets',
      value: cutToBytes(String(value), Math.max(least, length - left)),
    };
    left -= length - lengthAt(at);
  }
  return cut;
}

/** Builds the notifications of TRAPLINE-MIB so that each fits one datagram. */
export class TrapForms {
  readonly #oid: Record<Field, Oid>;
  readonly #trapOid: Record<TrapKind, Oid>;
  readonly #bundleOid: Oid;
  readonly #room: number;
  /** Text and names up to this many bytes together fit for certain. */
  readonly #surelyFits: number;

  /** `overhead` is what a message takes beside its varbinds. */
  constructor(root: Oid, overhead: number) {
    const fields = (Object.keys(FIELD) as Field[]).map((field) => [field, fieldOid(root, field)]);
    const kinds = Object.entries(NOTIFICATION_NUMBERS).map(([kind, n]) => [kind, [...root, 0, n]]);
    this.#oid = Object.fromEntries(fields);
    this.#trapOid = Object.fromEntries(kinds);
    this.#bundleOid = [...root, 0, BUNDLE_NUMBER];
    this.#room = LARGEST_TRAP - overhead - TRAP_HEAD;
    this.#surelyFits = this.#room - 2 * LONGEST_ID - 18 * (oidLength(this.#oid.text) + 14);
  }

  /** A heartbeat or `storageFailed`; `trapNum` is the row's lastTrapNum. */
  unnumbered(kind: 'heartbeat' | 'storageFailed', numbering: Numbering): Form {
    const varbinds = this.#numbering(numbering).slice(1);
    varbinds.push(this.unsigned('lastTrapNum', numbering.trapNum), ...this.#identity(numbering));
    return { trapOid: this.#trapOid[kind], varbinds };
  }

  /** `trapNum` is that of the first notification in it. */
  bundle(numbering: Numbering, lastTrapNum: number, payload: Buffer): Form {
    const varbinds = this.#numbering(numbering);
    varbinds.push(this.unsigned('lastTrapNum', lastTrapNum), ...this.#identity(numbering));
    varbinds.push(this.#octets('bundle', payload));
    return { trapOid: this.#bundleOid, varbinds };
  }

  /** The largest payload of a bundle. */
  bundleRoom(numbering: Numbering): number {
    const { trapOid, varbinds } = this.bundle({ ...numbering, ...WIDEST }, WIDEST.trapNum, EMPTY);
    return this.#room - oidLength(trapOid) - sizeOf(varbinds) - LONG_LENGTHS;
  }

  listRebuilt(numbering: Numbering, dropped: number): Form {
    const varbinds = this.#numbering(numbering);
    varbinds.push(
      this.unsigned('dropped', Math.min(dropped, 2 ** 32 - 1)),
      ...this.#identity(numbering),
    );
    return { trapOid: this.#trapOid.listRebuilt, varbinds };
  }

  /** Undefined if it does not fit even without its text. */
  generic(kind: TrapKind, numbering: Numbering, about: Description): Form | undefined {
    const trapOid = this.#trapOid[kind];
    const { resource, type, text, raw = '' } = about;
    const letters = resource.length + type.length + text.length + numbering.site.length;
    if (3 * letters + raw.length <= this.#surelyFits) {
      return this.#withDetails(trapOid, this.#generic(kind, numbering, about, text), about);
    }
    const bare = sizeOf(this.#generic(kind, { ...numbering, ...WIDEST }, about, ''));
    const spare = this.#room - oidLength(trapOid) - bare - LONG_LENGTHS;
    if (spare < 0) return undefined;
    const cut = cutToBytes(text, Math.min(spare, LONGEST_TEXT));
    const form = this.#withDetails(trapOid, this.#generic(kind, numbering, about, cut), about);
    return { ...form, partial: form.partial || spare < Math.min(text.length, LONGEST_TEXT) };
  }

  /**
   * A trap profile's or another program's notification, whose varbinds may be cut if they are text.
   * Fields 1 to 5 and 15 follow them, then 6 to 13 where they fit, the id, and details that fit.
   */
  own(form: Form, kind: TrapKind, numbering: Numbering, about: Description): Form | undefined {
    const tail = [...this.#numbering(numbering), this.#integer('kind', NOTIFICATION_NUMBERS[kind])];
    const identity = this.#identity(numbering);
    const widest = [...this.#numbering({ ...numbering, ...WIDEST }), ...tail.slice(-1)];
    const room = this.#room - oidLength(form.trapOid) - sizeOf(widest) - sizeOf(identity);
    const details = this.#core(about, []);
    const state = this.#operatorState(kind, about);
    const wanted = sizeOf([...details, ...state, this.#octets('text', '')]) + LONG_LENGTHS;
    let own = shorten(form.varbinds, sizeOf(form.varbinds) + wanted - room, LEAST_TEXT);
    own = shorten(own, sizeOf(own) - room, 0);
    let spare = room - sizeOf(own);
    if (spare < 0) return undefined;
    if (spare >= wanted) {
      tail.push(
        ...details,
        this.#octets('text', cutToBytes(about.text, Math.min(spare - wanted, LONGEST_TEXT))),
        ...state,
      );
    } else {
      for (const detail of details) {
        spare -= varbindSize(detail);
        if (spare >= 0) tail.push(detail);
      }
    }
    return this.#withDetails(form.trapOid, [...own, ...tail, ...identity], about);
  }

  /** The event that stands in for a notification that cannot be sent. */
  standIn(kind: TrapKind, numbering: Numbering, about: Description): Form {
    const name = about.alarmId === 0 ? kind : `${kind} of alarm ${about.alarmId}`;
    const event: Description = {
      alarmId: 0,
      resource: cutToBytes(about.resource, 96),
      type: 'notification-unsendable',
      severity: about.severity === 'cleared' ? 'warning' : about.severity,
      eventType: 'processingErrorAlarm',
      probableCause: 'softwareError',
      time: about.time,
      text: `The ${name} (${cutToBytes(about.type, 64)}) cannot be encoded in ${LARGEST_TRAP} bytes; see "trapline log" at the site. ${about.text}`,
    };
    const varbinds = this.#generic('event', numbering, event, '');
    return this.generic('event', numbering, event) ?? { trapOid: this.#trapOid.event, varbinds };
  }

  unsigned(field: Field, value: number): Varbind {
    return { oid: this.#oid[field], type: 'gauge32', value };
  }

  #integer(field: Field, value: number): Varbind {
    return { oid: this.#oid[field], type: 'integer', value };
  }

  #octets(field: Field, value: string | Buffer): Varbind {
    return { oid: this.#oid[field], type: 'octets', value };
  }

  #numbering({ trapNum, managerIndex, epoch, ackedThrough, site }: Numbering): Varbind[] {
    const oid = this.#oid;
    return [
      { oid: oid.trapNum, type: 'gauge32', value: trapNum },
      { oid: oid.managerIndex, type: 'gauge32', value: managerIndex },
      { oid: oid.epoch, type: 'gauge32', value: epoch },
      { oid: oid.ackedThrough, type: 'gauge32', value: ackedThrough },
      { oid: oid.site, type: 'octets', value: site },
    ];
  }

  /** Adds fields 6 to 12. */
  #core(about: Description, varbinds: Varbind[]): Varbind[] {
    const oid = this.#oid;
    const eventType = EVENT_TYPES[about.eventType];
    const cause = PROBABLE_CAUSES[about.probableCause];
    varbinds.push(
      { oid: oid.alarmId, type: 'gauge32', value: about.alarmId },
      { oid: oid.resource, type: 'octets', value: about.resource },
      { oid: oid.type, type: 'octets', value: about.type },
      { oid: oid.severity, type: 'integer', value: SNMP_SEVERITY[about.severity] },
      { oid: oid.eventType, type: 'integer', value: eventType },
      { oid: oid.probableCause, type: 'integer', value: cause },
      { oid: oid.time, type: 'octets', value: encodeDateAndTime(about.time) },
    );
    return varbinds;
  }

  #identity({ id, run }: Numbering): Varbind[] {
    const varbinds = id === undefined ? [] : [this.#octets('id', id)];
    if (run !== undefined) varbinds.push(this.#octets('run', run));
    return varbinds;
  }

  /** Appends the details that there is room for. */
  #withDetails(trapOid: Oid, varbinds: Varbind[], about: Description): Form {
    let spare = this.#room - oidLength(trapOid) - sizeOf(varbinds) - GROWTH;
    let partial = false;
    for (const group of detailVarbinds(this.#oid, about, about.time)) {
      const size = sizeOf(group);
      if (size > 0 && size > spare) partial = true;
      else {
        spare -= size;
        varbinds.push(...group);
      }
    }
    return { trapOid, varbinds, partial };
  }

  #operatorState(kind: TrapKind, { operatorState }: Description): Varbind[] {
    if (operatorState === undefined) return [];
    if (kind !== 'operatorState' && operatorState === 'none') return [];
    return [this.#integer('operatorState', OPERATOR_STATE[operatorState])];
  }

  #generic(kind: TrapKind, numbering: Numbering, about: Description, text: string): Varbind[] {
    const varbinds = this.#core(about, this.#numbering(numbering));
    const raw = about.raw ? Buffer.from(about.raw, 'hex') : EMPTY;
    varbinds.push(this.#octets('text', text), this.#octets('raw', raw));
    varbinds.push(...this.#operatorState(kind, about), ...this.#identity(numbering));
    return varbinds;
  }
}
