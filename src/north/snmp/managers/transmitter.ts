import type { Feed, FeedEntry } from '../../../model/feed.ts';
import { BundlePacker } from '../../../snmp/delivery/bundle-packer.ts';
import type { Bundler, Cargo } from '../../../snmp/delivery/loader.ts';
import type { Receipt } from '../../../snmp/delivery/receipt.ts';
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
export class Transmitter implements Bundler {
  readonly destination: Destination;
  readonly #agent: Agent;
  readonly #sender: TrapSender;
  readonly #composer: Composer;
  readonly #packer: BundlePacker;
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
    this.#packer = new BundlePacker(this.#composer.bundleRoom);
    this.#informs = entry.delivery === 'inform' ? new Informs(credentials) : undefined;
    this.destination = new Destination(entry.address, agent, core.clock, onLookedUp);
  }

  /** What last went wrong, if the cause is known. */
  get problem(): string | undefined {
    return this.destination.problem ?? this.#refusal;
  }

  /** One that is not waited for. */
  sendOnce(entry: FeedEntry): void {
    const form = this.#composer.compose(entry, this.#tooBig.has(entry.position));
    this.#transmit(form, -entry.position, false);
  }

  get wanted(): number {
    return this.#packer.wanted;
  }

  pack(
    entries: readonly FeedEntry[],
    isOutdated: (position: number) => boolean,
  ): ReturnType<Bundler['pack']> {
    return this.#packer.pack(
      entries.map((entry) => this.#composer.pack(entry, isOutdated(entry.position))),
    );
  }

  /** With `bundles`, what a trap has no room for goes in a bundle of one. */
  sendCargo({ positions, entry, payload }: Cargo, again: boolean, bundles: boolean): void {
    const position = positions[0] as number;
    const single = entry && this.#composer.compose(entry, this.#tooBig.has(position));
    const cut = entry && bundles && !again && single?.partial;
    const packed = cut ? this.pack([entry], () => false)?.payload : payload;
    if (packed) this.#transmit(this.#composer.bundle(position, packed), -position, again);
    else if (single) this.#transmit(single, position, again);
  }

  heartbeat(): void {
    this.#transmit(this.#composer.heartbeat(), 0, true);
  }

  announce(trap: Trap): void {
    this.destination.sendWhenKnown(
      this.#sender.encode({ agentAddress: this.#agent.address, ...trap }),
    );
  }

  /** `position` is the one that a reply confirms, or as for `Informs.encode`. */
  receive(reply: Reply): { position: number; receipts: Receipt[] } | undefined {
    const verdict = this.#informs?.judge(reply);
    if (verdict?.kind === 'again') this.destination.send(verdict.bytes);
    else if (verdict?.kind === 'refused') this.#refusal = verdict.reason;
    else if (verdict?.kind === 'tooBig' && verdict.position > 0) this.#tooBig.add(verdict.position);
    else if (verdict?.kind === 'confirmed') {
      this.#refusal = undefined;
      this.#tooBig.delete(verdict.position);
      return { position: verdict.position, receipts: verdict.receipts };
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
