import type { Forwarding } from '../filters/forwarding.ts';
import { matchesAny } from '../filters/match.ts';
import type { Api } from '../http/registry.ts';
import type { SqliteJournal } from '../journal/journal.ts';
import { type Alarm, GATEWAY_SOURCE } from '../model/alarm.ts';
import type { Clock } from '../model/clock.ts';
import type { Feed } from '../model/feed.ts';
import type { Logger } from '../model/logger.ts';
import type { Observation } from '../model/observation.ts';
import type { Transaction } from '../model/storage.ts';
import { FeedCursor } from './cursor.ts';
import type { OutputHost } from './host.ts';
import { Outputs } from './outputs.ts';
import { publishedAlarm, publishedReader } from './publish-feed.ts';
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
        upstream: new FeedCursor(feed, publishedReader(feed, site, journal.epoch), clock),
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
