import type { Severity } from '../../../src/model/severity.ts';
import { timestamp } from '../../../src/model/text.ts';
import { severityOf } from '../alarms/event.ts';
import type { Profile } from '../alarms/profile.ts';
import { sensorType } from '../codes/sensor-types.ts';
import { type Entry, textOf } from './entry.ts';
import { idOf, isRelative, timestampOf } from './record.ts';
import type { BmcClock } from './time.ts';

/** A record as `trapline sel --json` and the archive give it. */
export interface RecordJson {
  id: number;
  /** By this machine's clock. */
  time: string | null;
  /** As the BMC wrote it. */
  bmcTime: string | null;
  /** Given instead of `bmcTime` if the BMC's clock was not set. */
  secondsSinceStart?: number | undefined;
  sensor: string;
  owner?: number | undefined;
  lun?: number | undefined;
  number?: number | undefined;
  type: string | null;
  event: string;
  asserted: boolean | null;
  reading?: number | undefined;
  threshold?: number | undefined;
  unit?: string | undefined;
  details: string[];
  /** Null if it tells of nothing bad. */
  severity: Severity | null;
  text: string;
  raw: string;
}

export function recordJson(entry: Entry, clock: BmcClock, profile: Profile): RecordJson {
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
    severity: severityOf(entry, profile) ?? null,
    text: textOf(entry),
    raw: record.toString('hex'),
  };
}
