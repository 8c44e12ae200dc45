import type { DriverContext } from '../../../src/model/driver.ts';
import type { Observation } from '../../../src/model/observation.ts';
import { merge } from '../health/merge.ts';
import { resourceOf } from '../health/views.ts';
import type { Connection } from '../service/connection.ts';
import { asResourceFailure, ResourceFailure } from '../service/failures.ts';
import type { Tree } from '../tree/tree.ts';
import { ROUTINE_LOGINS } from '../vendors.ts';
import type { Entry } from './entry.ts';
import { correctedTime, eventOf, fullness, missedEvent, type WordedEntry } from './events.ts';
import { isCorrectedError, type MemoryErrors } from './memory-errors.ts';
import { LogReader } from './reader.ts';
import { Registries } from './registries.ts';
import type { Place } from './seen.ts';

export const MOST_LOGS = 32;
const LONGEST_REST = 32;

interface Followed {
  reader: LogReader;
  /** The number of the poll in which it was last looked at, or 0. */
  lookedIn: number;
  failures: number;
  /** It is not looked at before this poll. */
  restsUntil: number;
  failure?: string | undefined;
}

/** Follows a server's logs, and commits each new entry with its place. */
export class LogWatch {
  readonly #context: DriverContext;
  readonly #connection: Connection;
  readonly #fromStart: boolean;
  readonly #registries: Registries;
  readonly #memory: MemoryErrors;
  #followed = new Map<string, Followed>();
  #polls = 0;

  constructor(
    context: DriverContext,
    connection: Connection,
    fromStart: boolean,
    memory: MemoryErrors,
  ) {
    this.#memory = memory;
    this.#context = context;
    this.#connection = connection;
    this.#fromStart = fromStart;
    this.#registries = new Registries(connection, context.clock);
  }

  /** The requests of a poll in which no log has changed. */
  get quietCost(): number {
    const main = [...this.#followed.values()].filter(({ reader }) => reader.service.main).length;
    return Math.min(this.#followed.size, main + 1);
  }

  /**
   * Looks at the main logs and at one of the others, or with `all` at each. Gives the new entries
   * that may tell of a part's change.
   */
  async poll(tree: Tree, all: boolean): Promise<Entry[]> {
    const poll = ++this.#polls;
    const services = tree.logs.sort((a, b) => Number(b.main) - Number(a.main)).slice(0, MOST_LOGS);
    this.#followed = new Map(
      services.map((service) => {
        const followed = this.#followed.get(service.uri) ?? {
          reader: new LogReader(this.#connection, service),
          lookedIn: 0,
          failures: 0,
          restsUntil: 0,
        };
        followed.reader.service = service;
        return [service.uri, followed];
      }),
    );
    const awake = [...this.#followed.values()].filter(({ restsUntil }) => restsUntil <= poll);
    const [longest] = awake
      .filter(({ reader }) => !reader.service.main)
      .sort((a, b) => a.lookedIn - b.lookedIn);
    const telling: Entry[] = [];
    for (const each of awake) {
      const { main } = each.reader.service;
      if (!all && !main && each !== longest && each.lookedIn > 0) continue;
      each.lookedIn = poll;
      for (const entry of await this.#look(each, tree))
        if (main || entry.severity) telling.push(entry);
    }
    return telling;
  }

  async #look(followed: Followed, tree: Tree): Promise<Entry[]> {
    const { name, clock } = this.#context;
    const { reader } = followed;
    const log = reader.service;
    const position = `log ${log.uri}`;
    const kept = this.#context.position(position) as Place | undefined;
    const { serial = kept?.serial } = tree;
    // The old entries of a server that has taken another's place are no news.
    const swapped = kept?.serial !== undefined && kept.serial !== serial;
    const look = await reader
      .look(swapped ? undefined : kept, this.#fromStart)
      .catch(asResourceFailure);
    this.#noteFailure(followed, look instanceof ResourceFailure ? look : look.failure);
    if (look instanceof ResourceFailure) return [];
    const observations: Observation[] =
      look.missed || (swapped && log.main) ? [missedEvent(name, log)] : [];
    const fresh = look.fresh.filter(
      ({ message = '', severity }) => severity || !ROUTINE_LOGINS.test(message),
    );
    const worded: WordedEntry[] = [];
    for (const entry of fresh) worded.push(await this.#registries.complete(entry));
    // What a log held at first contact may be about modules that have since been replaced.
    const errors = kept && !swapped ? worded.filter(isCorrectedError) : [];
    const things = errors.length > 0 || fresh.some(({ origin }) => origin) ? merge(tree.items) : [];
    for (const entry of worded) {
      const about = things.find(({ ids }) => ids.includes(entry.origin ?? ''));
      const time = correctedTime(entry, this.#connection.transport.clockOffset, clock.now());
      observations.push(eventOf(name, log, entry, about, time));
    }
    const counted = errors.length > 0 ? this.#memory.count(log, errors, things) : undefined;
    observations.push(...(counted?.raises ?? []), ...this.#fullness(reader));
    if (observations.length > 0 || look.place) {
      await this.#context.report(observations, {
        ...counted?.positions,
        ...(look.place && { [position]: { ...look.place, serial } }),
      });
    }
    reader.taken();
    return fresh;
  }

  #fullness({ service, count }: LogReader): Observation[] {
    if (count === undefined) return [];
    const condition = fullness(this.#context.name, service, count);
    if (condition) return [{ kind: 'raise', ...condition }];
    const key = { resource: resourceOf(this.#context.name, service.name), type: 'sel-full' };
    // Two logs can have one name, and only one that can stop speaks for it.
    const rival =
      !service.capacity &&
      [...this.#followed.values()].some(
        ({ reader }) => reader.service.capacity && reader.service.name === service.name,
      );
    const held = this.#context
      .activeAlarms()
      .some(({ resource, type }) => resource === key.resource && type === key.type);
    return held && !rival
      ? [{ kind: 'clear', ...key, text: `The log ${service.name} has room again` }]
      : [];
  }

  #noteFailure(followed: Followed, failure: ResourceFailure | undefined): void {
    followed.failures = failure ? followed.failures + 1 : 0;
    if (failure) this.#context.count('failures');
    if (failure?.costly || failure?.lasting)
      followed.restsUntil = this.#polls + Math.min(LONGEST_REST, 2 ** (followed.failures - 1));
    if (failure && failure.message !== followed.failure)
      this.#context.reject('unreadable', `${followed.reader.service.entries}: ${failure.message}`);
    followed.failure = failure?.message;
  }
}
