/**
 * Thousands of sites in one process. Each has its own socket and the gateway's own window, with the
 * default settings; only the journal and the MIB are stand-ins.
 */

import { Confirmations } from '../src/journal/confirmations.ts';
import type { Endpoint } from '../src/model/endpoint.ts';
import type { FeedEntry } from '../src/model/feed.ts';
import { Silence } from '../src/snmp/delivery/silence.ts';
import { type Form, type Numbering, TrapForms } from '../src/snmp/delivery/trap-forms.ts';
import { type Backlog, Window } from '../src/snmp/delivery/window.ts';
import { COLUMN } from '../src/snmp/delivery/wire.ts';
import { decodeMessage, encodeMessage } from '../src/snmp/message.ts';
import { notificationPdu } from '../src/snmp/notification.ts';
import { parseOid } from '../src/snmp/oid.ts';
import { makePdu, type Pdu } from '../src/snmp/pdu.ts';
import { UdpSocket } from '../src/snmp/udp.ts';
import type { Varbind } from '../src/snmp/varbind.ts';
import { COMMUNITIES } from './site.ts';

const ROOT = parseOid('1.3.6.1.4.1.32473.1');
export const FORMS = new TrapForms(ROOT, 64);
const SETTINGS = { window: 32, reorders: true, timeout: 1000, tries: 5, probe: 30_000 };
export const HEARTBEAT = 60_000;
/** Each site raises this many alarms and then clears them, over and over. */
const ALARMS = 20;
export const IP_AND_UDP = 28;
// The window reads only an entry's position when the manager reorders.
const ANY = { kind: 'listRebuilt', time: 0, dropped: 0 } as const;

/** What has passed between the sites and the manager. */
export class Traffic {
  /** In ms, from when each trap was given to its site until its confirmation came. */
  readonly latencies: number[] = [];
  sent = 0;
  resent = 0;
  bytesUp = 0;
  bytesDown = 0;
}

export class Fleet {
  readonly sites: SimulatedSite[] = [];
  readonly manager: Endpoint;
  traffic = new Traffic();
  /** Of all sites together. */
  backlog = 0;

  private constructor(manager: Endpoint) {
    this.manager = manager;
  }

  static async open(count: number, port: number): Promise<Fleet> {
    const fleet = new Fleet({ host: '127.0.0.1', port });
    for (let n = 0; n < count; n++) fleet.sites.push(await SimulatedSite.open(fleet, n));
    return fleet;
  }

  async close(): Promise<void> {
    await Promise.all(this.sites.map((site) => site.close()));
  }
}

class SimulatedSite implements Backlog {
  last = 0;
  readonly #fleet: Fleet;
  readonly #name: string;
  readonly #epoch: number;
  readonly #confirmed = new Confirmations(0, []);
  readonly #window = new Window(this, SETTINGS);
  /** When each unconfirmed trap was given. */
  readonly #givenAt = new Map<number, number>();
  #socket: UdpSocket | undefined;
  #timer: { at: number; handle: NodeJS.Timeout } | undefined;
  #heartbeatAt = performance.now() + HEARTBEAT * Math.random();
  #silence: Silence | undefined;

  private constructor(fleet: Fleet, n: number) {
    this.#fleet = fleet;
    this.#name = `site-${String(n).padStart(5, '0')}`;
    this.#epoch = 1_000_000_000 + n;
  }

  static async open(fleet: Fleet, n: number): Promise<SimulatedSite> {
    const site = new SimulatedSite(fleet, n);
    const at = { host: '127.0.0.1', port: 0 };
    site.#socket = await UdpSocket.bind(at, 'a site', (bytes) => site.#receive(bytes));
    return site;
  }

  get confirmedThrough(): number {
    return this.#confirmed.through;
  }

  isConfirmed(position: number): boolean {
    return this.#confirmed.has(position);
  }

  read(from: number, limit: number): FeedEntry[] {
    const entries: FeedEntry[] = [];
    for (let position = from; position <= this.last && entries.length < limit; position++) {
      entries.push({ position, id: '', notification: ANY });
    }
    return entries;
  }

  /** Adds notifications. `at` is when they were due, so a sender that lags hides no delay. */
  give(count: number, at: number): void {
    for (let n = 0; n < count; n++) this.#givenAt.set(++this.last, at);
    this.#fleet.backlog += count;
    this.#pump();
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer?.handle);
    this.#timer = undefined;
    await this.#socket?.close();
  }

  #pump(): void {
    const now = performance.now();
    const window = this.#window;
    for (const { entry, sends } of window.poll(now)) {
      this.#fleet.traffic[sends === 1 ? 'sent' : 'resent']++;
      this.#notify(this.#formOf(entry.position));
    }
    if (!window.unreachable) this.#silence = undefined;
    else this.#silence ??= new Silence(now, SETTINGS.timeout, window.lossyTimeout);
    if (this.#silence?.takeHeartbeat(now) || now >= this.#heartbeatAt) {
      this.#notify(FORMS.unnumbered('heartbeat', this.#numbering(this.last)));
      this.#heartbeatAt = now + HEARTBEAT;
    }
    const at = Math.min(window.deadline, this.#heartbeatAt, this.#silence?.heartbeatAt ?? Infinity);
    if (at >= (this.#timer?.at ?? Infinity)) return;
    clearTimeout(this.#timer?.handle);
    const wake = (): void => {
      if (this.#timer !== timer) return;
      this.#timer = undefined;
      this.#pump();
    };
    // Real sites share no processor, so what has come in is read before anything is resent.
    const timer = { at, handle: setTimeout(() => setImmediate(wake), Math.ceil(at - now)) };
    this.#timer = timer;
  }

  #numbering(trapNum: number): Numbering {
    const ackedThrough = this.confirmedThrough;
    return { trapNum, managerIndex: 1, epoch: this.#epoch, ackedThrough, site: this.#name };
  }

  #formOf(position: number): Form {
    const alarmId = 1 + ((position - 1) % ALARMS);
    const raised = (position - 1) % (2 * ALARMS) < ALARMS;
    return FORMS.generic(raised ? 'raised' : 'cleared', this.#numbering(position), {
      alarmId,
      resource: `radio/port-${alarmId}`,
      type: 'los',
      severity: raised ? 'major' : 'cleared',
      eventType: 'communicationsAlarm',
      probableCause: 'lossOfSignal',
      time: performance.timeOrigin + (this.#givenAt.get(position) ?? 0),
      text: 'Loss of signal on the receive side of the link',
    }) as Form;
  }

  #notify({ trapOid, varbinds }: Form): void {
    const upTime = Math.floor(performance.now() / 10);
    this.#send(COMMUNITIES.community, notificationPdu('trap', 1, { trapOid, varbinds, upTime }));
  }

  #send(community: string, pdu: Pdu): void {
    const bytes = encodeMessage('2c', community, pdu);
    this.#fleet.traffic.bytesUp += bytes.length + IP_AND_UDP;
    this.#socket?.send(bytes, this.#fleet.manager);
  }

  #receive(bytes: Buffer): void {
    this.#fleet.traffic.bytesDown += bytes.length + IP_AND_UDP;
    const message = decodeMessage(bytes);
    if (message.version !== '2c' || message.pdu.type === 'trapV1') return;
    const { type, requestId, varbinds } = message.pdu;
    if (type === 'set') this.#set(varbinds);
    const answers = type === 'set' ? varbinds : varbinds.map((each) => this.#get(each));
    this.#send(COMMUNITIES.ackCommunity, makePdu('response', requestId, answers));
  }

  #get({ oid }: Varbind): Varbind {
    const column = oid.at(-2);
    if (oid.at(-1) === 0) return { oid, type: 'gauge32', value: this.#epoch };
    if (column === COLUMN.heartbeat) return { oid, type: 'timeticks', value: HEARTBEAT / 10 };
    const value = column === COLUMN.lastTrapNum ? this.last : this.confirmedThrough;
    return { oid, type: 'gauge32', value };
  }

  #set(varbinds: readonly Varbind[]): void {
    for (const { oid, value } of varbinds) {
      const column = oid.at(-2);
      if (column === COLUMN.ackedThrough) this.#confirmed.addThrough(Number(value));
      else if (column === COLUMN.ackOne) this.#confirmed.add(Number(value));
    }
    const now = performance.now();
    for (const [position, at] of this.#givenAt) {
      if (position > this.confirmedThrough) break;
      this.#givenAt.delete(position);
      this.#fleet.traffic.latencies.push(now - at);
      this.#fleet.backlog--;
    }
    this.#window.confirmed(now);
    this.#pump();
  }
}
