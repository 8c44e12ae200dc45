import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { TraplineError } from '../model/errors.ts';
import type { StoredMap } from '../model/storage.ts';
import { eraseState, mapName, storedProgress } from './cursors/state.ts';
import { KNOWN_OUTPUTS, type OutputHost } from './host.ts';
import { definitionOf, type OutputEntry } from './index.ts';
import type { Output } from './output.ts';
import * as own from './own-alarms.ts';
import type { RunningOutput } from './running.ts';
import { startGiven, startOutput, startsFromHistory } from './start.ts';
import type { OutputStatus, RemovedOutput } from './status.ts';

/** What is remembered of each configured output, by the key of its state. */
interface Known {
  name: string;
  type: string;
  /** A hash of where it sends, by which it is recognised under another name. */
  receiver: string;
  fromHistory: boolean;
  /** Set once it has left the configuration: what it had not sent then. */
  unsent?: number;
}

/** The outputs of a gateway or of a manager, kept equal to its configuration. */
export class Outputs {
  readonly host: OutputHost;
  readonly #known: StoredMap<Known>;
  #configured = new Map<string, { entry: OutputEntry; running: RunningOutput }>();
  readonly #given: RunningOutput[] = [];

  constructor(host: OutputHost) {
    this.host = host;
    this.#known = host.store.map(KNOWN_OUTPUTS);
  }

  /** Those of the configuration, in its order. */
  get configured(): { entry: OutputEntry; running: RunningOutput }[] {
    return [...this.#configured.values()];
  }

  status(): OutputStatus[] {
    return this.#all().map((running) => running.status());
  }

  removed(): RemovedOutput[] {
    return [...this.#known.values()].flatMap(({ name, type, unsent }) =>
      unsent ? { name, type, backlog: unsent } : [],
    );
  }

  named(name: string): { entry: OutputEntry; running: RunningOutput } {
    const found = this.configured.find(({ entry }) => entry.name === name);
    if (found) return found;
    throw new TraplineError('not-found', `there is no output "${name}"; see "trapline outputs"`);
  }

  /** Adds an output of the program that embeds the manager. */
  async add(name: string, output: Output): Promise<void> {
    this.#given.push(await startGiven(this.host, name, output));
  }

  /** Starts, restarts and stops outputs. One whose settings are the same is left alone. */
  async apply(entries: readonly OutputEntry[]): Promise<void> {
    const { host } = this;
    const wanted = this.#withKeys(entries);
    const retired = new Set<string>();
    await Promise.all(
      [...this.#configured].map(async ([key, { entry, running }]) => {
        if (isDeepStrictEqual(wanted.get(key), entry)) return;
        if (await running.stop(!wanted.has(key))) retired.add(key);
        this.#configured.delete(key);
        if (!wanted.has(key)) await host.detach(key);
      }),
    );
    for (const [key, entry] of wanted) {
      const known = this.#knownOf(entry);
      if (!isDeepStrictEqual(this.#known.get(key), known)) {
        await host.store.commit((tx) => this.#known.set(tx, key, known));
      }
      const same = this.#configured.get(key);
      const running = same?.running ?? (await startOutput(host, key, entry));
      // This keeps the order of the configuration.
      this.#configured.delete(key);
      this.#configured.set(key, { entry, running });
    }
    for (const [key, known] of [...this.#known.entries()]) {
      if (!wanted.has(key) && !known.unsent) await this.#leave(key, known, retired.has(key));
    }
    const resources = entries.map(({ name }) => own.resourceOf(name));
    const orphans = host.ownAlarms(own.FAILING.type).filter((each) => !resources.includes(each));
    if (orphans.length === 0) return;
    await host.observe(
      orphans.map((each) => own.notFailing(each, 'The output was removed or renamed')),
    );
  }

  /** Discards what a removed output had not sent. */
  async forget(name: string): Promise<RemovedOutput> {
    const found = [...this.#known.entries()].find(([, each]) => each.unsent && each.name === name);
    if (!found) {
      const message = `no removed output "${name}" has a backlog; see "trapline outputs"`;
      throw new TraplineError('not-found', message);
    }
    const [key, known] = found;
    await this.#erase(key, known);
    return { name, type: known.type, backlog: known.unsent ?? 0 };
  }

  async stop(): Promise<void> {
    await Promise.all(this.#all().map((running) => running.stop()));
  }

  #all(): RunningOutput[] {
    return [...this.configured.map(({ running }) => running), ...this.#given];
  }

  #knownOf(entry: OutputEntry): Known {
    const { name, type } = entry;
    const place = [type, definitionOf(entry).target(entry), 'url' in entry && entry.url.path];
    const receiver = createHash('sha256').update(JSON.stringify(place)).digest('hex');
    return { name, type, receiver, fromHistory: startsFromHistory(this.host, entry) };
  }

  /** An entry keeps the state of its name, or else takes over that of its receiver. */
  #withKeys(entries: readonly OutputEntry[]): Map<string, OutputEntry> {
    const free = new Map(this.#known.entries());
    const keys = new Map<OutputEntry, string>();
    const claim = (fits: (old: Known, now: Known) => boolean): void => {
      for (const entry of entries.filter((each) => !keys.has(each))) {
        const now = this.#knownOf(entry);
        const [key] = [...free].find(([, old]) => fits(old, now)) ?? [];
        if (key !== undefined && free.delete(key)) keys.set(entry, key);
      }
    };
    claim(
      (old, now) =>
        old.name === now.name && (old.type === now.type || (old.fromHistory && now.fromHistory)),
    );
    // One that starts from the history gets everything again under a new name, and loses nothing.
    claim((old, now) => old.receiver === now.receiver && !now.fromHistory);
    const newKey = (entry: OutputEntry): string => {
      let key = entry.name;
      // No name has a "/".
      for (let count = 2; this.#known.has(key); count++) key = `${entry.name}/${count}`;
      return key;
    };
    return new Map(entries.map((entry) => [keys.get(entry) ?? newKey(entry), entry]));
  }

  /** Nothing that a removed output leaves behind goes untold. */
  async #leave(key: string, known: Known, retired: boolean): Promise<void> {
    const { host } = this;
    const { name, type, receiver } = known;
    const isReplaced = this.configured.some(
      ({ entry }) => this.#knownOf(entry).receiver === receiver && startsFromHistory(host, entry),
    );
    const waiting = storedProgress(host.store, key)?.waiting ?? 0;
    const unsent = isReplaced || retired ? 0 : host.backlogOf(key) + waiting;
    const firing =
      type === 'alertmanager' && !retired ? host.store.map(mapName('list', key)).size : 0;
    const texts = [
      unsent > 0 &&
        `The output ${name} was removed with ${unsent} notification(s) unsent; put it back to send them, or run "trapline outputs forget ${name}"`,
      firing > 0 &&
        `The output ${name} was removed while Alertmanager may hold ${firing} of its alerts; they stay until they expire or it restarts`,
    ].filter((text) => text !== false);
    for (const text of texts) host.log.warn(text);
    if (texts.length > 0) await host.observe(texts.map((text) => own.removed(name, text)));
    if (unsent === 0) await this.#erase(key, known);
    else await host.store.commit((tx) => this.#known.set(tx, key, { ...known, unsent }));
  }

  #erase(key: string, { fromHistory }: Known): Promise<void> {
    const { host } = this;
    return host.store.commit((tx) => {
      this.#known.delete(tx, key);
      eraseState(tx, host.store, key);
      // Without its cursor, one that is put back would be given the whole history a second time.
      if (!fromHistory) host.forget(tx, key);
    });
  }
}
