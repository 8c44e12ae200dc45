import type { Command } from 'commander';
import { Client, type Query } from './client.ts';
import { optionsOf } from './options.ts';
import { type Column, print, printJson, printTable } from './output.ts';

/** Prints the list that a route gives: as JSON, as a table, or as `empty`. */
export async function show<Row>(
  command: Command,
  path: string,
  query: Query,
  empty: string,
  columns: readonly Column<Row>[],
): Promise<void> {
  const options = optionsOf(command);
  const rows = await (await Client.for(options)).get<Row[]>(path, query);
  if (options.json) printJson(rows);
  else if (rows.length === 0) print(empty);
  else printTable(rows, columns);
}

/** Posts an action, and prints its result: as JSON, or in the words of `describe`. */
export async function act<Result>(
  command: Command,
  path: string,
  body: object,
  describe: (result: Result) => string,
): Promise<void> {
  const options = optionsOf(command);
  const result = await (await Client.for(options)).post<Result>(path, body);
  if (options.json) printJson(result);
  else print(describe(result));
}
