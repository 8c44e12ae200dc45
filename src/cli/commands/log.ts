import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { type Command, Option } from 'commander';
import type { LogRecordJson } from '../../alarms/json.ts';
import { TraplineError } from '../../model/errors.ts';
import { describeHold, shortTime } from '../alarm-explanation.ts';
import { act, clientOf } from '../api-command.ts';
import type { Client, Query } from '../client.ts';
import { defineLogControl } from '../log-control.ts';
import { type MatchOptions, matchIn, withMatch, words } from '../match-options.ts';
import { optionsOf } from '../options.ts';
import { print, printTable, safeJson } from '../output.ts';
import { withSite } from '../site-option.ts';

interface Options extends MatchOptions {
  since?: string;
  until?: string;
  kind?: string[];
  alarm?: string;
  held?: boolean;
  search?: string;
  limit?: string;
  csv?: boolean;
  jsonl?: boolean;
  all?: boolean;
}

/** A record of a manager's history names its site. */
type Row = LogRecordJson & { site?: string };

const TABLE_ROWS = 100;

async function write(text: string | Buffer): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Record by record, so that a log of any size passes through little memory. */
async function printRecords(client: Client, query: Query, asArray: boolean): Promise<void> {
  const input = await client.stream('/log', { ...query, format: 'jsonl' });
  let count = 0;
  for await (const line of createInterface({ input })) {
    const json = safeJson(JSON.parse(line));
    await write(asArray ? `${count++ === 0 ? '[' : ','}\n  ${json}` : `${json}\n`);
  }
  if (asArray) await write(count === 0 ? '[]\n' : '\n]\n');
}

function describe({ text, held, operatorState, kind, user, system }: LogRecordJson): string {
  const parts = [
    kind === 'operatorState' && `[${operatorState}]`,
    text,
    user !== undefined && `(${user}, ${system})`,
    held && `(held by ${describeHold(held)})`,
  ];
  return parts.filter(Boolean).join(' ');
}

async function query(command: Command): Promise<void> {
  const options = optionsOf<Options>(command);
  const { since, until, kind, alarm, held, search, limit } = options;
  const wanted = { ...matchIn(options), since, until, kind, alarmId: alarm, held, search, limit };
  const client = await clientOf(command);
  if (options.csv) {
    for await (const chunk of await client.stream('/log', { ...wanted, format: 'csv' })) {
      await write(chunk);
    }
    return;
  }
  if (options.json || options.jsonl) return printRecords(client, wanted, !options.jsonl);
  const records = await client.get<Row[]>('/log', {
    ...wanted,
    limit: limit ?? TABLE_ROWS,
  });
  if (records.length === 0) return print('No records.');
  printTable<Row>(records, [
    { title: 'TIME (UTC)', value: (record) => shortTime(record.time) },
    ...(records[0]?.site ? [{ title: 'SITE', value: (record: Row) => record.site }] : []),
    { title: 'KIND', value: (record) => record.kind },
    { title: 'ID', value: (record) => record.alarmId, right: true },
    { title: 'SEVERITY', value: (record) => record.severity, style: true },
    { title: 'SOURCE', value: (record) => record.source },
    { title: 'RESOURCE', value: (record) => record.resource },
    { title: 'TYPE', value: (record) => record.type || undefined },
    { title: 'TEXT', value: describe },
  ]);
  if (limit === undefined && records.length === TABLE_ROWS) {
    print(`The newest ${TABLE_ROWS}; give --limit, --csv or --jsonl for more.`, 'dim');
  }
}

async function purge(command: Command): Promise<void> {
  const options = optionsOf<Options>(command);
  // The flags of "trapline log" are accepted here too, and ignoring one would delete too much.
  const stray = Object.keys(command.parent?.opts() ?? {}).find((key) => key !== 'until');
  if (stray !== undefined) {
    const message = `the log is purged from its oldest record on, not by ${stray}; give --until or --all`;
    throw new TraplineError('usage', message);
  }
  const body = { until: options.until, all: options.all };
  await act<{ purged: number }>(
    command,
    '/log/purge',
    body,
    ({ purged }) => `Purged ${purged} record(s).`,
  );
}

export function define(command: Command): void {
  withSite(withMatch(command))
    .option('--search <words>', 'on a manager: words to find in what the sites have reported')
    .option('--since <time>', 'from a time, a date, or an age such as 2h')
    .option('--until <time>', 'up to a time, a date or an age')
    .option('--kind <list>', 'raised, changed, cleared, event, operatorState, audit, ...', words)
    .option('--alarm <id>', "one alarm's records")
    .option('--held', 'only what was held back')
    .option('-n, --limit <n>', `only the newest n (a table shows ${TABLE_ROWS})`)
    .addOption(new Option('--csv', 'export as CSV').conflicts('jsonl'))
    .option('--jsonl', 'export as JSON lines')
    .action(() => query(command));
  command
    .command('purge')
    .description('Delete the oldest records, which lets a halted log go on')
    .option('--until <time>', 'up to a time, a date or an age')
    .option('--all', 'every record')
    .action((_, self: Command) => purge(self));
  defineLogControl(command);
}
