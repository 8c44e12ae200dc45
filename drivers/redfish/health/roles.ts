/** How each role is named in the words that IPMI and Redfish share. */
import type { PartClass, Subsystem } from '../../../src/model/equipment.ts';
import { PART_KINDS } from '../../kit/server/kinds.ts';
import type { Item } from '../tree/item.ts';
import type { Role } from '../tree/terms.ts';

interface RoleFacts {
  /** A kind of profiles/servers/states.yaml. */
  kind: string;
  /** Its reading's type, where that is not the role. */
  type?: string;
  /** Its class in the inventory, if it is listed there. */
  class?: PartClass;
  subsystem?: Subsystem;
  /** It raises `part-missing` when it is taken out. */
  missed?: true;
}

export const ROLES: Readonly<Record<Role, RoleFacts>> = {
  sensor: { kind: 'module-or-board', type: 'state' },
  fan: { kind: 'fan', class: 'fan', type: 'cooling device', missed: true },
  pump: { kind: 'cooling-device', class: 'module', missed: true },
  supply: { kind: 'power-supply', class: 'powerSupply', type: 'power supply', missed: true },
  battery: { kind: 'battery', class: 'module' },
  redundancy: { kind: 'module-or-board' },
  leak: { kind: 'module-or-board', type: 'leak detector', subsystem: 'cooling' },
  intrusion: { kind: 'physical-security', type: 'physical security' },
  drive: { kind: 'drive-slot', class: 'drive', missed: true },
  volume: { kind: 'drive-slot' },
  controller: { kind: 'add-in-card', class: 'controller', subsystem: 'storage' },
  enclosure: { kind: 'module-or-board', class: 'module', subsystem: 'storage' },
  memory: { kind: 'memory', class: 'memory', missed: true },
  processor: { kind: 'processor', class: 'processor', missed: true },
  manager: { kind: 'management-subsystem', class: 'controller', type: 'management subsystem' },
  chassis: { kind: 'chassis', class: 'chassis' },
  system: { kind: 'module-or-board', class: 'product' },
  summary: { kind: 'module-or-board' },
};

const MEASURE_KINDS = new Map([
  ['temperature', 'temperature'],
  ['voltage', 'voltage'],
  ['current', 'current'],
  ['power', 'current'],
  ['fan', 'fan'],
]);
const SUMMARY_KINDS: Partial<Record<Subsystem, string>> = {
  memory: 'memory',
  processor: 'processor',
  storage: 'drive-slot',
  power: 'power-unit',
  cooling: 'cooling-device',
};

export function kindOf({ role, measure, discrete, partOf, subsystem }: Item): string {
  if (role === 'redundancy') return subsystem === 'power' ? 'power-supply' : 'fan';
  if (role === 'summary') return (subsystem && SUMMARY_KINDS[subsystem]) ?? ROLES.summary.kind;
  if (role !== 'sensor') return ROLES[role].kind;
  const measured = MEASURE_KINDS.get(measure?.type ?? '');
  if (!discrete) return measured ?? 'other-units';
  if (measured === 'temperature' || (measured === 'voltage' && partOf !== 'battery'))
    return measured;
  return partOf ? ROLES[partOf].kind : (measured ?? ROLES.sensor.kind);
}

export const subsystemOf = (item: Item): Subsystem | undefined =>
  item.subsystem ?? ROLES[item.role].subsystem ?? PART_KINDS[kindOf(item)]?.subsystem;
