import type { Timer } from '../../model/clock.ts';
import type { Consumer, ConsumerState } from '../../model/consumer.ts';
import { formatEndpoint } from '../../model/endpoint.ts';
import type { Feed, FeedEntry } from '../../model/feed.ts';
import type { Agent } from './agent.ts';
import type { Report } from './events.ts';
import { EventFilter } from './filter.ts';
import { type Ior, parseReference, targetsOf } from './orb/ior.ts';
import { Pusher, type PushSource } from './pusher.ts';
import { reportOf } from './reports.ts';

export const CATEGORIES = ['alarms', 'events', 'heartbeat'] as const;
export type Category = (typeof CATEGORIES)[number];

/** What the journal holds of a subscription. */
export interface StoredSubscription {
  id: string;
  /** The stringified reference of its consumer. */
  manager: string;
  filter?: string;
  /** Absent in those of the first release. */
  categories?: readonly Category[];
  /** Filters that were replaced, each with the last position that it governs, oldest first. */
  earlier: { through: number; filter: string }[];
  /** In minutes; 0 for none. */
  lease: number;
  /** In steady time. The lease ends no later than this, unless it is renewed. */
  expires: number;
  /** The positions up to this one hold the alarms that were active before it began. */
  startsAfter: number;
  /** Its notification ids are this plus the position. */
  idBase: number;
}

export const SHORTEST_LEASE = 15;
export const MINUTE = 60_000;
const HIGHEST_ID = 2 ** 31 - 1;

export const categoriesOf = ({
  categories = ['alarms'],
}: Pick<StoredSubscription, 'categories'>): readonly Category[] => categories;

export const feedName = (id: string): string => `corba:${id}`;

/** References that differ in spelling or in components may still be one object. */
export function managerIdentity(manager: Ior): string {
  const [target] = targetsOf(manager);
  return `${formatEndpoint(target).toLowerCase()}/${target.key.toString('hex')}`;
}

/** A subscription at work: its pushes and its lease. */
export class Subscription implements Consumer, PushSource {
  readonly delivery = 'corba';
  readonly name: string;
  readonly address: string;
  readonly feed: Feed;
  readonly manager: Ior;
  readonly pusher: Pusher;
  /** In steady time; undefined without a lease. */
  leaseEnds: number | undefined;
  readonly #agent: Agent;
  #stored!: StoredSubscription;
  #filters!: { through: number; filter: EventFilter }[];
  #leaseTimer: Timer | undefined;
  /** By alarm id: the notification of each active alarm's raise, if it was pushed since the start. */
  readonly #notified = new Map<number, number>();

  constructor(agent: Agent, stored: StoredSubscription, feed: Feed) {
    this.#agent = agent;
    this.name = feedName(stored.id);
    this.feed = feed;
    this.manager = parseReference(stored.manager);
    this.address = formatEndpoint(targetsOf(this.manager)[0]);
    this.stored = stored;
    void feed.confirm(stored.startsAfter);
    this.pusher = new Pusher(agent, this);
  }

  get stored(): StoredSubscription {
    return this.#stored;
  }

  set stored(stored: StoredSubscription) {
    this.#stored = stored;
    this.#filters = [...stored.earlier, { through: Infinity, filter: stored.filter ?? '' }].map(
      ({ through, filter }) => ({ through, filter: new EventFilter(filter, this.#agent) }),
    );
  }

  state(): ConsumerState {
    return { ...this.pusher.state };
  }

  reportOf({ position, notification }: FeedEntry): Report | undefined {
    const report = reportOf(notification, ((this.#stored.idBase + position - 1) % HIGHEST_ID) + 1);
    const governing = this.#filters.find(({ through }) => position <= through);
    const { alarm, event } = report;
    if (!this.wants(event ? 'events' : 'alarms')) return undefined;
    const root = this.#agent.core.alarms.all.get(alarm?.rootCause ?? 0);
    if (root) {
      // A batch that is read again has already been noted to its end.
      const notified = this.#notified.get(root.id);
      report.root = {
        alarm: root,
        notified: (notified ?? Infinity) < report.id ? notified : undefined,
      };
    }
    const passes = governing?.filter.passes(report);
    if (alarm?.cleared) this.#notified.delete(alarm.id);
    else if (passes && alarm && notification.kind === 'raised')
      this.#notified.set(alarm.id, report.id);
    return passes ? report : undefined;
  }

  wants(category: Category): boolean {
    return categoriesOf(this.#stored).includes(category);
  }

  /** Lets the lease run for `ms` from now. */
  holdLease(ms: number, expired: () => void): void {
    const { clock, journal } = this.#agent.core;
    this.#leaseTimer?.cancel();
    this.#leaseTimer = clock.after(ms, expired);
    this.leaseEnds = journal.steady() + ms;
  }

  stop(): Promise<void> {
    this.#leaseTimer?.cancel();
    return this.pusher.stop();
  }
}
