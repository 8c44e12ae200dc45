/** Lays text out in columns that fit a terminal. It knows nothing of colour or of output. */

// East Asian scripts and emoji take two cells, combining marks none.
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\p{Emoji_Presentation}]/gu;

export const GAP = 2;
/** Text is not wrapped into a column narrower than this, but goes under its row. */
const NARROWEST = 22;
/** Where room is short, a longer cell is wrapped, unless it is in the last column. */
export const WIDEST = 30;

export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(/\p{Mn}/gu, '')].length + (text.match(WIDE)?.length ?? 0);
}

/** Breaks at double spaces if it has them, else at spaces, and within a word only if it is longer than a line. */
export function wrap(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines: string[] = [];
  let line = '';
  const add = (piece: string): void => {
    if (line.trim() !== '' && widthOf(line + piece.trimEnd()) > width) {
      lines.push(line.trimEnd());
      line = '';
    }
    line += piece;
  };
  const groups = text.trimStart().split(/(?<= {2})(?=\S)/);
  const grouped = groups.length > 1 && groups.every((group) => widthOf(group.trimEnd()) <= width);
  for (const word of grouped ? groups : (text.match(/\S+\s*/g) ?? [])) {
    if (widthOf(word.trimEnd()) <= width) add(word);
    else for (const character of word) add(character);
  }
  return [...lines, line.trimEnd()];
}

export interface Plan {
  /** The columns that stand side by side: each one's place in the table, and its width. */
  beside: { at: number; width: number }[];
  /** Those that go on lines of their own under each row. */
  beneath: number[];
}

/** `spare` marks the columns that may be left out, which happens before anything is moved. */
export function planColumns(
  widths: readonly number[],
  spare: readonly boolean[],
  room: number,
): Plan {
  let beside = widths.map((width, at) => ({ at, width }));
  const excess = (): number => beside.reduce((sum, { width }) => sum + width + GAP, -GAP) - room;
  for (const { at } of [...beside].reverse()) {
    if (spare[at] && excess() > 0) beside = beside.filter((column) => column.at !== at);
  }
  for (const column of beside.slice(0, -1)) {
    if (excess() > 0 && column.width > WIDEST)
      column.width = Math.max(WIDEST, column.width - excess());
  }
  const beneath: number[] = [];
  for (let last = beside.at(-1); last && excess() > 0; last = beside.at(-1)) {
    const left = last.width - excess();
    if (left >= NARROWEST || beside.length === 1) last.width = left;
    else {
      beneath.unshift(last.at);
      beside.pop();
    }
  }
  return { beside, beneath };
}
