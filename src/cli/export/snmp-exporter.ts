import { stringify } from 'yaml';
import { managerTable } from '../../north/snmp/managers/tables.ts';
import { alarmTable, siteObjects } from '../../north/snmp/mibs/alarms.ts';
import { sensorTable } from '../../north/snmp/mibs/sensors.ts';
import { sourceTable } from '../../north/snmp/mibs/sources.ts';
import type { Oid } from '../../snmp/oid.ts';
import { objectOf } from './objects.ts';

/** Of each group: the columns that become metrics, and those that label them. */
const GROUPS = [
  { group: siteObjects, metrics: ['Name', 'Health', 'ActiveAlarms'], labels: {} },
  {
    group: sensorTable,
    metrics: ['Reading', 'Status'],
    labels: { source: 'Source', name: 'Name', type: 'Type', unit: 'Unit' },
  },
  {
    group: alarmTable,
    metrics: ['Severity', 'OperatorState'],
    labels: { source: 'Source', resource: 'Resource', type: 'Type', qualifier: 'Qualifier' },
  },
  {
    group: sourceTable,
    metrics: ['State', 'Health', 'Polls', 'Failures'],
    labels: { source: 'Name', type: 'Type' },
  },
  { group: managerTable, metrics: ['State', 'Backlog'], labels: { manager: 'Name' } },
] as const;

const TYPES: Record<string, string> = { octets: 'DisplayString', counter32: 'counter' };

export interface ExporterOptions {
  community: string;
  /** From version 0.23 on, logins stand apart from modules. */
  separateAuth: boolean;
}

/** An snmp.yml with the module `trapline`. */
export function snmpExporterConfig(
  root: Oid,
  { community, separateAuth }: ExporterOptions,
): string {
  const walk = new Set<string>();
  const get = new Set<string>();
  const metrics = GROUPS.flatMap(({ group, metrics: names, labels }) => {
    const [first] = group.kind === 'table' ? group.index : [];
    const index = typeof first === 'object' ? group.name + first.name : first;
    const lookups = Object.entries<string>(labels).map(([labelname, column]) => {
      const { oid } = objectOf(root, group, column);
      walk.add(oid);
      return { labels: [index], labelname, oid, type: 'DisplayString' };
    });
    return names.map((column) => {
      const { name, oid, description, type, labels: values } = objectOf(root, group, column);
      const meanings = Object.entries(values).map((pair) => pair.join(' '));
      if (index) walk.add(oid);
      else get.add(`${oid}.0`);
      return {
        ...{ name, oid, type: TYPES[type] ?? 'gauge' },
        help: meanings.length > 0 ? `${description} ${meanings.join(', ')}.` : description,
        ...(index && { indexes: [{ labelname: index, type: 'gauge' }], lookups }),
        // The exporter cannot scale one column by another, but it reads a number from a text.
        ...(column === 'Reading' && { regex_extracts: { '': [{ regex: '^(.+)$', value: '$1' }] } }),
      };
    });
  });
  const module = { walk: [...walk], get: [...get], metrics };
  const config = separateAuth
    ? { auths: { trapline: { version: 2, community } }, modules: { trapline: module } }
    : { trapline: { version: 2, auth: { community }, ...module } };
  const query = `module=trapline${separateAuth ? '&auth=trapline' : ''}&target=HOST:PORT`;
  const text = stringify(config, { aliasDuplicateObjects: false, lineWidth: 0, version: '1.1' });
  return `# For Prometheus's snmp_exporter. Scrape /snmp?${query}\n${text}`;
}
