import type { Command } from 'commander';
import type { AlarmJson, ExplanationJson, InventoryJson, SummaryJson } from '../../alarms/json.ts';
import { objectName } from '../../alarms/object-name.ts';
import { TraplineError } from '../../model/errors.ts';
import { SEVERITIES, severityRank } from '../../model/severity.ts';
import { printExplanation, shortTime } from '../alarm-explanation.ts';
import { act, ask, clientOf, show } from '../api-command.ts';
import { type MatchOptions, matchIn, withMatch, words } from '../match-options.ts';
import { optionsOf } from '../options.ts';
import { type Column, print, printJson, printTable, styleOf } from '../output.ts';
import { describeUnfinished } from '../site-option.ts';

/** A manager's rows name their site, also as `source`. */
type Row = AlarmJson & { site?: string; siteSource?: string };

interface Options extends MatchOptions {
  all?: boolean;
  held?: boolean;
  site?: string;
  label?: string[];
  operatorState?: string[];
  olderThan?: string;
  clearance?: string;
  text?: string;
}

const ACTIONS = [
  ['ack', 'Acknowledge alarms', 'acknowledged'],
  ['unack', 'Take an acknowledgement back', 'no longer acknowledged'],
  ['close', 'Mark alarms as dealt with', 'closed'],
  ['clear', 'Clear alarms that their equipment never will', 'cleared'],
] as const;

function alarmPath(id: string): string {
  if (/^\d{1,15}$/.test(id)) return `/alarms/${id}`;
  throw new TraplineError('usage', `"${id}" is not an alarm id; see "trapline alarms"`);
}

function notes({ operatorState, held, rootCause }: Row): string {
  const parts = [
    operatorState !== 'none' && operatorState,
    held && `held: ${held.by}`,
    rootCause !== undefined && `caused by ${rootCause}`,
  ];
  return parts.filter(Boolean).join(', ');
}

function printAlarms(rows: Row[]): void {
  const rank = (row: Row): number => (row.cleared ? 0 : severityRank(row.severity));
  const optional = (column: Column<Row>): Column<Row>[] =>
    rows.some(column.value) ? [column] : [];
  printTable(
    rows.sort((a, b) => rank(b) - rank(a)),
    [
      ...optional({ title: 'SITE', value: (row) => row.site }),
      { title: 'ID', value: (row) => row.id, right: true },
      { title: 'SEVERITY', value: (row) => (row.cleared ? 'cleared' : row.severity), style: true },
      { title: 'CHANGED (UTC)', value: (row) => shortTime(row.changedAt) },
      ...optional({
        title: 'SOURCE',
        value: (row) => (row.site ? row.siteSource || undefined : row.source),
      }),
      { title: 'RESOURCE', value: (row) => row.resource },
      {
        title: 'TYPE',
        value: (row) => (row.qualifier ? `${row.type}/${row.qualifier}` : row.type),
      },
      ...optional({ title: 'STATE', value: notes }),
      { title: 'TEXT', value: (row) => row.text },
    ],
  );
}

async function list(command: Command): Promise<void> {
  const options = optionsOf<Options>(command);
  const { all, held, label, operatorState } = options;
  const query = { ...matchIn(options), all, held, label, operatorState };
  const empty = all ? 'No alarms.' : 'No active alarms.';
  await ask<Row[]>(command, '/alarms', query, (rows) =>
    rows.length > 0 ? printAlarms(rows) : empty,
  );
}

async function actOnEach(
  command: Command,
  ids: string[],
  action: string,
  done: string,
  text?: string,
): Promise<void> {
  const options = optionsOf<Options>(command);
  const paths = ids.map(alarmPath);
  const client = await clientOf(command);
  // One wrong id must leave the other alarms as they were.
  if (paths.length > 1) for (const path of paths) await client.get(path);
  const rows: Row[] = [];
  for (const path of paths) {
    const row = await client.post<Row>(`${path}/${action}`, { text: text ?? options.text });
    rows.push(row);
    if (!options.json)
      print(describeUnfinished(row) ?? `Alarm ${row.id} (${row.resource} ${row.type}): ${done}.`);
  }
  if (options.json) printJson(rows.length === 1 ? rows[0] : rows);
}

async function explain(command: Command, id: string): Promise<void> {
  await ask<ExplanationJson>(command, alarmPath(id), {}, printExplanation);
}

async function summary(command: Command): Promise<void> {
  const options = optionsOf<Options & { objects?: boolean }>(command);
  await ask(
    command,
    '/alarms/summary',
    { ...matchIn(options), objects: options.objects },
    printSummary,
  );
}

function printSummary(counts: SummaryJson): void {
  for (const { source, resource, alarms } of counts.objects ?? []) {
    const faults = alarms.map(({ severity, type, status }) => `${severity} ${type} (${status})`);
    print(`${objectName(source, resource)}: ${faults.join(', ')}`);
  }
  for (const severity of SEVERITIES) {
    const count = counts.severities[severity];
    print(
      `${severity.padEnd(14)}${String(count).padStart(7)}`,
      count > 0 ? styleOf(severity) : 'dim',
    );
  }
  const { active, unacknowledged, held, shelved, cleared } = counts;
  print(
    `${active} active (${unacknowledged} unacknowledged, ${held} held back, ${shelved} of those shelved); ${cleared} cleared`,
  );
}

async function inventory(command: Command): Promise<void> {
  await show<InventoryJson>(command, '/alarms/inventory', {}, 'No alarm types.', [
    { title: 'TYPE', value: (row) => row.type },
    { title: 'CLEARED BY', value: (row) => (row.clears ? 'equipment' : 'operator') },
    { title: 'SOURCES', value: (row) => row.sources.join(',') },
    { title: 'DESCRIPTION', value: (row) => row.description },
  ]);
}

async function purge(command: Command): Promise<void> {
  const options = optionsOf<Options>(command);
  if (options.held || options.site !== undefined || options.label) {
    throw new TraplineError(
      'usage',
      'a purge does not select by --held, --site or --label; use a match',
    );
  }
  const { clearance, olderThan, operatorState } = options;
  const body = { match: matchIn(options), clearance, olderThan, operatorState };
  await act<{ purged: number }>(
    command,
    '/alarms/purge',
    body,
    ({ purged }) => `Purged ${purged} alarm(s).`,
  );
}

async function compress(command: Command): Promise<void> {
  const body = { match: matchIn(optionsOf<Options>(command)) };
  await act<{ compressed: number }>(
    command,
    '/alarms/compress',
    body,
    ({ compressed }) => `Compressed the history of ${compressed} alarm(s).`,
  );
}

export function define(command: Command): void {
  const operatorState = ['--operator-state <list>', 'none, ack or closed'] as const;
  withMatch(command)
    .option('-a, --all', 'cleared alarms too')
    .option('--held', 'only those that a shelf, rule or correlation holds back')
    .option(...operatorState, words)
    .option('--site <name>', 'on a manager: the site to list, or to do this at')
    .option('--label <key=value>', 'on a manager: only the sites with this label', words)
    .action(() => list(command));
  command
    .command('show <id>')
    .description('Explain an alarm: history, holds, root cause, advice and delivery')
    .action((id: string, _, self: Command) => explain(self, id));
  for (const [name, description, done] of ACTIONS) {
    command
      .command(`${name} <id...>`)
      .description(description)
      .option('-m, --text <text>', 'a note to keep with the action')
      .action((ids: string[], _, self: Command) => actOnEach(self, ids, name, done));
  }
  command
    .command('comment <id> <text>')
    .description('Add a comment to an alarm')
    .action((id: string, text: string, _, self: Command) =>
      actOnEach(self, [id], 'comment', 'comment added', text),
    );
  withMatch(command.command('summary').description('Count alarms by severity'))
    .option('--objects', 'also list each resource with its alarms')
    .action((_, self: Command) => summary(self));
  command
    .command('inventory')
    .description('List every alarm type that can be raised')
    .action((_, self: Command) => inventory(self));
  withMatch(command.command('purge').description('Remove alarms from the list'))
    .option('--clearance <which>', 'cleared (the default), active or any')
    .option('--older-than <duration>', 'only those unchanged for this long')
    .option(...operatorState, words)
    .action((_, self: Command) => purge(self));
  withMatch(command.command('compress').description("Keep only each alarm's latest change")).action(
    (_, self: Command) => compress(self),
  );
}
