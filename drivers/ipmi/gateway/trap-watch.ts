import { lookup } from 'node:dns/promises';
import { sleep } from '../../../src/model/clock.ts';
import { type Pet, petOf } from '../../../src/model/pet.ts';
import type { ReceivedTrap } from '../../../src/model/trap.ts';
import { readGuid } from '../device.ts';
import { eventOfPet, RecentPets } from '../pet-events.ts';
import { type Entry, entryOf, plainEntry } from '../sel/entry.ts';
import { eventOf, type SystemEvent } from '../sel/record.ts';
import type { Server } from './server.ts';

/** A BMC may send the trap before it writes the record. */
const SECOND_LOOK = 2_000;
const RECORDS_REMEMBERED = 256;
const REMEMBERED_FOR = 300_000;
/** Further traps only make the log be read. */
const MOST_WAITING = 256;

/** The GUIDs of all running sources, for telling apart BMCs behind one address. */
const guids = new Map<TrapWatch, string>();

/** BMCs disagree on the order of a GUID's bytes, even between their traps and their replies. */
const sortedBytes = (guid: string): string => (guid.match(/../g) ?? []).sort().join('');

const signature = ({ sensorType, number, offset, asserted }: SystemEvent): string =>
  `${sensorType} ${number} ${offset} ${asserted}`;

/**
 * Takes one BMC's Platform Event Traps. A trap only makes the log be read at once, and its record
 * is the notification; it becomes an event itself only if the log turns out not to have it.
 */
export class TrapWatch {
  readonly #server: Server;
  readonly #readLog: () => Promise<void>;
  readonly #signal: AbortSignal;
  readonly #recent: RecentPets;
  readonly #logged = new Map<string, number>();
  #recordsSeen = 0;
  #addresses: string[];
  #waiting = 0;

  /** `readLog` resolves when a read that began after the call has ended, however it went. */
  constructor(server: Server, readLog: () => Promise<void>, signal: AbortSignal) {
    this.#server = server;
    this.#readLog = readLog;
    this.#signal = signal;
    this.#recent = new RecentPets(server.context.clock);
    this.#addresses = [server.settings.host ?? []].flat();
    signal.addEventListener('abort', () => guids.delete(this));
  }

  /** Learns how this BMC's traps will identify it. */
  async learn(): Promise<void> {
    const { settings, link } = this.#server;
    const guid = await readGuid(link);
    if (guid !== undefined && !this.#signal.aborted) guids.set(this, guid);
    const found = settings.host ? await lookup(settings.host, { all: true }).catch(() => []) : [];
    if (found.length > 0) this.#addresses = found.map(({ address }) => address);
  }

  noteRecords(entries: readonly Entry[]): void {
    const now = this.#server.context.clock.monotonic();
    this.#recordsSeen += entries.length;
    for (const { event } of entries) {
      if (!event) continue;
      this.#logged.delete(signature(event));
      this.#logged.set(signature(event), now);
    }
    for (const oldest of this.#logged.keys()) {
      if (this.#logged.size <= RECORDS_REMEMBERED) break;
      this.#logged.delete(oldest);
    }
  }

  offer(trap: ReceivedTrap): Promise<void> | undefined {
    const { context } = this.#server;
    const pet = petOf(trap, context.clock.now());
    if (!pet || !this.#isSender(trap, pet)) return undefined;
    context.count('pets');
    if (this.#recent.isRepeat('', pet)) return Promise.resolve();
    if (this.#waiting >= MOST_WAITING) return this.#readLog();
    this.#waiting++;
    return this.#take(pet).finally(() => this.#waiting--);
  }

  #isSender({ address, agentAddress }: ReceivedTrap, { guid }: Pet): boolean {
    const own = guids.get(this);
    const from = [address.replace(/^::ffff:/, ''), agentAddress];
    if (this.#addresses.some((each) => from.includes(each))) {
      return own === guid || ![...guids.values()].includes(guid);
    }
    // Boards of some makes all have one GUID, so it counts alone only where there is no address.
    return (
      this.#addresses.length === 0 && own !== undefined && sortedBytes(own) === sortedBytes(guid)
    );
  }

  async #take(pet: Pet): Promise<void> {
    const { context, policy, sensors } = this.#server;
    const seen = this.#recordsSeen;
    const key = signature(eventOf(pet.record) as SystemEvent);
    // Some BMCs number a sensor differently in traps, so any new record is taken for this one.
    const isLogged = (): boolean =>
      this.#recordsSeen > seen ||
      context.clock.monotonic() - (this.#logged.get(key) ?? -Infinity) < REMEMBERED_FOR;
    await this.#readLog();
    if (pet.specific !== 0) {
      if (isLogged()) return;
      await sleep(context.clock, SECOND_LOOK, this.#signal);
      await this.#readLog();
      if (isLogged()) return;
    }
    const entry = sensors
      ? await entryOf(pet.record, sensors.catalogue, (sensor, raw) =>
          sensors.survey.reader.valueOf(sensor, raw).catch(() => null),
        )
      : plainEntry(pet.record);
    await context.report([eventOfPet(context.name, pet, entry, policy)]);
  }
}
