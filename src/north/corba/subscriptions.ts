import { type Actor, GATEWAY_SOURCE } from '../../model/alarm.ts';
import { messageOf, TraplineError } from '../../model/errors.ts';
import type { Feed } from '../../model/feed.ts';
import type { StoredMap, Transaction } from '../../model/storage.ts';
import type { Agent } from './agent.ts';
import { EventFilter } from './filter.ts';
import type { Heartbeats } from './heartbeat.ts';
import { type Ior, parseReference } from './orb/ior.ts';
import {
  categoriesOf,
  feedName,
  MINUTE,
  managerIdentity,
  SHORTEST_LEASE,
  type StoredSubscription,
  Subscription,
} from './subscription.ts';

export const MOST_SUBSCRIPTIONS = 32;
/** Beyond this many within one backlog, its oldest part is pushed unfiltered. */
const MOST_EARLIER_FILTERS = 16;
/** A backup does not know the ids that were used after it was taken. */
const IDS_SKIPPED_BY_RESTORE = 100_000_000;
/** A stored lease runs this much longer than the real one, so that most renewals write nothing. */
const LEASE_MARGIN = 60 * MINUTE;

const GATEWAY: Actor = { user: GATEWAY_SOURCE, system: 'corba' };

export type Attachment = Pick<StoredSubscription, 'manager' | 'filter' | 'lease' | 'categories'>;

/** The durable subscriptions. Each method that changes one resolves once that is on disk. */
export class Subscriptions {
  readonly #agent: Agent;
  readonly #stored: StoredMap<StoredSubscription>;
  /** The highest `subscription` and `notification` ids of subscriptions, past ones too. */
  readonly #highest: StoredMap<number>;
  readonly #running = new Map<string, Subscription>();
  readonly #heartbeats: Heartbeats;
  #stopped = false;

  constructor(agent: Agent, heartbeats: Heartbeats) {
    this.#heartbeats = heartbeats;
    this.#agent = agent;
    this.#stored = agent.core.journal.map('corba.subscriptions');
    this.#highest = agent.core.journal.map('corba.highest');
  }

  /** Takes up the subscriptions of earlier runs. */
  async resume(): Promise<void> {
    if (this.#stored.size === 0) return;
    const { journal } = this.#agent.core;
    await journal.resume((tx) => {
      for (let stored of [...this.#stored.values()]) {
        // A backup has no feeds. The new one begins with x6 and every active alarm.
        if (journal.feed(feedName(stored.id)) === undefined) {
          const idBase = stored.idBase + IDS_SKIPPED_BY_RESTORE;
          stored = this.#update(tx, { ...stored, earlier: [], startsAfter: 0, idBase });
        }
        this.#start(tx, stored, this.#subscribe(tx, stored));
      }
    });
  }

  get(id: string): Subscription | undefined {
    return this.#running.get(id);
  }

  all(): Subscription[] {
    return [...this.#running.values()];
  }

  /** The ids of a manager's subscriptions. */
  idsOf(manager: Ior): string[] {
    const identity = managerIdentity(manager);
    return [...this.#stored.values()]
      .filter((stored) => managerIdentity(parseReference(stored.manager)) === identity)
      .map(({ id }) => id);
  }

  /** The new subscription's id, or undefined if the manager has one of its categories already. */
  attach(attachment: Attachment, actor: Actor): Promise<string | undefined> {
    const { journal, alarms } = this.#agent.core;
    return journal.attempt((tx) => {
      const had = this.idsOf(parseReference(attachment.manager)).flatMap((id) =>
        categoriesOf(this.#stored.get(id) ?? {}),
      );
      if (categoriesOf(attachment).some((category) => had.includes(category))) return undefined;
      if (this.#stored.size >= MOST_SUBSCRIPTIONS) {
        throw new TraplineError(
          'limit',
          `there are ${MOST_SUBSCRIPTIONS} subscriptions already; end one with "trapline subscriptions detach"`,
        );
      }
      const number = (this.#highest.get('subscription') ?? 0) + 1;
      this.#highest.set(tx, 'subscription', number);
      // With the epoch, an id from before the state was lost cannot name another manager's.
      const id = `${number}-${journal.epoch.toString(16)}`;
      const feed = this.#subscribe(tx, { ...attachment, id });
      const stored: StoredSubscription = {
        ...attachment,
        id,
        earlier: [],
        expires: journal.steady() + attachment.lease * MINUTE,
        startsAfter: feed.last,
        idBase: this.#highestNotificationId() - feed.last,
      };
      this.#stored.set(tx, id, stored);
      this.#start(tx, stored, feed);
      alarms.audit(tx, actor, GATEWAY_SOURCE, `attached CORBA subscription ${stored.id}`);
      return stored.id;
    });
  }

  /** Ends subscriptions and discards their backlogs. */
  detach(ids: readonly string[], actor: Actor): Promise<void> {
    return this.#agent.core.journal.attempt((tx) => {
      for (const id of ids) this.#remove(tx, id, actor, 'detached');
    });
  }

  /** What happened before the change is still judged by the filter of its time. */
  changeFilter(id: string, filter: string): Promise<void> {
    const { journal } = this.#agent.core;
    return journal.attempt((tx) => {
      const old = this.#stored.get(id);
      const feed = journal.feed(feedName(id));
      if (!old || !feed) throw new TraplineError('not-found', 'the subscription has ended');
      const earlier = old.earlier.filter(({ through }) => through > feed.confirmedThrough);
      const govern = (governing: string): void => {
        const decided = earlier.at(-1)?.through ?? feed.confirmedThrough;
        if (feed.last > decided) earlier.push({ through: feed.last, filter: governing });
      };
      govern(old.filter ?? '');
      this.#subscribe(tx, { ...old, filter });
      govern('FALSE');
      const oldest = earlier.splice(0, earlier.length - MOST_EARLIER_FILTERS).at(-1);
      if (oldest) earlier.unshift({ through: oldest.through, filter: '' });
      this.#update(tx, { ...old, earlier, filter: filter || undefined });
    });
  }

  async renew(subscription: Subscription): Promise<void> {
    const { journal } = this.#agent.core;
    const { id, lease, expires } = subscription.stored;
    if (lease === 0) return;
    this.#holdLease(subscription, lease * MINUTE);
    const ends = journal.steady() + lease * MINUTE;
    if (ends <= expires) return;
    await journal
      .attempt((tx) => {
        const stored = this.#stored.get(id);
        if (stored) this.#update(tx, { ...stored, expires: ends + LEASE_MARGIN });
      })
      // The lease is renewed in memory, and the next renewal stores it.
      .catch((error: unknown) => this.#agent.log.debug(`lease of ${id}: ${messageOf(error)}`));
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all([...this.#running.keys()].map((id) => this.#halt(id)));
  }

  /** A manager that attaches anew must not take new events for repeats of old ones. */
  #highestNotificationId(): number {
    const { journal } = this.#agent.core;
    const inUse = [...this.#stored.values()].map(
      ({ id, idBase }) => idBase + (journal.feed(feedName(id))?.last ?? 0),
    );
    return Math.max(this.#highest.get('notification') ?? 0, ...inUse);
  }

  #update(tx: Transaction, stored: StoredSubscription): StoredSubscription {
    this.#stored.set(tx, stored.id, stored);
    tx.afterCommit(() => {
      const running = this.#running.get(stored.id);
      if (running) running.stored = stored;
    });
    return stored;
  }

  /**
   * This appends the active alarms that the feed lacks. Managers read those from the list, so they
   * are not pushed; but with them the feed knows whose clear it owes, whatever happens later.
   */
  #subscribe(
    tx: Transaction,
    stored: Pick<StoredSubscription, 'id' | 'filter' | 'categories'>,
  ): Feed {
    const { id, filter = '' } = stored;
    const categories = categoriesOf(stored);
    const compiled = new EventFilter(filter, this.#agent);
    return this.#agent.core.alarms.subscribe(tx, {
      feed: feedName(id),
      name: feedName(id),
      accepts: (subject) =>
        'id' in subject
          ? categories.includes('alarms') && (filter === '' || compiled.follows(subject))
          : categories.includes('events') && compiled.mayPass(subject),
      comments: true,
    });
  }

  #start(tx: Transaction, stored: StoredSubscription, feed: Feed): void {
    const { consumers, journal } = this.#agent.core;
    tx.afterCommit(() => {
      if (this.#stopped) return;
      const subscription = new Subscription(this.#agent, stored, feed);
      this.#running.set(stored.id, subscription);
      consumers.set(subscription.name, subscription);
      if (subscription.wants('heartbeat')) this.#heartbeats.add(stored.id, subscription.manager);
      if (stored.lease === 0) return;
      // No manager can renew while the gateway is off, so each gets time to do so now.
      const left = Math.max(stored.expires - journal.steady(), SHORTEST_LEASE * MINUTE);
      this.#holdLease(subscription, Math.min(left, stored.lease * MINUTE));
    });
  }

  #holdLease(subscription: Subscription, ms: number): void {
    const { core, log } = this.#agent;
    const { id } = subscription.stored;
    subscription.holdLease(ms, () => {
      const { leaseEnds } = subscription;
      core.journal
        .commit((tx) => {
          // It may have been renewed while the disk was failing.
          if (subscription.leaseEnds !== leaseEnds) return;
          const { backlog } = subscription.feed;
          this.#remove(tx, id, GATEWAY, 'ended the unrenewed');
          const loss = `${backlog} undelivered events are discarded`;
          tx.afterCommit(() => log.warn(`the lease of ${subscription.name} has expired; ${loss}`));
        })
        .catch((error: unknown) => log.debug(`lease of ${id}: ${messageOf(error)}`));
    });
  }

  #remove(tx: Transaction, id: string, actor: Actor, how: string): void {
    const { journal, alarms } = this.#agent.core;
    if (!this.#stored.has(id)) return;
    this.#highest.set(tx, 'notification', this.#highestNotificationId());
    this.#stored.delete(tx, id);
    alarms.unsubscribe(tx, feedName(id));
    journal.removeFeed(tx, feedName(id));
    alarms.audit(tx, actor, GATEWAY_SOURCE, `${how} CORBA subscription ${id}`);
    tx.afterCommit(() => void this.#halt(id));
  }

  async #halt(id: string): Promise<void> {
    const subscription = this.#running.get(id);
    this.#running.delete(id);
    this.#heartbeats.remove(id);
    this.#agent.core.consumers.delete(feedName(id));
    await subscription?.stop();
  }
}
