import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { GATEWAY_SOURCE } from '../../../model/alarm.ts';
import type { Timer } from '../../../model/clock.ts';
import type { StoredMap, Transaction } from '../../../model/storage.ts';
import type { Source } from '../../../sources/service.ts';
import type { SnmpCore } from '../context.ts';
import { identityOf } from './entities.ts';

const ENT_CONFIG_CHANGE = '1.3.6.1.2.1.47.2.0.1';
/** The throttling period that RFC 6933 suggests. */
const PERIOD = 5000;

/** What managers can have seen of one source, in this run or an earlier one. */
interface Known {
  /** Sensor indexes only grow, so a higher one is a new sensor. 0 before the first. */
  highestSensor: number;
  /** A digest; empty before the first inventory. */
  parts: string;
}

/**
 * Sends entConfigChange, at most once in a period. The tables fill again after each start, which
 * coldStart announces: only what differs from before, or from a source's first reading, is a change.
 */
export class ConfigChangeNotifier {
  readonly #core: SnmpCore;
  readonly #known: StoredMap<Known>;
  readonly #stopListening: () => void;
  /** The sensors that each source had at the last look. */
  readonly #sensors = new WeakMap<Source, number[]>();
  #sources: Set<string>;
  #timer: Timer | undefined;
  #touched = false;
  #stopped = false;

  constructor(core: SnmpCore) {
    this.#core = core;
    this.#known = core.journal.map('entities-known');
    this.#sources = new Set(Array.from(core.sources.all.values(), ({ name }) => name));
    this.#stopListening = core.sources.onStructureChange(() => this.#touch());
  }

  stop(): void {
    this.#stopped = true;
    this.#stopListening();
    this.#timer?.cancel();
  }

  #touch(): void {
    this.#touched = true;
    if (this.#stopped) return;
    this.#timer ??= this.#core.clock.after(PERIOD, () => {
      this.#touched = false;
      this.#core.journal
        .commit((tx) => this.#look(tx))
        .then(() => {
          this.#timer = undefined;
          if (this.#touched) this.#touch();
        })
        // It rejects only when the gateway stops.
        .catch(() => {});
    });
  }

  #look(tx: Transaction): void {
    const { sources, alarms, config } = this.#core;
    const present = [...sources.all.values()];
    const names = new Set(present.map(({ name }) => name));
    // A reload takes a source out for a moment in order to restart it.
    for (const { name } of config.sources) if (this.#sources.has(name)) names.add(name);
    const gone = [...this.#sources].filter((name) => !names.has(name));
    for (const name of gone) this.#known.delete(tx, name);
    const altered = present
      .filter((source) => this.#hasChanged(tx, source))
      .map(({ name }) => name);
    tx.afterCommit(() => {
      this.#sources = names;
    });
    if (gone.length + altered.length === 0) return;
    alarms.observe(tx, GATEWAY_SOURCE, [
      {
        kind: 'event',
        resource: config.site,
        type: 'inventory-changed',
        severity: 'indeterminate',
        eventType: 'other',
        text: `The parts or sensors changed: ${[...gone, ...altered].join(', ')}`,
        relayed: { trapOid: ENT_CONFIG_CHANGE, varbinds: [] },
      },
    ]);
  }

  #hasChanged(tx: Transaction, source: Source): boolean {
    const before = this.#known.get(source.name) ?? { highestSensor: 0, parts: '' };
    const indexes = Array.from(source.sensors.values(), ({ index }) => index);
    const inventory = source.parts.map(identityOf).sort().join();
    const now: Known = {
      highestSensor: indexes.reduce((a, b) => Math.max(a, b), before.highestSensor),
      parts: inventory ? createHash('sha256').update(inventory).digest('base64') : before.parts,
    };
    if (!isDeepStrictEqual(now, before)) this.#known.set(tx, source.name, now);
    const lost = this.#sensors.get(source)?.some((index) => !this.#core.sources.sensors.has(index));
    tx.afterCommit(() => this.#sensors.set(source, indexes));
    return (
      // A source that is being restarted has withdrawn all its sensors.
      (lost === true && indexes.length > 0) ||
      !this.#sources.has(source.name) ||
      (before.highestSensor > 0 && now.highestSensor > before.highestSensor) ||
      (before.parts !== '' && now.parts !== before.parts)
    );
  }
}
