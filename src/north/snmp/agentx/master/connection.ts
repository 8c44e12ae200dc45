import type { Socket } from 'node:net';
import type { Timer } from '../../../../model/clock.ts';
import type { Endpoint } from '../../../../model/endpoint.ts';
import { OrderedMap } from '../../../../model/ordered-map.ts';
import { Link, type SessionAddress } from '../../../../snmp/agentx/link.ts';
import type { AgentxPdu } from '../../../../snmp/agentx/pdu.ts';
import type { SnmpCore } from '../../context.ts';
import { Notifications } from './notifications.ts';
import type { Session } from './session.ts';

/** A connection without a session is closed after this, so that it keeps no subagent out. */
const LONGEST_IDLE = 60_000;

interface ConnectionEvents {
  receive(pdu: AgentxPdu): void;
  ended(cause: Error | undefined): void;
}

/** A subagent's connection, and the sessions on it. */
export class Connection {
  readonly link: Link;
  /** By session id. */
  readonly sessions = new OrderedMap<Session>();
  readonly notifications: Notifications;
  /** Undefined on a Unix socket. */
  readonly peer: Endpoint | undefined;
  /** sysUpTime. */
  readonly openedAt: number;
  readonly #core: SnmpCore;
  #idle: Timer | undefined;

  constructor(core: SnmpCore, socket: Socket, openedAt: number, events: ConnectionEvents) {
    const { remoteAddress, remotePort = 0 } = socket;
    this.#core = core;
    this.openedAt = openedAt;
    this.peer = remoteAddress
      ? { host: remoteAddress.replace(/^::ffff:(?=.*\.)/, ''), port: remotePort }
      : undefined;
    this.notifications = new Notifications(core);
    this.link = new Link(socket, core.clock, {
      receive: events.receive,
      sessions: (): SessionAddress[] => Array.from(this.sessions.values(), (each) => each.opening),
      ended: (cause: Error | undefined): void => {
        this.#idle?.cancel();
        events.ended(cause);
      },
    });
    socket.on('data', (chunk: Buffer) => this.link.push(chunk));
    this.#watch();
  }

  add(session: Session): void {
    this.sessions.set(session.id, session);
    this.#watch();
  }

  remove(session: Session): void {
    this.sessions.delete(session.id);
    this.link.abandon(session.id);
    this.#watch();
  }

  #watch(): void {
    this.#idle?.cancel();
    if (this.sessions.size > 0 || !this.link.isOpen) return;
    this.#idle = this.#core.clock.after(LONGEST_IDLE, () => this.link.close('timeouts'));
  }
}
