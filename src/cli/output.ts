import { printable } from '../model/text.ts';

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
  /** True colours the cell by its word. */
  style?: true | ((row: Row) => Style | undefined);
}

// East Asian scripts and emoji take two cells, combining marks none.
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\p{Emoji_Presentation}]/gu;

function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(/\p{Mn}/gu, '')].length + (text.match(WIDE)?.length ?? 0);
}

/** Prints aligned columns, with controls escaped. */
export function printTable<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): void {
  const cells = rows.map((row) => columns.map(({ value }) => printable(String(value(row) ?? '-'))));
  const widths = columns.map(({ title }, at) =>
    cells.reduce((widest, line) => Math.max(widest, widthOf(line[at] ?? '')), title.length),
  );
  const format = (line: string[], style: (at: number) => Style | undefined): string =>
    line
      .map((cell, at) => {
        const padding = ' '.repeat((widths[at] ?? 0) - widthOf(cell));
        const painted = paint(cell, style(at));
        return columns[at]?.right ? padding + painted : painted + padding;
      })
      .join('  ')
      .trimEnd();
  const lines = cells.map((line, index) =>
    format(line, (at) => {
      const style = columns[at]?.style;
      return style === true ? styleOf(line[at] ?? '') : style?.(rows[index] as Row);
    }),
  );
  const titles = columns.map(({ title }) => title);
  process.stdout.write(`${[format(titles, () => 'bold'), ...lines].join('\n')}\n`);
}

/** Shows how far a long read is, on a terminal only. Empty text removes it. */
export function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${printable(text)}`);
}
