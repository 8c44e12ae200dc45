// Writes docs/supported-equipment.md from the shipped profiles. Usage: npx tsx scripts/equipment-table.ts
import { writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DEFINITIONS } from '../src/gateway/drivers.ts';
import { packagePath } from '../src/model/package.ts';
import { type ProfileSummary, shippedProfiles } from '../src/profiles/alarm-types.ts';
import { shippedProfileFiles } from '../src/profiles/library.ts';

export const PAGE = packagePath('docs/supported-equipment.md');

const INTRODUCTION = `<!-- Made from the profiles by scripts/equipment-table.ts. Change them, not this page. -->

# Supported equipment

A server needs no profile: see [IPMI](ipmi.md) and [Redfish](redfish.md). Other equipment is read
through a [profile](profiles.md), and these ship with Trapline. \`trapline profile show NAME\` prints one.

None has been tested against physical equipment. The last column says what each was checked against.
A *recording* is what a real device answered. A *MIB* is the vendor's description of its SNMP objects:
"MIB only" means that the OIDs and states match that description, and that a fault was simulated from it.
"Neither" means that the OIDs come from another monitor, and that a device was simulated from them.
A row also names models that were not recorded, which should share the family's MIB.
The recordings come from the tests of LibreNMS, Centreon and snmpsim.`;

const cell = (text: string): string => text.replaceAll('|', '\\|');

function table(titles: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(cell).join(' | ')} |`;
  return [titles, titles.map(() => '---'), ...rows].map(line).join('\n');
}

export async function equipmentPage(): Promise<string> {
  const sourceOf = new Map<string, string>();
  for (const definition of DEFINITIONS) {
    for (const { name } of (await definition.protocols?.()) ?? [])
      sourceOf.set(name, definition.type);
  }
  const profiles = shippedProfiles();
  const isGeneric = ({ name }: ProfileSummary): boolean =>
    ['generic', 'trapline'].includes(basename(dirname(shippedProfileFiles().get(name) ?? '')));
  const snmp = profiles.filter(({ protocol }) => protocol === 'snmp');
  const others = profiles.filter(({ protocol }) => protocol !== 'snmp');
  const row = ({ name, description, checked = 'Nothing' }: ProfileSummary): string[] => [
    `\`${name}\``,
    description,
    checked,
  ];
  const titles = ['Profile', 'Equipment', 'Checked against'];
  const types = profiles.find(({ name }) => name === 'site-equipment')?.alarmTypes ?? [];
  const sections = [
    INTRODUCTION,
    '## SNMP devices',
    'A source of type `snmp` [recognises](snmp-devices.md) these by itself.',
    table(titles, snmp.filter((each) => !isGeneric(each)).map(row)),
    '## Standard SNMP MIBs',
    table(titles, snmp.filter(isGeneric).map(row)),
    '## Other protocols',
    table(
      titles.toSpliced(1, 0, 'Source'),
      others.map((each) => row(each).toSpliced(1, 0, `\`${sourceOf.get(each.protocol)}\``)),
    ),
    '## Alarm types of SNMP devices',
    'A fault has the same type on every make, so one [rule](alarm-rules.md) serves a mixed fleet.',
    table(
      ['Type', 'Meaning'],
      types.map(({ type, description }) => [`\`${type}\``, description]),
    ),
  ];
  return `${sections.join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, await equipmentPage());
