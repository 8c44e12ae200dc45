import { connect } from 'node:net';
import { isDeepStrictEqual } from 'node:util';
import { BackOff } from '../../../../model/back-off.ts';
import type { Timer } from '../../../../model/clock.ts';
import { codeOf } from '../../../../model/errors.ts';
import { type Logger, scopedLogger } from '../../../../model/logger.ts';
import { packageVersion } from '../../../../model/package.ts';
import { timestamp } from '../../../../model/text.ts';
import { Link, type SessionAddress } from '../../../../snmp/agentx/link.ts';
import {
  AGENTX_ERROR,
  type AgentxPdu,
  agentxErrorName,
  type Body,
  response,
} from '../../../../snmp/agentx/pdu.ts';
import { formatOid, type Oid, startsWith } from '../../../../snmp/oid.ts';
import { SparingLog } from '../../agent/throttle.ts';
import type { SnmpCore } from '../../context.ts';
import type { Agent } from '../../contracts.ts';
import { SYSTEM_OBJECTS } from '../../mibs/system.ts';
import { View } from '../../tree/view.ts';
import { type AgentxAddress, type AgentxConfig, formatAddress } from '../config.ts';
import type { SubagentStatus } from '../status.ts';
import { Commands } from './commands.ts';

const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 2000;
/** A start waits this long for the first registration, so that "running" mostly means reachable. */
const START_WAIT = 500;
const AGENTX_MIB: Oid = [1, 3, 6, 1, 2, 1, 74];

const REMEDIES: Record<string, string> = {
  ENOENT: 'there is no such socket; start snmpd with "master agentx", or check agentx.connect',
  ECONNREFUSED: 'nothing listens there; start snmpd with "master agentx", or check agentx.connect',
  EACCES: 'no permission; let this user in with "agentXPerms" in snmpd.conf',
};

/** The root and the standard tables, but not what describes an agent: the master has its own. */
function subtreesOf({ root, tree }: Agent): Oid[] {
  const covered = [root, AGENTX_MIB, ...SYSTEM_OBJECTS.map(({ arcs }) => arcs)];
  const standard = tree
    .regions()
    .filter(({ owner, subtree }) => !owner && !covered.some((each) => startsWith(subtree, each)));
  return [root, ...standard.map(({ subtree }) => subtree)];
}

/** Keeps a session with a master agent, and the gateway's objects registered in it. */
export class Subagent {
  readonly #core: SnmpCore;
  readonly #agent: Agent;
  readonly #config: AgentxConfig;
  readonly #address: AgentxAddress;
  readonly #subtrees: Oid[];
  readonly #log: Logger;
  readonly #commands: Commands;
  readonly #registered = new Set<Oid>();
  readonly #input = Buffer.allocUnsafe(16_384);
  #link: Link | undefined;
  #session: SessionAddress | undefined;
  #timer: Timer | undefined;
  readonly #backOff = new BackOff(FIRST_PAUSE, LONGEST_PAUSE);
  #state: SubagentStatus['state'] = 'connecting';
  #reason: string | null = null;
  #since: number;
  #requests = 0;
  #stopped = false;

  constructor(core: SnmpCore, agent: Agent, config: AgentxConfig, address: AgentxAddress) {
    this.#core = core;
    this.#agent = agent;
    this.#config = config;
    this.#address = address;
    this.#subtrees = subtreesOf(agent);
    this.#log = scopedLogger(core.log, 'agentx');
    this.#since = core.clock.now();
    this.#commands = new Commands(
      { tree: agent.tree, view: new View(this.#subtrees), storage: core.journal },
      new SparingLog(core.clock, this.#log),
    );
  }

  /** An absent master is no failure: it keeps trying. */
  start(): Promise<void> {
    return new Promise((resolve) => {
      const timer = this.#core.clock.after(START_WAIT, resolve);
      void this.#connect().then(() => {
        timer.cancel();
        resolve();
      });
    });
  }

  /** Whether its session can stay under this configuration. */
  fits(config: AgentxConfig): boolean {
    const basis = (
      { connect, timeout, ping, priority }: AgentxConfig,
      subtrees: Oid[],
    ): unknown[] => [[connect, timeout, ping, priority], subtrees];
    return isDeepStrictEqual(
      basis(config, subtreesOf(this.#agent)),
      basis(this.#config, this.#subtrees),
    );
  }

  status(): SubagentStatus {
    return {
      connect: formatAddress(this.#address),
      state: this.#state,
      reason: this.#reason,
      since: timestamp(this.#since),
      registered: Array.from(this.#registered, formatOid),
      requests: this.#requests,
    };
  }

  stop(): void {
    this.#stopped = true;
    this.#timer?.cancel();
    this.#link?.close('shutdown');
  }

  async #connect(): Promise<void> {
    // snmpd sends one PDU for each value of a walk, so reading bypasses the stream machinery.
    const callback = (length: number): boolean => {
      link.push(this.#input, length);
      return true;
    };
    const onread = { buffer: this.#input, callback };
    const socket = connect({ ...this.#address, noDelay: true, onread });
    const link: Link = new Link(socket, this.#core.clock, {
      receive: (pdu: AgentxPdu): void => this.#receive(link, pdu),
      sessions: (): SessionAddress[] => (this.#session ? [this.#session] : []),
      ended: (cause: Error | undefined): void => this.#ended(cause),
    });
    this.#link = link;
    const error = await this.#ask(link, {
      type: 'open',
      timeout: Math.ceil(this.#config.timeout / 1000),
      id: this.#agent.root,
      description: `Trapline ${packageVersion()} at ${this.#core.config.site}`,
    });
    if (error) link.close('other', new Error(`it refused a session (${agentxErrorName(error)})`));
    if (error !== AGENTX_ERROR.noError) return;
    await this.#register(link);
    await this.#ask(link, {
      type: 'addAgentCaps',
      id: this.#agent.root,
      description: 'TRAPLINE-MIB',
    });
    this.#pingLater(link);
  }

  /** The Response's error, or undefined if the link has ended. */
  async #ask(link: Link, body: Body): Promise<number | undefined> {
    const session = this.#session ?? { sessionId: 0, bigEndian: true };
    const answer = await link.ask(session, body, this.#config.timeout);
    if (answer === 'timeout') link.close('timeouts', new Error('it does not answer'));
    if (typeof answer === 'string' || !link.isOpen) return undefined;
    const { error } = answer.body;
    if (body.type === 'open' && !error) {
      this.#session = { sessionId: answer.header.sessionId, bigEndian: true };
    }
    if (error === AGENTX_ERROR.notOpen) link.close('other', new Error('it has lost the session'));
    return link.isOpen ? error : undefined;
  }

  /** Asks for each subtree that it does not hold yet. */
  async #register(link: Link): Promise<void> {
    const { priority } = this.#config;
    const claim = { priority, timeout: 0, instance: false, rangeArc: 0, upperBound: 0 };
    const refused: string[] = [];
    for (const subtree of this.#subtrees.filter((each) => !this.#registered.has(each))) {
      const error = await this.#ask(link, { type: 'register', subtree, ...claim });
      if (error === undefined) return;
      if (error) refused.push(`${formatOid(subtree)} (${agentxErrorName(error)})`);
      else this.#registered.add(subtree);
    }
    const remedy = 'stop the program that holds it, or lower agentx.priority';
    const reason = refused.length > 0 ? `it refused ${refused.join(', ')}; ${remedy}` : null;
    this.#report(this.#registered.has(this.#subtrees[0] as Oid) ? 'up' : 'down', reason);
  }

  #pingLater(link: Link): void {
    if (!link.isOpen) return;
    this.#timer = this.#core.clock.after(this.#config.ping, async () => {
      if ((await this.#ask(link, { type: 'ping' })) === undefined) return;
      this.#backOff.reset();
      await this.#register(link);
      this.#pingLater(link);
    });
  }

  #receive(link: Link, pdu: AgentxPdu): void {
    const { header, body } = pdu;
    this.#requests++;
    if (body.type === 'close') {
      this.#session = undefined;
      link.close('other', new Error(`it closed the session (${body.reason})`));
      return;
    }
    // A request can share a read with the Response to the Open, before the session is noted.
    const isOurs = header.sessionId === (this.#session ?? header).sessionId;
    const answer = isOurs ? this.#commands.answer(pdu) : response('notOpen');
    if (answer instanceof Promise) void answer.then((late) => link.send(header, late));
    else if (answer) link.send(header, answer);
  }

  #ended(cause: Error | undefined): void {
    this.#session = undefined;
    this.#registered.clear();
    this.#commands.stop();
    this.#timer?.cancel();
    if (this.#stopped) return;
    this.#report('down', REMEDIES[codeOf(cause) ?? ''] ?? cause?.message ?? 'it hung up');
    this.#timer = this.#core.clock.after(this.#backOff.next(), () => void this.#connect());
  }

  #report(state: SubagentStatus['state'], reason: string | null): void {
    if (state === this.#state && reason === this.#reason) return;
    if (state !== this.#state) this.#since = this.#core.clock.now();
    this.#state = state;
    this.#reason = reason;
    const master = `the master at ${formatAddress(this.#address)}`;
    if (reason === null) this.#log.info(`registered with ${master}`);
    else this.#log.warn(`${master}: ${reason}`);
  }
}
