import type { Command } from 'commander';
import type { OutageJson, PointJson, RegisterJson, TidemarkJson } from '../../pm/json.ts';
import { act, show } from '../api-command.ts';
import { optionsOf } from '../options.ts';
import type { Column } from '../output.ts';
import { defineFiles, defineJobs } from '../pm-jobs.ts';
import { defineMonitors } from '../pm-monitors.ts';

interface Selection {
  point?: string;
  source?: string;
  end?: string;
  period?: string;
  current?: boolean;
}

const NO_POINTS = 'No monitored points. One appears with its first sample.';
const minute = (time: string): string => `${time.slice(0, 10)} ${time.slice(11, 16)}`;
const note = ({ current, suspect }: { current: boolean; suspect: boolean }): string =>
  [current && 'open', suspect && 'suspect'].filter(Boolean).join(', ');

const REGISTER_COLUMNS: Column<RegisterJson>[] = [
  { title: 'POINT', value: ({ point }) => point },
  { title: 'END', value: ({ end }) => end },
  { title: 'PERIOD', value: ({ period }) => period },
  { title: 'START (UTC)', value: ({ start }) => minute(start) },
  ...(['es', 'ses', 'bbe', 'uas'] as const).map(
    (counter): Column<RegisterJson> => ({
      title: counter.toUpperCase(),
      value: (row) => row[counter],
      right: true,
      style: (row) => (row[counter] > 0 ? 'yellow' : undefined),
    }),
  ),
  { title: 'NOTE', value: note },
];

function defineViews(command: Command): void {
  const whose = (sub: Command): Selection => {
    const { point, source } = optionsOf<Selection>(sub);
    return { point, source };
  };
  command
    .command('points')
    .description('List the monitored points')
    .action((_, sub: Command) =>
      show<PointJson>(sub, '/pm/points', { ...whose(sub) }, NO_POINTS, [
        { title: 'POINT', value: ({ point }) => point },
        { title: 'SOURCE', value: ({ source }) => source },
        { title: 'MODE', value: ({ mode }) => mode },
        { title: 'NEAR', value: ({ near }) => near },
        { title: 'FAR', value: ({ far }) => far },
        { title: 'COLLECTION', value: ({ suspended }) => (suspended ? 'suspended' : 'on') },
        { title: 'LAST SAMPLE', value: ({ lastSample }) => lastSample },
        {
          title: 'SES RUNS',
          value: ({ severeRuns }) => severeRuns.map(({ length }) => `${length}s`).join(' '),
        },
      ]),
    );
  command
    .command('outages')
    .description('List periods of unavailable time')
    .action((_, sub: Command) =>
      show<OutageJson>(sub, '/pm/outages', { ...whose(sub) }, 'No outages.', [
        { title: 'POINT', value: ({ point }) => point },
        { title: 'END', value: ({ end }) => end },
        { title: 'START', value: ({ start }) => start },
        { title: 'STOP', value: ({ stop }) => stop ?? 'not yet' },
        {
          title: 'SECONDS',
          value: ({ start, stop }) => stop && (Date.parse(stop) - Date.parse(start)) / 1000,
          right: true,
        },
      ]),
    );
  const readings = command
    .command('readings')
    .description('Show the minimum and maximum of readings')
    .argument('[reading]', 'SOURCE/NAME or a glob')
    .option('--reset', 'set both to the present value')
    .action((reading: string | undefined) => {
      const { period, current, reset } = optionsOf<Selection & { reset?: boolean }>(readings);
      if (reset) {
        return act<{ changed: number }>(
          readings,
          '/pm/readings/reset',
          { reading: reading ?? '*' },
          ({ changed }) => `Reset ${changed} reading(s).`,
        );
      }
      const empty = 'No reading keeps a minimum and maximum; name some in pm.tidemarks.';
      return show<TidemarkJson>(readings, '/pm/readings', { reading, period, current }, empty, [
        { title: 'READING', value: ({ source, reading }) => `${source}/${reading}` },
        { title: 'PERIOD', value: ({ period }) => period },
        { title: 'START (UTC)', value: ({ start }) => minute(start) },
        { title: 'MIN', value: ({ min }) => min, right: true },
        { title: 'MAX', value: ({ max }) => max, right: true },
        { title: 'UNIT', value: ({ unit }) => unit },
        { title: 'NOTE', value: note },
      ]);
    });
}

const ACTIONS = [
  ['suspend', 'Stop counting; outages are still reported', 'Suspended'],
  ['resume', 'Count again', 'Resumed'],
  ['reset', 'Zero the open windows', 'Reset'],
  ['forget', 'Stop monitoring a point, and clear its alarms', 'Forgot'],
] as const;

export function define(command: Command): void {
  command
    .option('--point <glob>', 'only these points')
    .option('--source <glob>', 'only the points of these sources')
    .option('--end <end>', 'near or far')
    .option('--period <period>', '15m, 24h or 24h-two-way')
    .option('--current', 'only the open windows')
    .action(() => {
      const { point, source, end, period, current } = optionsOf<Selection>(command);
      return show(
        command,
        '/pm',
        { point, source, end, period, current },
        point || source || end ? 'No register fits; see "trapline pm points".' : NO_POINTS,
        REGISTER_COLUMNS,
      );
    });
  defineViews(command);
  for (const [verb, summary, done] of ACTIONS) {
    const sub = command.command(verb).description(summary).argument('<point>', 'a name or a glob');
    sub.action((point: string) => {
      const { source } = optionsOf<Selection>(sub);
      return act<{ changed: number }>(
        sub,
        `/pm/${verb}`,
        { point, source },
        ({ changed }) => `${done} ${changed} point(s).`,
      );
    });
  }
  defineMonitors(command.command('monitors').description('List and control threshold monitors'));
  defineJobs(command.command('jobs').description('List and control measurement jobs'));
  defineFiles(command.command('files').description('List, fetch and confirm files'));
}
