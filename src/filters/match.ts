import type { Subject } from '../model/alarm.ts';
import type { Match } from '../model/match.ts';

/** What a match looks at. A log record of an action has no severity, event type or cause. */
export type Matchable = Pick<Subject, 'source' | 'resource' | 'type' | 'qualifier'> &
  Partial<Pick<Subject, 'severity' | 'eventType' | 'probableCause'>>;
export type Matcher = (subject: Matchable) => boolean;
type TextTest = (text: string) => boolean;

const ANY_RUN = -1;
const ANY_ONE = -2;

/** Backtracks to the latest `*` only, so no pattern takes more than pattern × text steps. */
function fitsGlob(pattern: readonly number[], text: string): boolean {
  let at = 0;
  let star = -1;
  let resume = 0;
  for (let index = 0; index < text.length; ) {
    const code = text.codePointAt(index) as number;
    if (pattern[at] === ANY_RUN) {
      star = at++;
      resume = index;
    } else if (pattern[at] === ANY_ONE || pattern[at] === code) {
      at++;
      index += code > 0xffff ? 2 : 1;
    } else if (star >= 0) {
      at = star + 1;
      index = ++resume;
    } else return false;
  }
  while (pattern[at] === ANY_RUN) at++;
  return at === pattern.length;
}

/** `*` is any text and `?` any character. A backslash before either, or itself, makes it plain. */
function glob(written: string): TextTest {
  const pattern = (written.match(/\\[*?\\]|./gsu) ?? []).map((token) => {
    if (token === '*' || token === '?') return token === '*' ? ANY_RUN : ANY_ONE;
    return token.codePointAt(token.length === 2 && token[0] === '\\' ? 1 : 0) as number;
  });
  const wild = pattern.findIndex((code) => code < 0);
  const prefix = String.fromCodePoint(...(wild < 0 ? pattern : pattern.slice(0, wild)));
  if (wild < 0) return (text) => text === prefix;
  const onlyPrefix = wild === pattern.length - 1 && pattern[wild] === ANY_RUN;
  if (onlyPrefix) return (text) => text.startsWith(prefix);
  return (text) => text.startsWith(prefix) && fitsGlob(pattern, text);
}

/** The glob that fits this text alone. */
export function literal(text: string): string {
  return text.replace(/[*?\\]/g, '\\$&');
}

function subtree(root: string): TextTest {
  const top = root.replace(/\/$/, '');
  const below = `${top}/`;
  return (text) => text === top || text.startsWith(below);
}

function anyOf(
  patterns: readonly string[] | undefined,
  compile: (pattern: string) => TextTest,
): TextTest | undefined {
  const tests = patterns?.map(compile);
  if (tests === undefined || tests.length === 1) return tests?.[0];
  return (text) => tests.some((test) => test(text));
}

function among(words: readonly string[] | undefined, word: string | undefined): boolean {
  return words === undefined || (word !== undefined && words.includes(word));
}

// One change is tried against many matches in a row.
let lastType = { written: '', folded: '' };

/** Types fit in any case: one maker's `los` is another's `LOS`. */
function folded(type: string): string {
  if (lastType.written !== type) lastType = { written: type, folded: type.toLowerCase() };
  return lastType.folded;
}

export function compileMatch(match: Match): Matcher {
  const source = anyOf(match.source, glob);
  const type = anyOf(match.type, (pattern) => glob(pattern.toLowerCase()));
  const resource = anyOf(match.resource, glob);
  const tree = anyOf(match.subtree, subtree);
  const qualifier = anyOf(match.qualifier, glob);
  const { severity, eventType, probableCause } = match;
  return (subject) =>
    (source === undefined || source(subject.source)) &&
    (type === undefined || type(folded(subject.type))) &&
    among(severity, subject.severity) &&
    among(eventType, subject.eventType) &&
    among(probableCause, subject.probableCause) &&
    (resource === undefined || resource(subject.resource)) &&
    (tree === undefined || tree(subject.resource)) &&
    (qualifier === undefined || qualifier(subject.qualifier));
}

const isPlain = (pattern: string): boolean => !/[*?\\]/.test(pattern);

/**
 * Items that each have a match, of which the first that fits applies. Most name their resources or
 * sources outright, and are filed under those, so that a subject is not tried against them all.
 */
export class MatchList<Item extends { readonly match: Match }> {
  readonly items: readonly Item[];
  readonly #matchers: readonly Matcher[];
  /** These hold places in `items`, ascending. */
  readonly #byResource = new Map<string, number[]>();
  readonly #bySource = new Map<string, number[]>();
  readonly #byTop = new Map<string, number[]>();
  readonly #others: number[] = [];

  constructor(items: readonly Item[]) {
    this.items = items;
    this.#matchers = items.map((item) => compileMatch(item.match));
    for (const [at, { match }] of items.entries()) {
      const file = (map: Map<string, number[]>, keys: readonly string[]): void => {
        for (const key of new Set(keys)) if (!map.get(key)?.push(at)) map.set(key, [at]);
      };
      const tops = match.subtree?.map(topOf) ?? match.resource?.map(topOf);
      if (match.resource?.every(isPlain)) file(this.#byResource, match.resource);
      else if (match.source?.every(isPlain)) file(this.#bySource, match.source);
      else if (tops?.every(isPlain)) file(this.#byTop, tops);
      else this.#others.push(at);
    }
  }

  first(subject: Matchable): Item | undefined {
    let best = this.items.length;
    if (best === 0) return undefined;
    best = this.#firstOf(this.#others, subject, best);
    best = this.#firstOf(this.#byResource.get(subject.resource), subject, best);
    best = this.#firstOf(this.#bySource.get(subject.source), subject, best);
    if (this.#byTop.size > 0)
      best = this.#firstOf(this.#byTop.get(topOf(subject.resource)), subject, best);
    return this.items[best];
  }

  #firstOf(places: readonly number[] | undefined, subject: Matchable, best: number): number {
    for (const at of places ?? []) {
      if (at >= best) break;
      if ((this.#matchers[at] as Matcher)(subject)) return at;
    }
    return best;
  }
}

/** A resource up to its first slash. */
function topOf(resource: string): string {
  const slash = resource.indexOf('/');
  return slash < 0 ? resource : resource.slice(0, slash);
}

/** For people: `source=modem severity=major,critical`. */
export function describeMatch(match: Match): string {
  const parts = Object.entries(match).flatMap(([key, values]) =>
    values === undefined ? [] : [`${key}=${values.join(',')}`],
  );
  return parts.join(' ') || 'everything';
}

/** Whether a text fits one of the globs. Without globs, every text does. */
export function matchesAny(globs: readonly string[] | undefined): TextTest {
  return anyOf(globs, glob) ?? ((): boolean => true);
}
