import { LINK_TYPE, OWN_TYPES } from '../../../alarms/own-alarms.ts';
import type { AlarmType } from '../../../model/alarm.ts';
import { printable } from '../../../model/text.ts';
import { PM_ALARM_TYPES } from '../../../pm/reports.ts';

export const MODULE = {
  name: 'trapline-alarm-types',
  revision: '2026-12-24',
  namespace: 'urn:trapline:yang:trapline-alarm-types',
} as const;

const BASE = 'trapline-alarm';
const OTHER = 'other-alarm';

/** The types that have an identity of their own name, with its description. */
const identities = new Map<string, string>();

/** Reads the shipped types, once. It comes before any use of this module. */
export async function loadIdentities(shipped: () => Promise<AlarmType[]>): Promise<void> {
  if (identities.size > 0) return;
  const types = [LINK_TYPE, ...OWN_TYPES, ...PM_ALARM_TYPES, ...(await shipped())];
  for (const { type, description } of types) {
    // RFC 7950 section 6.2.
    const fits = /^[a-z_][\w.-]{0,63}$/i.test(type) && type !== BASE && type !== OTHER;
    if (fits && !identities.has(type)) identities.set(type, description);
  }
}

/** The `alarm-type-id` and `alarm-type-qualifier` of a type. No two inputs give the same pair. */
export function typeKey(type: string, qualifier: string): [id: string, qualifier: string] {
  if (identities.has(type)) return [`${MODULE.name}:${type}`, qualifier];
  const name = type.replace(/[\\:]/g, '\\$&');
  return [`${MODULE.name}:${OTHER}`, qualifier === '' ? name : `${name}:${qualifier}`];
}

function identity(name: string, base: string, description: string): string {
  const quoted = printable(description).replace(/[\\"]/g, '\\$&');
  const lines = quoted.match(/\S.{0,68}(?=\s|$)|\S+/g) ?? [];
  return `  identity ${name} {\n    base ${base};\n    description\n      "${lines.join('\n       ')}";\n  }\n`;
}

/** The same on every gateway of a release, whatever its configuration. */
export function yangModule(): string {
  const declared = [
    identity(BASE, 'al:alarm-type-id', 'The base of every alarm type that Trapline reports.'),
    identity(
      OTHER,
      BASE,
      'A type that is known only at run time, as from a profile written on site. The alarm-type-qualifier is the name of the type and, if the alarm has a qualifier, a colon and that qualifier.',
    ),
    ...[...identities]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([type, description]) => identity(type, BASE, description)),
  ];
  return `module ${MODULE.name} {
  yang-version 1.1;
  namespace "${MODULE.namespace}";
  prefix tlat;

  import ietf-alarms {
    prefix al;
    reference
      "RFC 8632: A YANG Data Model for Alarm Management";
  }

  organization
    "The Trapline project";
  description
    "The types of the alarms that a Trapline gateway reports.";

  revision ${MODULE.revision} {
    description
      "The types of the gateway and of the device profiles that ship with it.";
  }

${declared.join('\n')}}
`;
}
