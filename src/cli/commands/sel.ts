import type { Command } from 'commander';
import { Profile } from '../../../drivers/ipmi/alarms/profile.ts';
import { LinkError } from '../../../drivers/ipmi/link/types.ts';
import { percentUsed, SelError } from '../../../drivers/ipmi/sel/commands.ts';
import { entryOf } from '../../../drivers/ipmi/sel/entry.ts';
import { type Cursor, SelFollower } from '../../../drivers/ipmi/sel/follower.ts';
import { type RecordJson, recordJson } from '../../../drivers/ipmi/sel/json.ts';
import { BmcClock } from '../../../drivers/ipmi/sel/time.ts';
import { SensorReader } from '../../../drivers/ipmi/sensors/reader.ts';
import { sleep, systemClock } from '../../model/clock.ts';
import { csvLine } from '../../model/csv.ts';
import { TraplineError } from '../../model/errors.ts';
import { formatDuration } from '../../model/text.ts';
import { namesBmc } from '../bmc-options.ts';
import {
  addSessionOptions,
  type BmcSession,
  counting,
  type SessionFlags,
  warn,
  withSession,
} from '../bmc-session.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';
import { print, printJson, printTable, progress, safeJson, styleOf } from '../output.ts';

interface Flags extends SessionFlags, GlobalOptions {
  csv?: boolean;
  follow?: boolean;
  last?: string;
}

const FOLLOW_EVERY = 1000;
/** Enough for each of a few bad records to fail three times. */
const MOST_FAILURES = 12;

/** Reads a log from its beginning, and then what is new each time. */
class LogReader {
  readonly follower: SelFollower;
  clock = new BmcClock(undefined, 0);
  readonly #session: BmcSession;
  readonly #sensors: SensorReader;
  readonly #profile = new Profile();
  #cursor: Cursor | undefined;

  constructor(session: BmcSession) {
    this.#session = session;
    this.follower = new SelFollower(session.link);
    this.#sensors = new SensorReader(session.link, systemClock);
  }

  async read(take: (record: RecordJson) => void): Promise<void> {
    const { link, catalogue } = this.#session;
    this.#cursor ??= await this.follower.anchor('beginning');
    for await (const { gap, records, cursor } of this.follower.since(this.#cursor)) {
      if (gap)
        warn(
          `${link.address}: the log was ${gap === 'unreadable' ? 'partly unreadable' : gap}; records may have been missed`,
        );
      this.clock = await BmcClock.measure(link, systemClock);
      const entries = await Promise.all(
        records.map(({ record }) =>
          entryOf(record, catalogue, (sensor, raw) => this.#sensors.valueOf(sensor, raw)),
        ),
      );
      for (const entry of entries) take(recordJson(entry, this.clock, this.#profile));
      this.#cursor = cursor;
    }
  }
}

async function readAll(log: LogReader, address: string): Promise<RecordJson[]> {
  const records: RecordJson[] = [];
  const show = counting('the event log');
  for (let failures = 1; ; failures++) {
    try {
      await log.read((record) => show(records.push(record), log.follower.info?.entries));
      progress('');
      return records;
    } catch (error) {
      if (!(error instanceof SelError)) throw error;
      if (failures === MOST_FAILURES)
        throw new TraplineError(error.code, `${address}: ${error.message}`);
      await sleep(systemClock, 20 * failures);
    }
  }
}

function timeText({ time, secondsSinceStart }: RecordJson): string {
  if (time !== null) return `${time.slice(0, 19)}Z`;
  return secondsSinceStart === undefined ? '-' : `BMC start + ${secondsSinceStart} s`;
}

const eventText = ({ text, sensor }: RecordJson): string => text.slice(sensor.length + 2);

function printLine(record: RecordJson, { json, csv }: Flags): void {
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

function printLog(
  records: readonly RecordJson[],
  { follower: { info }, clock: { offset } }: LogReader,
): void {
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
  if (info)
    print(
      `The log has ${info.entries} record${info.entries === 1 ? '' : 's'} and is ${percentUsed(info)}% full.`,
    );
  if (offset) {
    const side = offset > 0 ? 'ahead' : 'behind';
    print(
      `The BMC's clock is ${formatDuration(Math.abs(offset))} ${side}; the times above are corrected.`,
    );
  }
}

/** Until a signal. A BMC that goes away is waited for. */
async function follow(log: LogReader, flags: Flags, address: string): Promise<void> {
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
      if (!(error instanceof SelError || error instanceof LinkError)) throw error;
      if (trouble !== error.code) warn(`${address}: ${error.message}`);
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
    .action(async () => {
      const flags = optionsOf<Flags>(command);
      if (!namesBmc(flags)) {
        throw new TraplineError(
          'usage',
          'name a BMC (-H HOST -U USER -E, or -I open for this machine); "trapline log" shows what a gateway has read',
        );
      }
      if (!/^\d+$/.test(flags.last ?? '0'))
        throw new TraplineError('usage', '--last takes a whole number');
      await withSession(flags, async (session) => {
        const { address } = session.link;
        const log = new LogReader(session);
        const all = await readAll(log, address);
        const records = all.slice(Math.max(0, all.length - Number(flags.last ?? Infinity)));
        if (flags.follow || (flags.csv && !flags.json))
          for (const record of records) printLine(record, flags);
        else if (flags.json) printJson(records);
        else printLog(records, log);
        if (flags.follow) await follow(log, flags, address);
      });
    });
}
