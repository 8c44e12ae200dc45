import { Download } from '../../http/route.ts';
import { csvLine } from '../../model/csv.ts';

export const LOG_FORMATS = ['json', 'jsonl', 'csv'] as const;
export type LogFormat = (typeof LOG_FORMATS)[number];

const TYPES = {
  json: 'application/json',
  jsonl: 'application/x-ndjson',
  csv: 'text/csv; charset=utf-8',
};

export interface LogShape<Row> {
  /** Of the file, without its ending. */
  name: string;
  columns: readonly string[];
  /** With its line end. */
  csv(row: Row): string;
}

/** Writes records as they come. Nothing is sent before the first page, so its failure gets a status. */
export function logDownload<Row>(
  pages: AsyncIterable<readonly Row[]>,
  format: LogFormat,
  shape: LogShape<Row>,
): Download {
  let written = 0;
  const line = (row: Row): string => {
    if (format === 'csv') return shape.csv(row);
    return format === 'jsonl'
      ? `${JSON.stringify(row)}\n`
      : (written++ > 0 ? ',' : '') + JSON.stringify(row);
  };
  async function* body(): AsyncIterable<string> {
    let head = { json: '[', jsonl: '', csv: `${csvLine(shape.columns)}\r\n` }[format];
    for await (const page of pages) {
      yield head + page.map(line).join('');
      head = '';
    }
    if (format === 'json') yield ']';
  }
  return new Download(
    TYPES[format],
    body(),
    format === 'json' ? undefined : `${shape.name}.${format}`,
  );
}
