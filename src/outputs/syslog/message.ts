import type { PublishedNotification } from '../../model/published.ts';
import { cutToBytes, printable } from '../../model/text.ts';
import { summaryOf } from '../wording.ts';

/** RFC 5674, section 2. */
const SEVERITIES = { critical: 1, major: 2, minor: 3, warning: 4, indeterminate: 5, cleared: 5 };
/** With the enterprise number of TRAPLINE-MIB. */
const OUR_ELEMENT = 'trapline@32473';
const BOM = '\ufeff';

type Parameters = Record<string, string | number | undefined>;

function element(id: string, parameters: Parameters, longest: number): string {
  const written = Object.entries(parameters).flatMap(([name, value]) => {
    if (value === undefined || value === '') return [];
    const text = name === 'id' ? String(value) : cutToBytes(printable(String(value)), longest);
    return ` ${name}="${text.replace(/["\\\]]/g, '\\$&')}"`;
  });
  return `[${id}${written.join('')}]`;
}

function structuredData(notification: PublishedNotification, longest: number): string {
  const { id, seq, site, source, type, qualifier, alarmId, operatorState, count } = notification;
  const { kind, resource, probableCause, severity, eventType, trend } = notification;
  const alarm = { resource, probableCause, perceivedSeverity: severity, eventType };
  const ours = { id, seq, site, source, type, qualifier, alarmId: alarmId || undefined };
  return (
    (kind === 'listRebuilt'
      ? ''
      : element(
          'alarm',
          { ...alarm, trendIndication: kind === 'changed' ? trend : undefined },
          longest,
        )) + element(OUR_ELEMENT, { ...ours, operatorState, count }, longest)
  );
}

/** One message of RFC 5424, on one line and in at most `room` bytes. */
export function syslogMessage(
  notification: PublishedNotification,
  facility: number,
  room: number,
): string {
  const { site, kind, time, severity } = notification;
  // An operator's action is no news of a fault, and must not page anybody a second time.
  const level = kind === 'operatorState' || kind === 'listRebuilt' ? 5 : SEVERITIES[severity];
  const host = site.replace(/[^\x21-\x7e]/gu, '_') || '-';
  const header = `<${facility * 8 + level}>1 ${time} ${host} trapline - ${kind} `;
  const fitting = [1024, 255, 64, 40]
    .map((longest) => structuredData(notification, longest))
    .find((data) => Buffer.byteLength(data) + header.length < room);
  const start = `${header}${fitting ?? '-'} `;
  const text = printable(summaryOf(notification));
  // Section 6.4 asks for the mark before UTF-8. ASCII goes without, since receivers show it.
  const marked = /[^\x20-\x7e]/.test(text) ? BOM + text : text;
  return (start + cutToBytes(marked, room - Buffer.byteLength(start))).trimEnd();
}
