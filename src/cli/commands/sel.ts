import type { Command } from 'commander';
import type { EventLog, LogRecord } from '../../../drivers/kit/server/session.ts';
import { sleep, systemClock } from '../../model/clock.ts';
import { csvLine } from '../../model/csv.ts';
import { TraplineError } from '../../model/errors.ts';
import { namesBmc } from '../bmc-options.ts';
import {
  addSessionOptions,
  NAME_A_BMC,
  type SessionFlags,
  warn,
  withServer,
} from '../bmc-session.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';
import {
  print,
  printJson,
  printTable,
  printWrapped,
  progress,
  safeJson,
  styleOf,
} from '../output.ts';

interface Flags extends SessionFlags, GlobalOptions {
  csv?: boolean;
  follow?: boolean;
  last?: string;
  first?: string;
}

const FOLLOW_EVERY = 1000;

async function readAll(log: EventLog): Promise<LogRecord[]> {
  const records: LogRecord[] = [];
  await log.read((record) => progress(`Reading the event log: ${records.push(record)}`));
  progress('');
  return records;
}

function timeText({ time, secondsSinceStart }: LogRecord): string {
  if (time !== null) return `${time.slice(0, 19)}Z`;
  return secondsSinceStart === undefined ? '-' : `BMC start + ${secondsSinceStart} s`;
}

const eventText = ({ text, sensor }: LogRecord): string =>
  text.startsWith(`${sensor}: `) ? text.slice(sensor.length + 2) : text;

function printLine(record: LogRecord, { json, csv }: Flags): void {
  const { id, sensor, type, event, asserted, details, severity, raw } = record;
  const direction = asserted === null ? '' : asserted ? 'asserted' : 'deasserted';
  if (json) process.stdout.write(`${safeJson(record)}\n`);
  else if (csv)
    print(
      csvLine([id, record.time, sensor, type, event, direction, details.join('; '), severity, raw]),
    );
  else {
    const line = `${String(id).padStart(5)}  ${timeText(record)}  ${(severity ?? '-').padEnd(8)}  ${record.text}`;
    print(line, styleOf(severity ?? ''));
  }
}

function printLog(records: readonly LogRecord[], log: EventLog): void {
  if (records.length > 0) {
    printTable(records, [
      { title: 'ID', value: ({ id }) => id, right: true },
      { title: 'TIME', value: timeText },
      { title: 'SEVERITY', value: ({ severity }) => severity, style: true },
      { title: 'SENSOR', value: ({ sensor }) => sensor },
      { title: 'EVENT', value: eventText },
    ]);
    print();
  }
  for (const line of log.summary()) printWrapped(line);
}

/** Until a signal. A BMC that goes away is waited for. */
async function follow(log: EventLog, flags: Flags, address: string): Promise<void> {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  process.once('SIGINT', abort).once('SIGTERM', abort);
  let trouble: string | undefined;
  while (!stop.signal.aborted) {
    try {
      await log.read((record) => printLine(record, flags));
      if (trouble !== undefined) warn(`${address}: the log can be read again`);
      trouble = undefined;
    } catch (error) {
      if (!(error instanceof TraplineError)) throw error;
      if (trouble !== error.code) warn(error.message);
      trouble = error.code;
    }
    await sleep(systemClock, FOLLOW_EVERY, stop.signal);
  }
}

export function define(command: Command): void {
  addSessionOptions(command)
    .option('-c, --csv', 'print comma-separated values')
    .option('--follow', 'go on to print new records as they come; with --json, one a line')
    .option('-n, --last <count>', 'only the newest records')
    .option('--first <count>', 'only the oldest records')
    .allowExcessArguments()
    .action(async () => {
      if (command.args.length > 0) {
        const remedy = 'it only reads the log, and a source can clear it with selClear';
        throw new TraplineError('usage', `sel takes "list", "elist" or "info"; ${remedy}`);
      }
      const flags = optionsOf<Flags>(command);
      if (!namesBmc(flags)) {
        throw new TraplineError(
          'usage',
          `${NAME_A_BMC}; "trapline log" shows what a gateway has read`,
        );
      }
      if (!/^\d+ \d+$/.test(`${flags.last ?? 0} ${flags.first ?? 0}`))
        throw new TraplineError('usage', '--last and --first take a whole number');
      await withServer(flags, async (session) => {
        const log = await session.log();
        const all = (await readAll(log)).slice(0, Number(flags.first ?? Infinity));
        const records = all.slice(Math.max(0, all.length - Number(flags.last ?? Infinity)));
        if (flags.follow || (flags.csv && !flags.json))
          for (const record of records) printLine(record, flags);
        else if (flags.json) printJson(records);
        else printLog(records, log);
        if (flags.follow) await follow(log, flags, session.name);
      });
    });
}
