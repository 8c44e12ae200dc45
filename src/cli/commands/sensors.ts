import type { Command } from 'commander';
import { THRESHOLD_WORDS } from '../../../drivers/kit/server/kinds.ts';
import { csvLine } from '../../model/csv.ts';
import { THRESHOLD_NAMES } from '../../model/equipment.ts';
import { TraplineError } from '../../model/errors.ts';
import { statusWord } from '../../model/health.ts';
import { SEVERITIES } from '../../model/severity.ts';
import { type SensorJson, sensorJson } from '../../sources/json.ts';
import { namesBmc } from '../bmc-options.ts';
import { addSessionOptions, askGateway, type SessionFlags, withServer } from '../bmc-session.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';
import { type Column, print, printJson, printTable, printWrapped, styleOf } from '../output.ts';

interface Flags extends SessionFlags, GlobalOptions {
  csv?: boolean;
  all?: boolean;
  source?: string;
  type?: string;
}

const FEW = 12;
const SHORT_NAMES = ['lnr', 'lcr', 'lnc', 'unc', 'ucr', 'unr'];

function fromBmc(flags: Flags): Promise<SensorJson[]> {
  return withServer(flags, async (server) =>
    (await server.readings()).map((reading) => sensorJson(server.name, reading)),
  );
}

/** With the resource, where a profile gives several the same reading. */
const labelOf = ({ id, name }: SensorJson): string =>
  id.endsWith(`/${name}`) && !id.startsWith('/') ? id : name;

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

const wordOf = ({ status, severity }: SensorJson): ReturnType<typeof statusWord> =>
  statusWord(status, severity);

/** It gives no reading, and there is nothing to say about that. */
const isMute = (sensor: SensorJson): boolean =>
  wordOf(sensor) === 'unknown' &&
  sensor.value === null &&
  sensor.states.length === 0 &&
  !sensor.note;

const counted = (count: number, one: string, many: string): string =>
  `${count} ${count === 1 ? one : many}`;

function printSummary(sensors: readonly SensorJson[], all: boolean, direct: boolean): void {
  const heard = sensors.filter((sensor) => !isMute(sensor));
  const wrong = SEVERITIES.flatMap((severity) => heard.filter((each) => wordOf(each) === severity));
  const unknown = heard.filter((sensor) => wordOf(sensor) === 'unknown');
  const excused = heard.filter((sensor) => wordOf(sensor) === 'ok' && sensor.note);
  const list = (some: readonly SensorJson[]): void => {
    for (const sensor of some) {
      const name = direct ? sensor.name : `${sensor.source}/${labelOf(sensor)}`;
      const said = wrong.includes(sensor) ? complaint(sensor) : readingText(sensor);
      const text = [said === '-' ? [] : said, sensor.note ?? []].flat().join('. ');
      printWrapped(`${wordOf(sensor)}: ${name}: ${text}`, styleOf(wordOf(sensor)), '  ');
    }
  };
  const mute = sensors.length - heard.length;
  const hint = all ? '' : ' (--all lists them)';
  if (mute > 0) print(`${mute} of ${sensors.length} sensors give no reading${hint}.`, 'dim');
  if (excused.length > 0)
    print(`${counted(excused.length, 'alarm is', 'alarms are')} withheld:`, 'bold');
  list(excused);
  if (unknown.length > 0)
    print(`${counted(unknown.length, 'sensor is', 'sensors are')} unknown:`, 'bold');
  list(unknown);
  const judged = heard.length - unknown.length;
  if (judged === 0) print('Nothing is known of its health.', 'yellow');
  else if (wrong.length > 0)
    print(
      `${wrong.length} of ${judged} sensors ${wrong.length === 1 ? 'shows' : 'show'} a fault:`,
      'bold',
    );
  else if (unknown.length > 0)
    print(`The other ${counted(judged, 'sensor is', 'sensors are')} ok.`);
  else print(`No fault in ${counted(judged, 'sensor', 'sensors')}.`, 'green');
  list(wrong);
}

function printReport(sensors: readonly SensorJson[], all: boolean, direct: boolean): void {
  const source: Column<SensorJson> = { title: 'SOURCE', value: (sensor) => sensor.source };
  printTable(all ? sensors : sensors.filter((sensor) => !isMute(sensor)), [
    ...(direct ? [] : [source]),
    { title: 'SENSOR', value: labelOf },
    { title: 'TYPE', value: ({ type }) => type, spare: true },
    { title: 'STATUS', value: wordOf, style: true },
    { title: 'READING', value: readingText },
    // A few sensors are worth a second line each; a whole server is not.
    { title: 'THRESHOLDS', value: thresholdsText, style: () => 'dim', spare: sensors.length > FEW },
  ]);
  print();
  printSummary(sensors, all, direct);
}

function chosen(
  sensors: SensorJson[],
  names: readonly string[],
  type: string | undefined,
): SensorJson[] {
  const same = (a: string, b: string): boolean =>
    a.toLowerCase().replaceAll('-', ' ') === b.toLowerCase().replaceAll('-', ' ');
  // A name that repeats has gained its entity.
  const isNamed = ({ id, name }: SensorJson, typed: string): boolean =>
    id === typed || same(name, typed) || same(name.replace(/ \(.*/, ''), typed);
  const stranger = names.find((typed) => !sensors.some((sensor) => isNamed(sensor, typed)));
  if (stranger !== undefined)
    throw new TraplineError('not-found', `there is no sensor "${stranger}"; --all lists them`);
  const types = [...new Set(sensors.map((sensor) => sensor.type))];
  if (type !== undefined && !types.some((each) => same(each, type)))
    throw new TraplineError(
      'not-found',
      `no sensor has the type "${type}"; use ${types.join(', ')}`,
    );
  return sensors.filter(
    (sensor) =>
      same(sensor.type, type ?? sensor.type) &&
      (names.length === 0 || names.some((typed) => isNamed(sensor, typed))),
  );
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
    .argument('[sensor...]', 'only the sensors with these names or ids')
    .option('--type <type>', 'only this type of sensor, such as fan')
    .option('--source <name>', "only this source of the gateway's")
    .option('--site <name>', 'on a manager: the site to ask')
    .action(async (names: string[]) => {
      const flags = optionsOf<Flags>(command);
      const direct = namesBmc(flags);
      const all = await (direct
        ? fromBmc(flags)
        : askGateway<SensorJson[]>(command, '/sensors', { source: flags.source }));
      const sensors = chosen(all, names, flags.type);
      if (flags.json) printJson(sensors);
      else if (flags.csv) printCsv(sensors);
      else printReport(sensors, flags.all === true || names.length > 0, direct);
    });
}
