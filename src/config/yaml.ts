import {
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  visit,
} from 'yaml';
import { TraplineError } from '../model/errors.ts';
import type { Path } from './issues.ts';

/** A YAML document as plain data in which every scalar is text. A key with no value is undefined. */
export interface YamlTree {
  data: unknown;
  /** The line of a path, or of the nearest group around it. */
  lineOf(path: Path): number;
  /** Whether a key was written with nothing after it. */
  isBlank(path: Path): boolean;
}

const MOST_NODES = 300_000;
const DEEPEST = 64;
const QUOTE_IT = 'put the value in quotes';

// The parser's own messages can repeat a value, which may be a secret.
const SYNTAX: Record<string, string> = {
  TAB_AS_INDENT: 'this line is indented with a tab; indent with spaces',
  DUPLICATE_KEY: 'this key is given twice; remove one',
  MULTIPLE_DOCS: 'a second document starts here; remove the "---"',
  BAD_INDENT: 'the indentation is uneven, or a bracket is not closed',
  BAD_DQ_ESCAPE: 'a backslash in double quotes starts an escape; use single quotes',
  BAD_SCALAR_START: `a value starts with a character that YAML reserves; ${QUOTE_IT}`,
  BLOCK_AS_IMPLICIT_KEY: `the indentation is uneven, or a value holds ": "; align the keys or ${QUOTE_IT}`,
  MULTILINE_IMPLICIT_KEY: 'a key lacks its ": ", or the indentation is uneven',
  MISSING_CHAR: 'a quote, bracket, comma or ": " is missing, or the indentation is uneven',
};

function parse(text: string): { document: Document; lines: LineCounter } {
  const lines = new LineCounter();
  const options = { schema: 'failsafe', lineCounter: lines, prettyErrors: false } as const;
  return { document: parseDocument(text, options), lines };
}

/** The depth and text of each scalar, in order: equal for documents that mean the same. */
function outline(document: Document): string {
  const scalars: [number, unknown][] = [];
  visit(document, { Scalar: (_, { value }, above) => void scalars.push([above.length, value]) });
  return JSON.stringify(scalars);
}

/** Indentation by tabs is accepted if every usual tab width that gives valid YAML agrees. */
function withoutTabs(text: string): string {
  if (!/^ *(- *)?\t/m.test(text) || parse(text).document.errors.length === 0) return text;
  const readings = [2, 4, 8]
    .map((width) =>
      text.replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', ' '.repeat(width))),
    )
    .map((expanded) => ({ expanded, document: parse(expanded).document }))
    .filter(({ document }) => document.errors.length === 0);
  const meanings = new Set(readings.map(({ document }) => outline(document)));
  return meanings.size === 1 ? (readings[0]?.expanded ?? text) : text;
}

/** Undoes what a copy from a web page brings: no-break spaces in the layout, and a Markdown fence. */
function asTyped(text: string): string {
  return text
    .replace(/^[ \u00a0]*(?:-[ \u00a0]+)*(?:[\w./-]+:[ \u00a0]+)?/gm, (lead) =>
      lead.replaceAll('\u00a0', ' '),
    )
    .replace(/^```\w*[ \t]*$/gm, '');
}

export function parseYaml(source: string, file: string): YamlTree {
  const text = withoutTabs(asTyped(source));
  const { document, lines } = parse(text);
  const lineAt = (offset: number | undefined): number => lines.linePos(offset ?? 0).line || 1;
  const refuse = (line: number, message: string): never => {
    throw new TraplineError('config', `${file}:${line}: ${message}`);
  };

  const [error] = document.errors;
  if (error) {
    const line = lineAt(error.pos[0]);
    const variable = /[{,].*:\s*\$\{/.test(text.split('\n')[line - 1] ?? '');
    const tab = document.errors.find(({ code }) => code === 'TAB_AS_INDENT');
    if (tab) refuse(lineAt(tab.pos[0]), SYNTAX.TAB_AS_INDENT as string);
    if (variable) refuse(line, 'inside { } a variable needs quotes: "${VARIABLE}"');
    refuse(
      line,
      SYNTAX[error.code] ?? `this is not valid YAML; check the indentation, or ${QUOTE_IT}`,
    );
  }

  if (document.contents === null) refuse(1, 'the file is empty');

  const found = new Map<string, number>();
  const blank = new Set<string>();
  const anchored = new Map<Node, Node | undefined>();
  let nodes = 0;
  const convert = (node: Node | null, path: Path): unknown => {
    const line = lineAt(node?.range?.[0]);
    if (++nodes > MOST_NODES || path.length > DEEPEST) {
      refuse(line, `more than ${MOST_NODES} values or ${DEEPEST} levels; check the aliases`);
    }
    if (isAlias(node)) {
      const target = anchored.get(node) ?? node.resolve(document);
      anchored.set(node, target);
      return target ? convert(target, path) : refuse(line, `"*" starts an alias; ${QUOTE_IT}`);
    }
    if (node?.tag !== undefined && !node.tag.startsWith('tag:yaml.org')) {
      refuse(line, `"!" starts a tag; ${QUOTE_IT}`);
    }
    if (isSeq(node)) {
      return node.items.map((item, index) => {
        found.set(JSON.stringify([...path, index]), lineAt((item as Node).range?.[0]));
        return convert(item as Node, [...path, index]);
      });
    }
    if (isMap(node)) {
      const own: [string, unknown][] = [];
      const merged: [string, unknown][] = [];
      for (const pair of node.items) {
        if (!isScalar(pair.key)) return refuse(line, `a key must be plain text; ${QUOTE_IT}`);
        const key = String(pair.key.value);
        const keyLine = lineAt(pair.key.range?.[0]);
        if (pair.value === null && !/^[\w-]+:/.test(key)) {
          refuse(keyLine, `a key lacks its ": ", or a value inside { } holds a comma; ${QUOTE_IT}`);
        }
        const value = pair.value === null ? '' : convert(pair.value as Node, [...path, key]);
        found.set(JSON.stringify([...path, key]), keyLine);
        if (value === undefined) blank.add(JSON.stringify([...path, key]));
        if (key !== '<<') own.push([key, value]);
        else
          merged.unshift(
            ...[value ?? []]
              .flat()
              .reverse()
              .flatMap((each) => Object.entries(each as object)),
          );
      }
      return Object.fromEntries([...merged, ...own]);
    }
    if (!isScalar(node)) return undefined;
    const value = String(node.value ?? '');
    if (node.type !== 'PLAIN') return value;
    if (value === '' && node.anchor) refuse(line, `"&" starts an anchor; ${QUOTE_IT}`);
    if (value === '' && /^ *#\S/.test(text.slice(node.range?.[0], (node.range?.[0] ?? 0) + 80))) {
      refuse(line, `"#" starts a comment; ${QUOTE_IT}, or put a space after the "#"`);
    }
    if (/^[“„‘].*[”“’]$/.test(value))
      refuse(line, 'these are typographic quotes; use straight ones');
    return value === '' ? undefined : value;
  };

  return {
    data: convert(document.contents, []) ?? {},
    isBlank: (path: Path): boolean => blank.has(JSON.stringify(path)),
    lineOf(path: Path): number {
      for (let length = path.length; length > 0; length--) {
        const line = found.get(JSON.stringify(path.slice(0, length)));
        if (line !== undefined) return line;
      }
      return 1;
    },
  };
}
