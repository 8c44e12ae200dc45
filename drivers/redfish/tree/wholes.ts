/** The resources that hold parts and sum up their health: systems, chassis, managers and subsystems. */
import type { Subsystem } from '../../../src/model/equipment.ts';
import { at, inWords, isObject, type Json, textOf, urisOf } from '../service/json.ts';
import { VENDORS } from '../vendors.ts';
import { healthOf, type Item, isBad, itemOf, membersOf, type Origin, rolledUp } from './item.ts';
import { detailsOf, embeddedIn, known, readPart, redundancies, TYPE_NAME } from './parts.ts';
import type { Role } from './terms.ts';

function summaryOf(
  id: string,
  name: string,
  subsystem: Subsystem,
  body: unknown,
  origin: Origin,
): Item[] {
  const health = rolledUp(body);
  if (!isObject(body) || health === undefined) return [];
  return [{ ...itemOf('summary', id, name, body, origin), health, subsystem }];
}

export function readStorage(body: Json, origin: Origin): Item[] {
  const name = known(body.Name) ?? 'Storage';
  const controllers = membersOf(body, ['StorageControllers'], origin).filter(
    (each) => 'Status' in each.body,
  );
  return [
    {
      ...itemOf('summary', origin.uri, name, body, origin),
      health: rolledUp(body),
      subsystem: 'storage',
      groups: [origin.uri],
      holds: urisOf(body.Drives),
    },
    ...controllers.map((each) => readPart('controller', each, origin)),
  ];
}

export const readSimpleStorage = (body: Json, origin: Origin): Item[] =>
  membersOf(body, ['Devices'], origin).map((each) => readPart('drive', each, origin));

export const readSmartStorage = (body: Json, origin: Origin): Item[] =>
  summaryOf(origin.uri, 'Smart Storage', 'storage', body, origin);

export const readLeakDetection = (body: Json, origin: Origin): Item[] =>
  summaryOf(origin.uri, 'Leak detection', 'cooling', body, origin);

export const readPowerSubsystem = (body: Json, origin: Origin): Item[] => [
  ...summaryOf(origin.uri, 'Power', 'power', body, origin),
  ...redundancies(body, 'PowerSupplyRedundancy', 'power', origin),
];

export const readThermalSubsystem = (body: Json, origin: Origin): Item[] => [
  ...summaryOf(origin.uri, 'Cooling', 'cooling', body, origin),
  ...redundancies(body, 'FanRedundancy', 'cooling', origin),
];

const AREAS = VENDORS.flatMap(({ areas }) => areas ?? []);

/** A system or a chassis itself, and the parts that its maker lists within it. */
function readWhole(role: Role, name: string, body: Json, origin: Origin): [Item, ...Item[]] {
  const light = ['LocationIndicatorActive', 'IndicatorLED'].find((field) => body[field] != null);
  return [
    {
      ...itemOf(role, origin.uri, name, body, origin),
      health: rolledUp(body),
      details: detailsOf(body),
      light,
    },
    ...embeddedIn(body, origin),
  ];
}

/** The areas that the maker's own summary flags. */
function flaggedAreas(body: Json): string[] {
  const areas = AREAS.map((path) => at(body, ...path))
    .filter(isObject)
    .flatMap(Object.entries);
  return areas
    .filter(
      ([area, value]) =>
        !area.startsWith('Aggregate') &&
        isBad(rolledUp(value) ?? healthOf(value === 'Error' ? 'Critical' : value)),
    )
    .slice(0, 16)
    .map(([area]) => inWords(area.slice(0, 64).replace(/(Rollup|Primary)?Status$/, '')));
}

export function readSystem(body: Json, origin: Origin): Item[] {
  const [system, ...parts] = readWhole('system', 'System', body, origin);
  const summaries = [
    ...summaryOf(`${origin.uri}#/MemorySummary`, 'Memory', 'memory', body.MemorySummary, origin),
    ...summaryOf(
      `${origin.uri}#/ProcessorSummary`,
      'Processors',
      'processor',
      body.ProcessorSummary,
      origin,
    ),
  ];
  const flagged = summaries
    .filter(({ health }) => isBad(health))
    .map(({ name }) => name.toLowerCase());
  const areas = [...new Set([...flagged, ...flaggedAreas(body)])];
  const reasons = areas.length > 0 ? [`the BMC flags ${areas.join(', ')}`] : [];
  return [
    { ...system, reasons, systems: [origin.uri], holds: urisOf(at(body, 'Links', 'Chassis')) },
    ...summaries,
    ...parts,
  ];
}

function intrusionOf(body: Json, origin: Origin): Item[] {
  const word = at(body, 'PhysicalSecurity', 'IntrusionSensor');
  if (word === undefined) return [];
  const open = word === 'HardwareIntrusion' || word === 'TamperingDetected';
  const item = itemOf(
    'intrusion',
    `${origin.uri}#/PhysicalSecurity`,
    'Chassis intrusion',
    {},
    origin,
  );
  if (open) return [{ ...item, health: 'failed', fault: 'chassis', reasons: [inWords(word)] }];
  return [{ ...item, health: word === 'Normal' ? 'ok' : 'unknown' }];
}

export function readChassis(body: Json, origin: Origin): Item[] {
  const given = known(body.Name);
  const name = given && !TYPE_NAME.test(given) ? given : 'Chassis';
  const [chassis, ...parts] = readWhole('chassis', name, body, origin);
  const linked = (field: string): string[] => urisOf(at(body, 'Links', field));
  chassis.systems = linked('ComputerSystems');
  chassis.container = linked('ContainedBy')[0];
  chassis.holds = [...linked('Processors'), ...linked('Drives')];
  chassis.component = ['Component', 'Module', 'Card', 'StorageEnclosure'].includes(
    textOf(body.ChassisType) ?? '',
  );
  if (body.ChassisType === 'StorageEnclosure') chassis.subsystem = 'storage';
  return [chassis, ...intrusionOf(body, origin), ...parts];
}

export function readManager(body: Json, origin: Origin): Item[] {
  const manager = itemOf('manager', origin.uri, 'BMC', body, origin);
  const { powerOn: _, ...details } = detailsOf(body);
  return [{ ...manager, details, systems: urisOf(at(body, 'Links', 'ManagerForServers')) }];
}
