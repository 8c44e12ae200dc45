/** What a profile wants read, and how what was read becomes its messages. */
import { nearest } from '../../src/config/nearest.ts';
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
    for (const group of this.#plain) if (wanted(group)) this.#offer(engine, group, values);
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
