/** Most syslog fits no rule. One search for words that the rules need spares it the parsing. */
import type { Rule } from '../../src/profiles/rule.ts';

/** One piece of an RE2 pattern: a class, an escape, a count or a single character. */
const PIECE =
  /\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\\[pPx]\{[^}]*\}|\\x..|\\[pP].|\\\d+|\\.|\{\d+(?:,\d*)?\}|./gs;
/** A tag's colon is left out, since a rule may see the tag without what stood before the colon. */
const PLAIN = /^(?:[\w %,;=@#&'"<>/!~-]|\\[^\w:\x80-\uffff])$/;

/** For each alternative of a pattern, its longest run of plain text. Undefined if one has none. */
export function wordsOf(pattern: string): string[] | undefined {
  if (pattern.includes('\\Q')) return undefined;
  const words = [''];
  let run = '';
  let depth = 0;
  const endRun = (): void => {
    const word = run.trim();
    if (word.length > (words.at(-1) as string).length) words[words.length - 1] = word;
    run = '';
  };
  for (const [piece] of pattern.matchAll(PIECE)) {
    if (depth === 0 && PLAIN.test(piece)) {
      run += piece.at(-1);
      continue;
    }
    // What a count follows may be absent.
    if (/^(?:[*?]|\{.)/.test(piece)) run = run.slice(0, -1);
    endRun();
    if (piece === '(') depth++;
    else if (piece === ')') depth--;
    else if (piece === '|' && depth === 0) words.push('');
  }
  endRun();
  return words.includes('') ? undefined : words;
}

/** Finds something in every message that a rule could fit, or that holds one of `also`. */
export function sieveOf(rules: readonly Rule[], also: readonly string[]): RegExp {
  const patterns = rules.map(({ definition }) => definition.line ?? definition.match?.line ?? '');
  const words = patterns.map(wordsOf);
  if (words.includes(undefined)) return /^/;
  const escaped = [...new Set([...also, ...(words.flat() as string[])])].map((word) =>
    word.replace(/[^\w ]/g, '\\$&'),
  );
  // Some letters outside ASCII are another case of one inside.
  const anyCase = patterns.some((pattern) => /\(\?[a-zU]*i/.test(pattern));
  return anyCase
    ? new RegExp(`${escaped.join('|')}|[\\x80-\\xff]`, 'i')
    : new RegExp(escaped.join('|'));
}
