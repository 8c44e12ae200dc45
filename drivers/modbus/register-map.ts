/** What a profile wants read, and how what was read becomes its messages. */
import { nearest } from '../../src/config/nearest.ts';
import type { Reading } from '../../src/model/equipment.ts';
import type { Engine } from '../../src/profiles/engine.ts';
import { Rule } from '../../src/profiles/rule.ts';
import { Template } from '../../src/profiles/template.ts';
import { type Block, blocksOf, type Placed } from './blocks.ts';
import { lengthOf, MOST_REGISTERS, type ModbusProfile, type ModbusRule } from './profile-keys.ts';
import { decoderOf, type ObjectValue } from './values.ts';

const DEFAULT_GAP = 4;
const NO_VALUE = new Template('');

export type Values = ReadonlyMap<string, ObjectValue>;

/** Rules that get the same objects. They are offered one message. */
interface Group {
  names: readonly string[];
  rules: ModbusRule[];
  /** If the rules do nothing but show the object as one reading. */
  shows?: { name: string; id: string };
  /** Most of a poll is such readings, and this spares them the rules. */
  shortcut?: { engine: Engine; update: ReturnType<Engine['updater']> };
}

const hasOnly = (holder: object, keys: readonly string[]): boolean =>
  Object.entries(holder).every(([key, value]) => value === undefined || keys.includes(key));

function shownBy({ names, rules }: Group): Group['shows'] {
  const { definition } = rules[0] as ModbusRule;
  const [action, another] = definition.reading ?? [];
  if (!action || another || names.length > 1 || !hasOnly(definition, ['get', 'reading'])) {
    return undefined;
  }
  const { name, resource, unit, value } = action;
  const isFixed = [name, resource, unit].every((each) => !each?.source.includes('$'));
  const isWhole = ['$value', `$${names[0]}`].includes(value.source) && /^\$\w+$/.test(value.source);
  if (!isFixed || !isWhole || !hasOnly(action, ['name', 'resource', 'unit', 'value'])) {
    return undefined;
  }
  return { name: name.source, id: resource ? `${resource.source}/${name.source}` : name.source };
}

const decides = ({ definition: { raise, clear, event } }: ModbusRule): boolean =>
  (raise ?? clear ?? event) !== undefined;

const isListed = ({ rules }: Group): boolean =>
  rules.some(({ definition }) => definition.list === 'whole');

export class RegisterMap {
  /** Those that a rule gets. */
  readonly objects: readonly Placed[];
  readonly #profile: ModbusProfile;
  readonly #plain: readonly Group[];
  readonly #listed: readonly Group[];

  /** Throws a `config` error for a name that the profile uses and does not define. */
  constructor(profile: ModbusProfile) {
    const defined = new Map(Object.entries(profile.objects ?? {}));
    const groups = new Map<string, Group>();
    const objects = new Map<string, Placed>();
    for (const rule of profile.rules) {
      const names = rule.definition.get ?? [];
      for (const name of names) {
        const object = defined.get(name);
        if (!object) {
          const guess = nearest(name, [...defined.keys()]);
          throw rule.error(
            ['get'],
            `"${name}" is not under objects; ${guess ? `the nearest is "${guess}"` : 'add it'}`,
          );
        }
        const { table, address, wordOrder = profile.wordOrder } = object;
        const decode = decoderOf({ ...object, wordOrder });
        objects.set(name, { name, table, address, count: lengthOf(object), decode });
      }
      const key = names.join('\n');
      groups.set(key, { names, rules: [...(groups.get(key)?.rules ?? []), rule] });
    }
    for (const group of groups.values()) group.shows = shownBy(group);
    this.objects = [...objects.values()];
    this.#profile = profile;
    this.#plain = [...groups.values()].filter((group) => !isListed(group));
    this.#listed = [...groups.values()].filter(isListed);
  }

  blocks(): Block[] {
    const { maxRegisters = MOST_REGISTERS, maxGap = DEFAULT_GAP } = this.#profile;
    return blocksOf(this.objects, maxRegisters, maxGap);
  }

  /** Applies the rules to one poll. With `changed`, only those that get one of these objects. */
  apply(engine: Engine, values: Values, changed?: ReadonlySet<string>): void {
    const wanted = ({ names }: Group): boolean =>
      !changed || names.some((name) => changed.has(name));
    const updated: Reading[] = [];
    for (const group of this.#plain) {
      if (!wanted(group)) continue;
      const { names, shows, shortcut } = group;
      const raw = values.get(names[0] as string);
      const reading =
        typeof raw === 'number' && shortcut?.engine === engine && shortcut.update?.(raw);
      if (reading) {
        updated.push(reading);
        continue;
      }
      if (updated.length > 0) engine.sink.readings(updated.splice(0), false);
      this.#offer(engine, group, values);
      if (shows) group.shortcut = { engine, update: engine.updater(shows.name, shows.id) };
    }
    if (updated.length > 0) engine.sink.readings(updated, false);
    if (!this.#listed.some(wanted)) return;
    engine.beginList();
    for (const group of this.#listed) if (!this.#offer(engine, group, values)) engine.spoilList();
    engine.endList();
  }

  /** Says whether every value was known. One that is not raises and clears nothing. */
  #offer(engine: Engine, { names, rules }: Group, values: Values): boolean {
    const fields: Record<string, unknown> = {};
    let known = true;
    for (const name of names) {
      fields[name] = values.get(name) ?? null;
      known &&= fields[name] !== null;
    }
    fields.value ??= fields[names[0] as string];
    const message = { text: names[0] as string, fields };
    if (known) engine.offer(message, rules);
    else if (!engine.offer({ ...message, weight: rules.some(decides) ? 'values' : 'all' }, rules)) {
      engine.offer(message, [this.#blanking(rules)]);
    }
    return known;
  }

  /** A rule that turns the readings of others unknown. */
  #blanking(rules: readonly ModbusRule[]): Rule {
    const actions = rules.flatMap(({ definition }) => definition.reading ?? []);
    const reading = actions.map((action) => ({ ...action, value: NO_VALUE }));
    return new Rule(
      { reading },
      { name: 'modbus' },
      this.#profile.patterns,
      (_, text) => new Error(text),
    );
  }
}
