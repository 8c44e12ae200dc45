import { isAlias, isMap, isScalar, isSeq, type Node, type YAMLMap } from 'yaml';
import { TraplineError } from '../model/errors.ts';
import type { Path } from './issues.ts';
import { DEEPEST, MOST_NODES, parseSyntax, type Refuse } from './yaml-syntax.ts';

/** A YAML document as plain data in which every scalar is text. A key with no value is undefined. */
export interface YamlTree {
  data: unknown;
  /** The line of a path, or of the nearest group around it. */
  lineOf(path: Path): number;
  /** Whether a key was written with nothing after it. */
  isBlank(path: Path): boolean;
}

const QUOTE_IT = 'put the value in quotes';

// The parser's own messages can repeat a value, which may be a secret.
const SYNTAX: Record<string, string> = {
  TAB_AS_INDENT: 'this line is indented with a tab; indent with spaces',
  BAD_INDENT: 'the indentation is uneven, or a bracket is not closed',
  BAD_DQ_ESCAPE: 'a backslash in double quotes starts an escape; use single quotes',
  BAD_SCALAR_START: `a value starts with a character that YAML reserves; ${QUOTE_IT}`,
  BLOCK_AS_IMPLICIT_KEY: `the indentation is uneven, or a value holds ": "; align the keys or ${QUOTE_IT}`,
  MULTILINE_IMPLICIT_KEY: 'a key lacks its ": ", or the indentation is uneven',
  MISSING_CHAR: 'a quote, bracket, comma or ": " is missing, or the indentation is uneven',
};

export function parseYaml(source: string, file: string): YamlTree {
  const refuse: Refuse = (line, message) => {
    throw new TraplineError('config', `${file}:${line}: ${message}`);
  };
  const { text, document, secondAt, lines } = parseSyntax(source, refuse);
  const lineAt = (offset: number | undefined): number => lines.linePos(offset ?? 0).line || 1;

  const [error] = document.errors;
  if (error) {
    const line = lineAt(error.pos[0]);
    const start = lines.lineStarts[line - 1] ?? 0;
    const written = text.slice(start, Math.min(start + 2000, lines.lineStarts[line] ?? Infinity));
    const tab = document.errors.find(({ code }) => code === 'TAB_AS_INDENT');
    if (tab) refuse(lineAt(tab.pos[0]), SYNTAX.TAB_AS_INDENT as string);
    if (/[{,].*:\s*[^\s"']*\$\{/.test(written)) {
      refuse(line, 'inside { } a variable needs quotes: "${VARIABLE}"');
    }
    refuse(
      line,
      SYNTAX[error.code] ?? `this is not valid YAML; check the indentation, or ${QUOTE_IT}`,
    );
  }
  if (secondAt !== undefined) {
    refuse(lineAt(secondAt), 'a second document starts here; remove the "---"');
  }
  if (document.contents === null) refuse(1, 'the file is empty');

  /** For each group and list, the lines of its keys or entries. */
  const places = new WeakMap<object, Map<string, number> | number[]>();
  /** What each anchor stands for, and how many values that is. An alias shares the data. */
  const anchors = new Map<string, { data: unknown; nodes: number }>();
  let nodes = 0;

  const groupOf = (node: YAMLMap, depth: number): object => {
    const own: [string, unknown][] = [];
    const keyLines = new Map<string, number>();
    let merged: [string, unknown][] = [];
    for (const pair of node.items) {
      if (!isScalar(pair.key)) {
        return refuse(lineAt(node.range?.[0]), `a key must be plain text; ${QUOTE_IT}`);
      }
      const key = String(pair.key.value);
      const line = lineAt(pair.key.range?.[0]);
      if (pair.key.anchor) anchors.set(pair.key.anchor, { data: key, nodes: 1 });
      if (keyLines.has(key)) refuse(line, 'this key is given twice; remove one');
      if (pair.value === null && !/^[\w-]+:/.test(key)) {
        refuse(line, `a key lacks its ": ", or a value inside { } holds a comma; ${QUOTE_IT}`);
      }
      keyLines.set(key, line);
      const value = pair.value === null ? '' : convert(pair.value as Node, depth + 1);
      if (key !== '<<') own.push([key, value]);
      else {
        const groups = [value ?? []].flat().reverse();
        if (groups.some((each) => typeof each !== 'object')) {
          refuse(line, '"<<" takes a group of keys, as in "<<: *defaults"');
        }
        merged = groups.flatMap((each) => Object.entries(each as object));
      }
    }
    const group = Object.fromEntries([...merged, ...own]);
    places.set(group, keyLines);
    return group;
  };

  const dataOf = (node: Node | null, depth: number, line: number): unknown => {
    if (node?.tag !== undefined && !node.tag.startsWith('tag:yaml.org')) {
      refuse(line, `"!" starts a tag; ${QUOTE_IT}`);
    }
    if (isSeq(node)) {
      const items = node.items as Node[];
      const list = items.map((item) => convert(item, depth + 1));
      places.set(
        list,
        items.map((item) => lineAt(item.range?.[0])),
      );
      return list;
    }
    if (isMap(node)) return groupOf(node, depth);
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

  const convert = (node: Node | null, depth: number): unknown => {
    const line = lineAt(node?.range?.[0]);
    const aliased = isAlias(node)
      ? (anchors.get(node.source) ?? refuse(line, `"*" starts an alias; ${QUOTE_IT}`))
      : undefined;
    const before = nodes;
    nodes += aliased?.nodes ?? 1;
    if (nodes > MOST_NODES || depth > DEEPEST) {
      refuse(line, `more than ${MOST_NODES} values or ${DEEPEST} levels; check the aliases`);
    }
    if (aliased) return aliased.data;
    const data = dataOf(node, depth, line);
    if (node?.anchor) anchors.set(node.anchor, { data, nodes: nodes - before });
    return data;
  };

  return treeOf(convert(document.contents, 0) ?? {}, places);
}

/** Apart from the parser, so that the tree keeps none of the parser's memory. */
function treeOf(data: unknown, places: WeakMap<object, Map<string, number> | number[]>): YamlTree {
  const follow = (path: Path): { line: number; written: boolean; value: unknown } => {
    let [line, value] = [1, data];
    for (const key of path) {
      const place = places.get(value as object);
      const found = Array.isArray(place) ? place[key as number] : place?.get(String(key));
      if (found === undefined) return { line, written: false, value };
      [line, value] = [found, (value as Record<PropertyKey, unknown>)[key]];
    }
    return { line, written: true, value };
  };
  return {
    data,
    lineOf: (path: Path): number => follow(path).line,
    isBlank(path: Path): boolean {
      const { written, value } = follow(path);
      return written && value === undefined && typeof path.at(-1) === 'string';
    },
  };
}
