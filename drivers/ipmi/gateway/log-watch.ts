import { messageOf, TraplineError } from '../../../src/model/errors.ts';
import { formatDuration } from '../../../src/model/text.ts';
import { crossingOf } from '../alarms/event.ts';
import { bookFullness, bookGap } from '../alarms/from-log.ts';
import { bookRecord } from '../alarms/from-record.ts';
import { LinkError } from '../link/types.ts';
import type { Sensor } from '../sdr/catalogue.ts';
import { archive } from '../sel/archive.ts';
import {
  clearSel,
  isFull,
  percentUsed,
  readSelInfo,
  reserveSel,
  SelError,
  type SelInfo,
} from '../sel/commands.ts';
import { type Entry, entryOf } from '../sel/entry.ts';
import { type Batch, type Cursor, SelFollower } from '../sel/follower.ts';
import { recordJson } from '../sel/json.ts';
import { idOf } from '../sel/record.ts';
import type { LogRoom } from '../sel/room.ts';
import { BmcClock } from '../sel/time.ts';
import type { Sensors, Server } from './server.ts';

const CURSOR = 'sel';
/** Set while the log is known to have dropped events, and that is no news. */
const DROPPED = 'selDropped';
/** Whether the log's word on its free space has been found true. */
const ROOM = 'selRoom';
const CLEAR_RETRY = 600_000;
const NOTABLE_OFFSET = 60_000;

function isAsIfSwitchingOff({ event, sensor }: Entry): boolean {
  if (!event?.asserted || !sensor) return false;
  return event.meaning?.needsPower ?? (crossingOf(event)?.bit ?? 3) < 3;
}

/** Brings one BMC's event log into the journal. */
export class LogWatch {
  /** Counts the records read. A poll notes it when it begins. */
  recordsRead = 0;
  /** Gets each batch's entries once they are committed. */
  onEntries: (entries: readonly Entry[]) => void = (): void => {};
  readonly #server: Server;
  readonly #follower: SelFollower;
  /** `recordsRead` as of each sensor's latest record. */
  readonly #lastHeard = new WeakMap<Sensor, number>();
  /** When the log was last found to hold nothing more, on the monotonic clock. */
  #drainedAt: number | undefined;
  #clearNotBefore = -Infinity;
  /** The log is known to have room, and no alarm that says otherwise. */
  #roomy = false;

  constructor(server: Server) {
    this.#server = server;
    this.#follower = new SelFollower(server.link);
    this.#follower.room.known = server.context.position(ROOM) as LogRoom['known'];
  }

  get #cursor(): Cursor | undefined {
    return this.#server.context.position(CURSOR) as Cursor | undefined;
  }

  /** The last few records that were read, before this run too. Undefined until first contact. */
  get tail(): Buffer[] | undefined {
    return this.#cursor?.tail.map((record) => Buffer.from(record, 'hex'));
  }

  /** Whether a record from this sensor was read after `recordsRead` had this value. */
  heardSince(sensor: Sensor, count: number): boolean {
    return (this.#lastHeard.get(sensor) ?? 0) > count;
  }

  /** At first contact, fixes where history ends. The caller holds the turn. */
  async anchor(): Promise<void> {
    if (this.#cursor) return;
    await this.#tolerant(async () => {
      const cursor = await this.#follower.anchor(this.#server.settings.selStart);
      await this.#server.context.report([], {
        [CURSOR]: cursor,
        [ROOM]: this.#follower.room.known,
        [DROPPED]: this.#follower.info?.overflow || undefined,
      });
    });
  }

  /** Commits every new record; false if the BMC would not give them. The caller holds the turn. */
  async sync(sensors: Sensors): Promise<boolean> {
    await this.anchor();
    if (!this.#cursor) return false;
    const { room } = this.#follower;
    room.doubted = sensors.catalogue.workarounds.has('ignoreselfull');
    return this.#tolerant(async () => {
      await this.#drain(sensors);
      if (room.known !== this.#server.context.position(ROOM))
        await this.#server.context.report([], { [ROOM]: room.known });
      await this.#noteDropped(this.#follower.info?.overflow ?? false);
      await this.#clearIfDue(sensors);
      const { info } = this.#follower;
      const roomy = !info || percentUsed(info) < this.#server.settings.selFullAt;
      if (roomy && this.#roomy) return;
      const pending = this.#server.openChanges();
      if (info)
        bookFullness(pending, info, this.#server.settings.selFullAt, this.#cursor?.wraps ?? false);
      await this.#server.commit(pending);
      this.#roomy = roomy;
    });
  }

  async #tolerant(work: () => Promise<void>): Promise<boolean> {
    try {
      await work();
      this.#server.warnOnce('sel', undefined);
      return true;
    } catch (error) {
      if (!(error instanceof SelError)) throw error;
      this.#server.context.count('selFailures');
      this.#server.warnOnce('sel', `${error.message}; trying again`);
      return false;
    }
  }

  /** Tells once of events that a full log refused. One that wraps sets the same flag, and loses none. */
  async #noteDropped(dropped: boolean): Promise<void> {
    if (dropped === (this.#server.context.position(DROPPED) === true)) return;
    const pending = this.#server.openChanges();
    if (dropped && !this.#cursor?.wraps) bookGap(pending, 'dropped');
    await this.#server.commit(pending, { [DROPPED]: dropped || undefined });
  }

  /** Returns whether there was anything new. */
  async #drain(sensors: Sensors): Promise<boolean> {
    const began = this.#server.context.clock.monotonic();
    let news = false;
    for await (const batch of this.#follower.since(this.#cursor as Cursor)) {
      news = true;
      await this.#commit(batch, sensors);
    }
    this.#drainedAt = began;
    return news;
  }

  #entries(
    records: readonly Buffer[],
    { catalogue, survey: { reader } }: Sensors,
  ): Promise<Entry[]> {
    const convert = (sensor: Sensor, raw: number): Promise<number | null> =>
      reader.valueOf(sensor, raw);
    return Promise.all(records.map((record) => entryOf(record, catalogue, convert)));
  }

  async #measureClock(): Promise<BmcClock> {
    const { link, context } = this.#server;
    const clock = await BmcClock.measure(link, context.clock);
    const offset = Math.round((clock.offset ?? 0) / NOTABLE_OFFSET) * NOTABLE_OFFSET;
    const side = offset > 0 ? 'ahead' : 'behind';
    const message = `the BMC's clock is ${formatDuration(Math.abs(offset))} ${side}; the times of its records are corrected`;
    this.#server.warnOnce('clock', offset === 0 ? undefined : message);
    return clock;
  }

  async #commit({ gap, records, cursor }: Batch, sensors: Sensors): Promise<void> {
    const { context } = this.#server;
    const bmcClock = records.length > 0 ? await this.#measureClock() : undefined;
    const entries = await this.#entries(
      records.map(({ record }) => record),
      sensors,
    );
    if (entries.some(isAsIfSwitchingOff)) {
      await sensors.survey.readPower();
      if (sensors.survey.chassis?.powerOn === false) await sensors.survey.read();
    }
    const now = context.clock.now();
    // However the BMC's clock was stepped, a record is not from before the last look, or the future.
    const earliest = now - (context.clock.monotonic() - (this.#drainedAt ?? -Infinity));
    const pending = this.#server.openChanges();
    if (gap) bookGap(pending, gap);
    for (const [at, entry] of entries.entries()) {
      const historic = records[at]?.historic;
      const written = bmcClock?.timeOf(entry.record);
      const time = written && Math.min(now, historic ? written : Math.max(written, earliest));
      bookRecord(pending, entry, { time, historic, sensors: sensors.survey });
      this.recordsRead++;
      if (entry.sensor && !historic) this.#lastHeard.set(entry.sensor, this.recordsRead);
    }
    await this.#server.commit(pending, { [CURSOR]: cursor });
    context.count('selRecords', records.length);
    this.onEntries(entries.filter((_, at) => !records[at]?.historic));
  }

  async #clearIfDue(sensors: Sensors): Promise<void> {
    const { settings, context } = this.#server;
    const { info } = this.#follower;
    // A lone record may be the one that says the log was cleared.
    if (!settings.selClear || !info || info.entries < 2) return;
    if (percentUsed(info) < settings.selFullAt) return;
    if (context.clock.monotonic() < this.#clearNotBefore) return;
    try {
      await this.#clear(sensors);
      this.#server.warnOnce('clear', undefined);
    } catch (error) {
      if (!(error instanceof TraplineError) || error instanceof LinkError) throw error;
      this.#clearNotBefore = context.clock.monotonic() + CLEAR_RETRY;
      this.#server.warnOnce('clear', `the event log is not cleared: ${messageOf(error)}`);
    }
  }

  async #clear(sensors: Sensors): Promise<void> {
    const { settings, context, link, policy } = this.#server;
    const { skipped, ...cursor } = this.#cursor as Cursor;
    const log =
      skipped !== undefined || settings.selArchive ? await this.#follower.everything() : [];
    if (skipped !== undefined) {
      // What was passed over at first contact is about to be erased, so it must be journalled now.
      const last = Buffer.from(skipped, 'hex');
      const end = log.findIndex((record) => record.equals(last));
      const deleted = end < 0 && log[0]?.toString('hex') === cursor.first && !cursor.wraps;
      const old = deleted
        ? log.filter((record) => idOf(record) < idOf(last))
        : log.slice(0, end + 1);
      await this.#commit(
        { records: old.map((record) => ({ record, historic: true })), cursor },
        sensors,
      );
    }
    // A record that is added from here on cancels the reservation, and with it the clear.
    const reservation = await reserveSel(link);
    if (await this.#drain(sensors)) return;
    let where = '';
    if (settings.selArchive !== undefined) {
      const clock = await this.#measureClock();
      const lines = (await this.#entries(log, sensors)).map((entry) =>
        recordJson(entry, clock, policy),
      );
      where = `; a copy is in ${await archive(settings.selArchive, context.name, context.clock.now(), lines)}`;
      // Not every BMC cancels reservations, and writing the copy took time.
      if (await this.#drain(sensors)) return;
    }
    const before = this.#follower.info as SelInfo;
    if (!(await clearSel(link, reservation, context.clock))) return;
    const info = await readSelInfo(link);
    const emptied: Cursor = { tail: [], erased: info.erased, wraps: cursor.wraps };
    const kept = info.entries > 1 && percentUsed(info) >= settings.selFullAt;
    if (kept)
      throw new TraplineError('ipmi.sel', 'the BMC accepted the command, and kept its records');
    // Not every BMC has the overflow flag, and this log will never be seen full again.
    const pending = this.#server.openChanges();
    if (isFull(before) && !cursor.wraps && !context.position(DROPPED)) bookGap(pending, 'dropped');
    await this.#server.commit(pending, { [CURSOR]: emptied, [DROPPED]: undefined });
    context.count('selClears');
    context.log.info(`cleared the event log${where}`);
    await this.#drain(sensors);
  }
}
