/** The recordings and MIBs of real devices, and the faults that families.yaml sets in them. */
import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { loadMibs, type MibObject } from '../../../drivers/snmp/mib/load.ts';
import { SnmpNames } from '../../../drivers/snmp/names.ts';
import type { SnmpProfile } from '../../../drivers/snmp/profile-keys.ts';
import { SNMP } from '../../../drivers/snmp/protocol.ts';
import { parseWalk } from '../../../drivers/snmp/walk-file.ts';
import { loadProfile } from '../../../src/profiles/profile.ts';
import { parseOid, tryParseOid } from '../../../src/snmp/oid.ts';
import type { Varbind } from '../../../src/snmp/varbind.ts';
import { dataPath } from '../../support/programs.ts';

export interface Fault {
  alarm: string;
  set?: string;
  good?: string;
  trap?: string;
  clear?: string;
}

export interface Family {
  mibs: string[];
  recordings?: string[];
  faults?: Fault[];
}

export const FAMILIES: Record<string, Family> = parse(
  readFileSync(new URL('families.yaml', import.meta.url), 'utf8'),
);

export interface Sibling {
  profile: string;
  id?: string;
  has: string;
  shows: Record<string, number | null>;
  set?: string;
  alarm?: string;
}

export const SIBLINGS: Sibling[] = parse(
  readFileSync(new URL('siblings.yaml', import.meta.url), 'utf8'),
);

export const snmpProfile = (reference: string) => loadProfile<SnmpProfile>(reference, [SNMP]);

const TYPES = { Counter32: 'counter32', Gauge32: 'gauge32', Timeticks: 'timeticks' } as const;

export function varbindsOf(walk: string): Varbind[] {
  return parseWalk(walk, (name) => name.replace(/^\./, '')).values.map(
    ({ oid: text, type, value }): Varbind => {
      const oid = parseOid(text);
      if (value === null) return { oid, type: 'null', value };
      if (Buffer.isBuffer(value)) return { oid, type: 'octets', value };
      if (typeof value === 'object')
        return { oid, type: 'oid', value: tryParseOid(value.oid) ?? [0, 0] };
      if (typeof value === 'string') return { oid, type: 'octets', value };
      return { oid, type: TYPES[type as keyof typeof TYPES] ?? 'integer', value };
    },
  );
}

export const recording = (device: string) =>
  varbindsOf(readFileSync(dataPath('snmp', device, 'device.snmprec'), 'utf8'));

const loaded = new Map<string, MibObject[]>();

export function mibObjects(folders: readonly string[]): MibObject[] {
  const paths = folders.map((each) => {
    const own = dataPath('snmp', each, 'mibs');
    return existsSync(own) ? own : dataPath('snmp', each);
  });
  const refuse = (_: number, message: string) => new Error(message);
  if (!loaded.has(String(paths))) loaded.set(String(paths), loadMibs(paths, { refuse }).objects);
  return loaded.get(String(paths))!;
}

/** Reads `[TRAP] OBJECT=VALUE ...` by the family's MIBs. Only what they lack is the profile's. */
export async function interpreter(name: string) {
  const { mibs } = FAMILIES[name]!;
  const known = mibObjects(mibs.length > 0 ? mibs : ['standard-mibs/UPS-MIB']);
  const objects = new Map(known.map((each) => [each.name, each]));
  const own = mibs.length === 0 ? await SnmpNames.load(await snmpProfile(name)) : undefined;
  const oidOf = (written: string) => {
    const [first = '', ...rest] = written.split('.');
    const root = objects.get(first)?.oid ?? own?.oidOf(first);
    return tryParseOid([root ?? first, ...rest].join('.'));
  };
  const varbindOf = (written: string, quoted: string | undefined, bare = ''): Varbind => {
    const oid = oidOf(written);
    if (!oid) throw new Error(`${written} is not in the MIBs of ${name}`);
    const labels = objects.get(written.split('.')[0]!)?.labels ?? {};
    const number = Object.keys(labels).find((key) => labels[key] === bare) ?? bare;
    if (/^-?\d+$/.test(number)) return { oid, type: 'integer', value: Number(number) };
    if (bare.startsWith('hex:'))
      return { oid, type: 'octets', value: Buffer.from(bare.slice(4), 'hex') };
    if (Object.keys(labels).length > 0) throw new Error(`${written} has no label ${bare}`);
    const pointed = /^\w{4}|^1\./.test(bare) ? oidOf(bare) : undefined;
    return pointed
      ? { oid, type: 'oid', value: pointed }
      : { oid, type: 'octets', value: quoted ?? bare };
  };
  return (line: string) => {
    const words = [...line.matchAll(/([^\s=]+)(?:=(?:"([^"]*)"|(\S*)))?/g)];
    const trapOid = words[0]![0].includes('=') ? undefined : oidOf(words.shift()![1]!)!;
    return {
      trapOid,
      varbinds: words.map(([, object, quoted, bare]) => varbindOf(object!, quoted, bare)),
    };
  };
}
