/** What is kept of a resource: a small record for each sensor, part or summary in it. */
import type { Part, Subsystem, Thresholds } from '../../../src/model/equipment.ts';
import {
  at,
  inWords,
  isObject,
  isWhole,
  type Json,
  linkOf,
  listOf,
  textOf,
  urisOf,
} from '../service/json.ts';
import { VENDORS } from '../vendors.ts';
import type { Health, Role } from './terms.ts';

export const HEALTH_RANK: Readonly<Record<Health, number>> = {
  unknown: 0,
  ok: 1,
  degraded: 2,
  failed: 3,
};

export const isBad = (health: Health | undefined): boolean =>
  health === 'degraded' || health === 'failed';

export const worseHealth = (a: Health | undefined, b: Health | undefined): Health | undefined =>
  a === undefined || (b !== undefined && HEALTH_RANK[b] > HEALTH_RANK[a]) ? b : a;

export interface Measure {
  /** As `Reading.type`. Empty if the service does not say. */
  type: string;
  unit: string;
  value: number | null;
  thresholds: Thresholds;
}

/** An entry of `Status.Conditions` that tells of something bad. */
export interface StatusCondition {
  text: string;
  health: Health;
  /** The resource that it is about, if it names one. */
  origin?: string | undefined;
}

export interface Item {
  /** The URI, with the member where a resource has several. */
  id: string;
  role: Role;
  name: string;
  /** The URI of the system, chassis or manager that it was found under. */
  owner: string;
  /** The place in the tree that it came from. One thing can be listed in several forms. */
  form: string;
  /** `Status.State`. */
  state?: string | undefined;
  /** Undefined if the resource has no such field, and `unknown` if it is null or not understood. */
  health?: Health | undefined;
  /** A fault that another field tells of, as a state of profiles/servers/states.yaml. */
  fault?: string | undefined;
  /** What else is said of its trouble. */
  reasons?: string[] | undefined;
  conditions?: StatusCondition[] | undefined;
  measure?: Measure | undefined;
  /** A sensor that has states and no value. */
  discrete?: boolean;
  /** The kind of part that a sensor is on, whose failure would trip it too. */
  partOf?: Role | undefined;
  subsystem?: Subsystem | undefined;
  details?: Partial<Part>;
  /** Serial numbers and the like, which another form of it shares. */
  identities?: string[];
  /** The URIs of the storage subsystems that it is in. */
  groups?: string[];
  /** The URIs of the drives of a volume or a storage subsystem, of the parts in a chassis, of a system's chassis, or of a supply's sensors. */
  holds?: string[];
  /** A volume that the loss of one drive destroys. */
  fragile?: boolean;
  /** The URI of the chassis that a chassis is in. */
  container?: string | undefined;
  /** A chassis that is a board or module, and no server's case. */
  component?: boolean;
  /** The URIs of the systems that a chassis or manager serves. */
  systems?: string[];
  /** The field that switches its identify light. */
  light?: string | undefined;
  /** Its resource could not be read last time, so this is what was known before. */
  stale?: boolean;
}

/** Where a resource was found, and the fields that could not be used. */
export interface Origin {
  uri: string;
  owner: string;
  form: string;
  /** The URI of the storage subsystem above it. */
  group: string | undefined;
  damaged: string[];
}

const HEALTHS = new Map<string, Health>([
  ['ok', 'ok'],
  ['warning', 'degraded'],
  ['critical', 'failed'],
]);
const MOST_MEMBERS = 1024;
const MOST_CONDITIONS = 8;

export function healthOf(word: unknown): Health | undefined {
  if (word === undefined) return undefined;
  return HEALTHS.get(textOf(word)?.toLowerCase() ?? '') ?? 'unknown';
}

/**
 * A resource's `Status`, with its keys in lower case. Firmware also writes the keys so, gives one
 * word in place of the object (Cisco), or swaps State and Health (H3C).
 */
function statusOf(body: unknown): Json {
  const status = at(body, 'Status');
  if (status === undefined) return {};
  const isHealth = (word: unknown): boolean => (healthOf(word) ?? 'unknown') !== 'unknown';
  if (!isObject(status))
    return isHealth(status) ? { health: status } : { health: null, state: status };
  const fields = Object.fromEntries(
    Object.entries(status).map(([key, value]) => [key.toLowerCase(), value]),
  );
  const swapped =
    isHealth(fields.state) && typeof fields.health === 'string' && !isHealth(fields.health);
  return swapped ? { ...fields, health: fields.state, state: fields.health } : fields;
}

/** Of a resource and all below it. */
export function rolledUp(body: unknown): Health | undefined {
  const { health, healthrollup } = statusOf(body);
  return worseHealth(healthOf(health), healthOf(healthrollup));
}

function conditionsOf(status: Json): StatusCondition[] | undefined {
  const found = new Map<string, StatusCondition>();
  for (const each of listOf(status.conditions)) {
    const health = healthOf(at(each, 'Severity'));
    if (!health || !isBad(health) || found.size >= MOST_CONDITIONS) continue;
    const id = textOf(at(each, 'MessageId'))?.split('.').at(-1);
    const text = textOf(at(each, 'Message'), 300) ?? inWords(id ?? 'a condition with no message');
    found.set(health + text, { text, health, origin: urisOf(at(each, 'OriginOfCondition'))[0] });
  }
  return found.size > 0 ? [...found.values()] : undefined;
}

const STATE_FIELDS = VENDORS.flatMap((vendor) => vendor.states ?? []);

/** What every resource and member has: its `Status`, and what its maker adds to that. */
export function itemOf(role: Role, id: string, name: string, body: Json, origin: Origin): Item {
  const status = statusOf(body);
  const item: Item = {
    id,
    role,
    name,
    owner: origin.owner,
    form: origin.form,
    state: textOf(status.state),
    health: healthOf(status.health),
    conditions: conditionsOf(status),
  };
  for (const { role: its, path, words } of STATE_FIELDS) {
    const word = its === role ? textOf(at(body, ...path)) : undefined;
    const meaning = word && Object.hasOwn(words, word) ? words[word] : undefined;
    if (meaning === 'absent') item.state = 'Absent';
    else if (typeof meaning === 'object') item.fault = meaning.state;
    else if (meaning && (item.health === undefined || isBad(meaning)))
      item.health = worseHealth(item.health, meaning);
  }
  return item;
}

export interface Member {
  id: string;
  body: Json;
  /** Its place in the list, from 1. */
  number: number;
}

/** The objects of a list within a resource. A member's id is its own where that is unique. */
export function membersOf(body: Json, path: readonly string[], origin: Origin): Member[] {
  const given = at(body, ...path) ?? [];
  // A link in place of the list is followed as a collection.
  if (isObject(given) && linkOf(given) && !isWhole(given)) return [];
  // Some firmware gives a list of one as that member alone.
  const list =
    isObject(given) && ('Status' in given || 'PowerConsumedWatts' in given) ? [given] : given;
  const all = listOf(list).slice(0, MOST_MEMBERS);
  const field = path.join('/');
  if (!Array.isArray(list) || !all.every(isObject))
    origin.damaged.push(`${field} is not a list of objects`);
  else if (list.length > all.length)
    origin.damaged.push(`${field} has more than ${MOST_MEMBERS} members`);
  // Without ids, the order of a list can change from one answer to the next.
  const keys = all.map((each) => textOf(at(each, 'MemberId')) ?? textOf(at(each, 'Name')));
  return all.flatMap((each, index) => {
    if (!isObject(each)) return [];
    const key = keys[index];
    const unique = key !== undefined && keys.indexOf(key) === keys.lastIndexOf(key);
    const id = `${origin.uri}#/${field}/${unique ? key : keys.includes(String(index)) ? `~${index}` : index}`;
    return { id, body: each, number: index + 1 };
  });
}
