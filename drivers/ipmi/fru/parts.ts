/** A server's inventory, from its FRU devices and from the sensors that watch its slots. */
import type { Part, PartClass, Reading, Status } from '../../../src/model/equipment.ts';
import { severityBeyond, statusOfSeverity, worseStatus } from '../../../src/model/health.ts';
import type { Condition } from '../../../src/model/observation.ts';
import type { Severity } from '../../../src/model/severity.ts';
import type { ModuleErrors } from '../alarms/ecc.ts';
import { ENTITY, type Entity, entityName } from '../codes/entities.ts';
import { SENSOR_TYPE } from '../codes/sensor-types.ts';
import { partKindOf, READING_TYPE } from '../codes/states.ts';
import { type Device, manufacturerName } from '../device.ts';
import type { Catalogue, Sensor } from '../sdr/catalogue.ts';
import { resourceOf } from '../sensors/judge.ts';
import { isPresent, presenceStatesOf } from '../sensors/presence.ts';
import type { Sample } from '../sensors/sample.ts';
import type { Area } from './areas.ts';
import type { Fru } from './devices.ts';

const CHASSIS = 'chassis';

const CLASS_OF_ENTITY: Readonly<Record<number, PartClass>> = {
  [ENTITY.processor]: 'processor',
  [ENTITY.disk]: 'drive',
  [ENTITY.powerSupply]: 'powerSupply',
  [ENTITY.fan]: 'fan',
  [ENTITY.memoryDevice]: 'memory',
  65: 'processor',
};

const CLASS_OF_KIND: Readonly<Record<string, PartClass>> = {
  processor: 'processor',
  'power-supply': 'powerSupply',
  memory: 'memory',
  'drive-slot': 'drive',
  'fru-state': 'module',
};

interface Slot {
  part: Pick<Part, 'id' | 'class' | 'name'> & Partial<Part>;
  /** Those that say whether the part is there. */
  detectors: Sensor[];
  sensors: Sensor[];
  /** What its FRU device says, if no sensor does. */
  present?: boolean;
}

export interface ServerState {
  source: string;
  device: Device | undefined;
  powerOn: boolean | undefined;
  latest(sensor: Sensor): Sample | null | undefined;
  readings: ReadonlyMap<string, Reading>;
  alarms: readonly Condition[];
  /** Absent where nobody has been counting. */
  modules: ReadonlyMap<string, ModuleErrors> | undefined;
}

const entityKey = ({ id, instance }: Entity): string =>
  `${id === 65 ? ENTITY.processor : id}.${instance}`;

function fieldsOf(area: Area | undefined): Partial<Part> {
  const { manufacturer, name, type, partNumber, serial, assetTag, version, manufacturedAt } =
    area ?? {};
  const fields = {
    manufacturer,
    model: name ?? type,
    partNumber,
    serial,
    assetTag,
    version,
    manufacturedAt,
  };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

/** The class of the slot that a sensor watches, if it watches one. */
function slotClass(sensor: Sensor): PartClass | undefined {
  const states = presenceStatesOf(sensor);
  if (!sensor.polled || !states) return undefined;
  if ((sensor.readingMask & (states.present | states.absent)) === 0) return undefined;
  const ofKind = CLASS_OF_KIND[partKindOf(sensor)];
  const own = sensor.readingType === READING_TYPE.sensorSpecific && ofKind;
  return own || CLASS_OF_ENTITY[sensor.entity.id] || ofKind;
}

/** Which parts a server has room for, and which sensors belong to each. */
export class Layout {
  readonly #main: Fru | undefined;
  readonly #slots: Slot[] = [];
  readonly #partOf = new Map<Sensor, string>();

  constructor(catalogue: Catalogue, frus: readonly Fru[]) {
    const [main, ...others] = frus;
    this.#main = main;
    const byEntity = this.#addSlots(catalogue.sensors);
    for (const fru of others) this.#addFru(fru, byEntity);
    for (const sensor of catalogue.sensors) {
      const slot = this.#partOf.has(sensor) ? undefined : byEntity.get(entityKey(sensor.entity));
      if (!slot) continue;
      if (sensor.polled && sensor.sensorType === SENSOR_TYPE.entityPresence)
        slot.detectors.push(sensor);
      this.#attach(sensor, slot);
    }
  }

  partOf(sensor: Sensor): string {
    return this.#partOf.get(sensor) ?? CHASSIS;
  }

  #attach(sensor: Sensor, slot: Slot): void {
    slot.sensors.push(sensor);
    this.#partOf.set(sensor, slot.part.id);
  }

  /** Returns the slots that have an entity to themselves. */
  #addSlots(sensors: readonly Sensor[]): Map<string, Slot> {
    const detectors = sensors.filter(slotClass);
    const byEntity = new Map<string, Slot>();
    for (const sensor of detectors) {
      const key = entityKey(sensor.entity);
      const partClass = slotClass(sensor) as PartClass;
      // Many BMCs give all their modules or drives one entity; then each sensor is a slot.
      const alone =
        CLASS_OF_ENTITY[sensor.entity.id] === partClass &&
        !detectors.some(
          (other) =>
            other !== sensor &&
            entityKey(other.entity) === key &&
            other.sensorType === sensor.sensorType,
        );
      let slot = alone ? byEntity.get(key) : undefined;
      if (!slot) {
        const byLabel = !alone || partClass === 'memory' || partClass === 'drive';
        const name = byLabel
          ? sensor.name.replace(/[ _]+stat(us)?$/i, '')
          : entityName(sensor.entity);
        const id = `${partClass}-${alone ? key : sensor.id}`;
        slot = { part: { id, class: partClass, name }, detectors: [], sensors: [] };
        this.#slots.push(slot);
        if (alone) byEntity.set(key, slot);
      }
      slot.detectors.push(sensor);
      this.#attach(sensor, slot);
    }
    return byEntity;
  }

  #addFru(fru: Fru, byEntity: Map<string, Slot>): void {
    const key = entityKey(fru.entity);
    const fields = { ...fieldsOf(fru.chassis), ...fieldsOf(fru.board), ...fieldsOf(fru.product) };
    if (fru.supply) fields.watts = fru.supply.watts;
    const present = Boolean(fru.chassis ?? fru.board ?? fru.product ?? fru.supply);
    const known = byEntity.get(key);
    if (known && known.present === undefined) {
      Object.assign(known.part, fields);
      known.present = present;
    } else if (present) {
      const partClass = fru.supply ? 'powerSupply' : (CLASS_OF_ENTITY[fru.entity.id] ?? 'board');
      const name = fru.label || entityName(fru.entity);
      const part = { id: `fru-${fru.id}`, class: partClass, name, ...fields };
      const slot = { part, detectors: [], sensors: [], present };
      this.#slots.push(slot);
      // The system board's sensors are the whole server's.
      if (!known && fru.entity.id !== 7) byEntity.set(key, slot);
    }
  }

  parts(state: ServerState): Part[] {
    const { source, device, powerOn, readings, modules } = state;
    const alarmed = new Map<string, Status>();
    let overall: Status = 'unknown';
    for (const { resource, severity } of state.alarms) {
      alarmed.set(resource, worseStatus(alarmed.get(resource) ?? 'ok', statusOfSeverity(severity)));
      if (resource !== source) overall = worseStatus(overall, statusOfSeverity(severity));
    }
    for (const { status } of readings.values()) overall = worseStatus(overall, status);
    const statusOf = (name: string, base: Status): Status =>
      worseStatus(base, alarmed.get(resourceOf(source, name)) ?? 'unknown');
    const severitiesOf = (name: string): Severity[] =>
      state.alarms.flatMap(({ resource, severity }) =>
        resource === resourceOf(source, name) ? severity : [],
      );
    const whole = severityBeyond(overall, [
      ...state.alarms.flatMap(({ resource, severity }) => (resource === source ? [] : severity)),
      ...Array.from(readings.values(), ({ severity }) => severity),
    ]);
    const counts = (errors: ModuleErrors | undefined): Partial<Part> => ({
      correctableErrors: errors?.correctable ?? 0,
      uncorrectableErrors: errors?.uncorrectable ?? 0,
    });

    const inside = { parent: CHASSIS, present: true };
    const { chassis, board, product } = this.#main ?? {};
    const parts: Part[] = [
      {
        id: CHASSIS,
        class: 'chassis',
        name: 'Chassis',
        present: true,
        status: overall,
        ...whole,
        powerOn,
        ...fieldsOf(chassis),
      },
    ];
    if (product)
      parts.push({
        id: 'product',
        class: 'product',
        name: 'Product',
        ...inside,
        status: overall,
        ...whole,
        ...fieldsOf(product),
      });
    if (board)
      parts.push({
        id: 'board',
        class: 'board',
        name: 'System Board',
        ...inside,
        status: 'ok',
        ...fieldsOf(board),
      });
    if (device) {
      const status = alarmed.has(source) ? 'unknown' : 'ok';
      const about = { manufacturer: manufacturerName(device), firmware: device.firmware };
      parts.push({ id: 'bmc', class: 'controller', name: 'BMC', ...inside, status, ...about });
    }

    const unplaced = new Map(modules);
    for (const { part, detectors, sensors, present: readable } of this.#slots) {
      const told = detectors.flatMap((sensor) => {
        const sample = state.latest(sensor);
        return sample ? (isPresent(sensor, sample) ?? true) : [];
      });
      let status: Status = readable && sensors.length === 0 ? 'ok' : 'unknown';
      for (const { id, name } of sensors) {
        status = worseStatus(status, statusOf(name, readings.get(id)?.status ?? 'unknown'));
      }
      const present = told.length > 0 ? told.includes(true) : (readable ?? false);
      const own = sensors.find(({ id, name }) => modules?.get(name)?.sensor === id);
      if (own) unplaced.delete(own.name);
      const errors = part.class === 'memory' && modules && counts(own && modules.get(own.name));
      const faults = sensors.flatMap(({ id, name }) => [
        readings.get(id)?.severity,
        ...severitiesOf(name),
      ]);
      parts.push({
        ...part,
        parent: CHASSIS,
        present,
        status,
        ...severityBeyond(status, faults),
        ...errors,
      });
    }
    for (const [name, errors] of unplaced) {
      parts.push({
        id: `memory-${name}`,
        class: 'memory',
        name,
        ...inside,
        status: statusOf(name, 'ok'),
        ...severityBeyond(statusOf(name, 'ok'), severitiesOf(name)),
        ...counts(errors),
      });
    }
    return parts;
  }
}
