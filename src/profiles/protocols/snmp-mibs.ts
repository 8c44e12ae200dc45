import { readFileSync } from 'node:fs';
import { format } from 'node:util';
import snmp from 'net-snmp';
import { codeOf, messageOf } from '../../model/errors.ts';
import type { Profile } from '../profile.ts';

export interface MibObject {
  name: string;
  oid: string;
  /** An enumeration's labels by number. */
  labels?: Readonly<Record<string, string>> | undefined;
}

/** A definition as net-snmp's parser gives it. */
interface Definition {
  OID?: string;
  MACRO?: string;
  SYNTAX?: string | { INTEGER?: Record<string, string> };
  ENTERPRISE?: string;
  VALUE?: number;
}

interface MibFile {
  at: number;
  path: string;
  module: string | undefined;
  imports: string[];
}

function survey(profile: Profile, path: string, at: number): MibFile {
  let text: string;
  try {
    text = readFileSync(path, 'latin1');
  } catch (error) {
    throw profile.error(['mibs', at], `cannot read ${path} (${codeOf(error)}); check the path`);
  }
  profile.digest.update(text);
  const code = text.replace(/--.*/g, '');
  const module = /\b([A-Z][\w-]{0,64})\s+DEFINITIONS\b/.exec(code)?.[1];
  if (!module) throw profile.error(['mibs', at], `${path} holds no MIB module; check the file`);
  const clause = /\bIMPORTS\b([^;]*);/.exec(code)?.[1] ?? '';
  const imports = [...clause.matchAll(/\bFROM\s+([\w-]+)/g)].map((found) => found[1] as string);
  return { at, path, module, imports };
}

/** The parser writes its complaints to the console, where they would spoil `--json`. */
function complaintsOf(parse: () => void): string[] {
  const { log, warn } = console;
  const complaints: string[] = [];
  console.log = console.warn = (...words: unknown[]): void =>
    void complaints.push(format(...words));
  try {
    parse();
  } catch (error) {
    complaints.push(`Unable to parse it: ${messageOf(error)}`);
  } finally {
    Object.assign(console, { log, warn });
  }
  return complaints;
}

/** The objects and notifications of a profile's MIB files, which may be listed in any order. */
export function readMibs(profile: Profile): MibObject[] {
  const store = snmp.createModuleStore();
  const files = (profile.mibs ?? []).map((path, at) => survey(profile, path, at));
  const loaded = new Set<string | undefined>(store.getModuleNames(true));
  const load = (file: MibFile): void => {
    if (loaded.has(file.module)) return;
    loaded.add(file.module);
    for (const other of files) if (file.imports.includes(other.module ?? '')) load(other);
    const fatal = complaintsOf(() => store.loadFromFile(file.path)).find((each) =>
      /Unable|no END/.test(each),
    );
    if (fatal === undefined) return;
    const missing = file.imports.filter((name) => !loaded.has(name));
    const remedy =
      missing.length > 0 ? `add the files of ${missing.join(', ')}` : 'check it with smilint';
    throw profile.error(['mibs', file.at], `${file.path}: ${fatal.replace(/\.$/, '')}; ${remedy}`);
  };
  for (const file of files) load(file);

  const modules = store.getModules(true) as unknown as Record<string, Record<string, Definition>>;
  const definitions = new Map(Object.values(modules).flatMap((module) => Object.entries(module)));
  return [...definitions].flatMap(([name, { OID, MACRO, SYNTAX, ENTERPRISE, VALUE }]) => {
    // RFC 3584, section 3.1, gives an SNMPv1 trap its OID.
    const enterprise = MACRO === 'TRAP-TYPE' ? definitions.get(ENTERPRISE ?? '')?.OID : undefined;
    const oid = enterprise ? `${enterprise}.0.${VALUE}` : OID;
    const syntax = typeof SYNTAX === 'string' ? definitions.get(SYNTAX)?.SYNTAX : SYNTAX;
    return oid
      ? [{ name, oid, labels: typeof syntax === 'object' ? syntax.INTEGER : undefined }]
      : [];
  });
}
