/** The parts of a server: their names, details and own faults. */
import type { Part, Subsystem } from '../../../src/model/equipment.ts';
import {
  at,
  inWords,
  isWhole,
  type Json,
  lastSegment,
  listOf,
  numberOf,
  textOf,
  urisOf,
} from '../service/json.ts';
import { VENDORS } from '../vendors.ts';
import {
  healthOf,
  type Item,
  isBad,
  itemOf,
  membersOf,
  type Origin,
  rolledUp,
  worseHealth,
} from './item.ts';
import type { Role } from './terms.ts';

interface Found {
  id: string;
  body: Json;
  number?: number;
}

const PLACEHOLDER =
  /^(n\/?a|none|nil|null|unknown|not (available|specified|present)|no dimm|0+|\.+)$/i;
/** Names such as `HpeSmartStorageDiskDrive` and `Computer System Chassis`, which every such part has. */
export const TYPE_NAME = /^Hpe? ?(Smart|Server)|^Computer System/;

export function known(...values: unknown[]): string | undefined {
  return values.map((value) => textOf(value)).find((text) => text && !PLACEHOLDER.test(text));
}

export function detailsOf(body: Json): Partial<Part> {
  const made = Date.parse(textOf(body.ProductionDate) ?? '');
  const power = textOf(body.PowerState);
  const details: Partial<Part> = {
    manufacturer: known(body.Manufacturer),
    model: known(body.Model),
    partNumber: known(body.PartNumber, body.SparePartNumber),
    serial: known(body.SerialNumber),
    assetTag: known(body.AssetTag),
    version: known(body.Version, body.HardwareRevision, body.HardwareVersion),
    firmware: known(
      body.FirmwareVersion,
      at(body.FirmwareVersion, 'Current', 'VersionString'),
      body.BiosVersion,
      body.Revision,
    ),
    manufacturedAt: made || undefined,
    watts: numberOf(body.PowerCapacityWatts ?? body.CapacityWatts) || undefined,
    powerOn: power === undefined ? undefined : power === 'On',
  };
  return Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined));
}

/** The label of its slot or bay. */
export function placeOf(role: Role, body: Json): string | undefined {
  const { Location, PhysicalLocation } = body;
  return known(
    body.DeviceLocator,
    ...[PhysicalLocation, Location].map((each) => at(each, 'PartLocation', 'ServiceLabel')),
    ...VENDORS.flatMap(({ places }) => places?.[role] ?? []).map((path) => at(body, ...path)),
    Location,
    at(listOf(Location)[0], 'Info'),
  );
}

const WORDS: Partial<Record<Role, string>> = {
  supply: 'Power Supply',
  fan: 'Fan',
  pump: 'Pump',
  battery: 'Battery',
  leak: 'Leak detector',
  drive: 'Drive',
  volume: 'Volume',
  controller: 'Controller',
  enclosure: 'Drive enclosure',
  memory: 'Memory',
  processor: 'Processor',
};

/** What the person who has to find the part would call it. */
function nameOf(role: Role, { id, body, number }: Found): string {
  const given = known(body.DisplayName, body.LogicalDriveName, body.Name);
  const name = given && !TYPE_NAME.test(given) && /[a-z]/i.test(given) ? given : undefined;
  const place = placeOf(role, body);
  const word = WORDS[role] ?? '';
  const member = String(number ?? lastSegment(id));
  if (role === 'memory') {
    const slot = place ?? (name && /\d/.test(name) ? name : member);
    return /dimm|mem|dram/i.test(slot) ? slot : `${word} ${slot}`;
  }
  if (role === 'processor') {
    const labels = [name, place, textOf(body.Socket), member];
    const label = labels.find((each) => each && /^(cpu|proc|gpu|fpga)\D{0,10}\d+$/i.test(each));
    return label ?? `${textOf(body.ProcessorType) ?? word} ${member}`;
  }
  if (role === 'drive' || role === 'controller' || role === 'enclosure') {
    if (!name) return `${word} ${place ?? member}`;
    return place && !name.includes(place) ? `${name} (${place})` : name;
  }
  if (name && (/\d/.test(name) || role === 'volume' || role === 'leak')) return name;
  if (name && role === 'battery' && !/battery/i.test(name)) return name;
  return place && /[a-z]/i.test(place) ? place : `${name ?? word} ${place ?? member}`;
}

const LINE_INPUT = new Map([
  ['LossOfInput', 'input-lost'],
  ['NoInput', 'input-lost'],
  ['OutOfRange', 'input-out-of-range'],
]);
const REASON_FIELDS = VENDORS.flatMap(({ reasons }) => reasons ?? []);

/** What each kind of part tells outside its `Status`. */
const PARTICULARS: Partial<Record<Role, (item: Item, body: Json) => void>> = {
  supply(item, body): void {
    const dead = item.health === 'failed' && body.LineInputVoltage === 0;
    item.fault ??=
      LINE_INPUT.get(String(textOf(body.LineInputStatus))) ?? (dead ? 'input-lost' : undefined);
    item.holds = urisOf(listOf(body.Sensors));
    if (body.LineInputVoltage === null) item.reasons?.push('it reports no input voltage');
  },
  drive(item, body): void {
    if (body.FailurePredicted !== true) return;
    if (item.health === 'failed') item.reasons?.push('it predicts its own failure');
    else item.fault = 'predictive-failure';
  },
  volume(item, body): void {
    item.holds = urisOf(at(body, 'Links', 'Drives'));
    item.fragile =
      /^(RAID)?0$/.test(textOf(body.RAIDType ?? body.Raid) ?? '') && item.holds.length !== 1;
    const ids = listOf(body.Identifiers).map((each) => at(each, 'DurableName'));
    item.identities = [...ids, body.VolumeUniqueIdentifier, item.name].flatMap(
      (each) => known(each) ?? [],
    );
    const work = listOf(body.Operations).map((each) =>
      textOf(at(each, 'OperationName') ?? at(each, 'Operation')),
    );
    if (item.health === 'degraded' && /rebuild/i.test(work.join())) item.fault = 'rebuilding';
  },
  controller(item, body): void {
    const board = healthOf(at(body, 'ControllerBoard', 'Status', 'Health'));
    if (isBad(board)) item.health = worseHealth(item.health, board);
    const cache = at(body, 'CacheSummary', 'Status') ?? body.CacheModuleStatus;
    const health = at(cache, 'State') === 'Absent' ? undefined : healthOf(at(cache, 'Health'));
    if (!isBad(health)) return;
    item.health = worseHealth(item.health, health);
    item.reasons?.push('its cache has a fault');
  },
  leak(item, body): void {
    const state = textOf(body.DetectorState);
    if (state === 'Absent') item.state = state;
    else item.health = worseHealth(item.health, healthOf(state === 'Fatal' ? 'Critical' : state));
  },
  memory(item, body): void {
    Object.assign(item.details ?? {}, {
      sizeMiB: numberOf(body.CapacityMiB ?? body.SizeMB) || undefined,
      speedMHz: numberOf(body.OperatingSpeedMhz) || undefined,
      memoryType: known(body.MemoryDeviceType, body.DIMMType),
    });
  },
};

export function readPart(role: Role, found: Found, origin: Origin): Item {
  const { id, body } = found;
  const item = itemOf(role, id, nameOf(role, found), body, origin);
  item.details = detailsOf(body);
  item.health ??= rolledUp(body);
  item.identities = item.details.serial ? [item.details.serial] : [];
  if (origin.group) item.groups = [origin.group];
  const reasons = REASON_FIELDS.flatMap((path) => listOf(at(body, ...path)).slice(0, 4));
  item.reasons = reasons
    .flatMap((each) => known(each) ?? [])
    .filter((each) => !/^ok$/i.test(each))
    .map(inWords);
  PARTICULARS[role]?.(item, body);
  return item;
}

export function redundancies(
  body: Json,
  field: string,
  subsystem: Subsystem,
  origin: Origin,
): Item[] {
  const word = subsystem === 'power' ? 'Power supply' : 'Fan';
  const groups = membersOf(body, [field], origin).filter((each) => isWhole(each.body));
  return groups.map(({ id, body: group }) => {
    const name = textOf(group.Name ?? group.GroupName) ?? `${word} redundancy`;
    const item = itemOf('redundancy', id, name, group, origin);
    return {
      ...item,
      subsystem,
      state: group.RedundancyEnabled === false ? 'Disabled' : item.state,
    };
  });
}

const EMBEDDED = VENDORS.flatMap(({ embedded }) => embedded ?? []);

/** The parts that a maker lists within a resource of the standard. */
export const embeddedIn = (body: Json, origin: Origin): Item[] =>
  EMBEDDED.flatMap(({ role, path }) =>
    membersOf(body, path, origin).map((each) => readPart(role, each, origin)),
  );
