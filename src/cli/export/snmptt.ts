import type { Declaration, NotificationType } from '../../north/snmp/smi/declaration.ts';
import type { Oid } from '../../snmp/oid.ts';
import { labelsOf } from './objects.ts';

/** The words that snmptt's users route by. */
const SEVERITIES: Record<string, string> = {
  critical: 'Critical',
  major: 'Major',
  minor: 'Minor',
  warning: 'Warning',
  indeterminate: 'Warning',
  cleared: 'Normal',
};

/** Those that are about no alarm. `{Name}` is the varbind traplineTrapName. */
const PLAIN: Record<string, [severity: string, format: string]> = {
  traplineHeartbeat: ['Normal', '{Site} is alive; its last notification is {LastTrapNum}'],
  traplineStorageFailed: ['Critical', '{Site} cannot write its journal, and reports nothing new'],
};
const ABOUT = '{Site} {Resource} {Type}: {Text} (alarm {AlarmId}, number {Num})';

interface Case {
  severity: string;
  format: string;
  matches: [field: string, pattern: string][];
}

/** snmptrapd gives an enumeration as its number, or with the MIB loaded as its label. */
const either = (number: string, label: string): string => `(^${number}$|^${label})`;

function casesOf(
  { name }: NotificationType,
  labels: (field: string) => [number: string, label: string][],
): Case[] {
  const plain = PLAIN[name];
  if (plain) return [{ severity: plain[0], format: plain[1], matches: [] }];
  if (name === 'traplineListRebuilt') {
    const anew = '{Site} starts its list anew; the active alarms follow (number {Num})';
    const lost = '{Site} dropped {Dropped} notifications; their alarms follow (number {Num})';
    return [
      { severity: 'Normal', format: anew, matches: [['Dropped', '(^0$)']] },
      { severity: 'Warning', format: lost, matches: [['Dropped', '(^[1-9])']] },
    ];
  }
  if (name === 'traplineOperatorState') {
    const words: Record<string, string> = { none: 'UNACKNOWLEDGED', ack: 'ACKNOWLEDGED' };
    return labels('OperatorState').map(([number, label]) => ({
      severity: 'Normal',
      format: `${words[label] ?? label.toUpperCase()} ${ABOUT}`,
      matches: [['OperatorState', either(number, label)]],
    }));
  }
  const about =
    name === 'traplineEvent' ? `EVENT ${ABOUT.replace('alarm {AlarmId}, ', '')}` : ABOUT;
  return labels('Severity').map(([number, label]) => ({
    severity: SEVERITIES[label] as string,
    format: `${label.toUpperCase()} ${about}`,
    matches: [['Severity', either(number, label)]],
  }));
}

/** An snmptt.conf with one entry for each notification and severity. */
export function snmpttConfig(root: Oid, declarations: readonly Declaration[]): string {
  const fields = declarations.flatMap((each) =>
    each.kind === 'notifyObjects' ? each.objects : [],
  );
  const labels = (field: string): [string, string][] =>
    fields.flatMap((each) => (each.name === field ? Object.entries(labelsOf(each)) : []));
  const entries = declarations.flatMap((notification) => {
    if (notification.kind !== 'notification') return [];
    const { name, arcs, objects, description } = notification;
    const variable = (field: string): string => `$${objects.indexOf(`traplineTrap${field}`) + 1}`;
    return casesOf(notification, labels).map(({ severity, format, matches }) =>
      [
        `EVENT ${name} .${[...root, ...arcs].join('.')} "Status Events" ${severity}`,
        `FORMAT ${format.replace(/\{(\w+)\}/g, (_, field: string) => variable(field))}`,
        ...matches.map(([field, pattern]) => `MATCH ${variable(field)}: ${pattern}`),
        // A profile's description is a user's text, and must not end its block.
        ...['SDESC', `  ${description.replace(/\s+/g, ' ')}`, 'EDESC'],
      ].join('\n'),
    );
  });
  const coldStart = `EVENT traplineColdStart .1.3.6.1.6.3.1.1.5.1 "Status Events" Normal
FORMAT Trapline has started
MATCH $e: (^\\.${root.join('\\.')}$)`;
  const head = '# For snmptt. Add this file to snmptt_conf_files in snmptt.ini.';
  return `${[head, coldStart, ...entries].join('\n#\n')}\n`;
}
