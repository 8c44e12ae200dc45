import { nearest } from '../../src/config/nearest.ts';
import type { Message } from '../../src/profiles/rule.ts';
import { Scope, scalarText, type Template } from '../../src/profiles/template.ts';
import type { Mibs } from './mib/load.ts';
import type { SnmpProfile, SnmpRule } from './profile-keys.ts';
import { type Binding, fieldOf, type SnmpObject } from './values.ts';

export const COLD_START = '1.3.6.1.6.3.1.1.5.1';
export const WARM_START = '1.3.6.1.6.3.1.1.5.2';

/** RFC 3418 and RFC 2863. Vendors' modules reuse these names for traps of their own. */
const GENERIC_TRAPS = [
  ...['coldStart', 'warmStart', 'linkDown', 'linkUp', 'authenticationFailure', 'egpNeighborLoss'],
].map((name, at): SnmpObject => ({ name, oid: `1.3.6.1.6.3.1.1.5.${at + 1}`, notification: true }));

const NUMERIC = /^[0-2](\.\d{1,10}){1,127}$/;

/**
 * An SNMPv1 trap arrives as `ENTERPRISE.0.SPECIFIC`, and many notifications are declared without
 * that zero (RFC 3584, section 3.2), so it is left out of comparisons.
 */
const withoutZero = (trapOid: string): string => trapOid.replace(/(\.0)+(\.\d+)$/, '$2');

export interface SnmpMessage extends Message {
  fields: Record<string, unknown>;
  /** Values that have no label, where the profile lists them all. */
  strange: string[];
}

/** Names for OIDs and OIDs for names, from a profile's `objects` and MIB files. */
export class SnmpNames {
  readonly #byName = new Map<string, SnmpObject>();
  readonly #byOid = new Map<string, SnmpObject>();
  /** The OIDs that have a named one below them. */
  readonly #branches = new Set<string>();
  readonly #notifications = new Map<string, string>();
  readonly #trapRules: { rule: SnmpRule; oids: (string | undefined)[] | undefined }[] = [];
  /** OIDs that the profile itself writes in numbers, and so expects in numbers. */
  readonly #numeric: ReadonlySet<string>;

  /** Throws a `config` error for a name that the profile uses and nothing defines. */
  static async load(profile: SnmpProfile): Promise<SnmpNames> {
    if (!profile.mibs?.length) return new SnmpNames(profile, undefined);
    const mibs = (await import('./mib/load.ts')).loadMibs(profile.mibs, {
      refuse: (at, message) => profile.error(['mibs', at], message),
      read: (text) => void profile.digest.update(text),
    });
    return new SnmpNames(profile, mibs);
  }

  private constructor(profile: SnmpProfile, mibs: Mibs | undefined) {
    for (const { definition: _, ...object } of mibs?.objects ?? []) this.#add(object);
    for (const object of GENERIC_TRAPS) this.#add(object);
    const scope = new Scope(profile.variables, profile.maps);
    const doubt = (written: string): string | undefined => this.#doubt(written, mibs);
    for (const [name, given] of Object.entries(profile.objects ?? {})) {
      const { oid: template, syntax, ...how } = given;
      const oid = this.oidOf(template ? template.text(scope) : name);
      if (!oid) {
        const problem = doubt(template?.source ?? name);
        throw profile.error(
          ['objects', name],
          problem ?? 'is not an OID; check the variables in it',
        );
      }
      const { module: _, ...known } = this.#byOid.get(oid) ?? {};
      const hint = syntax ? { hint: syntax } : {};
      this.#add({ ...known, ...how, ...hint, name, oid, closed: how.labels !== undefined });
    }
    for (const rule of profile.rules) this.#admit(rule, doubt);
    const { batch: _, activate, ...named } = profile.sequence ?? {};
    for (const [key, written] of Object.entries<string | Template | undefined>({
      ...named,
      activate: activate?.object,
    })) {
      const problem = written && doubt(typeof written === 'string' ? written : written.source);
      if (problem) throw profile.error(['sequence', key], problem);
    }
    const tests = profile.rules.map(({ definition: { where, unless } }) => [where, unless]);
    const { maps } = (profile.document.data ?? {}) as { maps?: unknown };
    const written = JSON.stringify([[...profile.catalogue.keys()], maps, tests]);
    this.#numeric = new Set(written.match(/\d+(\.\d+)+/g));
  }

  /** From numbers, or from `name`, `name.1.2` or `MODULE::name`. */
  oidOf(written: string | undefined): string | undefined {
    const [full = '', ...rest] = (written ?? '').replace(/^\./, '').split('.');
    const first = full.replace(/^[\w-]+::/, '');
    const object = this.#byName.get(full) ?? this.#byName.get(first);
    const oid = [object?.oid ?? (first === 'iso' ? '1' : first), ...rest].join('.');
    return NUMERIC.test(oid) && rest.every((arc) => Number(arc) < 2 ** 32) ? oid : undefined;
  }

  /** The nearest named object at or above an OID, and the rest of the OID. */
  objectOf(oid: string): { object?: SnmpObject; suffix: string } {
    for (let end = oid.length; end > 0; end = oid.lastIndexOf('.', end - 1)) {
      const object = this.#byOid.get(oid.slice(0, end));
      if (object) return { object, suffix: oid.slice(end + 1) };
    }
    return { suffix: '' };
  }

  /** `name` or `name.INSTANCE`, or the OID itself if it is of no known object. */
  nameOf(oid: string): string {
    const { object, suffix } = this.objectOf(oid);
    if (!object || (suffix !== '' && this.#branches.has(object.oid))) return oid;
    return suffix === '' ? object.name : `${object.name}.${suffix}`;
  }

  /** A notification's OID as it is declared, whichever version it came in. */
  declared(trapOid: string): string {
    if (this.#notifications.has(trapOid)) return trapOid;
    return this.#notifications.get(`~${withoutZero(trapOid)}`) ?? trapOid;
  }

  rulesFor(trapOid: string): SnmpRule[] {
    return this.#trapRules
      .filter(({ oids }) => oids?.includes(trapOid) ?? true)
      .map(({ rule }) => rule);
  }

  /** Each value is a field by its position and by its object's name; `value` is the first. */
  message(
    subject: string,
    bindings: readonly (Binding | undefined)[],
    index?: string,
  ): SnmpMessage {
    const pointed: Record<string, unknown> = {};
    const fields: Record<string, unknown> = { index };
    const strange: string[] = [];
    const shown = [this.#byOid.get(subject)?.name ?? subject];
    let loose: string | undefined;
    const named = (oid: string): string => (this.#numeric.has(oid) ? oid : this.nameOf(oid));
    for (const [at, binding] of bindings.entries()) {
      if (!binding) continue;
      const { object, suffix } = this.objectOf(binding.oid);
      const known = object && !this.#branches.has(object.oid);
      let value = fieldOf(binding, object, named);
      shown.push(`${this.nameOf(binding.oid)}=${scalarText(value) ?? ''}`);
      if (object?.closed && typeof value === 'number') {
        strange.push(shown.at(-1) as string);
        value = null;
      }
      fields[at + 1] = value;
      if (!object) continue;
      if (!Object.hasOwn(fields, object.name)) fields[object.name] = value;
      if (suffix !== '' && suffix !== '0') {
        if (known) fields.index ??= suffix;
        else loose ??= suffix;
      }
      if (isOid(binding.value)) pointed[object.name] = this.#partsOf(binding.value.oid);
    }
    fields.index ??= loose;
    for (const [at, arc] of (fields.index as string | undefined)?.split('.', 8).entries() ?? []) {
      fields[`index${at + 1}`] ??= arc;
    }
    fields.value ??= fields[1];
    fields.oid ??= pointed;
    return { text: shown.join(' '), fields, strange };
  }

  /** A value that is an OID, in the pieces that tell which alarm of which part it points to. */
  #partsOf(oid: string): Record<string, string | undefined> {
    const named = this.nameOf(oid);
    const [name, ...instance] = named === oid ? [oid] : named.split('.');
    const [last, beforeLast] = oid.split('.').reverse();
    return { name, instance: named === oid ? undefined : instance.join('.'), last, beforeLast };
  }

  #admit(rule: SnmpRule, doubt: (written: string) => string | undefined): void {
    const { trap, get, walk, with: joined, sets } = rule.definition;
    const sources = (list: readonly Template[] | undefined): string[] =>
      (list ?? []).map(({ source }) => source);
    const traps = trap?.filter((name) => name !== 'any') ?? [];
    const uses = { trap: traps, get: sources(get), walk: sources(walk), with: sources(joined) };
    for (const [key, list] of Object.entries({ ...uses, sets: Object.keys(sets ?? {}) })) {
      const problem = list.map(doubt).find(Boolean);
      if (problem) throw rule.error([key], problem);
    }
    if (!trap) return;
    const oids = traps.map((name) => this.oidOf(name));
    for (const oid of oids) if (oid) this.#addNotification(oid);
    this.#trapRules.push({ rule, oids: trap.includes('any') ? undefined : oids });
  }

  #doubt(written: string, mibs: Mibs | undefined): string | undefined {
    // What is learnt later stands in as a number.
    if (
      this.oidOf(written.replace(/^\$(\w+|\{[^}]*\})/, '1.3').replace(/\$(\w+|\{[^}]*\})/g, '1'))
    ) {
      return undefined;
    }
    const name = written.replace(/^[\w-]+::/, '').split('.')[0] ?? '';
    const unplaced = mibs?.unplaced.get(name);
    if (unplaced) return `"${written}" has no OID: ${unplaced}`;
    const guess = nearest(name, this.#byName.keys());
    const skipped = mibs?.skipped[0]
      ? `; it may be in a file that did not load: ${mibs.skipped[0]}`
      : '';
    return `"${written}" is no OID and no name in objects or mibs${guess ? `; the nearest is "${guess}"` : ''}${skipped}`;
  }

  #add(object: SnmpObject): void {
    const { name, module, oid } = object;
    this.#byName.set(name, object);
    if (module) this.#byName.set(`${module}::${name}`, object);
    this.#byOid.set(oid, object);
    if (object.notification) this.#addNotification(oid);
    for (let end = oid.lastIndexOf('.'); end > 0; end = oid.lastIndexOf('.', end - 1)) {
      if (this.#branches.has(oid.slice(0, end))) break;
      this.#branches.add(oid.slice(0, end));
    }
  }

  #addNotification(oid: string): void {
    this.#notifications.set(oid, oid).set(`~${withoutZero(oid)}`, oid);
  }
}

const isOid = (value: Binding['value']): value is { oid: string } =>
  typeof value === 'object' && value !== null && 'oid' in value;
