import { compileMatch, type Matcher } from '../../../filters/match.ts';
import type { Form } from '../../../snmp/delivery/trap-forms.ts';
import { type Oid, tryParseOid } from '../../../snmp/oid.ts';
import type { Varbind } from '../../../snmp/varbind.ts';
import { FACT_READERS, type Occasion } from './facts.ts';
import {
  type Fact,
  PLACEHOLDER,
  type ProfileVarbind,
  type TrapProfile,
  type TrapRule,
} from './profile-schema.ts';

/** Fills a template in; undefined if one of its placeholders has no value. */
type Fill = (template: string) => string | undefined;

function own<T>(table: Readonly<Partial<Record<string, T>>>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

function wholeIn(text: string | undefined, min: number, max: number): number | undefined {
  const n = /^-?\d+$/.test(text ?? '') ? Number(text) : Number.NaN;
  return n >= min && n <= max ? n : undefined;
}

function oidOf(text: string | undefined, enterprise: string): Oid | undefined {
  if (text === undefined) return undefined;
  return tryParseOid(/^\.(?!1\.3\.6\.)/.test(text) ? enterprise + text : text);
}

function varbindOf(entry: ProfileVarbind, enterprise: string, fill: Fill): Varbind | undefined {
  const oid = oidOf(fill(entry.oid), enterprise);
  if (!oid) return undefined;
  if (entry.text !== undefined) {
    const lines = entry.text.split('\n').flatMap((line) => fill(line) ?? []);
    return { oid, type: 'octets', value: lines.join('\n') };
  }
  if (entry.hex !== undefined) {
    const hex = fill(entry.hex) ?? '-';
    return /^([\da-f]{2})*$/i.test(hex)
      ? { oid, type: 'octets', value: Buffer.from(hex, 'hex') }
      : undefined;
  }
  if (entry.objectId !== undefined) {
    const value = oidOf(fill(entry.objectId) ?? entry.otherwise, enterprise);
    return value && { oid, type: 'oid', value };
  }
  const signed = entry.integer !== undefined;
  const text = fill(entry.integer ?? entry.unsigned ?? '');
  const value = signed ? wholeIn(text, -(2 ** 31), 2 ** 31 - 1) : wholeIn(text, 0, 2 ** 32 - 1);
  return value === undefined ? undefined : { oid, type: signed ? 'integer' : 'gauge32', value };
}

/** Gives notifications the look that a trap profile describes. */
export class TrapStyler {
  readonly #profile: TrapProfile;
  readonly #rules: readonly { rule: TrapRule; matches: Matcher }[];

  constructor(profile: TrapProfile) {
    this.#profile = profile;
    this.#rules = profile.traps.map((rule) => ({ rule, matches: compileMatch(rule.match) }));
  }

  /** The first trap that matches and has every value that it needs; undefined if there is none. */
  dress(occasion: Occasion): Form | undefined {
    const { kind, subject } = occasion;
    for (const { rule, matches } of this.#rules) {
      const { kind: kinds, subsystem, threshold } = rule.match;
      if (!kinds.includes(kind) || !matches(subject)) continue;
      if (subsystem && !(subject.subsystem && subsystem.includes(subject.subsystem))) continue;
      if (threshold !== undefined && threshold !== (subject.threshold !== undefined)) continue;
      const form = this.#apply(rule, occasion);
      if (form) return form;
    }
    return undefined;
  }

  #apply(rule: TrapRule, occasion: Occasion): Form | undefined {
    const { severity } = occasion.about;
    const fact = (name: string): string | undefined =>
      FACT_READERS[name as Fact](occasion)?.toString();
    const fill: Fill = (template) =>
      this.#fill(template, (name) => {
        const values = own(rule.values, name);
        if (!values) return fact(name);
        const value = values[severity] ?? values.default;
        return value === undefined ? undefined : this.#fill(value, fact);
      });
    const enterprise = fill(rule.enterprise ?? this.#profile.enterprise ?? '');
    const number = wholeIn(
      fill(rule.number[severity] ?? rule.number.default ?? ''),
      0,
      2 ** 32 - 1,
    );
    if (enterprise === undefined || number === undefined) return undefined;
    const trapOid = tryParseOid(`${enterprise}.0.${number}`);
    const varbinds = (rule.varbinds ?? this.#profile.varbinds).map((entry) =>
      varbindOf(entry, enterprise, fill),
    );
    return trapOid && varbinds.every((each) => each !== undefined)
      ? { trapOid, varbinds }
      : undefined;
  }

  /** One pass, so that braces in equipment's text stay text. */
  #fill(template: string, read: (name: string) => string | undefined): string | undefined {
    let complete = true;
    const filled = template.replace(PLACEHOLDER, (_, name: string, mapName?: string) => {
      let value = read(name);
      const map = mapName === undefined ? undefined : own(this.#profile.maps, mapName);
      if (map && value !== undefined) value = own(map, value) ?? own(map, 'default');
      complete &&= value !== undefined;
      return value ?? '';
    });
    return complete ? filled : undefined;
  }
}
