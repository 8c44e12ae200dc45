import type { Clock } from '../../../src/model/clock.ts';
import { timestamp } from '../../../src/model/text.ts';
import type { EventLog, LogRecord } from '../../kit/server/session.ts';
import type { Connection } from '../service/connection.ts';
import { asResourceFailure, ResourceFailure } from '../service/failures.ts';
import type { LogService } from '../tree/links.ts';
import { correctedTime, severityOfEntry, textOfEntry, type WordedEntry } from './events.ts';
import { LogReader } from './reader.ts';
import { Registries } from './registries.ts';
import { MOST_ENTRIES, type Place } from './seen.ts';

/** A server's logs as `trapline sel` prints them: one list, with each entry's log as its sensor. */
export class PrintedLog implements EventLog {
  readonly #connection: Connection;
  readonly #clock: Clock;
  readonly #registries: Registries;
  readonly #logs: { reader: LogReader; place?: Place | undefined; failure?: string | undefined }[];
  readonly #warn: (text: string) => void;

  constructor(
    connection: Connection,
    clock: Clock,
    logs: readonly LogService[],
    warn: (text: string) => void,
  ) {
    this.#connection = connection;
    this.#clock = clock;
    this.#registries = new Registries(connection, clock);
    this.#logs = logs.map((log) => ({ reader: new LogReader(connection, log) }));
    this.#warn = warn;
  }

  async read(take: (record: LogRecord) => void): Promise<void> {
    const found: { record: LogRecord; order: number }[] = [];
    try {
      for (const log of this.#logs) {
        const { reader } = log;
        const look = await reader.look(log.place, true).catch(asResourceFailure);
        const failure = (look instanceof ResourceFailure ? look : look.failure)?.message;
        if (failure && failure !== log.failure) this.#warn(`${reader.service.entries}: ${failure}`);
        log.failure = failure;
        if (look instanceof ResourceFailure) continue;
        const entries: WordedEntry[] = [];
        for (const entry of look.fresh) entries.push(await this.#registries.complete(entry));
        // The logs are merged by time, and each keeps its own order where its times go backwards.
        let order = 0;
        for (const entry of entries) {
          order = Math.max(order, entry.time ?? 0);
          found.push({ record: this.#recordOf(reader.service, entry), order });
        }
        log.place = look.place ?? log.place;
        reader.taken();
      }
    } finally {
      for (const { record } of found.sort((a, b) => a.order - b.order)) take(record);
    }
  }

  summary(): string[] {
    if (this.#logs.length === 0) return ['The BMC shows no event log.'];
    return this.#logs.map(({ reader: { service, count = 0 }, failure }) => {
      if (failure) return `${service.uri} could not be read whole.`;
      return `${service.uri} has ${count} ${count === 1 ? 'entry' : 'entries'}${count > MOST_ENTRIES ? `, of which the newest ${MOST_ENTRIES} are shown` : ''}.`;
    });
  }

  #recordOf(log: LogService, entry: WordedEntry): LogRecord {
    const time = correctedTime(
      { ...entry, repeats: 1 },
      this.#connection.transport.clockOffset,
      this.#clock.now(),
    );
    const event = textOfEntry(entry);
    return {
      id: /^\d{1,15}$/.test(entry.id) ? Number(entry.id) : entry.id,
      time: time === undefined ? null : timestamp(time),
      bmcTime: entry.time === undefined ? null : timestamp(entry.time),
      sensor: log.name,
      type: entry.kind?.replaceAll('-', ' ') ?? null,
      event,
      asserted: entry.code === 'Assert' ? true : entry.code === 'Deassert' ? false : null,
      details: entry.messageId ? [entry.messageId] : [],
      severity: severityOfEntry(entry) ?? null,
      text: `${log.name}: ${event}`,
      raw: '',
    };
  }
}
