import { readFileSync } from 'node:fs';
import { format } from 'node:util';
import snmp from 'net-snmp';
import { decodeText } from '../../src/config/decode.ts';
import { codeOf, messageOf } from '../../src/model/errors.ts';
import type { SnmpProfile } from './profile-keys.ts';

export interface MibObject {
  name: string;
  module?: string;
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

/** The store's own loader takes only a path, and reads only UTF-8. */
interface Parser {
  ParseModule(name: string, text: string): void;
  Serialize(): void;
}

const SNMP_GROUP = '1.3.6.1.2.1.11';

/** RFC 3584, section 3.1. The six generic traps are declared under `snmp`. */
function trapOidOf(enterprise: string, number: number): string {
  return enterprise === SNMP_GROUP
    ? `1.3.6.1.6.3.1.1.5.${number + 1}`
    : `${enterprise}.0.${number}`;
}

interface MibFile {
  at: number;
  path: string;
  text: string;
  module: string;
  imports: string[];
}

function survey(profile: SnmpProfile, path: string, at: number): MibFile {
  let text: string;
  try {
    // MIBs are often copied out of manuals.
    text = decodeText(readFileSync(path)).replaceAll('\u00a0', ' ');
  } catch (error) {
    throw profile.error(['mibs', at], `cannot read ${path} (${codeOf(error)}); check the path`);
  }
  profile.digest.update(text);
  const code = text.replace(/--.*/g, '');
  const module = /\b([A-Z][\w-]{0,64})\s+DEFINITIONS\b/.exec(code)?.[1];
  if (!module) throw profile.error(['mibs', at], `${path} holds no MIB module; check the file`);
  const clause = /\bIMPORTS\b([^;]*);/.exec(code)?.[1] ?? '';
  const imports = [...clause.matchAll(/\bFROM\s+([\w-]+)/g)].map((found) => found[1] as string);
  return { at, path, text, module, imports };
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
export function readMibs(profile: SnmpProfile): MibObject[] {
  const store = snmp.createModuleStore();
  const files = (profile.mibs ?? []).map((path, at) => survey(profile, path, at));
  const loaded = new Set(store.getModuleNames(true));
  const load = (file: MibFile): void => {
    if (loaded.has(file.module)) return;
    loaded.add(file.module);
    for (const other of files) if (file.imports.includes(other.module)) load(other);
    const { parser } = store as unknown as { parser: Parser };
    const parse = (): void => {
      parser.ParseModule(file.module, file.text);
      parser.Serialize();
    };
    const fatal = complaintsOf(parse).find((each) => /Unable|no END/.test(each));
    if (fatal === undefined) return;
    const missing = file.imports.filter((name) => !loaded.has(name));
    const remedy =
      missing.length > 0 ? `add the files of ${missing.join(', ')}` : 'check it with smilint';
    throw profile.error(['mibs', file.at], `${file.path}: ${fatal.replace(/\.$/, '')}; ${remedy}`);
  };
  for (const file of files) load(file);

  const modules = store.getModules(true) as unknown as Record<string, Record<string, Definition>>;
  const definitions = new Map(Object.values(modules).flatMap((module) => Object.entries(module)));
  return Object.entries(modules).flatMap(([module, own]) => {
    const find = (name = ''): Definition | undefined => own[name] ?? definitions.get(name);
    return Object.entries(own).flatMap(([name, { OID, MACRO, SYNTAX, ENTERPRISE, VALUE = 0 }]) => {
      const enterprise = MACRO === 'TRAP-TYPE' ? find(ENTERPRISE)?.OID : undefined;
      const oid = enterprise ? trapOidOf(enterprise, VALUE) : OID;
      const syntax = typeof SYNTAX === 'string' ? find(SYNTAX)?.SYNTAX : SYNTAX;
      const labels = typeof syntax === 'object' ? syntax.INTEGER : undefined;
      return oid ? [{ name, module, oid, labels }] : [];
    });
  });
}
