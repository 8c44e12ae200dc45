/**
 * Schemas for single values. Documents are read with every scalar as text, so that a password
 * such as `0123` stays what was typed; these turn text into what a key needs. Give a default in
 * its written form: `duration().prefault('10s')`.
 */
import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import * as z from 'zod';
import { type Endpoint, parseEndpoint } from '../model/endpoint.ts';
import { codeOf } from '../model/errors.ts';
import { formatDuration } from '../model/text.ts';
import { decodeText } from './decode.ts';
import { nearest } from './nearest.ts';
import { UnsetVariable, Variables } from './variables.ts';

export type Value<T> = z.ZodType<T, unknown>;

/** Thrown by a value's parser: what is wrong and what to write instead. */
export class BadValue extends Error {}

/** What the values of the document that is being parsed are read against. */
interface Surroundings {
  /** Where relative paths start. */
  dir: string;
  /** What fills in `${VARIABLE}` in any text. Never for a request, which could read secrets so. */
  variables?: Variables;
}

let surroundings: Surroundings = { dir: '.' };

/** Runs a synchronous parse of one document. */
export function withSurroundings<T>(inner: Surroundings, parse: () => T): T {
  const outer = surroundings;
  surroundings = inner;
  try {
    return parse();
  } finally {
    surroundings = outer;
  }
}

/** Resolves a path from the document that is being parsed, or with `~/` from the user's home. */
export function resolvePath(path: string): string {
  if (path.startsWith('~/')) return resolve(homedir(), `.${path.slice(1)}`);
  return resolve(surroundings.dir, path);
}

function value<T>(jsonSchema: Record<string, unknown>, parse: (input: unknown) => T): Value<T> {
  return z
    .unknown()
    .meta(jsonSchema)
    .transform((input, context): T => {
      try {
        if (input === undefined || input === null) throw new BadValue('is required; add it');
        return parse(input);
      } catch (error) {
        if (!(error instanceof BadValue || error instanceof UnsetVariable)) throw error;
        context.addIssue({ code: 'custom', message: error.message });
        return z.NEVER;
      }
    });
}

function textOf(input: unknown): string {
  if (typeof input === 'object') {
    throw new BadValue('must be a single value; put it in quotes if it has brackets or ": "');
  }
  return String(input);
}

/** A value that `parse` reads from text, throwing BadValue. `jsonSchema` describes it to editors. */
export function scalar<T>(
  jsonSchema: Record<string, unknown>,
  parse: (text: string) => T,
): Value<T> {
  return value(jsonSchema, (input) => {
    const typed = textOf(input);
    const filled = surroundings.variables?.expand(typed) ?? typed;
    try {
      return parse(filled);
    } catch (error) {
      if (filled === typed || !(error instanceof BadValue)) throw error;
      // What a variable holds may be a secret.
      const message = error.message.replaceAll(quote(filled), 'its value');
      throw new BadValue(`${quote(typed)}: ${message.replaceAll(filled || '\0', 'its value')}`);
    }
  });
}

/** Text that another program reads, to which `${...}` may mean something else. */
export function verbatim(max: number): Value<string> {
  return value({ type: ANY_SCALAR, maxLength: max }, (input) => {
    const typed = textOf(input);
    if (typed.length > max) throw new BadValue(`is too long; use at most ${max} characters`);
    return typed;
  });
}

const quote = (text: string): string => JSON.stringify(text.slice(0, 60));
const ANY_SCALAR = ['string', 'number', 'boolean'];

export function text({ min = 1, max = 1024 }: { min?: number; max?: number } = {}): Value<string> {
  return scalar({ type: ANY_SCALAR, maxLength: max }, (typed) => {
    if (typed.length < min) throw new BadValue(`needs at least ${min} character(s)`);
    if (typed.length > max) throw new BadValue(`is too long; use at most ${max} characters`);
    return typed;
  });
}

/** The name of a site, source, manager or rule. */
export function name(): Value<string> {
  return scalar({ type: ['string', 'number'], maxLength: 64 }, (typed) => {
    if (typed.trim() === '' || Buffer.byteLength(typed) > 64 || /[\p{Cc}/]/u.test(typed)) {
      throw new BadValue('must be 1 to 64 bytes, without "/" or control characters');
    }
    return typed.trim().normalize('NFC');
  });
}

interface Range {
  min?: number;
  max?: number;
}

function within(n: number, { min, max }: Range, show: (n: number) => string = String): number {
  if (min !== undefined && n < min) throw new BadValue(`must be at least ${show(min)}`);
  if (max !== undefined && n > max) throw new BadValue(`must be at most ${show(max)}`);
  return n;
}

/** Decimal, or hexadecimal after `0x`. */
export function integer(range: Range = {}): Value<number> {
  const schema = { type: ['integer', 'string'], minimum: range.min, maximum: range.max };
  return scalar(schema, (typed) => {
    const n = /^([+-]?\d+|0x[\da-f]+)$/i.test(typed.trim()) ? Number(typed) : NaN;
    if (!Number.isSafeInteger(n)) throw new BadValue(`${quote(typed)} is not a whole number`);
    return within(n, range);
  });
}

export function decimal(range: Range = {}): Value<number> {
  const schema = { type: ['number', 'string'], minimum: range.min, maximum: range.max };
  return scalar(schema, (typed) => {
    const plain = typed.trim().replace('\u2212', '-');
    const n = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
    if (!Number.isFinite(n)) throw new BadValue(`${quote(typed)} is not a number such as 12.5`);
    return within(n, range);
  });
}

export const port = (): Value<number> => integer({ min: 1, max: 65535 });

export function flag(): Value<boolean> {
  return scalar({ type: ['boolean', 'string'] }, (typed) => {
    if (/^(true|yes|on)$/i.test(typed.trim())) return true;
    if (/^(false|no|off)$/i.test(typed.trim())) return false;
    throw new BadValue(`${quote(typed)} is neither true nor false`);
  });
}

const DURATION_UNITS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, h: 36e5, d: 864e5 };
const DURATION_PART =
  /(\d+(?:\.\d+)?)\s*(ms|s(?:ecs?|econds?)?|m(?:ins?|inutes?)?|h(?:ours?)?|d(?:ays?)?)\s*/g;

/** Reads `10s`, `10 s` or `1h30m` as milliseconds, throwing BadValue. */
export function parseDuration(typed: string): number {
  let total = 0;
  const written = typed.trim().toLowerCase();
  if (written === '0') return 0;
  const rest = written.slice(0, 64).replace(DURATION_PART, (_, amount: string, unit: string) => {
    total += Number(amount) * (DURATION_UNITS[unit === 'ms' ? unit : unit.charAt(0)] as number);
    return '';
  });
  if (rest !== '' || written === '' || written.length > 64) {
    throw new BadValue(
      `${quote(typed)} is not a duration; give a unit: ms, s, m, h or d, as in 10s`,
    );
  }
  return Math.round(total);
}

function boundedDuration(typed: string, { min = '1ms', max = '3650d' }: DurationRange): number {
  const range = { min: parseDuration(min), max: parseDuration(max) };
  return within(parseDuration(typed), range, formatDuration);
}

interface DurationRange {
  min?: string;
  max?: string;
}

/** In milliseconds. */
export function duration(range: DurationRange = {}): Value<number> {
  return scalar({ type: 'string' }, (typed) => boundedDuration(typed, range));
}

/** In milliseconds, or null for `off`. */
export function durationOrOff(range: DurationRange = {}): Value<number | null> {
  return scalar({ type: ['string', 'boolean'] }, (typed) =>
    /^(off|false|no|never)$/i.test(typed.trim()) ? null : boundedDuration(typed, range),
  );
}

/** In bytes, from `64MB` or `1 GiB`. */
export function size(range: Range = {}): Value<number> {
  return scalar({ type: ['string', 'integer'] }, (typed) => {
    const parts = /^(\d+(?:\.\d+)?)\s*(?:([kmg])(i?))?b?$/i.exec(typed.trim());
    if (!parts) throw new BadValue(`${quote(typed)} is not a size such as 500kB or 64MB`);
    const power = parts[2] ? 'kmg'.indexOf(parts[2].toLowerCase()) + 1 : 0;
    const bytes = Math.round(Number(parts[1]) * (parts[3] ? 1024 : 1000) ** power);
    return within(bytes, range, (n) => `${n} bytes`);
  });
}

const fold = (word: string): string =>
  word
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]/g, '');

/** One of `words`, in any case and with or without hyphens. */
export function choice<const Word extends string>(
  words: readonly Word[],
  aliases: Readonly<Record<string, NoInfer<Word>>> = {},
): Value<Word> {
  const known = new Map<string, Word>(words.map((word) => [fold(word), word]));
  for (const [alias, word] of Object.entries(aliases)) known.set(fold(alias), word);
  const numbers = words.filter((word) => /^\d+$/.test(word)).map(Number);
  return scalar({ enum: [...words, ...numbers] }, (typed) => {
    const word = known.get(fold(typed));
    if (word !== undefined) return word;
    const remedy =
      words.length > 12 ? `did you mean "${nearest(typed, words)}"?` : `use ${words.join(', ')}`;
    throw new BadValue(`${quote(typed)} is not known; ${remedy}`);
  });
}

/** `HOST:PORT` or `[IPV6]:PORT`. To listen, port 0 takes any free one. */
export function endpoint(defaultPort?: number): Value<Endpoint> {
  return scalar({ type: 'string' }, (typed) => {
    const parsed = parseEndpoint(typed, defaultPort);
    if (parsed) return parsed;
    throw new BadValue(`${quote(typed)} is not HOST:PORT, as in 127.0.0.1:161 or "[::1]:161"`);
  });
}

/** Absolute; a relative path starts at the document's folder. */
export function path(): Value<string> {
  return scalar({ type: 'string' }, (typed) => {
    if (typed === '' || typed.length > 4096 || typed.includes('\0')) {
      throw new BadValue('must be a path of 1 to 4096 characters');
    }
    return resolvePath(typed);
  });
}

/** A list, or one item without brackets. */
export function list<T>(item: z.ZodType<T>, max = 1000): Value<T[]> {
  return z
    .preprocess((input) => {
      // One entry too many shows the fault; the rest are not worth reading.
      if (Array.isArray(input)) return input.slice(0, max + 1);
      return input === undefined ? input : [input];
    }, z.array(item).max(max))
    .meta({ orSingle: true });
}

const LONGEST_SECRET = 4096;

function secretFromFile(file: string): string {
  try {
    if (statSync(file).size > LONGEST_SECRET) {
      throw new BadValue(
        `${file} is larger than ${LONGEST_SECRET} bytes; it should hold the secret alone`,
      );
    }
    return decodeText(readFileSync(file)).replace(/\n+$/, '');
  } catch (error) {
    if (error instanceof BadValue) throw error;
    throw new BadValue(
      `cannot read ${file} (${codeOf(error)}); check the path and its permissions`,
    );
  }
}

function secretOf(input: unknown): string {
  const variables = surroundings.variables ?? new Variables(surroundings.dir);
  if (typeof input === 'object') {
    const { file, ...rest } = input as { file?: unknown };
    if (typeof file === 'string' && Object.keys(rest).length === 0) {
      return secretFromFile(resolvePath(variables.expand(file)));
    }
    throw new BadValue('must be text, ${VARIABLE} or { file: PATH }; quote text that has brackets');
  }
  return variables.expand(String(input));
}

/** Text, `${VARIABLE}` or `{ file: PATH }`. No error repeats it. Lengths are in bytes. */
export function secret({ min = 1, max = 255 }: Range = {}): Value<string> {
  const file = { type: 'object', properties: { file: { type: 'string' } }, required: ['file'] };
  return value({ anyOf: [{ type: ANY_SCALAR }, file] }, (input) => {
    const found = secretOf(input);
    const length = Buffer.byteLength(found);
    if (length < min) {
      throw new BadValue(min > 1 ? `is too short; use at least ${min} characters` : 'is empty');
    }
    if (length > max) throw new BadValue(`is too long; use at most ${max} bytes`);
    return found;
  });
}

/** For `z.preprocess` before a union that `type` tells apart, so that it is taken in any case. */
export function withFoldedType(entry: unknown): unknown {
  const type = (entry as { type?: unknown } | undefined)?.type;
  return typeof type === 'string' ? { ...(entry as object), type: fold(type) } : entry;
}

/** For `.superRefine` on a list: no two entries share a name. */
export function distinctNames(
  entries: readonly { name?: string | undefined }[],
  context: z.RefinementCtx,
): void {
  const seen = new Set<string>();
  entries.forEach((entry, index) => {
    if (entry.name === undefined) return;
    if (seen.has(entry.name)) {
      const message = `${quote(entry.name)} is used twice; give each its own name`;
      context.addIssue({ code: 'custom', path: [index, 'name'], message });
    }
    seen.add(entry.name);
  });
}
