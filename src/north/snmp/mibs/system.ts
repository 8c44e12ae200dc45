/** SNMPv2-MIB (RFC 3418), and the engine's objects of RFC 3411 to RFC 3414. */

import { randomInt } from 'node:crypto';
import { OrderedMap } from '../../../model/ordered-map.ts';
import { packageVersion } from '../../../model/package.ts';
import type { StoredMap, Transaction } from '../../../model/storage.ts';
import { type Oid, parseOid } from '../../../snmp/oid.ts';
import type { SnmpAgent } from '../agent/agent.ts';
import type { Counters } from '../agent/counters.ts';
import type { SnmpCore } from '../context.ts';
import {
  type CellWrite,
  type Column,
  column,
  type Servable,
  scalars,
  table,
} from '../smi/declaration.ts';
import {
  counter32,
  integer32,
  integerIn,
  LARGEST_INTEGER,
  objectIdentifier,
  octets,
  text,
  timeTicks,
  truthValue,
} from '../smi/syntax.ts';
import { type PreparedSet, SnmpError } from '../tree/region.ts';
import { rowsOf } from '../tree/rows.ts';

interface Settings {
  contact: string;
  name: string;
  location: string;
  authenticationTraps: boolean;
}

interface Module {
  oid(): Oid;
  description: string;
  /** When it was added. */
  upTime: number;
}

const STANDARD_MODULES = {
  '1.3.6.1.6.3.1': 'SNMPv2-MIB',
  '1.3.6.1.6.3.10': 'SNMP-FRAMEWORK-MIB',
  '1.3.6.1.2.1.47': 'ENTITY-MIB: physical entities',
  '1.3.6.1.2.1.99': 'ENTITY-SENSOR-MIB',
  '1.3.6.1.2.1.16.20.8': 'RMON-MIB: the alarm and event groups',
};

/** The settings that a manager may change, unless the configuration fixes them. */
export class SystemGroup {
  readonly agent: SnmpAgent;
  readonly description = `Trapline ${packageVersion()} alarm gateway`;
  /** snmpSetSerialNo. RFC 2579 wants a random start where the last value is not known. */
  serial = randomInt(LARGEST_INTEGER);
  /** sysORTable. */
  readonly modules = new OrderedMap<Module>();
  modulesChangedAt = 0;
  #lastModule = 0;
  readonly #core: SnmpCore;
  readonly #stored: StoredMap<unknown>;

  constructor(core: SnmpCore, agent: SnmpAgent) {
    this.agent = agent;
    this.#core = core;
    this.#stored = core.journal.map('snmp-system');
    for (const [oid, description] of Object.entries(STANDARD_MODULES)) {
      this.#list({ oid: (): Oid => parseOid(oid), description, upTime: 0 });
    }
    this.#list({ oid: (): Oid => agent.root, description: 'TRAPLINE-MIB', upTime: 0 });
    // After the others, whose rows keep their numbers.
    this.#list({
      oid: (): Oid => parseOid('1.3.6.1.2.1.92'),
      description: 'NOTIFICATION-LOG-MIB',
      upTime: 0,
    });
  }

  /** Adds a row to sysORTable. Returns how to take it out. */
  addModule(oid: Oid, description: string): () => void {
    this.modulesChangedAt = this.agent.upTime();
    const index = this.#list({ oid: (): Oid => oid, description, upTime: this.modulesChangedAt });
    return (): void => {
      if (this.modules.delete(index)) this.modulesChangedAt = this.agent.upTime();
    };
  }

  setting<Key extends keyof Settings>(key: Key): Settings[Key] {
    const { site } = this.#core.config;
    const defaults: Settings = {
      contact: '',
      name: site,
      location: '',
      authenticationTraps: false,
    };
    return (this.#configured(key) ?? this.#stored.get(key) ?? defaults[key]) as Settings[Key];
  }

  prepare(cells: readonly CellWrite<SystemGroup>[]): PreparedSet {
    const fixed = cells.find(
      ({ column }) => this.#configured(column as keyof Settings) !== undefined,
    );
    if (fixed) throw new SnmpError('notWritable', fixed.position);
    return {
      store: (tx: Transaction): void => {
        for (const { column, value } of cells) this.#stored.set(tx, column, value);
      },
    };
  }

  #list(module: Module): number {
    this.modules.set(++this.#lastModule, module);
    return this.#lastModule;
  }

  #configured(key: keyof Settings): unknown {
    return key === 'name' ? undefined : this.agent.config[key];
  }
}

const WRITABLE = { writable: true };
/** sysServices: an end-to-end host (layer 4) that runs an application (layer 7). */
const HOST_SERVICES = 72;

const system = scalars<SystemGroup>({
  name: 'sys',
  arcs: parseOid('1.3.6.1.2.1.1'),
  columns: [
    column(1, 'descr', text(255), (group) => group.description),
    column(2, 'objectID', objectIdentifier, ({ agent }) => agent.root),
    column(3, 'upTime', timeTicks, ({ agent }) => agent.upTime()),
    column(4, 'contact', text(255), (group) => group.setting('contact'), WRITABLE),
    column(5, 'name', text(255), (group) => group.setting('name'), WRITABLE),
    column(6, 'location', text(255), (group) => group.setting('location'), WRITABLE),
    column(7, 'services', integer32, () => HOST_SERVICES),
    column(8, 'oRLastChange', timeTicks, (group) => group.modulesChangedAt),
  ],
  write: (cells, group) => group.prepare(cells),
});

const modules = table<SystemGroup, Module>({
  name: 'sysOR',
  arcs: parseOid('1.3.6.1.2.1.1.9'),
  index: ['sysORIndex'],
  columns: [
    column(2, 'ID', objectIdentifier, (row) => row.oid()),
    column(3, 'Descr', text(255), (row) => row.description),
    column(4, 'UpTime', timeTicks, (row) => row.upTime),
  ],
  rows: (group) => rowsOf(group.modules),
});

function counter(arc: number, name: keyof Counters): Column<SystemGroup> {
  return column(arc, name, counter32, ({ agent }: SystemGroup) => agent.counters[name]);
}

function usmCounter(arc: number, name: keyof SnmpAgent['usm']['counters']): Column<SystemGroup> {
  return column(arc, name, counter32, ({ agent }: SystemGroup) => agent.usm.counters[name]);
}

const snmp = scalars<SystemGroup>({
  name: 'snmp',
  arcs: parseOid('1.3.6.1.2.1.11'),
  columns: [
    counter(1, 'packets'),
    counter(3, 'badVersions'),
    counter(4, 'badCommunityNames'),
    counter(5, 'badCommunityUses'),
    counter(6, 'malformed'),
    // enabled(1) and disabled(2) are a TruthValue's numbers.
    column(
      30,
      'authenticationTraps',
      truthValue,
      (group) => group.setting('authenticationTraps'),
      WRITABLE,
    ),
    counter(31, 'silentDrops'),
    column(32, 'proxyDrops', counter32, () => 0),
  ],
  write: (cells, group) => group.prepare(cells),
});

/** The TestAndIncr lock, with which managers take turns. */
const snmpSet = scalars<SystemGroup>({
  name: 'snmpSet',
  arcs: parseOid('1.3.6.1.6.3.1.1.6'),
  columns: [
    column(1, 'SerialNo', integerIn(0, LARGEST_INTEGER), (group) => group.serial, WRITABLE),
  ],
  write(cells, group): PreparedSet {
    const check = (): void => {
      const stale = cells.find(({ value }) => value !== group.serial);
      if (stale) throw new SnmpError('inconsistentValue', stale.position);
    };
    check();
    return {
      store(tx: Transaction): void {
        check();
        const { serial } = group;
        group.serial = (serial + 1) & LARGEST_INTEGER;
        tx.onRollback(() => {
          group.serial = serial;
        });
      },
    };
  },
});

const engine = scalars<SystemGroup>({
  name: 'snmpEngine',
  arcs: parseOid('1.3.6.1.6.3.10.2.1'),
  columns: [
    column(1, 'ID', octets(32), ({ agent }) => agent.usm.engineId),
    column(2, 'Boots', integer32, ({ agent }) => agent.usm.boots),
    column(3, 'Time', integer32, ({ agent }) => agent.usm.time),
    column(4, 'MaxMessageSize', integer32, ({ agent }) => agent.config.maxMessageSize),
  ],
});

const dispatcherStats = scalars<SystemGroup>({
  name: 'snmpMPDStats',
  arcs: parseOid('1.3.6.1.6.3.11.2.1'),
  columns: [
    counter(1, 'unknownSecurityModels'),
    counter(2, 'invalidMessages'),
    usmCounter(3, 'unknownPduHandler'),
  ],
});

const usmStats = scalars<SystemGroup>({
  name: 'usmStats',
  arcs: parseOid('1.3.6.1.6.3.15.1.1'),
  columns: [
    usmCounter(1, 'unsupportedSecLevel'),
    usmCounter(2, 'notInTimeWindow'),
    usmCounter(3, 'unknownUserName'),
    usmCounter(4, 'unknownEngineId'),
    usmCounter(5, 'wrongDigest'),
    usmCounter(6, 'decryptionError'),
  ],
});

export const SYSTEM_OBJECTS: readonly Servable<SystemGroup>[] = [
  system,
  modules,
  snmp,
  snmpSet,
  engine,
  dispatcherStats,
  usmStats,
];
