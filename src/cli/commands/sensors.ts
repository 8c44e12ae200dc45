import type { Command } from 'commander';
import { THRESHOLD_WORDS } from '../../../drivers/kit/server/kinds.ts';
import { csvLine } from '../../model/csv.ts';
import { STATUSES, THRESHOLD_NAMES } from '../../model/equipment.ts';
import { type SensorJson, sensorJson } from '../../sources/json.ts';
import { namesBmc } from '../bmc-options.ts';
import { addSessionOptions, askGateway, type SessionFlags, withServer } from '../bmc-session.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';
import { type Column, print, printJson, printTable, styleOf } from '../output.ts';

interface Flags extends SessionFlags, GlobalOptions {
  csv?: boolean;
  all?: boolean;
  source?: string;
}

const SHORT_NAMES = ['lnr', 'lcr', 'lnc', 'unc', 'ucr', 'unr'];

function fromBmc(flags: Flags): Promise<SensorJson[]> {
  return withServer(flags, async (server) =>
    (await server.readings()).map((reading) => sensorJson(server.name, reading)),
  );
}

/** With the resource, where a profile gives several the same reading. */
const labelOf = ({ id, name }: SensorJson): string => (id.endsWith(`/${name}`) ? id : name);

function valueText({ value, unit, precision }: SensorJson): string | undefined {
  if (value === null) return undefined;
  return `${precision === undefined ? value : value.toFixed(Math.min(precision, 6))} ${unit}`.trim();
}

function readingText(sensor: SensorJson): string {
  return [valueText(sensor) ?? [], sensor.states].flat().join(', ') || '-';
}

function thresholdsText({ thresholds }: SensorJson): string {
  const set = THRESHOLD_NAMES.flatMap((name, at) =>
    thresholds[name] === undefined ? [] : `${SHORT_NAMES[at]} ${thresholds[name]}`,
  );
  return set.join('  ');
}

/** The reading, with the furthest threshold that it has crossed. */
function complaint(sensor: SensorJson): string {
  const { value, thresholds } = sensor;
  const crossed = [0, 5, 1, 4, 2, 3].flatMap((at) => {
    const name = THRESHOLD_NAMES[at] as keyof typeof thresholds;
    const limit = thresholds[name];
    if (value === null || limit === undefined || (at < 3 ? value > limit : value < limit))
      return [];
    return ` (${THRESHOLD_WORDS[name]} is ${limit})`;
  });
  return readingText(sensor) + (crossed[0] ?? '');
}

function printReport(sensors: readonly SensorJson[], { all }: Flags, direct: boolean): void {
  const known = sensors.filter(({ status }) => status !== 'unknown');
  const source: Column<SensorJson> = { title: 'SOURCE', value: (sensor) => sensor.source };
  printTable(all ? sensors : known, [
    ...(direct ? [] : [source]),
    { title: 'SENSOR', value: labelOf },
    { title: 'TYPE', value: ({ type }) => type },
    { title: 'STATUS', value: ({ status }) => status, style: true },
    { title: 'READING', value: readingText },
    { title: 'THRESHOLDS', value: thresholdsText, style: () => 'dim' },
  ]);
  const wrong = known
    .filter(({ status }) => status !== 'ok')
    .sort((a, b) => STATUSES.indexOf(b.status) - STATUSES.indexOf(a.status));
  const silent = sensors.length - known.length;
  const hint = all ? '' : ' (--all lists them)';
  print();
  if (silent > 0) print(`${silent} of ${sensors.length} sensors give no reading${hint}.`, 'dim');
  if (known.length === 0) print('Nothing is known of its health.', 'yellow');
  else if (wrong.length === 0) print(`No fault in ${known.length} sensors.`, 'green');
  else
    print(
      `${wrong.length} of ${known.length} sensors ${wrong.length === 1 ? 'shows' : 'show'} a fault:`,
      'bold',
    );
  for (const sensor of wrong) {
    const name = direct ? sensor.name : `${sensor.source}/${labelOf(sensor)}`;
    print(`  ${sensor.status}: ${name}: ${complaint(sensor)}`, styleOf(sensor.status));
  }
}

/** The columns of `ipmitool -c sensor`, without a header, and then the states and the source. */
function printCsv(sensors: readonly SensorJson[]): void {
  for (const { name, value, unit, status, thresholds, states, source } of sensors) {
    const limits = THRESHOLD_NAMES.map((threshold) => thresholds[threshold] ?? 'na');
    print(csvLine([name, value ?? 'na', unit, status, ...limits, states.join('; '), source]));
  }
}

export function define(command: Command): void {
  addSessionOptions(command)
    .option('-c, --csv', 'print comma-separated values')
    .option('-a, --all', 'also list the sensors that give no reading')
    .option('--source <name>', "only this source of the gateway's")
    .option('--site <name>', 'on a manager: the site to ask')
    .action(async () => {
      const flags = optionsOf<Flags>(command);
      const direct = namesBmc(flags);
      const sensors = await (direct
        ? fromBmc(flags)
        : askGateway<SensorJson[]>(command, '/sensors', { source: flags.source }));
      if (flags.json) printJson(sensors);
      else if (flags.csv) printCsv(sensors);
      else printReport(sensors, flags, direct);
    });
}
