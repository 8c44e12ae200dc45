/** Events of VES 7.2.1. */
import { randomUUID } from 'node:crypto';
import type { PublishedNotification } from '../../model/published.ts';
import type { Occurrence, Sendable } from '../output.ts';
import type { VesEntry } from './config.ts';
import { notificationOf } from './fault-supervision.ts';

export interface VesEvent {
  commonEventHeader: { domain: string; eventId: string; sequence: number } & Record<
    string,
    unknown
  >;
  [fields: string]: unknown;
}

const VERSIONS = { version: '4.1', vesEventListenerVersion: '7.2.1', nfVendorName: 'Trapline' };

/** VES has no indeterminate, and NORMAL would say that all is well. */
const SEVERITIES = {
  critical: { eventSeverity: 'CRITICAL', priority: 'High' },
  major: { eventSeverity: 'MAJOR', priority: 'Medium' },
  minor: { eventSeverity: 'MINOR', priority: 'Normal' },
  warning: { eventSeverity: 'WARNING', priority: 'Low' },
  indeterminate: { eventSeverity: 'WARNING', priority: 'Low' },
  cleared: { eventSeverity: 'NORMAL', priority: 'Normal' },
};

const microseconds = (time: string): number => Date.parse(time) * 1000;

/** VES takes only text here. */
function detailsOf(notification: PublishedNotification): Record<string, string> {
  const { id, kind, alarmId, source, resource, type, qualifier, severity, text } = notification;
  const { probableCause, specificProblem, repairAdvice, operatorState, count } = notification;
  const all = {
    ...{ id, kind, alarmId, source, resource, type, qualifier, severity, text },
    ...{ probableCause, specificProblem, repairAdvice, operatorState, count },
  };
  return Object.fromEntries(
    Object.entries(all).flatMap(([name, value]) => (value ? [[name, String(value)]] : [])),
  );
}

function headerOf(
  domain: string,
  notification: PublishedNotification,
  occurrence: Occurrence | undefined,
  sender: string,
): VesEvent['commonEventHeader'] {
  const { id, seq, site, type, kind, severity, time } = notification;
  return {
    ...VERSIONS,
    domain,
    eventId: occurrence?.id ?? id ?? String(seq),
    // The convention is DOMAIN_PUBLISHER_DESCRIPTION, so the last part may have no "_".
    eventName: `${domain[0]?.toUpperCase()}${domain.slice(1)}_Trapline_${(type || kind).replace(/[\W_]/g, '-')}`,
    sequence: occurrence?.sequence ?? 0,
    priority: SEVERITIES[severity].priority,
    sourceName: site,
    reportingEntityName: sender,
    startEpochMicrosec: microseconds(occurrence?.raisedAt ?? time),
    lastEpochMicrosec: microseconds(time),
  };
}

/** Undefined for what a collector has no use for. */
export function eventOf(
  { notification, occurrence }: Sendable,
  { format, schemaReference }: Pick<VesEntry, 'format' | 'schemaReference'>,
  sender: string,
): VesEvent | undefined {
  const { kind, type, resource, text, severity, eventType, count } = notification;
  // A list that starts anew comes with a clear or a raise for each alarm.
  if (count === 0) return undefined;
  const details = detailsOf(notification);
  if (!occurrence) {
    // As a fault, an event would stay open for ever.
    return {
      commonEventHeader: headerOf('notification', notification, undefined, sender),
      notificationFields: {
        notificationFieldsVersion: '2.0',
        changeIdentifier: type || kind,
        changeType: kind,
        additionalFields: details,
      },
    };
  }
  if (format === 'fault') {
    return {
      commonEventHeader: headerOf('fault', notification, occurrence, sender),
      faultFields: {
        faultFieldsVersion: '4.0',
        alarmCondition: type,
        alarmInterfaceA: resource,
        eventSeverity: SEVERITIES[severity].eventSeverity,
        eventSourceType: 'other',
        eventCategory: eventType,
        specificProblem: text,
        vfStatus: 'Active',
        alarmAdditionalInformation: details,
      },
    };
  }
  const { schema, data } = notificationOf(notification, occurrence, sender, details);
  return {
    commonEventHeader: {
      ...headerOf('stndDefined', notification, occurrence, sender),
      stndDefinedNamespace: '3GPP-FaultSupervision',
    },
    stndDefinedFields: {
      stndDefinedFieldsVersion: '1.0',
      ...(schemaReference !== 'off' && {
        schemaReference: `${schemaReference.replace(/#.*/s, '')}#/components/schemas/${schema}`,
      }),
      data,
    },
  };
}

/** `interval` is in ms. */
export function heartbeatOf(sender: string, now: number, interval: number): VesEvent {
  return {
    commonEventHeader: {
      ...VERSIONS,
      ...{ domain: 'heartbeat', eventId: randomUUID(), eventName: 'Heartbeat_Trapline' },
      ...{ sequence: 0, priority: 'Normal', sourceName: sender, reportingEntityName: sender },
      ...{ startEpochMicrosec: now * 1000, lastEpochMicrosec: now * 1000 },
    },
    heartbeatFields: {
      heartbeatFieldsVersion: '3.0',
      heartbeatInterval: Math.ceil(interval / 1000),
    },
  };
}
