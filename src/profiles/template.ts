import { BadValue } from '../config/values.ts';

/** `$name`, or `${path.to.field:map|fallback}`. */
export interface Reference {
  path: readonly string[];
  map?: string;
  fallback?: string;
}

/** Text with references to a message's fields. */
export class Template {
  readonly source: string;
  readonly #parts: (string | Reference)[] = [];

  /** Throws BadValue. */
  constructor(source: string) {
    this.source = source;
    let from = 0;
    for (const found of source.matchAll(/\$(?:(\$)|(\w+)|\{([^}]*)\}|(\{))/g)) {
      const [whole, dollar, name, braced, unclosed] = found;
      if (unclosed) throw new BadValue('a "${" is not closed; add "}", or write "$$" for a dollar');
      if (found.index > from) this.#parts.push(source.slice(from, found.index));
      this.#parts.push(dollar ?? parseReference(name ?? braced ?? ''));
      from = found.index + whole.length;
    }
    if (from < source.length) this.#parts.push(source.slice(from));
  }

  get references(): Reference[] {
    return this.#parts.filter((part) => typeof part !== 'string');
  }

  /** A lone reference keeps its field's type. Undefined if a field is missing. */
  value(scope: Scope): unknown {
    const only = this.#parts.length === 1 ? this.#parts[0] : undefined;
    return typeof only === 'object' ? scope.resolve(only) : this.text(scope);
  }

  /** Undefined if a field is missing, null, a group or a list. */
  text(scope: Scope): string | undefined {
    let text = '';
    for (const part of this.#parts) {
      const piece = typeof part === 'string' ? part : scalarText(scope.resolve(part));
      if (piece === undefined) return undefined;
      text += piece;
    }
    return text;
  }
}

/** `a.b[0]` as its steps. */
export function parsePath(path: string): string[] {
  return path
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.')
    .filter((step) => step !== '');
}

function parseReference(inner: string): Reference {
  const [, field = '', map, fallback] = /^([^:|]*)(?::([^|]*))?(?:\|(.*))?$/s.exec(inner) ?? [];
  const path = parsePath(field.trim());
  if (path.length === 0) throw new BadValue('a "${}" names no field; write it as ${name}');
  return {
    path,
    ...(map ? { map: map.trim() } : {}),
    ...(fallback === undefined ? {} : { fallback }),
  };
}

/** A field that holds several states at once, such as the names of the bits that are set. */
export class Flags extends Array<string> {}

export function scalarText(value: unknown): string | undefined {
  if (value instanceof Flags) return value.join(', ');
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}

/** Own properties only: equipment must not reach a prototype. */
function member(holder: unknown, key: string): unknown {
  return typeof holder === 'object' && holder !== null && Object.hasOwn(holder, key)
    ? (holder as Record<string, unknown>)[key]
    : undefined;
}

export type Lookup = (text: string) => string | undefined;
export type Maps = ReadonlyMap<string, Lookup>;

/** The fields that a template sees: its own, then those of the scopes around it. */
export class Scope {
  readonly #fields: unknown;
  readonly #outer: Scope | undefined;
  readonly #maps: Maps;

  constructor(fields: unknown, maps: Maps, outer?: Scope) {
    this.#fields = fields;
    this.#maps = maps;
    this.#outer = outer;
  }

  with(fields: unknown): Scope {
    return fields === undefined ? this : new Scope(fields, this.#maps, this);
  }

  field(path: readonly string[]): unknown {
    let value = member(this.#fields, path[0] as string);
    if (value === undefined) return this.#outer?.field(path);
    for (let step = 1; step < path.length; step++) value = member(value, path[step] as string);
    return value;
  }

  resolve({ path, map, fallback }: Reference): unknown {
    const value = this.field(path);
    if (map === undefined) return fallback === undefined ? value : (value ?? fallback);
    const key = scalarText(value);
    const mapped = key === undefined ? undefined : this.#maps.get(map)?.(key);
    return mapped ?? fallback ?? value;
  }
}
