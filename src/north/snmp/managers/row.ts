import { isDeepStrictEqual } from 'node:util';
import { GATEWAY_SOURCE } from '../../../model/alarm.ts';
import type { Timer } from '../../../model/clock.ts';
import type { Consumer, ConsumerState } from '../../../model/consumer.ts';
import { formatEndpoint } from '../../../model/endpoint.ts';
import type { Feed } from '../../../model/feed.ts';
import { draining } from '../../../outputs/read-ahead.ts';
import { AddressFilter } from '../../../snmp/address-filter.ts';
import type { Holding } from '../../../snmp/delivery/flight.ts';
import { Pacer } from '../../../snmp/delivery/pacer.ts';
import { FEATURES, type Receipt } from '../../../snmp/delivery/receipt.ts';
import { Silence } from '../../../snmp/delivery/silence.ts';
import { positionNear } from '../../../snmp/delivery/trap-number.ts';
import { Window } from '../../../snmp/delivery/window.ts';
import type { Trap } from '../../../snmp/notification.ts';
import type { Reply } from '../contracts.ts';
import type { Principal } from '../tree/region.ts';
import type { ManagerEntry } from './config.ts';
import { type ManagerContext, Transmitter } from './transmitter.ts';
import { unreachableManagers, unreachableObservation } from './unreachable.ts';

const FIRST_HEARTBEAT = 1000;
const LOOK_UP_PAUSE = 2000;
const LONGEST_ROUND_TRIP = 120_000;
/** So many notifications in one datagram are a backlog. */
const FULL_BUNDLE = 32;
const MISSES_FOR_A_ROUTE = 2;

/** One manager: its row of the MIB, and the timer and socket around its window. */
export class ManagerRow implements Consumer {
  readonly name: string;
  readonly index: number;
  readonly feed: Feed;
  entry: ManagerEntry;
  /** The last value written to each, for reading back. */
  readonly written = { ackOne: 0, replayFrom: 0 };
  readonly #context: ManagerContext;
  readonly #window: Window;
  readonly #unlisten: (() => void)[];
  #transmitter: Transmitter;
  #basis: unknown;
  #filter: AddressFilter | undefined;
  #pacer: Pacer;
  #replay: { next: number; last: number } | undefined;
  #timer: { at: number; timer: Timer } | undefined;
  #heartbeatAt: number;
  #silence: Silence | undefined;
  #alarmed: boolean;
  #stopped = false;
  #sent = 0;
  #resent = 0;
  /** Rounds of resending since the last confirmation. */
  #misses = 0;
  #missedAt = -Infinity;
  #lastConfirmed: number | undefined;

  constructor(context: ManagerContext, entry: ManagerEntry) {
    const { core, feed, index } = context;
    this.name = entry.name;
    this.index = index;
    this.feed = feed;
    this.entry = entry;
    this.#context = context;
    this.#basis = this.#basisOf(entry);
    this.#window = new Window(feed, entry, () => this.#transmitter);
    this.#transmitter = new Transmitter(context, entry, this.#pump);
    this.#filter = entry.ackFrom && new AddressFilter(entry.ackFrom);
    this.#pacer = new Pacer(entry.rate);
    this.#heartbeatAt = this.#firstHeartbeat();
    this.#alarmed = unreachableManagers(core).includes(entry.name);
    this.#unlisten = [
      feed.onChange(this.#pump),
      core.journal.onFailureChange(() => this.#transmitter.heartbeat()),
    ];
  }

  get delivery(): ManagerEntry['delivery'] {
    return this.entry.delivery;
  }

  get address(): string {
    return formatEndpoint(this.entry.address);
  }

  get epoch(): number {
    return this.#context.core.journal.epoch;
  }

  get idle(): boolean {
    return this.#window.idle;
  }

  state(): ConsumerState {
    const { idle, unreachable, roundTrip } = this.#window;
    const asked = idle ? 'the manager set its row idle' : undefined;
    return {
      state: idle ? 'idle' : 'active',
      reason: unreachable ? this.#whyUnreachable() : (this.#transmitter.problem ?? asked),
      roundTrip,
      lastConfirmed: this.#lastConfirmed,
      sent: this.#sent,
      resent: this.#resent,
    };
  }

  /** Starts sending, or takes over new settings. With the same ones it disturbs nothing. */
  configure(entry: ManagerEntry): void {
    const basis = this.#basisOf(entry);
    this.entry = entry;
    if (!isDeepStrictEqual(basis, this.#basis)) {
      this.#basis = basis;
      this.#window.configure(entry, this.#now());
      this.#transmitter = new Transmitter(this.#context, entry, this.#pump);
      this.#filter = entry.ackFrom && new AddressFilter(entry.ackFrom);
      this.#pacer = new Pacer(entry.rate);
      this.#heartbeatAt = this.#firstHeartbeat();
    }
    if (entry.delivery === 'trap' || this.feed.backlog === 0) this.#setAlarm(false);
    this.#pump();
  }

  /** A forged confirmation would lose an alarm. Behind an AgentX master, its access rules decide. */
  mayWrite({ community, user, address }: Principal): boolean {
    const { ackCommunity, ackUser } = this.entry;
    if (community === undefined && user === undefined) return address === 'agentx';
    const owns = community === undefined ? user === ackUser : community === ackCommunity;
    return owns && (this.#filter?.allows(address) ?? true);
  }

  /** Resolves once the confirmation would survive the death of the process. */
  confirm(through: number, positions: readonly number[], holding?: Holding): Promise<void> {
    const stored = this.feed.confirm(through, positions);
    this.#lastConfirmed = this.#context.core.clock.now();
    this.#misses = 0;
    this.#window.confirmed(this.#now(), holding);
    this.#setAlarm(false);
    this.#pump();
    return stored;
  }

  /** False if it is meant for another run of this gateway, or for a copy of it. */
  isMeantFor({ run, through }: Receipt): boolean {
    return run === this.feed.run && positionNear(through, this.feed.last) <= this.feed.last;
  }

  /**
   * What the manager holds beyond `through` is not confirmed for good: it emits that only after all
   * before it, so a manager that takes its place must be sent it again.
   */
  accept({ features, managerRun, echo, through, holds }: Receipt): Promise<void> {
    const base = positionNear(through, this.feed.last);
    const positions = holds.map((distance) => base + distance);
    if (!(features & FEATURES.bundles)) return this.confirm(base, positions);
    let reached = Math.max(base, this.feed.confirmedThrough);
    for (const position of positions) if (position === reached + 1) reached = position;
    const ticks = echo === undefined ? Infinity : (this.#context.agent.upTime() - echo) >>> 0;
    const sentAt = ticks * 10 < LONGEST_ROUND_TRIP ? this.#now() - ticks * 10 : undefined;
    return this.confirm(reached, [], { managerRun, positions, sentAt });
  }

  setState(state: 'active' | 'idle'): void {
    if (state === 'active') this.#window.resume(this.#now());
    else this.#window.suspend(this.#now());
    if (this.feed.backlog === 0) this.#setAlarm(false);
    this.#pump();
  }

  /** It takes the place of a replay that is under way. */
  replayFrom(position: number): void {
    this.#replay = { next: position, last: this.feed.last };
    this.#pump();
  }

  receive(reply: Reply, address: string): void {
    if (this.delivery !== 'inform' || this.#filter?.allows(address) === false) return;
    const answer = this.#transmitter.receive(reply);
    if (!answer) return;
    const { position, receipts } = answer;
    if (receipts.length > 0) {
      for (const receipt of receipts) if (this.isMeantFor(receipt)) void this.accept(receipt);
    } else if (position > 0) void this.confirm(0, [position]);
    // A manager that answers a bundle without a receipt has not understood it.
    else if (this.#window.bundles) void this.confirm(0, []);
    else if (this.#window.unreachable) this.setState('active');
  }

  announce(trap: Trap): void {
    this.#transmitter.announce(trap);
  }

  stop(): void {
    this.#stopped = true;
    this.#timer?.timer.cancel();
    for (const unlisten of this.#unlisten) unlisten();
  }

  #now(): number {
    return this.#context.core.clock.monotonic();
  }

  /** All that sending depends on. */
  #basisOf(entry: ManagerEntry): unknown {
    const { agent } = this.#context;
    return [entry, agent.root, entry.user === undefined ? undefined : agent.user(entry.user)];
  }

  #firstHeartbeat(): number {
    const { heartbeat } = this.entry;
    return heartbeat === null ? Infinity : this.#now() + Math.min(heartbeat, FIRST_HEARTBEAT);
  }

  readonly #pump = (): void => {
    if (this.#stopped || this.#transmitter.destination.state === 'pending') return;
    const now = this.#now();
    const sendAt = this.delivery === 'trap' ? this.#sendOnce(now) : this.#sendWindow(now);
    const at = Math.min(sendAt, this.#sendReplay(now), this.#beat(now));
    // A timer that fires too early costs less than setting a new one for each confirmation.
    if (at >= (this.#timer?.at ?? Infinity)) return;
    this.#timer?.timer.cancel();
    const timer = this.#context.core.clock.after(Math.ceil(at - now), () => {
      this.#timer = undefined;
      this.#pump();
    });
    this.#timer = { at, timer };
  };

  /** This and the next three return when they are next due. */
  #sendWindow(now: number): number {
    let missed = false;
    for (const flight of this.#window.poll(now)) {
      const again = flight.sends > 1;
      if (again && !missed) this.#missed();
      missed ||= again;
      this.#transmitter.sendCargo(flight, again, this.#window.bundles);
      const repeated = again ? flight.positions.length : flight.sentBefore;
      this.#sent += flight.positions.length - repeated;
      this.#resent += repeated;
      if (flight.positions.length >= FULL_BUNDLE) draining.emit();
    }
    if (missed) this.#window.resent(now, this.#now());
    if (!this.#window.unreachable) this.#silence = undefined;
    else this.#silence ??= new Silence(now, this.entry.timeout, this.#window.lossyTimeout);
    const alarmAt = this.#alarmed ? Infinity : (this.#silence?.alarmAt ?? Infinity);
    if (now < alarmAt) return Math.min(this.#window.deadline, alarmAt);
    this.#setAlarm(true);
    return this.#window.deadline;
  }

  /** A silence that lasts may be that of one address or route. */
  #missed(): void {
    const now = this.#now();
    if (now < this.#missedAt + this.entry.timeout / 2) return;
    this.#missedAt = now;
    if (++this.#misses % MISSES_FOR_A_ROUTE === 0) this.#transmitter.destination.tryAnother();
  }

  #sendOnce(now: number): number {
    const { feed } = this;
    const { destination } = this.#transmitter;
    if (feed.confirmedThrough >= feed.last || this.idle) return Infinity;
    if (destination.state === 'unknown') {
      destination.refresh();
      return now + LOOK_UP_PAUSE;
    }
    const count = this.#pacer.take(now, feed.last - feed.confirmedThrough);
    const entries = count === 0 ? [] : feed.read(feed.confirmedThrough + 1, count);
    for (const entry of entries) this.#transmitter.sendOnce(entry);
    this.#sent += entries.length;
    void feed.confirm(entries.at(-1)?.position ?? 0);
    return feed.confirmedThrough < feed.last ? this.#pacer.nextAt : Infinity;
  }

  #sendReplay(now: number): number {
    const replay = this.#replay;
    if (!replay) return Infinity;
    replay.next = Math.max(replay.next, this.feed.first);
    const count = this.#pacer.take(now, Math.max(0, replay.last - replay.next + 1));
    for (const entry of this.feed.read(replay.next, count)) this.#transmitter.sendOnce(entry);
    this.#resent += count;
    replay.next += count;
    if (replay.next <= replay.last) return this.#pacer.nextAt;
    this.#replay = undefined;
    return Infinity;
  }

  #beat(now: number): number {
    const { heartbeat } = this.entry;
    if (heartbeat === null) return Infinity;
    const early = this.#silence?.takeHeartbeat(now);
    if (early || now >= this.#heartbeatAt) {
      this.#transmitter.heartbeat();
      this.#heartbeatAt = now + heartbeat;
    }
    return Math.min(this.#heartbeatAt, this.#silence?.heartbeatAt ?? Infinity);
  }

  #whyUnreachable(): string {
    const check =
      this.delivery === 'inform' ? 'its community or user' : 'both communities or the user';
    return (
      this.#transmitter.problem ?? `it confirms nothing; check that it runs, the link, and ${check}`
    );
  }

  #setAlarm(active: boolean): void {
    if (active === this.#alarmed) return;
    this.#alarmed = active;
    const { core } = this.#context;
    const text = active
      ? `Manager ${this.name} at ${this.address} is unreachable: ${this.#whyUnreachable()}`
      : `Manager ${this.name} has no more notifications held up`;
    core.log[active ? 'warn' : 'info'](text);
    const observation = unreachableObservation(this.name, active, text);
    // It fails only when the gateway stops; the next start takes the matter up again.
    core.journal
      .commit((tx) => core.alarms.observe(tx, GATEWAY_SOURCE, [observation]))
      .catch(() => {});
  }
}
