import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { Composer, CST, type Document, Lexer, LineCounter, Parser, visit } from 'yaml';

export const MOST_NODES = 300_000;
export const DEEPEST = 64;
/** Spaces, punctuation, line ends and comments cost memory too. */
const MOST_TOKENS = 3_000_000;
/** Bytes of memory, measured on each of YAML's forms and rounded up. */
const COST = { value: 700, group: 900, token: 180 };
/** A shorter text costs less to parse than a gateway has to spare. */
const ALWAYS_AFFORDABLE = 30_000;
/** V8 counts this in its limit, but nothing that lasts is kept there. */
const YOUNG_HEAP = 50e6;
const MOST_ERRORS = 100;
const VALUES = new Set(['scalar', 'single-quoted-scalar', 'double-quoted-scalar', 'alias']);
const GROUPS = /^(flow-(map|seq)-start|(seq-item|explicit-key|map-value)-ind)$/;

export type Refuse = (line: number, message: string) => never;

export interface Syntax {
  text: string;
  document: Document;
  /** Where a second document starts, if one does. */
  secondAt: number | undefined;
  lines: LineCounter;
}

/** What this process can still take, under V8's limit and under that of its container or unit. */
function spareMemory(): number {
  const { heap_size_limit, used_heap_size } = getHeapStatistics();
  const allowed = process.constrainedMemory() || totalmem();
  return Math.min(
    heap_size_limit - YOUNG_HEAP - used_heap_size,
    allowed - process.memoryUsage.rss(),
  );
}

/** Counts without building anything, since the library's tree is hundreds of times the text. */
function checkSize(text: string, refuse: Refuse): void {
  let [line, values, groups, tokens] = [1, 0, 0, 0];
  for (const lexeme of new Lexer().lex(text)) {
    const type = CST.tokenType(lexeme) ?? '';
    if (type === 'newline') line++;
    if (VALUES.has(type)) values++;
    else if (GROUPS.test(type)) groups++;
    // A key is counted here, and not by the reader of the tree.
    if (values > 2 * MOST_NODES || ++tokens > MOST_TOKENS) {
      refuse(line, `more than the limit of ${MOST_NODES} values; make the file smaller`);
    }
  }
  const needed = values * COST.value + groups * COST.group + tokens * COST.token;
  if (needed > spareMemory()) {
    const megabytes = Math.ceil(needed / 1e6);
    refuse(1, `reading it may take ${megabytes} MB of memory, which is not free; make it smaller`);
  }
}

function parse(text: string, refuse: Refuse): Syntax {
  const lines = new LineCounter();
  const parser = new Parser(lines.addNewLine);
  // The library's search for a repeated key takes time by the square of the keys.
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false });
  // It makes an Error, with a stack, of every stray character.
  const reporter = composer as unknown as { onError(...details: unknown[]): void };
  const { onError } = reporter;
  let errors = 0;
  reporter.onError = (source, code, message, warning): void => {
    if (!warning && ++errors <= MOST_ERRORS) onError(source, code, message);
  };
  function* tokens(): Generator<CST.Token> {
    lines.addNewLine(0);
    let strays = 0;
    for (const lexeme of new Lexer().lex(text)) {
      for (const token of parser.next(lexeme)) {
        if (token.type !== 'error' || ++strays <= MOST_ERRORS) yield token;
      }
      if (parser.stack.length > 2 * DEEPEST) {
        refuse(lines.lineStarts.length, `more than ${DEEPEST} levels; check the brackets`);
      }
    }
    yield* parser.end();
  }
  const [document, second] = composer.compose(tokens(), true, text.length);
  return { text, document: document as Document, secondAt: second?.range[0], lines };
}

/** The depth and text of each scalar, in order: equal for documents that mean the same. */
function outline(document: Document): string {
  const scalars: string[] = [];
  visit(document, {
    Scalar: (_, { value }, above) => void scalars.push(`${above.length}${JSON.stringify(value)}`),
  });
  return scalars.join();
}

/** Indentation by tabs is accepted if every usual tab width that gives valid YAML agrees. */
function withoutTabs(text: string, refuse: Refuse): string {
  if (!/^ *(- *)?\t/m.test(text) || parse(text, refuse).document.errors.length === 0) return text;
  const readings = [2, 4, 8].flatMap((width) => {
    const expanded = text.replace(/^[ \t]+/gm, (lead) => lead.replaceAll('\t', ' '.repeat(width)));
    const { document } = parse(expanded, refuse);
    return document.errors.length === 0 ? [{ expanded, meaning: outline(document) }] : [];
  });
  const meanings = new Set(readings.map(({ meaning }) => meaning));
  return meanings.size === 1 ? (readings[0]?.expanded ?? text) : text;
}

/** Undoes what a copy from a web page brings: no-break spaces in the layout, and a Markdown fence. */
function asTyped(text: string): string {
  return text
    .replace(/^[ \u00a0]*(?:-[ \u00a0]+){0,64}(?:[\w./-]+:[ \u00a0]+)?/gm, (lead) =>
      lead.replaceAll('\u00a0', ' '),
    )
    .replace(/^```\w*[ \t]*$/gm, '');
}

/** Parses YAML as people type it, in time and memory that its limits bound. */
export function parseSyntax(source: string, refuse: Refuse): Syntax {
  const text = asTyped(source);
  if (text.length > ALWAYS_AFFORDABLE) checkSize(text, refuse);
  return parse(withoutTabs(text, refuse), refuse);
}
