import { sleep, systemClock } from '../../../src/model/clock.ts';
import { TraplineError } from '../../../src/model/errors.ts';
import { formatDuration } from '../../../src/model/text.ts';
import type { ServerPolicy } from '../../kit/server/policy.ts';
import type { EventLog, LogRecord, Terminal } from '../../kit/server/session.ts';
import type { Link } from '../link/types.ts';
import type { Catalogue } from '../sdr/catalogue.ts';
import { percentUsed, SelError } from '../sel/commands.ts';
import { entryOf } from '../sel/entry.ts';
import { type Cursor, SelFollower } from '../sel/follower.ts';
import { recordJson } from '../sel/json.ts';
import { UNLIMITED } from '../sel/room.ts';
import { BmcClock } from '../sel/time.ts';
import type { Survey } from '../sensors/survey.ts';

/** Enough for each of a few bad records to fail three times. */
const MOST_FAILURES = 12;

/** A BMC whose SDRs have been read. */
export interface KnownBmc {
  link: Link;
  catalogue: Catalogue;
  survey: Survey;
  policy: ServerPolicy;
}

/** The System Event Log, for `trapline sel`. */
export class SystemEventLog implements EventLog {
  readonly #bmc: KnownBmc;
  readonly #terminal: Terminal;
  readonly #follower: SelFollower;
  #clock = new BmcClock(undefined, 0);
  #cursor: Cursor | undefined;

  constructor(bmc: KnownBmc, terminal: Terminal) {
    this.#bmc = bmc;
    this.#terminal = terminal;
    this.#follower = new SelFollower(bmc.link);
    this.#follower.room.doubted = bmc.catalogue.workarounds.has('ignoreselfull');
  }

  async read(take: (record: LogRecord) => void): Promise<void> {
    for (let failures = 1; ; failures++) {
      try {
        return await this.#readOnce(take);
      } catch (error) {
        if (!(error instanceof TraplineError)) throw error;
        if (!(error instanceof SelError) || failures === MOST_FAILURES)
          throw new TraplineError(error.code, `${this.#bmc.link.address}: ${error.message}`);
        await sleep(systemClock, 20 * failures);
      }
    }
  }

  summary(): string[] {
    const { info } = this.#follower;
    const { offset } = this.#clock;
    const lines: string[] = [];
    if (info) {
      const records = `${info.entries} record${info.entries === 1 ? '' : 's'}`;
      const room = info.free === UNLIMITED ? '' : ` and is ${percentUsed(info)}% full`;
      lines.push(`The log has ${records}${room}.`);
    }
    if (offset) {
      const amount = `${formatDuration(Math.abs(offset))} ${offset > 0 ? 'ahead' : 'behind'}`;
      lines.push(`The BMC's clock is ${amount}; the times above are corrected.`);
    }
    return lines;
  }

  async #readOnce(take: (record: LogRecord) => void): Promise<void> {
    const { link, catalogue, survey, policy } = this.#bmc;
    this.#cursor ??= await this.#follower.anchor('beginning');
    for await (const { gap, records, cursor } of this.#follower.since(this.#cursor)) {
      if (gap) {
        const fate = gap === 'unreadable' ? 'partly unreadable' : gap;
        this.#terminal.warn(`${link.address}: the log was ${fate}; records may have been missed`);
      }
      this.#clock = await BmcClock.measure(link, systemClock);
      const entries = await Promise.all(
        records.map(({ record }) =>
          entryOf(record, catalogue, (sensor, raw) => survey.reader.valueOf(sensor, raw)),
        ),
      );
      for (const entry of entries) take(recordJson(entry, this.#clock, policy));
      this.#cursor = cursor;
    }
  }
}
