import { createWriteStream } from 'node:fs';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Argument, type Command } from 'commander';
import { periodsIn } from '../alarms/control/written.ts';
import { codeOf, TraplineError } from '../model/errors.ts';
import { formatDuration } from '../model/text.ts';
import type { FileJson, JobJson } from '../pm/json.ts';
import { act, clientOf, show } from './api-command.ts';
import { defineChange } from './control-commands.ts';
import { words } from './match-options.ts';
import { optionsOf } from './options.ts';
import { print, printJson } from './output.ts';

function withSelection(command: Command): Command {
  return command
    .option('--points <globs...>', 'the points that it reports')
    .option('--readings <globs...>', 'the readings that it reports, as SOURCE/NAME')
    .option(
      '--granularity <length>',
      'of a window: 1m, 5m, 15m, 30m, hours that divide a day, or 24h',
    )
    .option('--parameters <list>', 'the columns, such as es,ses,uas', words);
}

function withJobKeys(command: Command): Command {
  return withSelection(command)
    .option('--every <duration>', 'the reporting period')
    .option('--start <time>', 'begin at this time, such as 2026-03-14T22:00:00Z')
    .option('--stop <time>', 'end at this time')
    .option('--schedule <periods>', 'report only then, such as "mon-fri 08:00-17:00"');
}

function jobKeysOf(command: Command): object {
  const { unset: _, schedule, ...keys } = command.opts();
  return { ...keys, schedule: schedule && periodsIn(schedule) };
}

export function defineJobs(jobs: Command): void {
  jobs.action(() =>
    show<JobJson>(jobs, '/pm/jobs', {}, 'No measurement jobs.', [
      { title: 'JOB', value: ({ name }) => name },
      { title: 'STATE', value: ({ status, state }) => status ?? state, style: true },
      { title: 'GRANULARITY', value: ({ granularity }) => granularity },
      { title: 'EVERY', value: ({ every }) => formatDuration(every * 1000) },
      { title: 'NEXT', value: ({ next }) => next },
      { title: 'MEASURES', value: ({ points, readings }) => [...points, ...readings].join(' ') },
    ]),
  );
  withJobKeys(jobs.command('add <name>').description('Add a job')).action(
    (name: string, _, sub: Command) =>
      act<JobJson>(
        sub,
        '/pm/jobs',
        { name, ...jobKeysOf(sub) },
        ({ next }) => `Added ${name}; its first period ends at ${next}.`,
      ),
  );
  withJobKeys(defineChange(jobs, '/pm/jobs', 'job', jobKeysOf));
  const actions = [
    ['suspend', 'Write no files for now', 'Suspended'],
    ['resume', 'Write files again', 'Resumed'],
    ['stop', 'End a job; its files stay', 'Stopped'],
  ] as const;
  for (const [verb, summary, done] of actions) {
    jobs
      .command(verb)
      .description(summary)
      .argument('<name>')
      .action((name: string, _, sub: Command) =>
        act(sub, `/pm/jobs/${encodeURIComponent(name)}/${verb}`, {}, () => `${done} ${name}.`),
      );
  }
}

async function fetchFile(name: string, command: Command): Promise<void> {
  const options = optionsOf(command);
  const body = await (await clientOf(command)).stream(`/files/${encodeURIComponent(name)}`);
  const file = basename(name);
  await pipeline(body, createWriteStream(file)).catch((error: unknown) => {
    throw new TraplineError('unavailable', `cannot save ${file} here (${codeOf(error)})`);
  });
  if (options.json) printJson({ file });
  else print(`Saved ${file}.`);
}

export function defineFiles(files: Command): void {
  files.action(() =>
    show<FileJson>(files, '/files', {}, 'No files are waiting.', [
      { title: 'FILE', value: ({ name }) => name },
      { title: 'TRANSFER', value: ({ transferId }) => transferId, right: true },
      { title: 'BYTES', value: ({ bytes }) => bytes, right: true },
      { title: 'CREATED', value: ({ createdAt }) => createdAt },
    ]),
  );
  withSelection(files.command('request'))
    .description('Write the log, the inventory or performance data as a file')
    .addArgument(new Argument('<content>').choices(['log', 'inventory', 'performance']))
    .option('--job <name>', "for performance: take this job's selection")
    .option('--since <time>', 'from a time, a date, or an age such as 2h')
    .option('--until <time>', 'up to a time, a date or an age')
    .action((content: string, keys: object, sub: Command) =>
      act<FileJson>(sub, '/files', { content, ...keys }, ({ name }) => `Wrote ${name}.`),
    );
  files
    .command('get')
    .description('Save a file in the present folder')
    .argument('<name>')
    .action((name: string, _, sub: Command) => fetchFile(name, sub));
  files
    .command('confirm')
    .description('Confirm that a file has arrived, which deletes it')
    .argument('<name>')
    .action((name: string, _, sub: Command) =>
      act(sub, `/files/${encodeURIComponent(name)}/confirm`, {}, () => `Deleted ${name}.`),
    );
}
