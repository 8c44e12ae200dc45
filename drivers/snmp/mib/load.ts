import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../../src/config/decode.ts';
import { codeOf } from '../../../src/model/errors.ts';
import type { SnmpObject } from '../values.ts';
import {
  type Definition,
  MibSyntaxError,
  type Module,
  parseModules,
  type Syntax,
} from './parse.ts';
import { STANDARD_TYPES, standardObjects } from './standard.ts';

const LARGEST_FILE = 32 * 2 ** 20;
const MOST_FILES = 5000;
const DEEPEST_FOLDER = 4;
/** Of a chain of parents or types; a longer one is a circle. */
const LONGEST_CHAIN = 128;
const SNMP_GROUP = '1.3.6.1.2.1.11';

export interface MibObject extends SnmpObject {
  module: string;
  /** Absent for a standard object that is built in. */
  definition?: Definition;
}

export interface Mibs {
  /** A later one hides an earlier one of the same name. */
  objects: MibObject[];
  /** Why a name has no OID, with file and line. */
  unplaced: Map<string, string>;
  /** Files in a folder that could not be read, each with its line. They stop nothing. */
  skipped: string[];
}

export interface MibOptions {
  /** Makes the error for the path at this place in the list. */
  refuse(at: number, message: string): Error;
  /** Sees the text of each file. */
  read?(text: string): void;
}

type Loaded = Module & { path: string };

function filesIn(folder: string, depth = 1): string[] {
  return readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort()
    .flatMap((name) => {
      const path = join(folder, name);
      const found = statSync(path, { throwIfNoEntry: false });
      if (found?.isDirectory()) return depth < DEEPEST_FOLDER ? filesIn(path, depth + 1) : [];
      return found?.isFile() ? [path] : [];
    });
}

/** A file's modules, or what is wrong with it. */
function modulesOf(path: string, options: MibOptions): Loaded[] | string {
  try {
    if (statSync(path).size > LARGEST_FILE) return `${path} is larger than the limit of 32 MiB`;
    const text = decodeText(readFileSync(path));
    options.read?.(text);
    return parseModules(text).map((module) => ({ ...module, path }));
  } catch (error) {
    return error instanceof MibSyntaxError
      ? `${path}:${error.line}: ${error.message}; mend the file`
      : `cannot read ${path} (${codeOf(error)}); check the path`;
  }
}

/** Gives each definition its OID and its syntax, across modules. */
class Linker {
  readonly #modules = new Map<string, Loaded>();
  readonly #own = new Map<Loaded, Map<string, Definition>>();
  /** Vendors use names that they forgot to import, so any module's will do in the end. */
  readonly #anywhere = new Map<string, Loaded>();
  readonly #standard: Map<string, string>;

  constructor(modules: readonly Loaded[], standard: readonly MibObject[]) {
    this.#standard = new Map(standard.map(({ name, oid }) => [name, oid]));
    for (const module of modules) {
      const own = new Map(module.definitions.map((each) => [each.name, each]));
      this.#modules.set(module.name, module);
      this.#own.set(module, own);
      for (const name of [...own.keys(), ...module.types.keys()]) this.#anywhere.set(name, module);
    }
  }

  /** The OID, or why there is none. */
  place(module: Loaded, definition: Definition, depth = 0): string | { problem: string } {
    const { name, line, parent, arcs, macro } = definition;
    if (parent === undefined) return arcs.join('.');
    const where = `${module.path}:${line}: ${name}`;
    if (depth > LONGEST_CHAIN) return { problem: `${where} is its own ancestor; mend the file` };
    const home = this.#homeOf(module, parent, this.#standard.has(parent));
    const above = home && this.#own.get(home)?.get(parent);
    const oid = above ? this.place(home, above, depth + 1) : this.#standard.get(parent);
    if (typeof oid === 'object') return oid;
    if (oid === undefined) {
      const from = module.imports.get(parent);
      const remedy = from ? `add the file of ${from}` : 'add the file that defines it';
      return { problem: `${where} stands under ${parent}, which is not loaded; ${remedy}` };
    }
    // The six generic traps are declared under `snmp` (RFC 1215).
    if (macro === 'TRAP-TYPE' && oid === SNMP_GROUP) {
      return `1.3.6.1.6.3.1.1.5.${(arcs[1] ?? 0) + 1}`;
    }
    return [oid, ...arcs].join('.');
  }

  /** Follows textual conventions down to a base type. The nearest labels and hint count. */
  syntax(module: Loaded, syntax: Syntax, depth = 0): Syntax {
    const standard = STANDARD_TYPES.get(syntax.base);
    const home = this.#homeOf(module, syntax.base, standard !== undefined);
    const next = home?.types.get(syntax.base) ?? standard;
    if (!next || depth > LONGEST_CHAIN) return syntax;
    const below = this.syntax(home ?? module, next, depth + 1);
    const hint = syntax.hint ?? below.hint ?? standard?.hint;
    return { base: below.base, labels: syntax.labels ?? below.labels, hint };
  }

  #homeOf(module: Loaded, name: string, builtIn: boolean): Loaded | undefined {
    const imported = this.#modules.get(module.imports.get(name) ?? '');
    const found = [module, imported].find(
      (each) => each && (this.#own.get(each)?.has(name) || each.types.has(name)),
    );
    return found ?? (builtIn ? undefined : this.#anywhere.get(name));
  }
}

/** The objects and notifications of MIB files and folders, which may be listed in any order. */
export function loadMibs(paths: readonly string[], options: MibOptions): Mibs {
  const mibs: Mibs = { objects: standardObjects(), unplaced: new Map(), skipped: [] };
  const modules: Loaded[] = [];
  for (const [at, path] of paths.entries()) {
    let files: string[] | undefined;
    try {
      if (statSync(path).isDirectory()) files = filesIn(path);
    } catch (error) {
      throw options.refuse(at, `cannot read ${path} (${codeOf(error)}); check the path`);
    }
    if (files && files.length > MOST_FILES) {
      throw options.refuse(
        at,
        `${path} has more than ${MOST_FILES} files; give the vendor's folder`,
      );
    }
    const found = (files ?? [path]).map((file) => modulesOf(file, options));
    const sound = found.filter((each) => typeof each !== 'string').flat();
    const problems = found.filter((each) => typeof each === 'string');
    if (sound.length === 0) {
      throw options.refuse(at, problems[0] ?? `${path} holds no MIB module; check the path`);
    }
    modules.push(...sound);
    mibs.skipped.push(...problems);
  }

  const linker = new Linker(modules, mibs.objects);
  for (const module of modules) {
    for (const definition of module.definitions) {
      const { name, macro } = definition;
      const oid = linker.place(module, definition);
      if (typeof oid !== 'string') {
        mibs.unplaced.set(name, oid.problem);
        continue;
      }
      const { base, labels, hint } = definition.syntax
        ? linker.syntax(module, definition.syntax)
        : ({} as Partial<Syntax>);
      mibs.objects.push({
        name,
        module: module.name,
        oid,
        definition,
        hint,
        notification: macro === 'TRAP-TYPE' || macro === 'NOTIFICATION-TYPE',
        ...(base === 'BITS' ? { bits: labels ?? {} } : { labels }),
      });
    }
  }
  return mibs;
}
