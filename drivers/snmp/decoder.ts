import { isUtf8 } from 'node:buffer';
import { nearest } from '../../src/config/nearest.ts';
import type { Message, Rule } from '../../src/profiles/rule.ts';
import { Scope, type Template } from '../../src/profiles/template.ts';
import { decodeDateAndTime } from '../../src/snmp/date-and-time.ts';
import type { MibObject } from './mibs.ts';
import type { SnmpProfile } from './profile-keys.ts';

export const COLD_START = '1.3.6.1.6.3.1.1.5.1';
export const WARM_START = '1.3.6.1.6.3.1.1.5.2';

const STANDARD: readonly MibObject[] = [
  { name: 'coldStart', oid: COLD_START },
  { name: 'warmStart', oid: WARM_START },
  { name: 'linkDown', oid: '1.3.6.1.6.3.1.1.5.3' },
  { name: 'linkUp', oid: '1.3.6.1.6.3.1.1.5.4' },
  { name: 'authenticationFailure', oid: '1.3.6.1.6.3.1.1.5.5' },
];

/** A varbind with its octets already turned into text. */
export interface Binding {
  oid: string;
  value: string | number | null;
}

/** RFC 2579's DateAndTime, if it has a zone. */
function dateOf(bytes: Buffer): string | undefined {
  const zoned = bytes.length === 11 && (bytes[8] === 0x2b || bytes[8] === 0x2d);
  const time = zoned ? decodeDateAndTime(bytes) : undefined;
  return time === undefined ? undefined : new Date(time).toISOString();
}

/** A time in RFC 3339, text as text, and anything else in hex. */
export function textOfOctets(bytes: Buffer): string {
  const date = dateOf(bytes);
  if (date !== undefined) return date;
  // Fixed-width fields are padded with NULs.
  const text = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  if (isUtf8(text) && !text.includes(0)) return text.toString();
  return text.every((byte) => byte >= 0x20) ? text.toString('latin1') : bytes.toString('hex');
}

/** Net-SNMP's float or double inside an Opaque; anything else in hex. */
export function valueOfOpaque(bytes: Buffer): number | string {
  const head = bytes.toString('hex', 0, 3);
  if (head === '9f7804' && bytes.length === 7) return Number(bytes.readFloatBE(3).toPrecision(7));
  return head === '9f7908' && bytes.length === 11 ? bytes.readDoubleBE(3) : bytes.toString('hex');
}

const NUMERIC = /^[0-2](\.\d{1,10}){1,127}$/;

/** Names for OIDs and OIDs for names, from a profile's `objects` and MIB files. */
export class SnmpNames {
  readonly #byName = new Map<string, MibObject>();
  readonly #byOid = new Map<string, MibObject>();
  readonly #trapRules: { rule: Rule; oid: string | undefined }[] = [];

  /** Throws a `config` error for a name that the profile uses and nothing defines. */
  static async load(profile: SnmpProfile): Promise<SnmpNames> {
    const fromMibs = profile.mibs?.length ? (await import('./mibs.ts')).readMibs(profile) : [];
    return new SnmpNames(profile, [...STANDARD, ...fromMibs]);
  }

  private constructor(profile: SnmpProfile, known: readonly MibObject[]) {
    for (const object of known) this.#add(object);
    const scope = new Scope(profile.variables, profile.maps);
    for (const [name, template] of Object.entries(profile.objects ?? {})) {
      const oid = this.oidOf(template.text(scope));
      if (!oid)
        throw profile.error(['objects', name], 'is not an OID; check it and the variables in it');
      this.#add({ name, oid, labels: this.#byOid.get(oid)?.labels });
    }
    // What is learnt later stands in as a number.
    const doubt = (written: string): string | undefined => {
      if (this.oidOf(written.replace(/^\$\w+/, '1.3').replace(/\$(\w+|\{[^}]*\})/g, '1')))
        return undefined;
      const guess = nearest(written.split('.')[0] ?? '', [...this.#byName.keys()]);
      return `"${written}" is no OID and no name in objects or mibs${guess ? `; the nearest is "${guess}"` : ''}`;
    };
    for (const rule of profile.rules) {
      const { trap, get, walk } = rule.definition;
      const written = trap === undefined ? (get ?? walk ?? []).map(({ source }) => source) : [trap];
      const problem = trap === 'any' ? undefined : written.map(doubt).find(Boolean);
      if (problem) throw rule.error([trap ? 'trap' : get ? 'get' : 'walk'], problem);
      if (trap !== undefined) this.#trapRules.push({ rule, oid: this.oidOf(trap) });
    }
    const { batch: _, activate, ...named } = profile.sequence ?? {};
    for (const [key, written] of Object.entries<string | Template | undefined>({
      ...named,
      activate: activate?.object,
    })) {
      const problem = written && doubt(typeof written === 'string' ? written : written.source);
      if (problem) throw profile.error(['sequence', key], problem);
    }
  }

  /** From numbers, or from `name`, `name.1.2` or `MODULE::name`. */
  oidOf(written: string | undefined): string | undefined {
    const [full = '', ...rest] = (written ?? '').replace(/^\./, '').split('.');
    const first = full.replace(/^[\w-]+::/, '');
    const object = this.#byName.get(full) ?? this.#byName.get(first);
    const oid = [object?.oid ?? (first === 'iso' ? '1' : first), ...rest].join('.');
    return NUMERIC.test(oid) ? oid : undefined;
  }

  rulesFor(trapOid: string): Rule[] {
    return this.#trapRules.filter(({ oid = trapOid }) => oid === trapOid).map(({ rule }) => rule);
  }

  /** Each value is a field by its position and by its object's name; `value` is the first. */
  message(
    subject: string,
    bindings: readonly (Binding | undefined)[],
    index?: string,
  ): Message & { fields: Record<string, unknown> } {
    const fields: Record<string, unknown> = { index };
    const shown = [this.#byOid.get(subject)?.name ?? subject];
    for (const [at, binding] of bindings.entries()) {
      if (!binding) continue;
      const { object, suffix } = this.#objectOf(binding.oid);
      const value =
        typeof binding.value === 'number'
          ? (object?.labels?.[binding.value] ?? binding.value)
          : binding.value;
      fields[at + 1] = value;
      if (object) fields[object.name] ??= value;
      if (object && suffix !== '' && suffix !== '0') fields.index ??= suffix;
      shown.push(`${object ? [object.name, suffix || []].flat().join('.') : binding.oid}=${value}`);
    }
    fields.value ??= fields[1];
    return { text: shown.join(' '), fields };
  }

  #add(object: MibObject): void {
    this.#byName.set(object.name, object);
    if (object.module) this.#byName.set(`${object.module}::${object.name}`, object);
    this.#byOid.set(object.oid, object);
  }

  #objectOf(oid: string): { object?: MibObject; suffix: string } {
    for (let end = oid.length; end > 0; end = oid.lastIndexOf('.', end - 1)) {
      const object = this.#byOid.get(oid.slice(0, end));
      if (object) return { object, suffix: oid.slice(end + 1) };
    }
    return { suffix: '' };
  }
}

/** The value of the first varbind at or below `oid`. */
export function valueAt(
  bindings: readonly Binding[],
  oid: string | undefined,
): Binding['value'] | undefined {
  return bindings.find((each) => each.oid === oid || each.oid.startsWith(`${oid}.`))?.value;
}
