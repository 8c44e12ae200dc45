/** What a gateway stores, in the form in which a manager would publish it. */
import { type Alarm, GATEWAY_SOURCE, type Subject } from '../model/alarm.ts';
import { detailsOf, toTenths } from '../model/alarm-details.ts';
import type { Feed, FeedEntry } from '../model/feed.ts';
import type { Emitted, PublishedAlarm, PublishedNotification } from '../model/published.ts';
import { timestamp } from '../model/text.ts';
import { transcriber } from './transcribe.ts';

export function publishedAlarm(site: string, alarm: Alarm): PublishedAlarm {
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

export function published(site: string, epoch: number, entry: FeedEntry): PublishedNotification {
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
  return Object.assign(notification, detailsOf(about));
}

/** Returns how to read up to `limit` entries from position `from`. */
export function publishedReader(
  feed: Feed,
  site: string,
  epoch: number,
): (from: number, limit: number) => Emitted[] {
  const transcribe = transcriber(site, epoch);
  return (from: number, limit: number): Emitted[] => {
    let entries: FeedEntry[] | undefined;
    return feed.texts(from, limit).map((text, at) => {
      const body = transcribe(text, from + at);
      if (body) return new Published(body);
      entries ??= feed.read(from, limit);
      return new Published(JSON.stringify(published(site, epoch, entries[at] as FeedEntry)));
    });
  };
}
