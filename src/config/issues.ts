import type * as z from 'zod';
import { nearest } from './nearest.ts';

export type Path = readonly PropertyKey[];

/** One thing that is wrong with a document or a request, and its remedy. */
export interface Problem {
  path: Path;
  message: string;
}

/** `sources[0].password` */
export function formatPath(path: Path): string {
  return path
    .map((key, at) => (typeof key === 'number' ? `[${key}]` : `${at ? '.' : ''}${String(key)}`))
    .join('');
}

function unknownKey(key: string, known: readonly string[]): string {
  // In `{ password: a,b }` or `{ password:a }` the key is a secret, or holds one.
  const word = /^[\w-]{0,40}/.exec(key)?.[0] ?? '';
  if (key[word.length] === ':') return `put a space after the colon of "${word}:"`;
  const shown = word === key ? `"${key}"` : `"${word}…"`;
  const guess = nearest(word, known);
  return `unknown key ${shown}; ${guess ? `the nearest known key is "${guess}"` : 'remove it'}`;
}

/** Of one group. Each costs a search for the key that was meant. */
const MOST_UNKNOWN_KEYS = 100;

const SHAPES: Record<string, string> = {
  object: 'a group of keys and values',
  record: 'a group of keys and values',
  array: 'a list, with "- " before each entry',
  string: 'text',
};

/** Zod's error map: messages that give a remedy and never repeat a value. */
function explain(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'unrecognized_keys': {
      const known = Object.keys((issue.inst as z.ZodObject | undefined)?.shape ?? {});
      return issue.keys
        .slice(0, MOST_UNKNOWN_KEYS)
        .map((key) => unknownKey(key, known))
        .join('\n');
    }
    case 'invalid_type':
      return issue.input === undefined
        ? 'is required; add it'
        : `must be ${SHAPES[issue.expected] ?? `a ${issue.expected}`}`;
    case 'invalid_union': {
      const { propValues, def } = (issue.inst as z.ZodDiscriminatedUnion)._zod;
      const words = [...(propValues?.[def.discriminator] ?? [])];
      if (words.length === 0) return undefined;
      const absent = (issue.input as Record<string, unknown>)[def.discriminator] === undefined;
      return `${absent ? 'is required; use' : 'must be'} one of ${words.join(', ')}`;
    }
    case 'too_big':
      return issue.origin === 'array' ? `has more than ${issue.maximum} entries` : undefined;
    default:
      return undefined;
  }
}

/** A problem with an unknown key has the key in `key`, and the path of its group. */
type KeyedProblem = Problem & { key?: string };

function problemsOf(issue: z.core.$ZodIssue, outer: Path): KeyedProblem[] {
  const path = [...outer, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const messages = issue.message.split('\n');
    return issue.keys
      .slice(0, MOST_UNKNOWN_KEYS)
      .map((key, at) => ({ path, key, message: messages[at] ?? issue.message }));
  }
  if (issue.code === 'invalid_union' && issue.errors.length > 0) {
    // The form that the writer meant is the one that got furthest.
    const depth = (issues: z.core.$ZodIssue[]): number =>
      Math.max(
        ...issues.map((each) => each.path.length + (each.code === 'invalid_type' ? 0 : 0.5)),
      );
    const best = issue.errors.reduce((a, b) => (depth(b) > depth(a) ? b : a));
    return best.flatMap((each) => problemsOf(each, path));
  }
  return [{ path, message: issue.message }];
}

/** Validates `input`, giving its value or what is wrong with it. */
export function validate<T>(
  schema: z.ZodType<T>,
  input: unknown,
): { value: T; problems?: undefined } | { problems: KeyedProblem[] } {
  const result = schema.safeParse(input, { error: explain });
  if (result.success) return { value: result.data };
  return { problems: result.error.issues.flatMap((issue) => problemsOf(issue, [])) };
}
