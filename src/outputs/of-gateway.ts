import type { Forwarding } from '../filters/forwarding.ts';
import { matchesAny } from '../filters/match.ts';
import type { Api } from '../http/registry.ts';
import type { SqliteJournal } from '../journal/journal.ts';
import { type Alarm, GATEWAY_SOURCE, type Subject } from '../model/alarm.ts';
import { detailsOf, toTenths } from '../model/alarm-details.ts';
import type { Clock } from '../model/clock.ts';
import type { Feed, FeedEntry } from '../model/feed.ts';
import type { Logger } from '../model/logger.ts';
import type { Observation } from '../model/observation.ts';
import type { Emitted, PublishedAlarm, PublishedNotification } from '../model/published.ts';
import type { Transaction } from '../model/storage.ts';
import { timestamp } from '../model/text.ts';
import { FeedCursor } from './cursor.ts';
import type { OutputHost } from './host.ts';
import { Outputs } from './outputs.ts';
import { addOutputsApi } from './routes.ts';

export interface GatewayParts {
  site: string;
  journal: SqliteJournal;
  clock: Clock;
  log: Logger;
  api: Api;
  alarms: {
    subscribe(tx: Transaction, to: { feed: string; name: string; forwarding: Forwarding }): Feed;
    unsubscribe(tx: Transaction, feed: string): void;
    observe(tx: Transaction, source: string, observations: readonly Observation[]): void;
    activeOf(source: string): Alarm[];
  };
}

const feedName = (key: string): string => `output:${key}`;

function publishedAlarm(site: string, alarm: Alarm): PublishedAlarm {
  const { id, resource, type, severity, eventType, probableCause, text, operatorState } = alarm;
  return {
    ...{ id, site, resource, type, severity, eventType, probableCause, text, operatorState },
    ...detailsOf(alarm),
    raisedAt: timestamp(toTenths(alarm.raisedAt)),
    changedAt: timestamp(alarm.changedAt),
  };
}

function rebuilt(dropped: number): Subject {
  return {
    ...{ source: GATEWAY_SOURCE, resource: '', type: '', qualifier: '' },
    ...{ severity: 'indeterminate', eventType: 'other', probableCause: 'other' },
    text:
      dropped === 0
        ? 'The list starts anew; the active alarms follow'
        : `${dropped} notifications were dropped; the state of their alarms follows`,
  };
}

/** Most outputs want only the JSON, and a page of texts is much less for the heap to carry. */
class Published implements Emitted {
  readonly body: string;
  #notification: PublishedNotification | undefined;

  constructor(body: string) {
    this.body = body;
  }

  get notification(): PublishedNotification {
    this.#notification ??= JSON.parse(this.body) as PublishedNotification;
    return this.#notification;
  }
}

/** Gives a feed's entry the form that a manager would. */
function published(site: string, epoch: number, entry: FeedEntry): Emitted {
  const { id, position, notification: stored } = entry;
  const alarm = 'alarm' in stored ? stored.alarm : undefined;
  const dropped = 'dropped' in stored ? stored.dropped : undefined;
  const about = alarm ?? ('event' in stored ? stored.event : rebuilt(dropped ?? 0));
  const kind = stored.kind === 'comment' ? 'operatorState' : stored.kind;
  const notification: PublishedNotification = {
    id,
    seq: position,
    site,
    epoch,
    managerIndex: 0,
    trapNum: position,
    kind,
    alarmId: alarm?.id ?? 0,
    resource: about.resource,
    type: about.type,
    severity: kind === 'cleared' || alarm?.cleared ? 'cleared' : about.severity,
    time: timestamp(stored.time),
    text: about.text,
    eventType: about.eventType,
    probableCause: about.probableCause,
    operatorState: alarm?.operatorState,
    raw: 'raw' in stored ? stored.raw : undefined,
    count: dropped,
  };
  Object.assign(notification, detailsOf(about));
  return new Published(JSON.stringify(notification));
}

/** At a gateway each output has a feed, which the alarm list fills as it does a manager's. */
function hostOf({ site, journal, clock, log, alarms }: GatewayParts): OutputHost {
  return {
    ...{ role: 'gateway', store: journal, clock, log },
    senderName: site,
    storeId: String(journal.epoch),
    async attach(key, { name, filter, schedule, rootCausesOnly, after }) {
      const here = filter?.flatMap(({ site: sites, ...match }) =>
        matchesAny(sites)(site) ? match : [],
      );
      const forwarding = { filter: here, schedule, rootCausesOnly };
      const feed = await journal.resume((tx) =>
        alarms.subscribe(tx, { feed: feedName(key), name, forwarding }),
      );
      return {
        upstream: new FeedCursor(feed, (entry) => published(site, journal.epoch, entry)),
        list: {
          siteNames: () => [site],
          alarmsOf: (each) =>
            each === site
              ? Array.from(feed.reported.values(), (alarm) => publishedAlarm(site, alarm))
              : [],
          lastContactOf: (each) => (each === site ? clock.now() : undefined),
          onListChange: (listener) => feed.onChange(() => listener(site)),
        },
        selection: { after },
        beginWithList: false,
      };
    },
    detach: (key) => journal.commit((tx) => alarms.unsubscribe(tx, feedName(key))),
    backlogOf: (key) => journal.feed(feedName(key))?.backlog ?? 0,
    lastOf: (key) => journal.feed(feedName(key))?.last ?? 0,
    forget: (tx, key) => journal.removeFeed(tx, feedName(key)),
    observe: (all) => journal.commit((tx) => alarms.observe(tx, GATEWAY_SOURCE, all)),
    ownAlarms: (type) =>
      alarms.activeOf(GATEWAY_SOURCE).flatMap((each) => (each.type === type ? each.resource : [])),
  };
}

export function outputsOfGateway(parts: GatewayParts): Outputs {
  const outputs = new Outputs(hostOf(parts));
  addOutputsApi(parts.api, outputs);
  return outputs;
}
