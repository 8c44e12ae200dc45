/** A service lists the same hardware in up to three forms. This makes one thing of each, with its own name. */
import { lastSegment } from '../service/json.ts';
import { type Item, isBad, worseHealth } from '../tree/item.ts';
import { VENDORS } from '../vendors.ts';

/** An item with what its other forms add. */
export interface Thing extends Item {
  /** The ids of all its forms, its own first. */
  ids: string[];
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

const plain = (name: string): string =>
  (ALIASES.get(name) ?? name).toLowerCase().replace(/[\s_]+/g, ' ');
const bare = (name: string): string =>
  plain(name).replace(/( (temperature|temp|voltage|input|output))+$/, '');

/** Pairs each of `firsts` with one of `seconds` by a key, and gives those left of both. */
function pair(
  firsts: Thing[],
  seconds: Thing[],
  keyOf: (name: string) => string,
  gone: Set<Thing>,
): [Thing[], Thing[]] {
  const waiting = groupBy(seconds, ({ name }) => keyOf(name));
  const unpaired = firsts.filter((first) => {
    const candidates = waiting.get(keyOf(first.name)) ?? [];
    const index = candidates.findIndex(
      ({ measure }) => !measure?.type || measure.type === first.measure?.type,
    );
    const [second] = index < 0 ? [] : candidates.splice(index, 1);
    if (!second) return true;
    absorb(first, second);
    gone.add(second);
    return false;
  });
  return [unpaired, seconds.filter((second) => !gone.has(second))];
}

/** Within a chassis, Thermal and Power count first, since one request reads each of them whole. */
function mergeReadings(things: Thing[], gone: Set<Thing>): void {
  const listed = things.filter(
    ({ form, measure }) => measure && /^chassis\.(thermal|power)$/.test(form),
  );
  const sensors = things.filter(({ form }) => form === SENSORS);
  const [unpaired, rest] = pair(...pair(listed, sensors, plain, gone), bare, gone);
  for (const sensor of rest) {
    const type = sensor.measure?.type;
    // Where the forms use other names, a further sensor cannot be told from a repeat.
    const doubtful =
      !sensor.discrete &&
      unpaired.some((each) => hasValue(each) && (each.measure?.type === type || !type));
    const onlyWitness =
      isBad(sensor.health) &&
      !listed.some((each) => each.measure?.type === type && isBad(each.health));
    if (doubtful && !onlyWitness) gone.add(sensor);
  }
  for (const own of things.filter(({ form }) => form === 'supply')) {
    const repeats = (each: Thing): boolean =>
      each.measure?.type === own.measure?.type &&
      !each.discrete &&
      each.partOf === 'supply' &&
      !gone.has(each) &&
      !each.id.includes('#/PowerControl');
    if (listed.some(repeats) || sensors.some(repeats)) gone.add(own);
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
