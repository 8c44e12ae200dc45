import { createHash } from 'node:crypto';
import type { Part } from '../../../model/equipment.ts';
import { OrderedMap } from '../../../model/ordered-map.ts';
import type { StableIndexes } from '../../../model/storage.ts';
import type { Sensor, Source } from '../../../sources/service.ts';
import type { SnmpCore } from '../context.ts';

/** entPhysicalIndex: each kind has a range, in which it keeps the index that belongs to its name. */
export const SITE_ENTITY = 1;
const FIRST_PART = 10_000_000;
const FIRST_SENSOR = 20_000_000;

export const entityOfSource = (source: Source): number => SITE_ENTITY + source.index;
export const entityOfSensor = (sensorIndex: number): number => FIRST_SENSOR + sensorIndex;
export const sensorOfEntity = (entity: number): number => entity - FIRST_SENSOR;

/** The site has no source; a source's own entity has neither part nor sensor. */
export interface Entity {
  readonly index: number;
  /** 0 for the site. */
  readonly parent: number;
  readonly source?: Source;
  readonly part?: Part;
  readonly sensor?: Sensor;
}

interface Snapshot {
  entities: OrderedMap<Entity>;
  /** By the index of their parent. */
  children: OrderedMap<OrderedMap<Entity>>;
  /** By the index of their source. */
  parts: OrderedMap<OrderedMap<Entity>>;
  digest: string;
}

/** What ENTITY-MIB shows of a part. A change of status or of an error count is none of it. */
export function identityOf(part: Part): string {
  const { id, parent, name, present, manufacturer, model, partNumber, serial, assetTag } = part;
  const described = [
    manufacturer,
    model,
    partNumber,
    serial,
    assetTag,
    part.version,
    part.firmware,
  ];
  return JSON.stringify([id, parent, part.class, name, present, part.manufacturedAt, ...described]);
}

function addTo(groups: OrderedMap<OrderedMap<Entity>>, key: number, entity: Entity): void {
  const group = groups.get(key) ?? new OrderedMap();
  groups.set(key, group);
  group.set(entity.index, entity);
}

/** Whether following `parent` from a part ends, rather than going round. */
function isRooted(part: Part, parts: ReadonlyMap<string, Part>): boolean {
  let at: Part | undefined = part;
  for (let steps = 0; at && steps <= parts.size; steps++) at = parts.get(at.parent ?? '');
  return at === undefined;
}

/** The containment tree of site, sources, parts and sensors. It is built when it is first read. */
export class Entities {
  readonly #core: SnmpCore;
  readonly #partIndexes: StableIndexes;
  readonly #stopListening: () => void;
  #snapshot: Snapshot | undefined;
  #digest: string | undefined;
  #touchedAt = 0;
  #changedAt = 0;
  #numbering = false;

  constructor(core: SnmpCore) {
    this.#core = core;
    this.#partIndexes = core.journal.indexes('part');
    this.#stopListening = core.sources.onStructureChange(() => this.#touch());
    this.#touch();
  }

  get now(): Snapshot {
    if (this.#snapshot) return this.#snapshot;
    this.#snapshot = this.#build();
    if (this.#snapshot.digest !== this.#digest) this.#changedAt = this.#touchedAt;
    this.#digest = this.#snapshot.digest;
    return this.#snapshot;
  }

  /** In monotonic time. */
  get changedAt(): number {
    return this.now && this.#changedAt;
  }

  stop(): void {
    this.#stopListening();
  }

  #touch(): void {
    this.#snapshot = undefined;
    this.#touchedAt = this.#core.clock.monotonic();
    if (this.#numbering || this.#unnumbered().length === 0) return;
    this.#numbering = true;
    this.#core.journal
      .commit((tx) => {
        for (const key of this.#unnumbered()) this.#partIndexes.assign(tx, key);
      })
      .then(() => {
        this.#numbering = false;
        this.#touch();
      })
      // It rejects only when the gateway stops.
      .catch(() => {});
  }

  #unnumbered(): string[] {
    return [...this.#core.sources.all.values()]
      .flatMap(({ name, parts }) => parts.map(({ id }) => `${name}/${id}`))
      .filter((key) => this.#partIndexes.get(key) === undefined);
  }

  #build(): Snapshot {
    const entities = new OrderedMap<Entity>();
    const children = new OrderedMap<OrderedMap<Entity>>();
    const parts = new OrderedMap<OrderedMap<Entity>>();
    const hash = createHash('sha256');
    const add = (entity: Entity): void => {
      entities.set(entity.index, entity);
      if (entity.parent !== 0) addTo(children, entity.parent, entity);
      if (entity.part && entity.source) addTo(parts, entity.source.index, entity);
      hash.update(
        `${entity.index} ${entity.parent} ${entity.part ? identityOf(entity.part) : ''}\n`,
      );
    };
    add({ index: SITE_ENTITY, parent: 0 });
    for (const source of this.#core.sources.all.values()) {
      const own = entityOfSource(source);
      const byId = new Map(source.parts.map((part) => [part.id, part]));
      const indexOf = (id: string | undefined): number | undefined => {
        const stable = byId.has(id ?? '')
          ? this.#partIndexes.get(`${source.name}/${id}`)
          : undefined;
        return stable && FIRST_PART + stable;
      };
      add({ index: own, parent: SITE_ENTITY, source });
      for (const part of byId.values()) {
        const index = indexOf(part.id);
        const parent = (isRooted(part, byId) && indexOf(part.parent)) || own;
        if (index) add({ index, parent, source, part });
      }
      for (const sensor of source.sensors.values()) {
        const parent = indexOf(sensor.reading.part) ?? own;
        add({ index: entityOfSensor(sensor.index), parent, source, sensor });
      }
    }
    return { entities, children, parts, digest: hash.digest('hex') };
  }
}
