import { timestamp } from '../../../src/model/text.ts';
import type { ServerPolicy } from '../../kit/server/policy.ts';
import type { LogRecord } from '../../kit/server/session.ts';
import { severityOf } from '../alarms/event.ts';
import { sensorType } from '../codes/sensor-types.ts';
import { type Entry, textOf } from './entry.ts';
import { idOf, isRelative, timestampOf } from './record.ts';
import type { BmcClock } from './time.ts';

export function recordJson(entry: Entry, clock: BmcClock, policy: ServerPolicy): LogRecord {
  const { record, event, reading, threshold } = entry;
  const time = clock.timeOf(record);
  const seconds = timestampOf(record);
  const relative = seconds !== undefined && isRelative(seconds);
  return {
    id: idOf(record),
    time: time === undefined ? null : timestamp(time),
    bmcTime: seconds === undefined || relative ? null : timestamp(seconds * 1000),
    secondsSinceStart: relative ? seconds : undefined,
    sensor: entry.name,
    owner: event?.owner,
    lun: event?.lun,
    number: event?.number,
    type: event ? sensorType(event.sensorType).name : null,
    event: entry.state,
    asserted: event?.asserted ?? null,
    reading,
    threshold,
    unit: (reading ?? threshold) === undefined ? undefined : entry.sensor?.unit,
    details: entry.details,
    severity: severityOf(entry, policy) ?? null,
    text: textOf(entry),
    raw: record.toString('hex'),
  };
}
