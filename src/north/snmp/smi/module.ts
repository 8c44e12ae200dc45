/** Writes declarations as TRAPLINE-MIB: in SMIv2 (RFC 2578), or in SMIv1 (RFC 1212 and RFC 1215). */
import { compareOids, formatOid, type Oid, startsWith } from '../../../snmp/oid.ts';
import type {
  Declaration,
  NotificationType,
  NotifyObjects,
  ObjectType,
  Scalars,
  Table,
} from './declaration.ts';
import { braced, type Clause, clauses, commaList, macro, syntaxText } from './layout.ts';
import { type Convention, integerIn, LARGEST_INTEGER } from './syntax.ts';

const MODULE = 'TRAPLINE-MIB';
const ROOT_NAME = 'traplineMIB';
/** Newest first. Add one whenever a release changes a declaration. */
const REVISIONS = [
  ['202612240000Z', 'Tables that control the gateway, and the rest of X.733 in notifications.'],
  ['202612210000Z', 'The first version.'],
] as const;
const DESCRIPTION =
  'The alarms, sensors and equipment of a site, as a Trapline gateway serves them, and the numbered notifications with which it delivers every change.';
const ENTERPRISES: Oid = [1, 3, 6, 1, 4, 1];
const CONFORMANCE = 3;

const IMPORTS: Record<1 | 2, Record<string, readonly string[]>> = {
  1: {
    'RFC1155-SMI': ['enterprises', 'Counter', 'Gauge', 'TimeTicks', 'IpAddress'],
    'RFC-1212': ['OBJECT-TYPE'],
    'RFC-1215': ['TRAP-TYPE'],
  },
  2: {
    'SNMPv2-SMI': [
      'MODULE-IDENTITY',
      'OBJECT-TYPE',
      'NOTIFICATION-TYPE',
      'enterprises',
      'Integer32',
      'Unsigned32',
      'Gauge32',
      'Counter32',
      'Counter64',
      'TimeTicks',
      'IpAddress',
    ],
    'SNMPv2-TC': ['TEXTUAL-CONVENTION', 'DateAndTime', 'TruthValue', 'RowStatus'],
    'SNMPv2-CONF': ['MODULE-COMPLIANCE', 'OBJECT-GROUP', 'NOTIFICATION-GROUP'],
  },
};

/** SMIv1 has no SNMPv2-TC, and its tools show only a DisplayString as text. */
const V1_TYPES: Record<string, string> = {
  DisplayString: 'OCTET STRING',
  DateAndTime: 'OCTET STRING (SIZE (8 | 11))',
  TruthValue: 'INTEGER { true(1), false(2) }',
  RowStatus:
    'INTEGER { active(1), notInService(2), notReady(3), createAndGo(4), createAndWait(5), destroy(6) }',
};

function v1Clause(clause: string): string {
  return clause
    .replace(/^(Unsigned32|Gauge32).*/, 'Gauge')
    .replace(/^Integer32/, 'INTEGER')
    .replace(/^Counter32/, 'Counter');
}

/** A Gauge cannot be an index (RFC 1212 section 4.1.6). */
function v1Index(index: ObjectType): ObjectType {
  return index.syntax.type === 'gauge32'
    ? { ...index, syntax: integerIn(0, LARGEST_INTEGER) }
    : index;
}

type Access =
  'not-accessible' | 'accessible-for-notify' | 'read-only' | 'read-write' | 'read-create';

class ModuleWriter {
  readonly #version: 1 | 2;
  readonly #blocks: string[] = [];
  readonly #names = new Map<string, string>([['', ROOT_NAME]]);
  readonly #conventions = new Map<string, Convention>();
  /** The names that clauses use, for IMPORTS. */
  readonly #used = new Set<string>();
  readonly #groups: { name: string; arcs: Oid; objects: string[] }[] = [];
  readonly #notificationGroups = new Map<string, { arc: number; notifications: string[] }>();

  constructor(version: 1 | 2) {
    this.#version = version;
  }

  add(declaration: Declaration): void {
    if (declaration.kind === 'node') this.#node(declaration.name, declaration.arcs);
    else if (declaration.kind === 'table') this.#table(declaration);
    else if (declaration.kind === 'notification') this.#notification(declaration);
    else this.#group(declaration);
  }

  text(root: Oid): string {
    const identity = this.#identity(root);
    if (this.#version === 2) this.#conformance();
    const types = this.#types();
    const imports = Object.entries(IMPORTS[this.#version])
      .map(([from, names]) => [from, names.filter((name) => this.#used.has(name))] as const)
      .filter(([, names]) => names.length > 0)
      .map(([from, names]) => `${commaList(names, '    ')}\n        FROM ${from}`);
    const head = [`${MODULE} DEFINITIONS ::= BEGIN`, `IMPORTS\n${imports.join('\n')};`];
    return `${[...head, ...identity, ...types, ...this.#blocks, 'END'].join('\n\n')}\n`;
  }

  #identity(root: Oid): string[] {
    const isEnterprise = startsWith(root, ENTERPRISES) && root.length > ENTERPRISES.length;
    let parent = isEnterprise
      ? 'enterprises'
      : (['ccitt', 'iso', 'joint-iso-ccitt'][root[0] ?? 1] as string);
    this.#used.add(parent);
    // Some compilers want a name for each node on the way.
    const arcs = root.slice(isEnterprise ? ENTERPRISES.length : 1);
    const path = arcs.slice(0, -1).map((arc, at) => {
      const name = at === 0 && isEnterprise ? 'traplineEnterprise' : `traplineBranch${at}`;
      const line = `${name} OBJECT IDENTIFIER ::= { ${parent} ${arc} }`;
      parent = name;
      return line;
    });
    const value = `{ ${parent} ${arcs.at(-1)} }`;
    if (this.#version === 1) return [...path, `${ROOT_NAME} OBJECT IDENTIFIER ::= ${value}`];
    const header: Clause[] = [
      ['LAST-UPDATED', `"${REVISIONS[0][0]}"`],
      ['ORGANIZATION', '"Trapline"'],
      ['CONTACT-INFO', 'The operator of the gateway: see sysContact.'],
      ['DESCRIPTION', DESCRIPTION],
      ...REVISIONS.flatMap(([date, change]): Clause[] => [
        ['REVISION', `"${date}"`],
        ['DESCRIPTION', change],
      ]),
    ];
    return [this.#macro(ROOT_NAME, 'MODULE-IDENTITY', header, value), ...path];
  }

  #types(): string[] {
    const conventions = [...this.#conventions.values()];
    if (this.#version === 2) {
      return conventions.map(({ name, hint, description, clause }) => {
        this.#used.add('TEXTUAL-CONVENTION');
        return `${name} ::= TEXTUAL-CONVENTION\n${clauses([
          ['DISPLAY-HINT', hint && `"${hint}"`],
          ['STATUS', 'current'],
          ['DESCRIPTION', description],
          ['SYNTAX', this.#clause(clause)],
        ])}`;
      });
    }
    return [
      ...Object.entries(V1_TYPES).filter(([name]) => this.#used.has(name)),
      ...conventions.map(({ name, clause }) => [name, this.#clause(clause)]),
    ].map(([name, clause]) => `${name} ::= ${clause}`);
  }

  #macro(name: string, kind: string, list: readonly Clause[], value: string): string {
    this.#used.add(kind);
    return macro(name, kind, list, value);
  }

  #clause(written: string): string {
    const clause = this.#version === 1 ? v1Clause(written) : written;
    this.#used.add(clause.split(' ')[0] ?? '');
    return syntaxText(clause);
  }

  #syntaxOf({ syntax: { clause, convention } }: ObjectType): string {
    if (this.#version === 1 && convention?.hint?.endsWith('t')) {
      return this.#clause(clause.replace(convention.name, 'DisplayString'));
    }
    if (convention) this.#conventions.set(convention.name, convention);
    return this.#clause(clause);
  }

  #nameAt(arcs: Oid): string {
    const name = this.#names.get(formatOid(arcs));
    if (name === undefined) throw new Error(`no node is declared at ${formatOid(arcs)}`);
    return name;
  }

  /** Names a place, and gives its value. */
  #place(name: string, arcs: Oid): string {
    const taken = this.#names.get(formatOid(arcs));
    if (taken !== undefined) throw new Error(`${name} and ${taken} have the same OID`);
    this.#names.set(formatOid(arcs), name);
    return `{ ${this.#nameAt(arcs.slice(0, -1))} ${arcs.at(-1)} }`;
  }

  #node(name: string, arcs: Oid): void {
    this.#blocks.push(`${name} OBJECT IDENTIFIER ::= ${this.#place(name, arcs)}`);
  }

  #objectType(
    name: string,
    arcs: Oid,
    syntax: string,
    access: Access,
    about: Pick<ObjectType, 'description' | 'units'>,
    index?: string,
  ): void {
    const isV1 = this.#version === 1;
    const v1Access = access
      .replace('accessible-for-notify', 'read-only')
      .replace('create', 'write');
    const list: Clause[] = [
      ['SYNTAX', syntax],
      ['UNITS', isV1 || !about.units ? undefined : `"${about.units}"`],
      isV1 ? ['ACCESS', v1Access] : ['MAX-ACCESS', access],
      ['STATUS', isV1 ? 'mandatory' : 'current'],
      ['DESCRIPTION', about.description ?? ''],
      ['INDEX', index],
    ];
    this.#blocks.push(this.#macro(name, 'OBJECT-TYPE', list, this.#place(name, arcs)));
  }

  #known(objects: readonly ObjectType[]): ObjectType[] {
    return objects
      .filter(({ syntax }) => this.#version === 2 || syntax.type !== 'counter64')
      .sort((a, b) => a.arc - b.arc);
  }

  #group(group: Scalars<unknown> | NotifyObjects): void {
    const { name, arcs } = group;
    const objects = this.#known(group.kind === 'scalars' ? group.columns : group.objects);
    this.#node(`${name}Objects`, arcs);
    for (const object of objects) {
      let access: Access = object.writable ? 'read-write' : 'read-only';
      if (group.kind === 'notifyObjects') access = 'accessible-for-notify';
      this.#objectType(
        name + object.name,
        [...arcs, object.arc],
        this.#syntaxOf(object),
        access,
        object,
      );
    }
    this.#groups.push({ name, arcs, objects: objects.map((object) => name + object.name) });
  }

  #table(table: Table<unknown, unknown>): void {
    const { name, arcs } = table;
    const type = `${name.charAt(0).toUpperCase()}${name.slice(1)}Entry`;
    const indexes = table.index
      .filter((each) => typeof each !== 'string')
      .map((each) => (this.#version === 1 ? v1Index(each) : each));
    const columns = this.#known([...indexes, ...table.columns]);
    const index = table.index.map((each) => (typeof each === 'string' ? each : name + each.name));
    this.#objectType(`${name}Table`, arcs, `SEQUENCE OF ${type}`, 'not-accessible', table);
    const row = { description: `One row of ${name}Table.` };
    this.#objectType(
      `${name}Entry`,
      [...arcs, 1],
      type,
      'not-accessible',
      row,
      `{ ${index.join(', ')} }`,
    );
    const members = columns.map(
      (each) =>
        `    ${(name + each.name).padEnd(40)} ${this.#syntaxOf(each).replace(/ [({][\s\S]*/, '')}`,
    );
    this.#blocks.push(`${type} ::= SEQUENCE {\n${members.join(',\n')}\n}`);
    for (const each of columns) {
      let access: Access = 'read-only';
      if (each.writable) access = table.creates ? 'read-create' : 'read-write';
      if (indexes.includes(each)) access = 'not-accessible';
      this.#objectType(
        name + each.name,
        [...arcs, 1, each.arc],
        this.#syntaxOf(each),
        access,
        each,
      );
    }
    this.#groups.push({ name, arcs, objects: table.columns.map((each) => name + each.name) });
  }

  #notification({ name, arcs, description, objects }: NotificationType): void {
    const enterprise = this.#nameAt(arcs.slice(0, -2));
    const varbinds = objects.length > 0 ? braced(objects) : undefined;
    if (this.#version === 1) {
      const list: Clause[] = [
        ['ENTERPRISE', enterprise],
        ['VARIABLES', varbinds],
        ['DESCRIPTION', description],
      ];
      this.#blocks.push(this.#macro(name, 'TRAP-TYPE', list, String(arcs.at(-1))));
      return;
    }
    const prefix = `${enterprise === ROOT_NAME ? 'trapline' : enterprise}Notifications`;
    let group = this.#notificationGroups.get(prefix);
    if (!group) {
      group = { arc: 1 + (arcs.at(-3) ?? 0), notifications: [] };
      this.#notificationGroups.set(prefix, group);
      this.#node(prefix, arcs.slice(0, -1));
    }
    group.notifications.push(name);
    const list: Clause[] = [
      ['OBJECTS', varbinds],
      ['STATUS', 'current'],
      ['DESCRIPTION', description],
    ];
    this.#blocks.push(this.#macro(name, 'NOTIFICATION-TYPE', list, this.#place(name, arcs)));
  }

  #conformance(): void {
    this.#node('traplineConformance', [CONFORMANCE]);
    this.#node('traplineObjectGroups', [CONFORMANCE, 1]);
    this.#node('traplineNotificationGroups', [CONFORMANCE, 2]);
    const names: string[] = [];
    const add = (
      name: string,
      kind: string,
      members: Clause,
      description: string,
      arcs: Oid,
    ): void => {
      const list: Clause[] = [members, ['STATUS', 'current'], ['DESCRIPTION', description]];
      this.#blocks.push(this.#macro(name, kind, list, this.#place(name, arcs)));
      names.push(name);
    };
    for (const { name, arcs, objects } of this.#groups) {
      const place = [CONFORMANCE, 1, arcs.at(-1) ?? 0];
      add(
        `${name}Group`,
        'OBJECT-GROUP',
        ['OBJECTS', braced(objects)],
        `The ${name} objects.`,
        place,
      );
    }
    for (const [prefix, { arc, notifications }] of this.#notificationGroups) {
      const members: Clause = ['NOTIFICATIONS', braced(notifications)];
      add(`${prefix}Group`, 'NOTIFICATION-GROUP', members, `All that lie below ${prefix}.`, [
        CONFORMANCE,
        2,
        arc,
      ]);
    }
    const compliance: Clause[] = [
      ['STATUS', 'current'],
      ['DESCRIPTION', 'What every Trapline gateway implements.'],
      ['MODULE', '-- this module'],
      ['MANDATORY-GROUPS', braced(names)],
    ];
    const name = 'traplineCompliance';
    this.#blocks.push(
      this.#macro(name, 'MODULE-COMPLIANCE', compliance, this.#place(name, [CONFORMANCE, 3])),
    );
  }
}

export function moduleText(
  declarations: readonly Declaration[],
  root: Oid,
  version: 1 | 2,
): string {
  const writer = new ModuleWriter(version);
  // Notifications come last, after the objects that they name.
  const rank = ({ kind }: Declaration): number => (kind === 'notification' ? 1 : 0);
  const ordered = declarations.toSorted((a, b) => rank(a) - rank(b) || compareOids(a.arcs, b.arcs));
  for (const declaration of ordered) writer.add(declaration);
  return writer.text(root);
}
