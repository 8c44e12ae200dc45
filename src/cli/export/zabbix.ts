import { createHash } from 'node:crypto';
import { stringify } from 'yaml';
import { SEVERITIES, type Severity } from '../../model/severity.ts';
import { alarmTable, siteObjects } from '../../north/snmp/mibs/alarms.ts';
import { sensorTable } from '../../north/snmp/mibs/sensors.ts';
import { sourceTable } from '../../north/snmp/mibs/sources.ts';
import type { Oid } from '../../snmp/oid.ts';
import { type MibObject, numberOf, objectOf } from './objects.ts';

const TEMPLATE = 'Trapline by SNMP';
const GROUP = 'Templates/Network devices';
const POLL = '{$TRAPLINE.POLL}';
const ROW = '{#SNMPINDEX}';

const PRIORITIES: Record<Severity, string> = {
  critical: 'DISASTER',
  major: 'HIGH',
  minor: 'AVERAGE',
  warning: 'WARNING',
  indeterminate: 'WARNING',
};

/** Zabbix gives a text that is not ASCII as hex, unless it has the MIB. This is ECMAScript 5. */
const DECODE_HEX = `var rows = JSON.parse(value);
rows.forEach(function (row) {
  Object.keys(row).forEach(function (key) {
    var hex = String(row[key]).trim();
    if (!/^[0-9A-F]{2}(\\s+[0-9A-F]{2})+$/.test(hex) || !/(^|\\s)[C-F]/.test(hex)) return;
    try {
      row[key] = decodeURIComponent(hex.replace(/\\s*(\\w\\w)/g, '%$1'));
    } catch (error) {}
  });
});
return JSON.stringify(rows);
`;

/** A new import updates what has the same UUID, which must look like one of version 4. */
function uuid(of: string): string {
  const hex = createHash('sha256').update(`${TEMPLATE} ${of}`).digest('hex');
  return `${hex.slice(0, 12)}4${hex.slice(13, 16)}8${hex.slice(17, 32)}`;
}

const tags = (all: Record<string, string>): object[] =>
  Object.entries(all).map(([tag, value]) => ({ tag, value }));

/** A template in the format of Zabbix 6.0, which later versions import too. */
export function zabbixTemplate(root: Oid): string {
  const valueMaps = new Map<string, object>();
  const item = (name: string, object: MibObject, instance: string, more: object = {}): object => {
    const key = instance === '0' ? object.name : `${object.name}[${instance}]`;
    const mappings = Object.entries(object.labels).map(([value, newvalue]) => ({
      value,
      newvalue,
    }));
    if (mappings.length > 0) {
      valueMaps.set(object.name, { uuid: uuid(`map ${object.name}`), name: object.name, mappings });
    }
    return {
      ...{ uuid: uuid(key), name, type: 'SNMP_AGENT', snmp_oid: `${object.oid}.${instance}`, key },
      ...{ delay: POLL, history: '31d', description: object.description },
      ...(mappings.length > 0 && { valuemap: { name: object.name }, trends: '0' }),
      ...more,
    };
  };
  const discovery = (name: string, macros: Record<string, MibObject>, more: object): object => {
    const columns = Object.entries(macros).map(([macro, { oid }]) => `{#${macro}},${oid}`);
    return {
      ...{ uuid: uuid(name), name, type: 'SNMP_AGENT', snmp_oid: `discovery[${columns.join()}]` },
      key: `trapline.${name.toLowerCase()}.discovery`,
      delay: '{$TRAPLINE.DISCOVERY}',
      preprocessing: [{ type: 'JAVASCRIPT', parameters: [DECODE_HEX] }],
      ...more,
    };
  };
  const site = (column: string): MibObject => objectOf(root, siteObjects, column);
  const sensor = (column: string): MibObject => objectOf(root, sensorTable, column);
  const alarm = (column: string): MibObject => objectOf(root, alarmTable, column);
  const source = (column: string): MibObject => objectOf(root, sourceTable, column);
  const severity = alarm('Severity');
  const ofSensor = { SOURCE: sensor('Source'), NAME: sensor('Name'), TYPE: sensor('Type') };
  const sensorTags = { tags: tags({ source: '{#SOURCE}', component: '{#TYPE}' }) };
  const available = 'zabbix[host,snmp,available]';

  const items = [
    item('Site name', site('Name'), '0', { value_type: 'CHAR', trends: '0', delay: '1h' }),
    item('Worst severity', site('Health'), '0'),
    item('Active alarms', site('ActiveAlarms'), '0'),
    {
      ...{ uuid: uuid(available), name: 'SNMP availability', type: 'INTERNAL', key: available },
      triggers: [
        {
          uuid: uuid('unreachable'),
          expression: `max(/${TEMPLATE}/${available},5m)=0`,
          name: 'The gateway does not answer, so its alarms are unknown',
          priority: 'DISASTER',
        },
      ],
    },
  ];
  const rules = [
    discovery(
      'Alarms',
      {
        SOURCE: alarm('Source'),
        RESOURCE: alarm('Resource'),
        TYPE: alarm('Type'),
        TEXT: alarm('Text'),
      },
      {
        delay: '{$TRAPLINE.ALARMS}',
        lifetime: '1d',
        item_prototypes: [
          item('Alarm {#RESOURCE} {#TYPE}', severity, ROW, {
            // A cleared alarm's row is gone. A gateway that does not answer gives no value at all.
            preprocessing: [
              {
                type: 'CHECK_NOT_SUPPORTED',
                parameters: [''],
                error_handler: 'CUSTOM_VALUE',
                error_handler_params: String(numberOf(severity, 'cleared')),
              },
            ],
            tags: tags({ source: '{#SOURCE}', resource: '{#RESOURCE}', type: '{#TYPE}' }),
            trigger_prototypes: SEVERITIES.map((each) => ({
              uuid: uuid(each),
              expression: `last(/${TEMPLATE}/${severity.name}[${ROW}])=${numberOf(severity, each)}`,
              name: '{#RESOURCE} {#TYPE}: {#TEXT}',
              priority: PRIORITIES[each],
            })),
          }),
        ],
      },
    ),
    discovery(
      'Readings',
      { ...ofSensor, UNIT: sensor('Unit'), READING: sensor('Reading') },
      {
        filter: { conditions: [{ macro: '{#READING}', operator: 'EXISTS', formulaid: 'A' }] },
        // With "!", Zabbix puts no K or M before the unit.
        item_prototypes: [
          item('{#SOURCE} {#NAME}', sensor('Reading'), ROW, {
            value_type: 'FLOAT',
            units: '!{#UNIT}',
            ...sensorTags,
          }),
        ],
      },
    ),
    discovery('Sensors', ofSensor, {
      item_prototypes: [item('{#SOURCE} {#NAME} status', sensor('Status'), ROW, sensorTags)],
    }),
    discovery(
      'Sources',
      { SOURCE: source('Name') },
      {
        item_prototypes: ['State', 'Health'].map((column) =>
          item(`{#SOURCE} ${column.toLowerCase()}`, source(column), ROW, {
            tags: tags({ source: '{#SOURCE}' }),
          }),
        ),
      },
    ),
  ];
  const template = {
    ...{ uuid: uuid('template'), template: TEMPLATE, name: TEMPLATE },
    description:
      "A Trapline gateway's alarms, sensors and sources. Give the host an SNMP interface.",
    groups: [{ name: GROUP }],
    items,
    discovery_rules: rules,
    macros: [
      { macro: POLL, value: '1m', description: 'How often values are read' },
      {
        macro: '{$TRAPLINE.ALARMS}',
        value: '1m',
        description: 'How often new alarms are looked for',
      },
      {
        macro: '{$TRAPLINE.DISCOVERY}',
        value: '1h',
        description: 'The same for sensors and sources',
      },
    ],
    valuemaps: [...valueMaps.values()],
  };
  const file = {
    version: '6.0',
    groups: [{ uuid: uuid(GROUP), name: GROUP }],
    templates: [template],
  };
  const style = { aliasDuplicateObjects: false, lineWidth: 0, singleQuote: true };
  return stringify({ zabbix_export: file }, style);
}
