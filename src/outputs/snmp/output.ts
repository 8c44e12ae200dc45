import { isIPv4 } from 'node:net';
import { sleep } from '../../model/clock.ts';
import { type Endpoint, formatEndpoint } from '../../model/endpoint.ts';
import type { Emitted, PublishedNotification } from '../../model/published.ts';
import { Pacer } from '../../snmp/delivery/pacer.ts';
import { Requester } from '../../snmp/delivery/requester.ts';
import { RoundTrip } from '../../snmp/delivery/round-trip.ts';
import { type Form, TrapForms } from '../../snmp/delivery/trap-forms.ts';
import { trapNumOf } from '../../snmp/delivery/trap-number.ts';
import { TrapSender } from '../../snmp/delivery/trap-sender.ts';
import { decodeMessage } from '../../snmp/message.ts';
import { notificationPdu, type Trap } from '../../snmp/notification.ts';
import { parseOid, sameOid } from '../../snmp/oid.ts';
import { ERROR_STATUS, errorName } from '../../snmp/pdu.ts';
import { resolveHost, UdpSocket } from '../../snmp/udp.ts';
import { fromStored, type Varbind, varbindSize } from '../../snmp/varbind.ts';
import type { Output, OutputContext } from '../output.ts';
import type { SnmpEntry } from './config.ts';

const TRIES = 5;
const RESOLVE_EVERY = 60_000;
const SNMP_TRAP_ADDRESS = parseOid('1.3.6.1.6.3.18.1.3.0');

const trapAddress = (value: string): Varbind => ({
  oid: SNMP_TRAP_ADDRESS,
  type: 'ipAddress',
  value,
});

/** Forwards to an NMS in the form that the site sent, then the site's address, and last `seq`. */
class Forwarder implements Output {
  readonly batchSize = 32;
  problem: string | undefined;
  readonly #entry: SnmpEntry;
  readonly #context: Required<OutputContext>;
  readonly #sender: TrapSender;
  readonly #forms: TrapForms;
  readonly #requester: Requester;
  readonly #roundTrip: RoundTrip;
  readonly #pacer: Pacer;
  /** What has gone of a batch that failed, so that it is not repeated. */
  readonly #done = new Set<string | number>();
  #route: { socket: UdpSocket; to: Endpoint; until: number } | undefined;

  constructor(entry: SnmpEntry, context: Required<OutputContext>) {
    const version = entry.version ?? (entry.user ? '3' : '2c');
    this.#entry = entry;
    this.#context = context;
    this.#sender = new TrapSender(version, entry.community, entry.user, context.usm);
    const seq = varbindSize(new TrapForms(entry.root, 0).unsigned('seq', 2 ** 32 - 1));
    this.#forms = new TrapForms(
      entry.root,
      this.#sender.overhead + seq + varbindSize(trapAddress('0.0.0.0')),
    );
    this.#requester = new Requester(context.clock);
    this.#roundTrip = new RoundTrip(entry.timeout);
    this.#pacer = new Pacer(entry.rate);
  }

  async write(batch: readonly Emitted[], signal: AbortSignal): Promise<void> {
    const abort = (): void => this.#requester.close();
    signal.addEventListener('abort', abort);
    try {
      const send = await this.#open();
      const { delivery = this.#entry.version === '1' ? 'trap' : 'inform' } = this.#entry;
      const left = batch.flatMap(({ notification }) =>
        this.#done.has(notification.id ?? notification.seq) ? [] : notification,
      );
      await (delivery === 'trap' ? this.#trap(left, send, signal) : this.#inform(left, send));
      this.#done.clear();
    } finally {
      signal.removeEventListener('abort', abort);
    }
  }

  async close(): Promise<void> {
    this.#requester.close();
    await this.#route?.socket.close();
  }

  async #trap(
    batch: PublishedNotification[],
    send: (bytes: Buffer) => void,
    signal: AbortSignal,
  ): Promise<void> {
    const { clock } = this.#context;
    for (const notification of batch) {
      while (this.#pacer.take(clock.monotonic(), 1) === 0) {
        await sleep(clock, this.#pacer.nextAt - clock.monotonic(), signal);
        signal.throwIfAborted();
      }
      send(this.#sender.encode(this.#trapOf(notification)));
    }
  }

  /** All at once, but that each waits for the earlier ones about its alarm. */
  async #inform(batch: PublishedNotification[], send: (bytes: Buffer) => void): Promise<void> {
    const chains = new Map<string, Promise<void>>();
    for (const notification of batch) {
      const { site, alarmId, seq } = notification;
      const key = alarmId === 0 ? String(seq) : `${alarmId} ${site}`;
      const before = chains.get(key) ?? Promise.resolve();
      chains.set(
        key,
        before.then(() => this.#informOne(notification, send)),
      );
    }
    for (const result of await Promise.allSettled(chains.values())) {
      if (result.status === 'rejected') throw result.reason;
    }
  }

  async #informOne(
    notification: PublishedNotification,
    send: (bytes: Buffer) => void,
  ): Promise<void> {
    const { clock } = this.#context;
    let request = notificationPdu('inform', 0, this.#trapOf(notification));
    const failure = (reason: string): string =>
      `${formatEndpoint(this.#entry.address)} confirms no inform: ${reason}`;
    let why = 'check that it runs, and the community or user';
    for (let tries = 0; tries < TRIES; tries++) {
      const sentAt = clock.monotonic();
      const timeout = this.#roundTrip.timeout(tries, Math.random());
      const { pdu, refusal } = await this.#requester.ask(
        this.#sender.credentials,
        request,
        timeout,
        send,
      );
      if (pdu) this.#roundTrip.sample(clock.monotonic() - sentAt);
      if (pdu?.errorStatus === 0) {
        this.problem = undefined;
        this.#done.add(notification.id ?? notification.seq);
        return;
      }
      if (pdu?.errorStatus === ERROR_STATUS.tooBig) {
        request = notificationPdu('inform', 0, this.#trapOf(notification, true));
      }
      why = pdu ? `it answers ${errorName(pdu.errorStatus)}` : (refusal ?? why);
      if (tries > 0) this.problem = failure(why);
    }
    throw new Error(failure(why));
  }

  /** One that is `refused` as too big goes as an event that names it, and blocks nothing. */
  #trapOf(notification: PublishedNotification, refused = false): Trap {
    const { trapOid, varbinds } = this.#formOf(notification, refused);
    const seq = this.#forms.unsigned('seq', trapNumOf(notification.seq));
    const upTime = this.#context.usm.time * 100;
    // RFC 3584 has a proxy name the origin, and has no form for an IPv6 address.
    const agentAddress = notification.address?.replace(/^::ffff:/i, '') ?? '';
    if (!isIPv4(agentAddress)) return { trapOid, upTime, varbinds: [...varbinds, seq] };
    const named = varbinds.some(({ oid }) => sameOid(oid, SNMP_TRAP_ADDRESS));
    const origin = named ? [] : [trapAddress(agentAddress)];
    return { trapOid, upTime, agentAddress, varbinds: [...varbinds, ...origin, seq] };
  }

  #formOf(notification: PublishedNotification, refused: boolean): Form {
    const forms = this.#forms;
    const { kind, original } = notification;
    const numbering = { ...notification, ackedThrough: 0 };
    if (kind === 'listRebuilt') return forms.listRebuilt(numbering, notification.count ?? 0);
    const about = { ...notification, time: Date.parse(notification.time) };
    if (refused) return forms.standIn(kind, numbering, { ...about, text: '' });
    const own = original && {
      trapOid: parseOid(original.trapOid),
      varbinds: original.varbinds.map(fromStored),
    };
    return (
      (own && forms.own(own, kind, numbering, about)) ??
      forms.generic(kind, numbering, about) ??
      forms.standIn(kind, numbering, about)
    );
  }

  async #open(): Promise<(bytes: Buffer) => void> {
    const { address, name } = this.#entry;
    const now = this.#context.clock.monotonic();
    if (!this.#route || now >= this.#route.until) {
      const host = await resolveHost(address.host).catch(() => {
        throw new Error(`cannot resolve ${address.host}; check the address`);
      });
      let socket = this.#route?.socket;
      if (!socket?.reaches(host)) {
        await socket?.close();
        const local = { host: host.includes(':') ? '::' : '0.0.0.0', port: 0 };
        socket = await UdpSocket.bind(local, `output ${name}`, (bytes) => this.#receive(bytes));
      }
      this.#route = { socket, to: { host, port: address.port }, until: now + RESOLVE_EVERY };
    }
    const { socket, to } = this.#route;
    return (bytes: Buffer): void => socket.send(bytes, to);
  }

  #receive(bytes: Buffer): void {
    const message = decodeMessage(bytes);
    if (message.version === undefined) return;
    if (message.version !== '3') return void this.#requester.take(message);
    const reply = this.#context.usm.receive(message);
    if (reply.kind === 'response' || reply.kind === 'report') this.#requester.take(reply);
  }
}

/** Only a manager has this output, and a manager has an SNMPv3 engine. */
export function open(entry: SnmpEntry, context: OutputContext): Output {
  return new Forwarder(entry, context as Required<OutputContext>);
}
