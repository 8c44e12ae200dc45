/** TRAPLINE-MIB's declarations, as other programs' configurations need them. */
import type { ObjectType } from '../../north/snmp/smi/declaration.ts';
import type { Oid } from '../../snmp/oid.ts';

interface Group {
  readonly kind: 'table' | 'scalars';
  readonly name: string;
  readonly arcs: Oid;
  readonly columns: readonly ObjectType[];
}

export interface MibObject {
  name: string;
  /** Without the instance. */
  oid: string;
  description: string;
  type: string;
  /** Of an enumeration: each number's label. */
  labels: Record<number, string>;
}

export function labelsOf({ syntax }: ObjectType): Record<number, string> {
  const clause = syntax.convention?.clause ?? syntax.clause;
  const pairs = clause.startsWith('INTEGER {') ? [...clause.matchAll(/(\w+)\((\d+)\)/g)] : [];
  return Object.fromEntries(pairs.map(([, label, number]) => [number, label]));
}

/** A column or scalar, by what follows the name of its group. */
export function objectOf(root: Oid, group: Group, name: string): MibObject {
  const column = group.columns.find((each) => each.name === name);
  if (!column) throw new Error(`TRAPLINE-MIB has no ${group.name}${name}`);
  const entry = group.kind === 'table' ? [1] : [];
  return {
    name: group.name + name,
    oid: [...root, ...group.arcs, ...entry, column.arc].join('.'),
    description: column.description ?? '',
    type: column.syntax.type,
    labels: labelsOf(column),
  };
}

/** The number of an enumeration's label. */
export function numberOf({ labels }: Pick<MibObject, 'labels'>, label: string): number {
  return Number(Object.entries(labels).find(([, each]) => each === label)?.[0]);
}
