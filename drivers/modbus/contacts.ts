/** Turns the few lines that name a module's inputs into objects and rules. */
import type { ConditionKey } from '../../src/model/observation.ts';
import { Rule } from '../../src/profiles/rule.ts';
import type { CatalogueEntry } from '../../src/profiles/schema.ts';
import { Template } from '../../src/profiles/template.ts';
import type { Contacts } from './config.ts';
import { holdsBits } from './frames.ts';
import type { ModbusProfile, ModbusRule } from './profile-keys.ts';

const literal = (text: string): Template => new Template(text.replaceAll('$', () => '$$'));

export const isContactAlarm = ({ qualifier = '' }: ConditionKey): boolean =>
  /^input \d+$/.test(qualifier);

export interface WithContacts {
  profile: ModbusProfile;
  /** The alarms that the contacts can raise. */
  keys: ConditionKey[];
}

/** A source's contacts are laid over the profile's own. */
export function withContacts(profile: ModbusProfile, own: Contacts = {}): WithContacts {
  const { table, address } = profile.inputs ?? { table: 'discrete', address: 0 };
  const objects = { ...profile.objects };
  const catalogue = new Map<string, CatalogueEntry>(profile.catalogue);
  const readings = new Map(profile.readings);
  const rules = [...profile.rules];
  const keys: ConditionKey[] = [];
  const add = (definition: ModbusRule['definition']): void => {
    rules.push(
      new Rule(definition, { name: 'modbus' }, profile.patterns, (_, text) => new Error(text)),
    );
  };
  for (const [written, contact] of Object.entries({ ...profile.contacts, ...own })) {
    const number = Number(written);
    const input = `input ${number}`;
    const code = contact.type ?? contact.name;
    const entry = catalogue.get(code) ?? {
      eventType: 'environmentalAlarm',
      probableCause: 'externalPointFailure',
    };
    catalogue.set(code, entry);
    readings.set(input, { type: 'contact', subsystem: entry.subsystem });
    keys.push({ resource: contact.name, type: entry.type ?? code, qualifier: input });
    objects[input] = holdsBits(table)
      ? { table, address: address + number }
      : { table, address: address + (number >> 4), bit: number & 15 };
    const severity = contact.severity ?? entry.severity ?? 'major';
    const resource = literal(contact.name);
    const alarm = { code: literal(code), resource, qualifier: literal(input) };
    const reading = { name: literal(input), resource };
    const text = literal(contact.text ?? entry.text ?? `${contact.name} is in alarm`);
    add({
      get: [input],
      where: { value: [String(contact.alarmOn)] },
      raise: [{ ...alarm, severity: literal(severity), text }],
      reading: [{ ...reading, value: literal('alarm'), severity }],
    });
    add({
      get: [input],
      where: { value: [String(1 - contact.alarmOn)] },
      clear: [alarm],
      reading: [{ ...reading, value: literal('normal') }],
    });
  }
  return { profile: { ...profile, objects, catalogue, readings, rules }, keys };
}
