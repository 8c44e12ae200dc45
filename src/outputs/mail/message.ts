import { SEVERITIES } from '../../model/severity.ts';
import { printable } from '../../model/text.ts';
import type { AlarmChange } from '../output.ts';
import { headline } from '../wording.ts';

const LONGEST_SUBJECT = 160;
const MOST_LINES = 200;
const LONGEST_LINE = 400;
/** The start of the text of a clear that does not mean a repair. */
const NO_REPAIR = /^(Withdrawn by|No longer alarmed|Purged|The site (was removed|rebuilt))/;

const GROUPS = {
  active: 'Active',
  brief: 'Came and went',
  event: 'Events',
  withdrawn: 'No longer reported, and perhaps not repaired',
  cleared: 'Cleared',
};
type Group = keyof typeof GROUPS;

function groupOf({ state, told, offered, ending }: AlarmChange): Group {
  if (state !== 'cleared') return state;
  if (NO_REPAIR.test(ending?.text ?? '')) return 'withdrawn';
  return told || offered.length > 1 ? 'cleared' : 'brief';
}

/** A new text or an acknowledgement is worth no mail. */
export function isNews({ state, alarm, told }: AlarmChange): boolean {
  return state !== 'active' || told?.severity !== alarm.severity;
}

function cut(text: string, length: number): string {
  const characters = [...printable(text.replace(/\s+/g, ' '))];
  return characters.length > length
    ? `${characters.slice(0, length - 3).join('')}...`
    : characters.join('');
}

function lineOf(change: AlarmChange): string {
  const { alarm, told } = change;
  const leads: Record<Group, string> = {
    active: told ? `now ${alarm.severity}` : alarm.severity,
    brief: `cleared (was ${alarm.severity})`,
    event: `${alarm.severity} event`,
    withdrawn: 'withdrawn',
    cleared: 'cleared',
  };
  return headline(leads[groupOf(change)], alarm);
}

function single(change: AlarmChange): { subject: string; lines: string[] } {
  const { state, alarm, told, ending } = change;
  const was = told && told.severity !== alarm.severity ? `, was ${told.severity}` : '';
  const fields = {
    Site: alarm.site,
    Source: alarm.source,
    Resource: alarm.resource,
    Type: [alarm.type, alarm.qualifier].filter(Boolean).join(' '),
    Severity: alarm.severity + was,
    Cause: alarm.probableCause,
    [state === 'event' ? 'Time' : 'Raised']: alarm.raisedAt,
    Ended:
      ending && [ending.time, ending.text !== alarm.text && ending.text].filter(Boolean).join(' '),
    Advice: state === 'cleared' ? undefined : alarm.repairAdvice,
    Alarm: alarm.id === 0 ? undefined : String(alarm.id),
  };
  const rows = Object.entries(fields).flatMap(([name, value]) =>
    value ? `${`${name}:`.padEnd(10)}${printable(value)}` : [],
  );
  return { subject: lineOf(change), lines: [printable(alarm.text), '', ...rows] };
}

function digest(changes: readonly AlarmChange[]): { subject: string; lines: string[] } {
  const groups = (Object.keys(GROUPS) as Group[])
    .map((group) => ({ group, own: changes.filter((change) => groupOf(change) === group) }))
    .filter(({ own }) => own.length > 0);
  const counts = groups.flatMap(({ group, own }) => {
    if (group !== 'active') {
      const words = { brief: 'came and went', event: own.length > 1 ? 'events' : 'event' };
      return `${own.length} ${words[group as keyof typeof words] ?? group}`;
    }
    return SEVERITIES.flatMap((severity) => {
      const count = own.filter(({ alarm }) => alarm.severity === severity).length;
      return count > 0 ? `${count} ${severity.toUpperCase()}` : [];
    });
  });
  const sites = new Set(changes.map(({ alarm }) => alarm.site));
  const { site, resource, type } = (groups.flatMap(({ own }) => own)[0] as AlarmChange).alarm;
  const where = sites.size === 1 ? `${site}:` : `${sites.size} sites: ${site}`;
  let room = MOST_LINES;
  const lines = groups.flatMap(({ group, own }) => {
    const shown = own.slice(0, Math.max(room, 10));
    const left = own.length - shown.length;
    room -= shown.length;
    return [
      `${GROUPS[group]} (${own.length})`,
      ...shown.map(
        (each) =>
          `  ${each.ending?.time ?? each.alarm.changedAt} ${cut(lineOf(each), LONGEST_LINE)}`,
      ),
      ...(left > 0 ? [`  and ${left} more; see "trapline alarms" or the console`] : []),
      '',
    ];
  });
  const more = `and ${changes.length - 1} more`;
  return { subject: `${counts.join(', ')} at ${where} ${resource} ${type} ${more}`, lines };
}

/** One message for all of `changes`, which are in order of severity. */
export function compose(
  changes: readonly AlarmChange[],
  prefix = '',
): { subject: string; text: string } {
  const { subject, lines } =
    changes.length === 1 ? single(changes[0] as AlarmChange) : digest(changes);
  // A reader would decode "=?" as the start of an encoded word, and show other text.
  const plain = `${prefix} ${subject}`.trim().replaceAll('=?', '= ?');
  return { subject: cut(plain, LONGEST_SUBJECT), text: `${lines.join('\r\n').trimEnd()}\r\n` };
}
