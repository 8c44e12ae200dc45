/** How clauses are laid out in a module's text. */

const WIDTH = 76;
const INDENT = ' '.repeat(8);

function wrap(words: readonly string[], indent: string): string {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last === undefined || indent.length + last.length + word.length >= WIDTH) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines.map((line) => indent + line).join('\n');
}

/** A quoted string on lines of its own. It can hold only ASCII, and no quotation mark. */
export function quoted(text: string): string {
  const plain = text.replaceAll('"', "'").replace(/[^\s!-~]/gu, '?');
  return wrap(`"${plain.trim()}"`.split(/\s+/), INDENT);
}

export function commaList(names: readonly string[], indent: string = INDENT): string {
  return wrap(names.join(', ').split(' '), indent);
}

export function braced(names: readonly string[]): string {
  return `{\n${commaList(names)}\n    }`;
}

/** A long enumeration goes on several lines. */
export function syntaxText(clause: string): string {
  const labels = /^INTEGER \{ (.*) \}$/.exec(clause)?.[1];
  return labels && clause.length > 56 ? `INTEGER ${braced(labels.split(', '))}` : clause;
}

export type Clause = readonly [keyword: string, value: string | undefined];

/** A macro's clauses, each on its line. One without a value is left out. */
export function clauses(list: readonly Clause[]): string {
  return list
    .filter(([, value]) => value !== undefined)
    .map(([keyword, value]) =>
      keyword === 'DESCRIPTION' || keyword === 'CONTACT-INFO'
        ? `    ${keyword}\n${quoted(value ?? '')}`
        : `    ${keyword.padEnd(11)} ${value}`,
    )
    .join('\n');
}

export function macro(name: string, kind: string, list: readonly Clause[], value: string): string {
  return `${name} ${kind}\n${clauses(list)}\n    ::= ${value}`;
}
