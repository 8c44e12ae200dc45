import { createHash } from 'node:crypto';
import type { Alarm, Subject } from '../../../model/alarm.ts';
import type { FeedEntry } from '../../../model/feed.ts';
import type { AlarmNotification, EventNotification } from '../../../model/notification.ts';
import { encodePet } from '../../../model/pet.ts';
import { timestamp } from '../../../model/text.ts';
import type { Description } from '../../../snmp/delivery/trap-forms.ts';
import { formatOid, type Oid } from '../../../snmp/oid.ts';
import type { Sensor, Source } from '../../../sources/service.ts';
import type { SnmpCore } from '../context.ts';
import type { Fact } from './profile-schema.ts';

/** One notification, as a trap profile sees it. */
export interface Occasion {
  core: Pick<SnmpCore, 'config' | 'sources'>;
  root: Oid;
  position: FeedEntry['position'];
  kind: (AlarmNotification | EventNotification)['kind'];
  subject: Subject | Alarm;
  about: Description;
}

const sourceOf = ({ core, subject }: Occasion): Source | undefined =>
  core.sources.get(subject.source);

function sensorOf(occasion: Occasion): Sensor | undefined {
  const { sensor } = occasion.subject;
  return sensor === undefined ? undefined : sourceOf(occasion)?.sensors.get(sensor);
}

const partName = ({ subject: { resource, source } }: Occasion): string =>
  resource.startsWith(`${source}/`) ? resource.slice(source.length + 1) : resource;

function typedTrap(occasion: Occasion): { profile: number; number: number } | undefined {
  return sourceOf(occasion)
    ?.alarmTypes()
    .find(({ type }) => type === occasion.subject.type)?.trap;
}

function petOf(occasion: Occasion): ReturnType<typeof encodePet> {
  const { core, subject, about, position } = occasion;
  if (about.raw === undefined) return undefined;
  return encodePet(Buffer.from(about.raw, 'hex'), {
    // Receivers tell systems apart by it, and every source's PETs come from one address.
    guid: createHash('sha256').update(`${core.config.site}/${subject.source}`).digest(),
    sequence: position,
    time: about.time,
    severity: about.severity,
  });
}

/** Undefined where a notification has no such thing. */
export const FACT_READERS: Record<Fact, (occasion: Occasion) => string | number | undefined> = {
  site: ({ core }) => core.config.site,
  root: ({ root }) => formatOid(root),
  kind: ({ kind }) => kind,
  source: ({ subject }) => subject.source,
  sourceIndex: (occasion) => sourceOf(occasion)?.index ?? 0,
  resource: ({ subject }) => subject.resource,
  type: ({ subject }) => subject.type,
  qualifier: ({ subject }) => subject.qualifier,
  alarmId: ({ about }) => about.alarmId,
  severity: ({ about }) => about.severity,
  previousSeverity: ({ subject }) =>
    'id' in subject ? (subject.previousSeverity ?? 'cleared') : 'indeterminate',
  eventType: ({ subject }) => subject.eventType,
  probableCause: ({ subject }) => subject.probableCause,
  text: ({ subject }) => subject.text,
  time: ({ about }) => timestamp(about.time),
  raw: ({ about }) => about.raw,
  sensor: (occasion) => sensorOf(occasion)?.reading.name ?? partName(occasion),
  knownSensorIndex: (occasion) => sensorOf(occasion)?.index,
  part: partName,
  correctableErrors: (occasion) =>
    sourceOf(occasion)?.parts.find(({ name }) => name === partName(occasion))?.correctableErrors,
  sensorIndex: (occasion) => sensorOf(occasion)?.index ?? 0,
  // A cleared alarm still holds the reading that raised it.
  reading: (occasion) =>
    occasion.kind === 'cleared'
      ? (sensorOf(occasion)?.reading.value ?? undefined)
      : occasion.subject.threshold?.observed,
  threshold: ({ subject }) => subject.threshold?.threshold,
  unit: (occasion) => occasion.subject.threshold?.unit ?? sensorOf(occasion)?.reading.unit,
  typeProfile: (occasion) => typedTrap(occasion)?.profile,
  typeNumber: (occasion) => typedTrap(occasion)?.number,
  pet: (occasion) => petOf(occasion)?.bytes.toString('hex'),
  petSpecific: (occasion) => petOf(occasion)?.specific,
};
