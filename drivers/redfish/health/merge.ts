/** A service lists the same hardware in up to three forms. This makes one thing of each, with its own name. */
import { lastSegment } from '../service/json.ts';
import { type Item, isBad, worseHealth } from '../tree/item.ts';
import { VENDORS } from '../vendors.ts';

/** An item with what its other forms add. */
export interface Thing extends Item {
  /** The ids of all its forms, its own first. */
  ids: string[];
  /** The id of the part that a sensor is known to be on. */
  partId?: string;
}

/** The form of what a chassis lists under Sensors. */
export const SENSORS = 'chassis.sensor';
const ALIASES = new Map(VENDORS.flatMap(({ sameSensors }) => Object.entries(sameSensors ?? {})));

export const isUnused = ({ state }: Item): boolean => state === 'Absent' || state === 'Disabled';
const hasValue = (item: Item): boolean =>
  !isUnused(item) && typeof item.measure?.value === 'number';

function groupBy<T>(all: readonly T[], keyOf: (each: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const each of all) if (!groups.get(keyOf(each))?.push(each)) groups.set(keyOf(each), [each]);
  return groups;
}

/** The other form is read less often, so only a fault is taken from it. */
function absorb(thing: Thing, other: Thing): void {
  thing.ids.push(...other.ids);
  if (other.groups) thing.groups = [...(thing.groups ?? []), ...other.groups];
  if (other.reasons) thing.reasons = [...(thing.reasons ?? []), ...other.reasons];
  if (other.details) thing.details = { ...other.details, ...thing.details };
  // OpenBMC's Thermal calls a sensor Enabled and Critical where its Sensors say Absent.
  if (other.state === 'Absent' && thing.role === 'sensor' && !hasValue(thing))
    thing.state = 'Absent';
  if (isUnused(other)) return;
  if (isBad(other.health) && (!other.stale || thing.stale))
    thing.health = worseHealth(thing.health, other.health);
  thing.fault ??= other.fault;
  thing.conditions ??= other.conditions;
}

/** The same for each way of spelling a name. The sign of a rail counts. */
const plain = (name: string): string =>
  (ALIASES.get(name) ?? name).toLowerCase().replace(/[\s_#]+/g, '');
const bare = (name: string): string =>
  plain(
    (ALIASES.get(name) ?? name).replace(/([ _](temperature|temp|voltage|input|output))+$/i, ''),
  );

/** OpenBMC begins a sensor's id with its type, and leaves that out in Thermal and Power. */
const TYPE_PREFIXES: Partial<Record<string, string>> = {
  temperature: 'temperature_',
  voltage: 'voltage_',
  fan: 'fantach_',
};

export const isListed = ({ form, measure }: Item): boolean =>
  measure !== undefined && /^chassis\.(thermal|power)$/.test(form);

/** The ids under which Sensors may repeat a reading of Thermal or Power, as `sensorIdOf` spells them. */
export const repeatIdsOf = ({ name, identities = [], measure }: Item): string[] =>
  [name, ...identities]
    .filter((each) => /[a-z]/i.test(each))
    .flatMap((each) => [plain(each), plain(`${TYPE_PREFIXES[measure?.type ?? ''] ?? ''}${each}`)]);

const SENSOR_IDS = VENDORS.flatMap(({ sensorIds }) => sensorIds ?? []);

export const sensorIdOf = (uri: string): string =>
  plain(SENSOR_IDS.reduce((id, [pattern, name]) => id.replace(pattern, name), lastSegment(uri)));

/** What two forms of one reading share, surest first: the keys of the listed one, and the sensor's key. */
const PAIRINGS: readonly [(listed: Item) => string[], (sensor: Item) => string][] = [
  [({ name }): string[] => [plain(name)], ({ name }): string => plain(name)],
  [repeatIdsOf, ({ id }): string => sensorIdOf(id)],
  [({ name }): string[] => [bare(name)], ({ name }): string => bare(name)],
];

/** Lets each listed reading absorb its sensor, and gives those left of both. */
function pair(listed: Thing[], sensors: Thing[], gone: Set<Thing>): [Thing[], Thing[]] {
  let [unpaired, rest] = [listed, sensors];
  for (const [keysOf, keyOf] of sensors.length > 0 ? PAIRINGS : []) {
    const waiting = groupBy(rest, keyOf);
    unpaired = unpaired.filter((first) => {
      const second = keysOf(first)
        .flatMap((key) => waiting.get(key) ?? [])
        .find(
          (each) =>
            !gone.has(each) && (!each.measure?.type || each.measure.type === first.measure?.type),
        );
      if (!second) return true;
      absorb(first, second);
      gone.add(second);
      return false;
    });
    rest = rest.filter((each) => !gone.has(each));
  }
  return [unpaired, rest];
}

/** Within a chassis, Thermal and Power count first, since one request reads each of them whole. */
function mergeReadings(things: Thing[], gone: Set<Thing>): void {
  const listed = things.filter(isListed);
  const sensors = things.filter(({ form }) => form === SENSORS);
  const [unpaired, rest] = pair(listed, sensors, gone);
  for (const sensor of rest) {
    const type = sensor.measure?.type;
    const alike = (each: Thing): boolean =>
      hasValue(each) && (each.measure?.type === type || !type);
    // Where the forms mostly use other names, a further sensor cannot be told from a repeat.
    const doubtful =
      !sensor.discrete && 2 * unpaired.filter(alike).length > listed.filter(alike).length;
    const onlyWitness =
      isBad(sensor.health) &&
      !listed.some((each) => each.measure?.type === type && isBad(each.health));
    if (doubtful && !onlyWitness) gone.add(sensor);
  }
  for (const own of things.filter(({ form }) => form === 'supply')) {
    // A supply gives its input voltage and its output power, and a sensor may be on the other side.
    const otherSide = own.measure?.type === 'voltage' ? /out/i : /(\b|_|p)in(put|\b|_)/i;
    const repeats = (each: Thing): boolean =>
      !otherSide.test(each.name) &&
      each.measure?.type === own.measure?.type &&
      !each.discrete &&
      each.partOf === 'supply' &&
      !gone.has(each) &&
      !each.id.includes('#/PowerControl');
    if (listed.some(repeats) || sensors.some(repeats)) gone.add(own);
  }
}

/** Supermicro gives its battery in Power, and again as a sensor with no value. */
function mergeBatteries(things: Thing[], gone: Set<Thing>): void {
  for (const battery of things.filter(({ role }) => role === 'battery')) {
    const sensor = things.find(({ discrete, name }) => discrete && name === battery.name);
    if (!sensor) continue;
    absorb(battery, sensor);
    gone.add(sensor);
  }
}

/** A supply may list its sensors, and a leak detector's sensor has the detector's name. */
function placeSensors(things: Thing[]): void {
  for (const part of things) {
    if (part.role !== 'leak' && !(part.role === 'supply' && part.holds?.length)) continue;
    const isOwn = ({ name, ids }: Thing): boolean =>
      part.role === 'leak'
        ? plain(name) === plain(part.name)
        : ids.some((id) => part.holds?.includes(id));
    for (const each of things) if (each.measure && isOwn(each)) each.partId = part.id;
  }
}

/** A Fan resource and the sensor of its speed are one fan, which has the sensor's name and limits. */
function mergeFans(things: Thing[], gone: Set<Thing>): void {
  const speeds = things.filter(
    (each) => each.form === SENSORS && each.measure?.type === 'fan' && !gone.has(each),
  );
  for (const fan of things.filter(({ form }) => form === 'thermalSubsystem.fan')) {
    const speed = speeds.find(
      (each) =>
        !gone.has(each) && fan.identities?.some((key) => key === each.id || key === each.name),
    );
    if (speed) {
      Object.assign(fan, {
        name: speed.name,
        measure: speed.measure,
        stale: fan.stale || speed.stale,
      });
      absorb(fan, speed);
      gone.add(speed);
    } else if (speeds.length > 0 || fan.measure?.value === null) fan.measure = undefined;
  }
}

/** Drives, volumes and controllers that two forms list under one serial number. */
function mergeByIdentity(things: Thing[], gone: Set<Thing>): void {
  const claims = things.flatMap((thing) =>
    [...new Set(thing.identities)].map((identity) => ({ thing, identity })),
  );
  for (const same of groupBy(
    claims,
    ({ thing, identity }) => `${thing.role} ${identity}`,
  ).values()) {
    const forms = same.map(({ thing }) => thing).filter((thing) => !gone.has(thing));
    // A number that repeats within one form is a filler, and no identity.
    if (new Set(forms.map(({ form }) => form)).size < forms.length) continue;
    const standard = (thing: Thing): string =>
      `${Number(thing.id.includes('SmartStorage'))}${thing.id}`;
    const [first, ...others] = forms.sort((a, b) => (standard(a) < standard(b) ? -1 : 1));
    for (const other of others) {
      absorb(first as Thing, other);
      gone.add(other);
    }
  }
}

/** The subsystems repeat the groups of Power and Thermal without their names. */
function mergeRedundancy(things: Thing[], gone: Set<Thing>): void {
  for (const groups of groupBy(
    things.filter(({ role }) => role === 'redundancy'),
    ({ subsystem }) => subsystem ?? '',
  ).values()) {
    const listed = groups.filter(({ form }) => !form.endsWith('Subsystem'));
    for (const [index, other] of groups.filter((each) => !listed.includes(each)).entries()) {
      if (!listed[index]) continue;
      absorb(listed[index], other);
      gone.add(other);
    }
  }
}

/** What tells apart things of one name, tried in turn. */
const DISTINCTIONS: readonly ((thing: Thing) => string)[] = [
  ({ owner }) => lastSegment(owner),
  ({ groups }) => lastSegment(groups?.[0] ?? ''),
  ({ id }) => lastSegment(id),
  ({ id, owner }) => `${lastSegment(owner)} ${lastSegment(id)}`,
];

/** Named after a part that they belong to, as a volume may be after its only drive. */
const NAMESAKES = ['sensor', 'volume', 'controller'];

function distinguish(things: Thing[]): void {
  for (const same of groupBy(things, ({ name }) => name).values()) {
    const mixed = same.some(({ role }) => role !== same[0]?.role);
    for (const thing of same) {
      if (mixed && NAMESAKES.includes(thing.role)) thing.name += ` (${thing.role})`;
      // A processor's socket is often numbered within its board, and its id within the server.
      const own = lastSegment(thing.id);
      if (same.length > 1 && /^[CG]PU_?\d/.test(own) && !thing.measure) thing.name = own;
    }
  }
  for (const same of groupBy(things, ({ name }) => name).values()) {
    if (same.length === 1) continue;
    const tells = DISTINCTIONS.find(
      (tell) => same.every(tell) && new Set(same.map(tell)).size === same.length,
    );
    for (const thing of same) {
      const mark = tells?.(thing) ?? thing.id;
      if (mark !== thing.name) thing.name += ` (${mark})`;
    }
  }
}

/** Whether it speaks only for other things: it is shown only if nothing else explains its trouble. */
export const isSecondHand = ({ role, discrete, partOf, form }: Item): boolean =>
  role === 'summary' ||
  role === 'system' ||
  role === 'chassis' ||
  (discrete === true && form === SENSORS && partOf !== undefined && partOf !== 'battery');

export function merge(items: readonly Item[]): Thing[] {
  const all = items.map((item): Thing => ({ ...item, ids: [item.id] }));
  const gone = new Set<Thing>();
  for (const things of groupBy(all, ({ owner }) => owner).values()) {
    mergeReadings(things, gone);
    mergeFans(things, gone);
    mergeRedundancy(things, gone);
    mergeBatteries(things, gone);
    placeSensors(things);
  }
  mergeByIdentity(
    all.filter(({ role }) => ['drive', 'volume', 'controller'].includes(role)),
    gone,
  );
  const things = all.filter((thing) => !gone.has(thing));
  // The things that are always shown get the plain names.
  const firstHand = things.filter((thing) => !isSecondHand(thing));
  distinguish(firstHand);
  const taken = new Set(firstHand.map(({ name }) => name));
  const secondHand = things.filter(isSecondHand);
  for (const thing of secondHand) if (taken.has(thing.name)) thing.name += ` (${thing.role})`;
  distinguish(secondHand);
  return things;
}
