/**
 * Thousands of sites in one process. Each has its own socket and the gateway's own sending, with the
 * default settings; only the journal and the MIB are stand-ins.
 */

import { Confirmations } from '../src/journal/confirmations.ts';
import type { Alarm } from '../src/model/alarm.ts';
import { type Clock, systemClock } from '../src/model/clock.ts';
import type { Endpoint } from '../src/model/endpoint.ts';
import type { FeedEntry, Outline } from '../src/model/feed.ts';
import { silentLogger } from '../src/model/logger.ts';
import { managerEntry } from '../src/north/snmp/managers/config.ts';
import { ManagerRow } from '../src/north/snmp/managers/row.ts';
import type { ManagerContext } from '../src/north/snmp/managers/transmitter.ts';
import { decodeReceipt } from '../src/snmp/delivery/receipt.ts';
import { TrapForms } from '../src/snmp/delivery/trap-forms.ts';
import { COLUMN } from '../src/snmp/delivery/wire.ts';
import { decodeMessage, encodeMessage } from '../src/snmp/message.ts';
import { parseOid } from '../src/snmp/oid.ts';
import { makePdu } from '../src/snmp/pdu.ts';
import { UdpSocket } from '../src/snmp/udp.ts';
import type { Varbind } from '../src/snmp/varbind.ts';
import { COMMUNITIES } from './site.ts';

const ROOT = parseOid('1.3.6.1.4.1.32473.1');
export const FORMS = new TrapForms(ROOT, 64);
export const HEARTBEAT = 60_000;
/** Each site raises this many alarms and then clears them, over and over. */
const ALARMS = 20;
export const IP_AND_UDP = 28;

// Real sites share no processor, so what has come in is read before anything is resent.
const CLOCK: Clock = {
  ...systemClock,
  after(ms, callback) {
    let wanted = true;
    const handle = setTimeout(() => setImmediate(() => wanted && callback()), ms);
    return {
      cancel(): void {
        wanted = false;
        clearTimeout(handle);
      },
    };
  },
};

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

const alarmIdAt = (position: number): number => 1 + ((position - 1) % ALARMS);
const raisesAt = (position: number): boolean => (position - 1) % (2 * ALARMS) < ALARMS;
const positions = (from: number, to: number): number[] =>
  Array.from({ length: Math.max(0, to - from + 1) }, (_, at) => from + at);

/** It is its own feed. */
class SimulatedSite {
  last = 0;
  readonly run: string;
  readonly reported = {
    get: (id: number): Pick<Alarm, 'severity'> | undefined =>
      id <= this.last && raisesAt(this.last - ((this.last - id) % ALARMS))
        ? { severity: 'major' }
        : undefined,
  };
  readonly #fleet: Fleet;
  readonly #name: string;
  readonly #epoch: number;
  readonly #confirmed = new Confirmations(0, []);
  /** When each unconfirmed trap was given. */
  readonly #givenAt = new Map<number, number>();
  #socket: UdpSocket | undefined;
  #row: ManagerRow | undefined;
  #changed = (): void => {};
  #resent = 0;

  private constructor(fleet: Fleet, n: number) {
    this.#fleet = fleet;
    this.#name = `site-${String(n).padStart(5, '0')}`;
    this.#epoch = 1_000_000_000 + n;
    this.run = `${(2 ** 52 + n).toString(32)}-1`;
  }

  static async open(fleet: Fleet, n: number): Promise<SimulatedSite> {
    const site = new SimulatedSite(fleet, n);
    const at = { host: '127.0.0.1', port: 0 };
    site.#socket = await UdpSocket.bind(at, 'a site', (bytes) => site.#receive(bytes));
    const address = `127.0.0.1:${fleet.manager.port}`;
    const entry = managerEntry.parse({ name: 'noc', address, version: '2c', ...COMMUNITIES });
    const journal = { epoch: site.#epoch, onFailureChange: () => () => {}, commit: async () => {} };
    const alarms = { activeOf: () => [] };
    const core = { clock: CLOCK, log: silentLogger, config: { site: site.#name }, journal, alarms };
    const upTime = (): number => Math.floor(performance.now() / 10);
    const agent = {
      root: ROOT,
      upTime,
      listensOn: () => true,
      send: (bytes: Buffer) => site.#send(bytes),
    };
    site.#row = new ManagerRow(
      { core, agent, feed: site, index: 1 } as unknown as ManagerContext,
      entry,
    );
    return site;
  }

  get confirmedThrough(): number {
    return this.#confirmed.through;
  }

  get backlog(): number {
    return this.last - this.#confirmed.count;
  }

  isConfirmed(position: number): boolean {
    return this.#confirmed.has(position);
  }

  onChange(listener: () => void): () => void {
    this.#changed = listener;
    return (): void => {};
  }

  outline(from: number, limit: number): Outline[] {
    return positions(from, Math.min(this.last, from + limit - 1)).map((position) => ({
      alarmId: alarmIdAt(position),
      raises: raisesAt(position),
      voids: false,
    }));
  }

  read(from: number, limit: number): FeedEntry[] {
    return positions(from, Math.min(this.last, from + limit - 1)).map((position) => {
      const [id, raised] = [alarmIdAt(position), raisesAt(position)];
      const time = Math.round(performance.timeOrigin + (this.#givenAt.get(position) ?? 0));
      const alarm: Alarm = {
        id,
        source: 'radio',
        resource: `radio/port-${id}`,
        type: 'los',
        qualifier: '',
        severity: 'major',
        eventType: 'communicationsAlarm',
        probableCause: 'lossOfSignal',
        text: 'Loss of signal on the receive side of the link',
        cleared: !raised,
        raisedAt: raised ? time : time - 60_000,
        changedAt: time,
        operatorState: 'none',
      };
      return {
        position,
        id: `${this.run}-${position}`,
        notification: { kind: raised ? 'raised' : 'cleared', time, alarm },
      };
    });
  }

  async confirm(through: number, singles: readonly number[] = []): Promise<void> {
    this.#confirmed.addThrough(through);
    for (const position of singles) this.#confirmed.add(position);
    const now = performance.now();
    for (const [position, at] of this.#givenAt) {
      if (position > this.confirmedThrough) break;
      this.#givenAt.delete(position);
      this.#fleet.traffic.latencies.push(now - at);
      this.#fleet.backlog--;
    }
    const resent = this.#row?.state().resent ?? 0;
    this.#fleet.traffic.resent += resent - this.#resent;
    this.#resent = resent;
  }

  /** Adds notifications. `at` is when they were due, so a sender that lags hides no delay. */
  give(count: number, at: number): void {
    for (let n = 0; n < count; n++) this.#givenAt.set(++this.last, at);
    this.#fleet.backlog += count;
    this.#fleet.traffic.sent += count;
    this.#changed();
  }

  async close(): Promise<void> {
    this.#row?.stop();
    await this.#socket?.close();
  }

  #send(bytes: Buffer): void {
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
    this.#send(
      encodeMessage('2c', COMMUNITIES.ackCommunity, makePdu('response', requestId, answers)),
    );
  }

  #get({ oid }: Varbind): Varbind {
    const column = oid.at(-2);
    if (oid.at(-1) === 0 && column === 1) return { oid, type: 'octets', value: this.#name };
    if (oid.at(-1) === 0) return { oid, type: 'gauge32', value: this.#epoch };
    if (column === COLUMN.latestId)
      return { oid, type: 'octets', value: `${this.run}-${this.last}` };
    if (column === COLUMN.heartbeat) return { oid, type: 'timeticks', value: HEARTBEAT / 10 };
    const value = column === COLUMN.lastTrapNum ? this.last : this.confirmedThrough;
    return { oid, type: 'gauge32', value };
  }

  #set(varbinds: readonly Varbind[]): void {
    const given = varbinds.find(({ oid }) => oid.at(-2) === COLUMN.receipt)?.value;
    const receipt = given instanceof Buffer && decodeReceipt(given);
    if (receipt) void this.#row?.accept(receipt);
  }
}
