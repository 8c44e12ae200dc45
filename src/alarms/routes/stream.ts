import { setImmediate as nextTurn } from 'node:timers/promises';
import { Download } from '../../http/route.ts';

/** Writes page after page, letting other work run in between. */
export async function* chunks<Row>(
  pages: Iterable<readonly Row[]>,
  format: (row: Row) => string,
  head = '',
  tail = '',
): AsyncIterable<string> {
  if (head !== '') yield head;
  for (const page of pages) {
    if (page.length > 0) yield page.map(format).join('');
    await nextTurn();
  }
  if (tail !== '') yield tail;
}

/** A JSON array of any length, in bounded memory. */
export function jsonArray(pages: Iterable<readonly unknown[]>): Download {
  let written = 0;
  const format = (row: unknown): string => (written++ > 0 ? ',' : '') + JSON.stringify(row);
  return new Download('application/json', chunks(pages, format, '[', ']'));
}
