import type { Path } from '../config/issues.ts';
import type { Condition, ConditionKey } from '../model/observation.ts';
import { isAmong } from './limits.ts';
import type { Protocol } from './protocol.ts';
import type { RuleDefinition } from './schema.ts';
import { Flags, parsePath, type Scope, scalarText } from './template.ts';

/**
 * How much of a message counts. `state` is for one that may have been handled before: its events
 * are dropped. `values` is for one that has been: it only fills readings and samples.
 */
export type Weight = 'all' | 'state' | 'values';

/** One thing that equipment said, as its protocol's decoder understood it. */
export interface Message {
  /** What `line` patterns see, and what `status` shows if nothing fits. */
  text: string;
  /** The topic, metric or variable. */
  name?: string;
  /** Makes and models differ in what they have: a reading is shown once it has had a value. */
  sparse?: boolean | undefined;
  /** Hears of each alarm that it raises. */
  raised?: ((alarm: Condition) => void) | undefined;
  /** Gathers the ids of the readings that it gives. */
  readings?: Set<string> | undefined;
  /** What the decoder adds, such as `topic`. */
  fields?: unknown;
  /** A decoded payload, whose fields hide the others. */
  body?: unknown;
  /** It is part of the list of present alarms, so a newer report overrides it. */
  listed?: boolean;
  /** `all` if absent. */
  weight?: Weight;
  /** Says whether the message may still decide an alarm, if a later one may have come first. */
  admits?(key: ConditionKey): boolean;
}

/** Gives a pattern's groups by name and number, or undefined. It takes linear time. */
export type Pattern = ((text: string) => Record<string, string> | undefined) & {
  groups: readonly string[];
};

export type Patterns = ReadonlyMap<string, Pattern>;

/** Matches a name by levels. `+` and `$field` fit any one, and a last `#` fits the rest. */
export function matchLevels(
  filter: readonly string[],
  name: string,
  separator: string,
): Record<string, string> | undefined {
  const levels = name.split(separator);
  const fields: Record<string, string> = {};
  for (const [at, wanted] of filter.entries()) {
    if (wanted === '#') return { ...fields, rest: levels.slice(at).join(separator) };
    const level = levels[at];
    if (level === undefined) return undefined;
    if (wanted.startsWith('$')) fields[wanted.slice(1)] = level;
    else if (wanted !== '+' && wanted !== level) return undefined;
  }
  return levels.length === filter.length ? fields : undefined;
}

type Test = (scope: Scope) => boolean;

function among(field: string, words: readonly string[]): Test {
  const path = parsePath(field);
  return (scope: Scope): boolean => {
    const value = scope.field(path);
    if (value instanceof Flags) return value.some((flag) => isAmong(flag, words));
    if (value === undefined || (typeof value === 'object' && value !== null)) return false;
    return isAmong(typeof value === 'number' ? value : String(value), words);
  };
}

/** An entry of `messages`, ready to match. */
export class Rule<Definition extends RuleDefinition = RuleDefinition> {
  readonly definition: Definition;
  /** Makes an error that gives the rule's file and line. */
  readonly error: (path: Path, message: string) => Error;
  readonly each: readonly string[] | undefined;
  /** The ends of the list of present alarms that the rule itself marks. */
  readonly list: RuleDefinition['list'];
  readonly #line: Pattern | undefined;
  readonly #filter: readonly string[] | undefined;
  readonly #separator: string;
  readonly #tests: Test[];
  readonly #matches: { path: string[]; pattern: Pattern | undefined }[];

  constructor(
    definition: Definition,
    protocol: Protocol,
    patterns: Patterns,
    error: Rule['error'],
  ) {
    const { line, has, where, unless, match, each } = definition;
    this.definition = definition;
    this.error = error;
    this.each = each === undefined ? undefined : parsePath(each);
    this.#line = line === undefined ? undefined : patterns.get(line);
    this.list = protocol.isPolled?.(definition) ? undefined : definition.list;
    const { key = '', separator = '' } = protocol.filter ?? {};
    this.#separator = separator;
    this.#filter = (Reflect.get(definition, key) as string | undefined)?.split(separator);
    this.#tests = [
      ...(has ?? []).map(parsePath).map(
        (path): Test =>
          (scope) =>
            scope.field(path) !== undefined,
      ),
      ...Object.entries(where ?? {}).map(([field, words]) => among(field, words)),
      ...Object.entries(unless ?? {})
        .map(([field, words]) => among(field, words))
        .map(
          (test): Test =>
            (scope) =>
              !test(scope),
        ),
    ];
    this.#matches = Object.entries(match ?? {}).map(([field, source]) => ({
      path: parsePath(field),
      pattern: patterns.get(source),
    }));
  }

  /** The scope for the rule's actions if the message fits. */
  fit(message: Message, outer: Scope): Scope | undefined {
    let scope = outer;
    if (this.#filter) {
      if (message.name === undefined) return undefined;
      const levels = matchLevels(this.#filter, message.name, this.#separator);
      if (!levels) return undefined;
      scope = scope.with(levels);
    }
    if (this.#line) {
      const groups = this.#line(message.text);
      if (!groups) return undefined;
      scope = scope.with(groups);
    }
    for (const { path, pattern } of this.#matches) {
      const text = scalarText(scope.field(path));
      const groups = text === undefined ? undefined : pattern?.(text);
      if (!groups) return undefined;
      scope = scope.with(groups);
    }
    for (const test of this.#tests) if (!test(scope)) return undefined;
    return scope;
  }
}
