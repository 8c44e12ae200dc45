import { printable } from '../model/text.ts';
import { GAP, planColumns, WIDEST, widthOf, wrap } from './table.ts';

const STYLES = {
  bold: '1',
  dim: '2',
  red: '31',
  green: '32',
  yellow: '33',
  alert: '1;31',
} as const;
export type Style = keyof typeof STYLES;

const STYLE_OF_WORD: Readonly<Record<string, Style>> = {
  critical: 'alert',
  'non-recoverable': 'alert',
  major: 'red',
  down: 'red',
  failed: 'red',
  idle: 'red',
  minor: 'yellow',
  warning: 'yellow',
  connecting: 'yellow',
  ok: 'green',
  up: 'green',
  active: 'green',
  cleared: 'green',
  unknown: 'dim',
};

/** Escapes controls in `text`, and colours it on a terminal. */
export function paint(text: string, style?: Style): string {
  const { NO_COLOR, TERM } = process.env;
  const colour = style && process.stdout.isTTY && !NO_COLOR && TERM !== 'dumb';
  return colour ? `\x1b[${STYLES[style]}m${printable(text)}\x1b[0m` : printable(text);
}

/** The colour of a severity, status or state. */
export function styleOf(word: string): Style | undefined {
  return Object.hasOwn(STYLE_OF_WORD, word) ? STYLE_OF_WORD[word] : undefined;
}

/** Prints one line, with controls escaped. */
export function print(text = '', style?: Style): void {
  process.stdout.write(`${paint(text, style)}\n`);
}

/** JSON in which no character can steer a terminal. */
export function safeJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(
    /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function printJson(value: unknown): void {
  process.stdout.write(`${safeJson(value, 2)}\n`);
}

export interface Column<Row> {
  title: string;
  value(row: Row): string | number | null | undefined;
  right?: boolean;
  /** It is left out where the terminal is too narrow for it. */
  spare?: boolean;
  /** True colours the cell by its word. */
  style?: true | ((row: Row) => Style | undefined);
}

/** In a pipe there is no limit, so that each row stays one line, unless COLUMNS sets one. */
function room(): number {
  const asked = Number(process.env.COLUMNS);
  const columns =
    asked > 0 ? asked : process.stdout.isTTY ? process.stdout.columns || 80 : Infinity;
  return Math.max(20, columns);
}

/** Prints a sentence, broken between words where the terminal ends. */
export function printWrapped(text: string, style?: Style, indent = ''): void {
  const lines = wrap(printable(text), room() - indent.length - 2);
  for (const [at, line] of lines.entries()) print(`${indent}${at > 0 ? '  ' : ''}${line}`, style);
}

/** Prints aligned columns that fit the terminal, with controls escaped. */
export function printTable<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): void {
  const cells = rows.map((row) => columns.map(({ value }) => printable(String(value(row) ?? '-'))));
  const titles = columns.map(({ title }) => title);
  const widths = titles.map((title, at) =>
    cells.reduce((widest, line) => Math.max(widest, widthOf(line[at] ?? '')), title.length),
  );
  const spare = columns.map((column) => column.spare ?? false);
  const { beside, beneath } = planColumns(widths, spare, room());
  type StyleAt = (at: number) => Style | undefined;
  const side = (line: string[], style: StyleAt): string[] => {
    const pieces = beside.map(({ at, width }) => wrap(line[at] ?? '', width));
    return Array.from({ length: Math.max(...pieces.map(({ length }) => length)) }, (_, depth) =>
      beside
        .map(({ at, width }, place) => {
          const piece = pieces[place]?.[depth] ?? '';
          const padding = ' '.repeat(Math.max(0, width - widthOf(piece)));
          const painted = piece && paint(piece, style(at));
          return columns[at]?.right ? padding + painted : painted + padding;
        })
        .join(' '.repeat(GAP))
        .trimEnd(),
    );
  };
  // A long last column is a text that needs no title.
  const isProse = (at: number): boolean => at === columns.length - 1 && (widths[at] ?? 0) > WIDEST;
  const under = (line: string[]): string[] => {
    const told = beneath
      .filter((at) => line[at] !== '' && line[at] !== '-')
      .map((at) => (isProse(at) ? line[at] : `${titles[at]?.toLowerCase()}: ${line[at]}`));
    return told.length === 0
      ? []
      : wrap(told.join('; '), room() - 4).map((piece) => `    ${piece}`);
  };
  const lines = cells.flatMap((line, index) => [
    ...side(line, (at) => {
      const style = columns[at]?.style;
      return style === true ? styleOf(line[at] ?? '') : style?.(rows[index] as Row);
    }),
    ...under(line),
  ]);
  process.stdout.write(`${[...side(titles, () => 'bold'), ...lines].join('\n')}\n`);
}

/** Shows how far a long read is, on a terminal only. Empty text removes it. */
export function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${printable(text)}`);
}
