import { isIPv4 } from 'node:net';
import { isDeepStrictEqual } from 'node:util';
import type { Part } from '../../../core.ts';
import type { Endpoint } from '../../../model/endpoint.ts';
import { scopedLogger } from '../../../model/logger.ts';
import { type Oid, sameOid } from '../../../snmp/oid.ts';
import type { UsmUser } from '../../../snmp/usm/user.ts';
import type { Usm } from '../../../snmp/usm/usm.ts';
import { type SnmpConfig, snmpConfigOf } from '../config.ts';
import type { SnmpCore } from '../context.ts';
import type { Agent, Reply } from '../contracts.ts';
import type { Servable } from '../smi/declaration.ts';
import { TableRegion } from '../tree/table.ts';
import { ObjectTree } from '../tree/tree.ts';
import { Access } from './access.ts';
import { newCounters } from './counters.ts';
import { Dispatcher, type Rules } from './dispatcher.ts';
import { Responder } from './responder.ts';
import { ListenSockets, SpareSockets } from './sockets.ts';
import { SparingLog } from './throttle.ts';

interface Served {
  register(): () => void;
  unregister(): void;
}

/** The agent: its objects, its sockets and who may ask. `reload` opens the sockets. */
export class SnmpAgent implements Agent, Part {
  readonly tree = new ObjectTree();
  readonly counters = newCounters();
  readonly usm: Usm;
  readonly dispatcher: Dispatcher;
  readonly sockets: ListenSockets;
  config: SnmpConfig;
  address = '0.0.0.0';
  readonly #core: SnmpCore;
  readonly #spare: SpareSockets;
  readonly #served = new Set<Served>();
  readonly #startedAt: number;
  #rules: Rules;
  #users = new Map<string, UsmUser>();

  constructor(core: SnmpCore, usm: Usm) {
    const { clock, journal } = core;
    const log = new SparingLog(clock, scopedLogger(core.log, 'snmp'));
    const { counters, tree } = this;
    const responder = new Responder(tree, journal, counters, log);
    const dispatcher = new Dispatcher({ usm, responder, counters, log, rules: () => this.#rules });
    this.#core = core;
    this.#startedAt = clock.monotonic();
    this.usm = usm;
    this.dispatcher = dispatcher;
    this.config = snmpConfigOf(core.config);
    this.#rules = this.#readRules();
    this.sockets = new ListenSockets('snmp.listen', (bytes, from, socket) =>
      dispatcher.receive(bytes, { from, socket, managersOnly: false }),
    );
    this.#spare = new SpareSockets((bytes, from, socket) =>
      dispatcher.receive(bytes, { from, socket, managersOnly: true }),
    );
  }

  get root(): Oid {
    return this.config.root;
  }

  /** At a monotonic time, or now. */
  upTime(at: number = this.#core.clock.monotonic()): number {
    return Math.floor(Math.max(0, at - this.#startedAt) / 10) >>> 0;
  }

  user(name: string): UsmUser | undefined {
    return this.#users.get(name);
  }

  serve<Context>(declaration: Servable<Context>, context: Context): () => void {
    const register = (): (() => void) =>
      this.tree.register(new TableRegion(declaration, context, this.root));
    const served = { register, unregister: register() };
    this.#served.add(served);
    return (): void => {
      this.#served.delete(served);
      served.unregister();
    };
  }

  /** Serves objects of a standard module, whose arcs are whole OIDs. */
  serveStandard<Context>(declarations: readonly Servable<Context>[], context: Context): void {
    for (const each of declarations) this.tree.register(new TableRegion(each, context));
  }

  send(bytes: Buffer, to: Endpoint, onError?: (error: Error) => void, from?: string): void {
    const sockets = from === 'spare' ? [] : [...this.sockets.all()];
    const socket =
      sockets.find((each) => from !== undefined && each.sendsFrom(from)) ??
      sockets.find((each) => each.reaches(to.host));
    (socket ?? this.#spare).send(bytes, to, onError);
  }

  listensOn(address: string): boolean {
    return [...this.sockets.all()].some((socket) => socket.sendsFrom(address));
  }

  onReply(listener: (reply: Reply, from: Endpoint) => void): () => void {
    return this.dispatcher.replies.add(listener);
  }

  async reload(): Promise<void> {
    const { root } = this;
    this.config = snmpConfigOf(this.#core.config);
    this.#rules = this.#readRules();
    if (!sameOid(root, this.root)) {
      for (const served of this.#served) {
        served.unregister();
        served.unregister = served.register();
      }
    }
    await this.sockets.listen(this.config.listen);
    const hosts = Array.from(this.sockets.all(), ({ local }) => local.host);
    this.address = hosts.find((host) => isIPv4(host)) ?? '0.0.0.0';
  }

  async stop(): Promise<void> {
    await Promise.all([this.sockets.listen([]), this.#spare.close()]);
  }

  #readRules(): Rules {
    const { config } = this;
    // Keys belong to the user's object, so one that did not change keeps them.
    const users = config.users.map((user) => {
      const old = this.#users.get(user.name);
      return old && isDeepStrictEqual(old, user) ? old : user;
    });
    this.#users = new Map(users.map((user) => [user.name, user]));
    this.usm.setUsers(users);
    const access = new Access(config, this.#core.config.managers);
    return { access, maxMessageSize: config.maxMessageSize };
  }
}
