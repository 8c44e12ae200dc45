import { createWriteStream } from 'node:fs';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Argument, type Command } from 'commander';
import { codeOf, TraplineError } from '../model/errors.ts';
import { formatDuration } from '../model/text.ts';
import type { FileJson, JobJson } from '../pm/json.ts';
import { act, clientOf, show } from './api-command.ts';
import { optionsOf } from './options.ts';
import { print, printJson } from './output.ts';

export function defineJobs(jobs: Command): void {
  jobs.action(() =>
    show<JobJson>(jobs, '/pm/jobs', {}, 'No measurement jobs.', [
      { title: 'JOB', value: ({ name }) => name },
      { title: 'STATE', value: ({ state }) => state, style: true },
      { title: 'GRANULARITY', value: ({ granularity }) => granularity },
      { title: 'EVERY', value: ({ every }) => formatDuration(every * 1000) },
      { title: 'NEXT', value: ({ next }) => next },
      { title: 'MEASURES', value: ({ points, readings }) => [...points, ...readings].join(' ') },
    ]),
  );
  jobs
    .command('add')
    .description('Add a job')
    .argument('<name>')
    .option('--points <globs...>', 'the points that it reports')
    .option('--readings <globs...>', 'the readings that it reports, as SOURCE/NAME')
    .option('--granularity <period>', '15m or 24h')
    .option('--every <duration>', 'the reporting period')
    .action((name: string, settings: object, sub: Command) =>
      act<JobJson>(
        sub,
        '/pm/jobs',
        { name, ...settings },
        ({ next }) => `Added ${name}; its first period ends at ${next}.`,
      ),
    );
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
      { title: 'BYTES', value: ({ bytes }) => bytes, right: true },
      { title: 'CREATED', value: ({ createdAt }) => createdAt },
    ]),
  );
  files
    .command('request')
    .description('Write the log or the inventory as a file')
    .addArgument(new Argument('<content>').choices(['log', 'inventory']))
    .action((content: string, _, sub: Command) =>
      act<FileJson>(sub, '/files', { content }, ({ name }) => `Wrote ${name}.`),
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
