import type { Subject } from '../model/alarm.ts';
import type { Match } from '../model/match.ts';

/** What a match looks at. A log record of an action has no severity, event type or cause. */
export type Matchable = Pick<Subject, 'source' | 'resource' | 'type' | 'qualifier'> &
  Partial<Pick<Subject, 'severity' | 'eventType' | 'probableCause'>>;
export type Matcher = (subject: Matchable) => boolean;
type TextTest = (text: string) => boolean;

/** Backtracks to the latest `*` only, so no pattern takes more than pattern × text steps. */
function fitsGlob(pattern: string, text: string): boolean {
  let at = 0;
  let star = -1;
  let resume = 0;
  for (let index = 0; index < text.length; ) {
    if (pattern[at] === '*') {
      star = at++;
      resume = index;
    } else if (pattern[at] === '?' || pattern[at] === text[index]) {
      at++;
      index++;
    } else if (star >= 0) {
      at = star + 1;
      index = ++resume;
    } else return false;
  }
  while (pattern[at] === '*') at++;
  return at === pattern.length;
}

function glob(pattern: string): TextTest {
  const wild = pattern.search(/[*?]/);
  if (wild < 0) return (text) => text === pattern;
  const prefix = pattern.slice(0, wild);
  if (pattern === `${prefix}*`) return (text) => text.startsWith(prefix);
  return (text) => text.startsWith(prefix) && fitsGlob(pattern, text);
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

export function compileMatch(match: Match): Matcher {
  const source = anyOf(match.source, glob);
  const type = anyOf(match.type, glob);
  const resource = anyOf(match.resource, glob);
  const tree = anyOf(match.subtree, subtree);
  const qualifier = anyOf(match.qualifier, glob);
  const { severity, eventType, probableCause } = match;
  return (subject) =>
    (source === undefined || source(subject.source)) &&
    (type === undefined || type(subject.type)) &&
    among(severity, subject.severity) &&
    among(eventType, subject.eventType) &&
    among(probableCause, subject.probableCause) &&
    (resource === undefined || resource(subject.resource)) &&
    (tree === undefined || tree(subject.resource)) &&
    (qualifier === undefined || qualifier(subject.qualifier));
}

/** Items that each have a match, of which the first that fits applies. */
export class MatchList<Item extends { readonly match: Match }> {
  readonly items: readonly Item[];
  readonly #matchers: readonly Matcher[];

  constructor(items: readonly Item[]) {
    this.items = items;
    this.#matchers = items.map((item) => compileMatch(item.match));
  }

  first(subject: Matchable): Item | undefined {
    const matchers = this.#matchers;
    for (let at = 0; at < matchers.length; at++) {
      if ((matchers[at] as Matcher)(subject)) return this.items[at];
    }
    return undefined;
  }
}

/** For people: `source=modem severity=major,critical`. */
export function describeMatch(match: Match): string {
  const parts = Object.entries(match).flatMap(([key, values]) =>
    values === undefined ? [] : [`${key}=${values.join(',')}`],
  );
  return parts.join(' ') || 'everything';
}
