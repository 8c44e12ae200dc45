import type { Server, Socket } from 'node:net';
import type { Clock } from '../../../../model/clock.ts';
import { formatEndpoint } from '../../../../model/endpoint.ts';
import { type Logger, scopedLogger } from '../../../../model/logger.ts';
import { OrderedMap } from '../../../../model/ordered-map.ts';
import { cutToBytes, timestamp } from '../../../../model/text.ts';
import {
  type AgentxPdu,
  type Body,
  type CloseReason,
  type Header,
  type Response,
  response,
} from '../../../../snmp/agentx/pdu.ts';
import { formatOid, isEncodableOid, type Oid } from '../../../../snmp/oid.ts';
import { SparingLog } from '../../agent/throttle.ts';
import type { SnmpCore } from '../../context.ts';
import type { Agent } from '../../contracts.ts';
import type { SystemGroup } from '../../mibs/system.ts';
import type { Eventually } from '../../tree/region.ts';
import { TableRegion } from '../../tree/table.ts';
import { type AgentxAddress, type AgentxConfig, formatAddress } from '../config.ts';
import type { AgentxStatus, SessionStatus } from '../status.ts';
import { AGENTX_MIB, AGENTX_OBJECTS } from './agentx-mib.ts';
import { Connection } from './connection.ts';
import { Indexes } from './indexes.ts';
import { boundAddress, listen, setMode } from './listener.ts';
import { Registry } from './registry.ts';
import { Session, type SessionHost } from './session.ts';

/** A further Open fails with openFailed. */
const MOST_SESSIONS = 128;
/** Of one session; a further one fails with processingError. */
const MOST_CAPABILITIES = 128;

interface Member {
  connection: Connection;
  /** How to take each out of sysORTable, by its OID. */
  capabilities: Map<string, () => void>;
}

/** The master agent: takes subagents' connections and their administrative PDUs (RFC 2741 section 7.1). */
export class Master implements SessionHost {
  readonly clock: Clock;
  readonly registry: Registry;
  /** By agentxConnIndex. */
  readonly connections = new OrderedMap<Connection>();
  /** sysUpTime. */
  readonly lastChange = { connections: 0, sessions: 0 };
  defaultTimeout: number;
  readonly #core: SnmpCore;
  readonly #system: SystemGroup;
  readonly #agent: Agent;
  readonly #log: Logger;
  readonly #sparingLog: SparingLog;
  readonly #indexes = new Indexes();
  readonly #members = new Map<Session, Member>();
  readonly #removals: (() => void)[];
  #listening: { address: string; server: Server } | undefined;
  #lastConnection = 0;
  #lastSession = 0;

  constructor(core: SnmpCore, system: SystemGroup, config: AgentxConfig) {
    this.clock = core.clock;
    this.defaultTimeout = config.timeout;
    this.#core = core;
    this.#system = system;
    this.#agent = system.agent;
    this.#log = scopedLogger(core.log, 'agentx');
    this.#sparingLog = new SparingLog(core.clock, this.#log);
    this.registry = new Registry(system.agent);
    this.#removals = [
      ...AGENTX_OBJECTS.map((each) =>
        system.agent.tree.register(new TableRegion<Master>(each, this)),
      ),
      system.addModule(AGENTX_MIB, 'AGENTX-MIB'),
    ];
  }

  /** Sessions stay unless the address changes. */
  async configure({ timeout, mode }: AgentxConfig, address: AgentxAddress): Promise<void> {
    this.defaultTimeout = timeout;
    this.registry.review();
    if (this.#listening?.address === formatAddress(address)) return setMode(address, mode);
    // Two addresses can share a port, which the old one must then give up first.
    const old = this.#listening && boundAddress(this.#listening.server);
    if (old && 'port' in old && 'port' in address && old.port === address.port) this.#hangUp();
    const server = await listen(address, (socket) => this.#accept(socket));
    this.#hangUp();
    this.#listening = { address: formatAddress(address), server };
    setMode(address, mode);
    const bound = boundAddress(server);
    if ('host' in bound && !/^(127\.|::1$)/.test(bound.host)) {
      this.#log.warn(
        `AgentX has no authentication: whoever reaches ${formatAddress(bound)} can add objects and send notifications`,
      );
    }
  }

  status(): AgentxStatus['master'] {
    if (!this.#listening) return null;
    const describe = ([session, { connection }]: [Session, Member]): SessionStatus => ({
      session: session.id,
      description: session.opening.description,
      id: formatOid(session.opening.id),
      address: connection.peer ? formatEndpoint(connection.peer) : null,
      openedAt: timestamp(session.opening.time),
      registrations: this.registry.of(session).size,
      ...session.counters,
    });
    return {
      listen: formatAddress(boundAddress(this.#listening.server)),
      subagents: Array.from(this.#members, describe),
    };
  }

  warn(kind: string, message: string): void {
    this.#sparingLog.warn(kind, message);
  }

  close(session: Session, reason: CloseReason): void {
    const connection = this.#members.get(session)?.connection;
    if (!connection) return;
    this.#log.warn(`closed the session of ${session.name}: ${reason}`);
    session.tell({ type: 'close', reason });
    this.#forget(session);
    // Net-SNMP's subagent takes no notice of a Close, but comes back after a hang-up.
    if (connection.sessions.size === 0) connection.link.close(reason);
  }

  stop(): void {
    this.#hangUp();
    this.registry.stop();
    for (const remove of this.#removals) remove();
  }

  #hangUp(): void {
    this.#listening?.server.close();
    this.#listening = undefined;
    for (const { link } of this.connections.values()) link.close('shutdown');
  }

  #accept(socket: Socket): void {
    const index = ++this.#lastConnection;
    const connection: Connection = new Connection(this.#core, socket, this.#agent.upTime(), {
      receive: (pdu: AgentxPdu): void => this.#receive(connection, pdu),
      ended: (cause: Error | undefined): void => {
        const [first] = connection.sessions.values();
        if (cause)
          this.warn('connection', `lost ${first?.name ?? 'a connection'}: ${cause.message}`);
        for (const session of connection.sessions.values()) this.#forget(session);
        this.connections.delete(index);
        this.lastChange.connections = this.#agent.upTime();
      },
    });
    this.connections.set(index, connection);
    this.lastChange.connections = connection.openedAt;
  }

  #receive(connection: Connection, pdu: AgentxPdu): void {
    const { header, context, body } = pdu;
    const reply = (answer: Response, sessionId: number = header.sessionId): void =>
      connection.link.send({ ...header, sessionId }, { ...answer, upTime: this.#agent.upTime() });
    const session = connection.sessions.get(header.sessionId);
    if (body.type === 'open') {
      if (this.#members.size >= MOST_SESSIONS) reply(response('openFailed'));
      else reply(response(), this.#open(connection, header, body).id);
    } else if (!session) reply(response('notOpen'));
    else if (context !== '') reply(response('unsupportedContext'));
    else {
      const answer = this.#answer(session, pdu);
      if (answer instanceof Promise) void answer.then(reply);
      else reply(answer);
    }
  }

  #answer(session: Session, { header, body }: AgentxPdu): Eventually<Response> {
    const { connection, capabilities } = this.#members.get(session) as Member;
    switch (body.type) {
      case 'ping':
        return response();
      case 'close':
        this.#forget(session);
        return response();
      case 'register': {
        const outcome = this.registry.register(session, body);
        if (outcome !== 'noError') {
          session.counters.refused++;
          this.#log.debug(`refused ${formatOid(body.subtree)} to ${session.name}: ${outcome}`);
        }
        return response(outcome);
      }
      case 'unregister':
        return response(this.registry.unregister(session, body));
      case 'indexAllocate':
        return this.#indexes.allocate(session, body.varbinds, body.choice);
      case 'indexDeallocate':
        return this.#indexes.deallocate(session, body.varbinds);
      case 'notify':
        return connection.notifications.take(
          session,
          this.#agent.root,
          header.packetId,
          body.varbinds,
        );
      case 'addAgentCaps':
        return this.#addCapability(capabilities, body.id, body.description);
      case 'removeAgentCaps':
        capabilities.get(formatOid(body.id))?.();
        return response(capabilities.delete(formatOid(body.id)) ? 'noError' : 'unknownAgentCaps');
      default:
        connection.link.close('protocolError', new Error(`it sent a master's PDU, ${body.type}`));
        return response('processingError');
    }
  }

  #addCapability(held: Member['capabilities'], id: Oid, description: string): Response {
    if (held.size >= MOST_CAPABILITIES || !isEncodableOid(id)) return response('processingError');
    held.get(formatOid(id))?.();
    held.set(formatOid(id), this.#system.addModule(id, cutToBytes(description, 255)));
    return response();
  }

  #open(
    connection: Connection,
    { bigEndian }: Header,
    open: Extract<Body, { type: 'open' }>,
  ): Session {
    this.lastChange.sessions = this.#agent.upTime();
    const session = new Session(this, connection.link, {
      sessionId: ++this.#lastSession,
      bigEndian,
      id: isEncodableOid(open.id) ? open.id : [0, 0],
      description: cutToBytes(open.description, 255),
      timeout: open.timeout,
      upTime: this.lastChange.sessions,
      time: this.clock.now(),
    });
    this.#members.set(session, { connection, capabilities: new Map() });
    connection.add(session);
    this.#log.debug(`${session.name} has come`);
    return session;
  }

  /** Section 7.1.8: all that it held is free again. */
  #forget(session: Session): void {
    const member = this.#members.get(session);
    if (!member) return;
    session.isOpen = false;
    this.#members.delete(session);
    member.connection.remove(session);
    this.registry.release(session);
    this.#indexes.release(session);
    for (const remove of member.capabilities.values()) remove();
    this.lastChange.sessions = this.#agent.upTime();
    this.#log.debug(`${session.name} has gone`);
  }
}
