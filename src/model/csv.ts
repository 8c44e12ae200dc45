import { printable } from './text.ts';

export type CsvCell = string | number | boolean | null | undefined;

function csvCell(cell: CsvCell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet takes a cell that starts with one of these for a formula.
  const text = /^\s*[=+\-@]/.test(cell) ? `'${printable(cell)}` : printable(cell);
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One CSV record, without its line ending. Text stays text in a spreadsheet and on a terminal. */
export function csvLine(cells: readonly CsvCell[]): string {
  return cells.map(csvCell).join(',');
}
