import { stringify } from 'yaml';
import { SEVERITIES } from '../../model/severity.ts';
import { alarmTable } from '../../north/snmp/mibs/alarms.ts';
import { numberOf, objectOf } from './objects.ts';

function rule(
  alert: string,
  expr: string,
  wait: string,
  severity: string,
  summary: string,
): object {
  return {
    ...{ alert, expr, ...(wait && { for: wait }) },
    ...(severity && { labels: { severity } }),
    annotations: {
      summary: summary.replace(/\{(\w+)\}/g, (_, name) =>
        name === 'value' ? '{{ $value }}' : `{{ $labels.${name} }}`,
      ),
    },
  };
}

/** Prometheus knows that a target is ours only from what it has scraped there before. */
const isDown = (metric: string): string =>
  `up == 0 and on (job, instance) last_over_time(${metric}[1d])`;

function outputRules(prefix: string, alert: string): object[] {
  return [
    rule(
      `${alert}Failing`,
      `${prefix}_up == 0`,
      '5m',
      'major',
      'The output {output} of {instance} keeps failing',
    ),
    rule(
      `${alert}Refused`,
      `increase(${prefix}_refused_total[1h]) > 0`,
      '',
      'minor',
      'The output {output} of {instance} set notifications aside',
    ),
  ];
}

/** Alert rules for the metrics of a gateway, of a manager and of the snmp_exporter module. */
export function prometheusRules(): string {
  const severity = objectOf([], alarmTable, 'Severity');
  const groups = {
    'trapline-gateway': [
      rule(
        'TraplineAlarms',
        'trapline_alarms_active > 0',
        '',
        '',
        '{instance} has {value} {severity} alarm(s)',
      ),
      rule(
        'TraplineGatewayDown',
        isDown('trapline_storage_up'),
        '5m',
        'critical',
        '{instance} cannot be scraped, so its alarms are unknown',
      ),
      rule(
        'TraplineStorageFailed',
        'trapline_storage_up == 0',
        '',
        'critical',
        '{instance} cannot write its journal, and reports nothing new',
      ),
      rule(
        'TraplineSourceDown',
        'trapline_source_up == 0',
        '5m',
        'major',
        '{source} at {instance} does not answer',
      ),
      rule(
        'TraplineDeliveryStopped',
        'trapline_manager_up == 0',
        '10m',
        'major',
        'The manager {manager} confirms nothing to {instance}',
      ),
      ...outputRules('trapline_output', 'TraplineOutput'),
    ],
    'trapline-manager': [
      rule(
        'TraplineSiteAlarms',
        'trapline_manager_site_alarms > 0',
        '',
        '',
        '{site} has {value} {severity} alarm(s)',
      ),
      rule(
        'TraplineSiteUnreachable',
        'trapline_manager_site_up == 0',
        '',
        'critical',
        '{site} is out of contact, so its alarms are unknown',
      ),
      rule(
        'TraplineManagerDown',
        isDown('trapline_manager_sites'),
        '2m',
        'critical',
        'The manager at {instance} cannot be scraped, so no site is watched',
      ),
      ...outputRules('trapline_manager_output', 'TraplineManagerOutput'),
    ],
    'trapline-snmp-exporter': [
      ...SEVERITIES.map((each) =>
        rule(
          'TraplineAlarm',
          `${severity.name} == ${numberOf(severity, each)}`,
          '',
          each,
          '{instance} {resource} {type}',
        ),
      ),
      rule(
        'TraplineAgentDown',
        isDown('traplineSiteHealth'),
        '5m',
        'critical',
        '{instance} does not answer SNMP, so its alarms are unknown',
      ),
    ],
  };
  const file = { groups: Object.entries(groups).map(([name, rules]) => ({ name, rules })) };
  return `# For Prometheus. Add this file to rule_files.\n${stringify(file, { lineWidth: 0 })}`;
}
