/** The resources that matter to a monitor: what is read from each, and which of its links are followed. */
import {
  at,
  isWhole,
  type Json,
  lastSegment,
  linkOf,
  listOf,
  numberOf,
  textOf,
  uriOf,
} from '../service/json.ts';
import { MAIN_LOGS, NOISY_LOGS, VENDORS } from '../vendors.ts';
import type { Item, Origin } from './item.ts';
import { readPart } from './parts.ts';
import { readFan, readPower, readSensor, readThermal, readThermalMetrics } from './sensors.ts';
import type { Kind, LinkRule, Role } from './terms.ts';
import {
  readChassis,
  readLeakDetection,
  readManager,
  readPowerSubsystem,
  readSimpleStorage,
  readSmartStorage,
  readStorage,
  readSystem,
  readThermalSubsystem,
} from './wholes.ts';

export interface Link extends Omit<LinkRule, 'path'> {
  /** As the service wrote it. */
  href: string;
}

export interface LogService {
  uri: string;
  name: string;
  entries: string;
  /** It holds hardware events, so it is looked at in every poll. */
  main: boolean;
  /** Given only if the log stops when it is full. */
  capacity: number | undefined;
}

/** What is kept of one resource. */
export interface Content {
  items: Item[];
  links: Link[];
  log?: LogService | undefined;
  /** Where server-sent events come from. */
  stream?: string | undefined;
}

const one = (path: string, to: Kind, unless?: LinkRule['unless']): LinkRule => ({
  path: path.split('.'),
  to,
  unless,
});
const many = (path: string, to: Kind, unless?: LinkRule['unless']): LinkRule => ({
  ...one(path, to, unless),
  many: true,
});
const LOGS = many('LogServices', 'log');

const LINKS: Partial<Record<Kind, readonly LinkRule[]>> = {
  root: [
    many('Systems', 'system'),
    many('Chassis', 'chassis'),
    many('Managers', 'manager'),
    one('EventService', 'eventService'),
  ],
  system: [
    many('Storage', 'storage'),
    many('Processors', 'processor'),
    many('Memory', 'memory'),
    many('SimpleStorage', 'simpleStorage', { role: 'drive', in: ['storage', 'drive'] }),
    LOGS,
  ],
  chassis: [
    one('Power', 'power'),
    one('Thermal', 'thermal'),
    one('PowerSubsystem', 'powerSubsystem'),
    one('ThermalSubsystem', 'thermalSubsystem'),
    many('Sensors', 'sensor'),
    many('Drives', 'drive'),
    one('Links.Drives', 'drive'),
    many('LeakDetectors', 'leak'),
    LOGS,
  ],
  manager: [LOGS],
  power: [{ ...many('PowerSupplies', 'supply'), single: true }],
  powerSubsystem: [
    many('PowerSupplies', 'supply', { role: 'supply', in: ['power'] }),
    many('Batteries', 'battery'),
  ],
  thermalSubsystem: [
    many('Fans', 'fan', { role: 'fan', in: ['thermal'] }),
    many('Pumps', 'pump'),
    one('LeakDetection', 'leakDetection'),
    one('ThermalMetrics', 'thermalMetrics', { role: 'sensor', in: ['thermal', 'sensor'] }),
  ],
  leakDetection: [many('LeakDetectors', 'leak')],
  storage: [
    one('Drives', 'drive'),
    many('Volumes', 'volume'),
    many('Controllers', 'controller', { role: 'controller', in: ['storage'] }),
  ],
};

const part =
  (role: Role) =>
  (body: Json, origin: Origin): Item[] => [readPart(role, { id: origin.uri, body }, origin)];

const READERS: Partial<Record<Kind, (body: Json, origin: Origin) => Item[]>> = {
  system: readSystem,
  chassis: readChassis,
  manager: readManager,
  thermal: readThermal,
  power: readPower,
  sensor: readSensor,
  fan: readFan,
  thermalMetrics: readThermalMetrics,
  thermalSubsystem: readThermalSubsystem,
  powerSubsystem: readPowerSubsystem,
  storage: readStorage,
  simpleStorage: readSimpleStorage,
  leakDetection: readLeakDetection,
  smartStorage: readSmartStorage,
  arrayController: part('controller'),
  ...Object.fromEntries(
    (
      [
        'pump',
        'supply',
        'battery',
        'leak',
        'processor',
        'memory',
        'controller',
        'enclosure',
        'drive',
        'volume',
      ] as const
    ).map((role) => [role, part(role)]),
  ),
};

export const MOST_LINKS = 2048;

export const isNoise = (uri: string): boolean => NOISY_LOGS.test(lastSegment(uri));

function logOf(body: Json, uri: string): LogService | undefined {
  const entries = linkOf(body.Entries);
  const purposes = listOf(body.LogPurposes);
  const debugging = purposes.length > 0 && purposes.every((each) => each === 'Diagnostic');
  if (!entries || debugging || NOISY_LOGS.test(textOf(body.Name) ?? '')) return undefined;
  const stops = /^NeverOverWrites$/i.test(textOf(body.OverWritePolicy) ?? '');
  const capacity = (stops && numberOf(body.MaxNumberOfRecords)) || undefined;
  const main = MAIN_LOGS.test(uri) || body.LogEntryType === 'SEL';
  return { uri, name: lastSegment(uri), entries, main, capacity };
}

function linksOf(kind: Kind, body: Json, origin: Origin): Link[] {
  const rules = [LINKS[kind] ?? [], ...VENDORS.map(({ links }) => links?.[kind] ?? [])].flat();
  return rules.flatMap(({ path, single, ...rule }) => {
    const value = at(body, ...path);
    if (single && (Array.isArray(value) || isWhole(value))) return [];
    const hrefs = [value ?? []]
      .flat()
      .slice(0, MOST_LINKS)
      .flatMap((each) => linkOf(each) ?? []);
    // A link with a fragment is to a member of a resource that is read anyway.
    const whole = hrefs.filter((href) => !href.includes('#') && uriOf(href) !== origin.uri);
    return whole.map((href) => ({ ...rule, href, many: rule.many && !Array.isArray(value) }));
  });
}

export function contentOf(kind: Kind, body: Json, origin: Origin): Content {
  const content: Content = {
    items: READERS[kind]?.(body, origin) ?? [],
    links: linksOf(kind, body, origin),
  };
  if (kind === 'log') content.log = logOf(body, origin.uri);
  const off = body.ServiceEnabled === false;
  if (kind === 'eventService' && !off) content.stream = linkOf(body.ServerSentEventUri);
  return content;
}
