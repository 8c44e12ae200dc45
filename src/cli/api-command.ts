/** What every command that asks a running gateway or manager is made of. */
import type { Command } from 'commander';
import { Client, type Query } from './client.ts';
import { optionsOf } from './options.ts';
import { type Column, print, printJson, printTable } from './output.ts';

/** Gives a result in words, or prints it itself. */
type Describe<Result> = ((result: Result) => string) | ((result: Result) => void);

/** For a command that makes several requests, or streams an answer. */
export function clientOf(command: Command, patience?: number): Promise<Client> {
  return Client.for(optionsOf(command), patience);
}

/** Prints a result: as JSON, or as `describe` has it. */
export function present<Result>(
  command: Command,
  result: Result,
  describe: Describe<Result>,
): void {
  if (optionsOf(command).json) {
    printJson(result);
    return;
  }
  const words = describe(result);
  if (typeof words === 'string') print(words);
}

/** Prints what a route gives. */
export async function ask<Result>(
  command: Command,
  path: string,
  query: Query,
  describe: Describe<Result>,
): Promise<void> {
  present(command, await (await clientOf(command)).get<Result>(path, query), describe);
}

/** Prints the list that a route gives: as JSON, as a table, or as `empty`. */
export function show<Row>(
  command: Command,
  path: string,
  query: Query,
  empty: string,
  columns: readonly Column<Row>[],
): Promise<void> {
  return ask<Row[]>(command, path, query, (rows) =>
    rows.length === 0 ? empty : printTable(rows, columns),
  );
}

/** Posts an action, and prints its result. */
export async function act<Result>(
  command: Command,
  path: string,
  body: object,
  describe: Describe<Result>,
): Promise<void> {
  present(command, await (await clientOf(command)).post<Result>(path, body), describe);
}
