import type { Feed, FeedEntry } from '../../../model/feed.ts';
import type { Form } from '../../../snmp/delivery/trap-forms.ts';
import { TrapSender } from '../../../snmp/delivery/trap-sender.ts';
import type { Trap } from '../../../snmp/notification.ts';
import type { SnmpCore } from '../context.ts';
import type { Agent, Reply } from '../contracts.ts';
import { Composer } from './composer.ts';
import type { ManagerEntry } from './config.ts';
import { Destination } from './destination.ts';
import { Informs } from './informs.ts';

export interface ManagerContext {
  core: SnmpCore;
  agent: Agent;
  feed: Feed;
  index: number;
}

/** Puts one manager's notifications on the wire, as its settings say. A reload makes a new one. */
export class Transmitter {
  readonly destination: Destination;
  readonly #agent: Agent;
  readonly #sender: TrapSender;
  readonly #composer: Composer;
  readonly #informs: Informs | undefined;
  /** Positions that the receiver answered with tooBig. */
  readonly #tooBig = new Set<number>();
  #refusal: string | undefined;

  constructor(
    { core, agent, feed, index }: ManagerContext,
    entry: ManagerEntry,
    onLookedUp: () => void,
  ) {
    const user = entry.user === undefined ? undefined : agent.user(entry.user);
    this.#agent = agent;
    this.#sender = new TrapSender(entry.version, entry.community, user, agent.usm);
    const { overhead, credentials } = this.#sender;
    this.#composer = new Composer({
      core,
      root: agent.root,
      feed,
      managerIndex: index,
      profile: entry.profile,
      overhead,
    });
    this.#informs = entry.delivery === 'inform' ? new Informs(credentials) : undefined;
    this.destination = new Destination(entry.address, agent, core.clock, onLookedUp);
  }

  /** What last went wrong, if the cause is known. */
  get problem(): string | undefined {
    return this.destination.problem ?? this.#refusal;
  }

  send(entry: FeedEntry, occasion: 'first' | 'again' | 'replay'): void {
    const form = this.#composer.compose(entry, this.#tooBig.has(entry.position));
    this.#transmit(
      form,
      occasion === 'replay' ? -entry.position : entry.position,
      occasion === 'again',
    );
  }

  heartbeat(): void {
    this.#transmit(this.#composer.heartbeat(), 0, true);
  }

  announce(trap: Trap): void {
    this.destination.send(this.#sender.encode({ agentAddress: this.#agent.address, ...trap }));
  }

  /** The position that a reply confirms, or 0 if it only shows that the manager is there. */
  receive(reply: Reply): number | undefined {
    const verdict = this.#informs?.judge(reply);
    if (verdict?.kind === 'again') this.destination.send(verdict.bytes);
    else if (verdict?.kind === 'refused') this.#refusal = verdict.reason;
    else if (verdict?.kind === 'tooBig' && verdict.position > 0) this.#tooBig.add(verdict.position);
    else if (verdict?.kind === 'confirmed') {
      this.#refusal = undefined;
      this.#tooBig.delete(verdict.position);
      return Math.max(0, verdict.position);
    }
    return undefined;
  }

  #transmit({ trapOid, varbinds }: Form, position: number, watched: boolean): void {
    const trap = {
      trapOid,
      varbinds,
      upTime: this.#agent.upTime(),
      agentAddress: this.#agent.address,
    };
    this.destination.send(
      this.#informs?.encode(position, trap) ?? this.#sender.encode(trap),
      watched,
    );
  }
}
