import type { Part } from '../../src/model/equipment.ts';
import type { Condition } from '../../src/model/observation.ts';
import { isName } from '../../src/profiles/actions.ts';
import type { Engine } from '../../src/profiles/engine.ts';
import { isAmong } from '../../src/profiles/limits.ts';
import { type Scope, scalarText, type Template } from '../../src/profiles/template.ts';
import { MOST_ROWS, type Reader, Refused, type Rows } from './client.ts';
import type { SnmpMessage, SnmpNames } from './names.ts';
import type { SnmpProfile, SnmpRule } from './profile-keys.ts';
import type { Binding } from './values.ts';

/** Fixed values that are kept; further ones are read on every poll. */
const MOST_KEPT = 5 * MOST_ROWS;
/** Rows that `once` remembers. */
const MOST_SEEN = 4096;
/** Of the values that have left a table, this many are asked for once more. */
const MOST_CHECKED = 16;

type Cells = readonly (Binding | undefined)[];
export type Lookup = (oid: string) => Binding | undefined;
export type Identity = Pick<Part, 'manufacturer' | 'model' | 'serial' | 'firmware'>;

/** Rules that poll the same objects, and so share their messages. */
export interface Poll {
  key: string;
  kind: 'get' | 'walk';
  oids: string[];
  joins: readonly Template[];
  rules: SnmpRule[];
  /** It is part of the list of present alarms. */
  lists: boolean;
}

/** What to poll. A rule that wants a variable that is not yet known is left out. */
export function pollsOf(rules: readonly SnmpRule[], names: SnmpNames, scope: Scope): Poll[] {
  const polls = new Map<string, Poll>();
  for (const rule of rules) {
    const { get, walk, list, with: joins = [] } = rule.definition;
    const oids = (get ?? walk ?? []).map((each) => names.oidOf(each.text(scope))) as string[];
    if (oids.length === 0 || !oids.every(Boolean)) continue;
    const kind = get ? 'get' : 'walk';
    const key = `${kind} ${oids} ${joins.map(({ source }) => source)}`;
    const poll = polls.get(key) ?? { key, kind, oids, joins, rules: [], lists: false };
    poll.rules.push(rule);
    poll.lists ||= list === 'whole';
    polls.set(key, poll);
  }
  return [...polls.values()];
}

const rowOf = ({ oids }: Poll, index = ''): string => `${oids[0]}.${index}`;

/** Reads what a profile polls, and applies its rules. */
export class Poller {
  polls: Poll[] = [];
  identity: Identity = {};
  /** The rows that have met a rule's `once`. */
  readonly seen: Set<string>;
  readonly #engine: Engine<SnmpProfile>;
  readonly #names: SnmpNames;
  #fixed = new Map<string, Binding | undefined>();
  /** Serves traps while the fixed objects are being read again. */
  #former = this.#fixed;
  /** By poll: how many rows it had, those rows if no column changes, and the readings that it gave. */
  readonly #last = new Map<string, { size?: number; rows?: Rows; readings?: Set<string> }>();
  /** Objects that the agent has given, so that one that it stops giving is noticed. */
  readonly #answered = new Set<string>();
  /** By poll, what its last walk gave. */
  readonly #walked = new Map<string, ReadonlySet<string>>();
  readonly #told = new Set<string>();

  constructor(engine: Engine<SnmpProfile>, names: SnmpNames, seen: readonly string[] = []) {
    this.#engine = engine;
    this.#names = names;
    this.seen = new Set(seen);
    this.plan(engine.scope);
  }

  plan(scope: Scope): void {
    this.polls = pollsOf(this.#engine.profile.rules, this.#names, scope);
  }

  /** The next round reads the fixed objects again. With `wholly`, what is gone by then is gone. */
  refresh(wholly: boolean): void {
    if (this.#fixed.size > 0) this.#former = this.#fixed;
    this.#fixed = new Map();
    this.#told.clear();
    this.identity = {};
    if (wholly) this.#answered.clear();
    for (const [key, { readings }] of this.#last) this.#last.set(key, { readings });
  }

  /** Turns every polled reading unknown. */
  forgetAll(): void {
    this.#engine.forget(
      new Set([...this.#last.values()].flatMap(({ readings }) => [...(readings ?? [])])),
    );
  }

  /** Throws only if the agent does not answer. */
  async read(polls: readonly Poll[], reader: Reader): Promise<void> {
    const scalars = polls.flatMap(({ kind, oids, joins }) => [
      ...(kind === 'get' ? oids : []),
      ...joins.flatMap(({ source }) => this.#names.oidOf(source) ?? []),
    ]);
    const values = new Map<string, Binding | undefined>();
    const lookup: Lookup = (oid) => values.get(oid) ?? this.#fixed.get(oid);
    const fetch = async (wanted: readonly string[]): Promise<void> => {
      const oids = [...new Set(wanted)].filter((oid) => !values.has(oid) && !this.#fixed.has(oid));
      for (const [at, binding] of (oids.length > 0 ? await reader.get(oids) : []).entries()) {
        values.set(oids[at] as string, binding);
        this.#keep(oids[at] as string, binding);
      }
    };
    // All scalars share requests. If that is refused, each poll asks for its own below.
    await fetch(scalars).catch((error: unknown) => {
      if (!(error instanceof Refused)) throw error;
    });
    for (const poll of polls) {
      const readings = new Set<string>();
      try {
        if (poll.kind === 'get') await fetch(poll.oids);
        const rows: [string | undefined, Cells][] =
          poll.kind === 'get'
            ? [[undefined, poll.oids.map(lookup)]]
            : [...(await this.#walk(poll, reader, fetch, lookup))];
        if (poll.joins.length > 0) {
          await fetch(
            rows.flatMap(([index, cells]) => this.#joined(poll, index, cells)).filter(isName),
          );
        }
        if (poll.kind === 'get') this.#checkWhole(poll, lookup);
        for (const [index, cells] of rows) this.apply(poll, index, cells, lookup, readings);
      } catch (error) {
        if (!(error instanceof Refused)) throw error;
        this.#engine.reject('refused', `${poll.kind} ${poll.oids[0]}: ${error.message}`);
      }
      // A part that has left its table is no longer known to be good.
      const last = this.#last.get(poll.key);
      const gone = [...(last?.readings ?? [])].filter((id) => !readings.has(id));
      if (gone.length > 0) this.#engine.forget(new Set(gone));
      this.#last.set(poll.key, { ...last, readings });
    }
  }

  /** Applies the rules to the answer to a `get` or to one row, and says whether any fitted. */
  apply(
    poll: Poll,
    index: string | undefined,
    cells: Cells,
    lookup: Lookup,
    readings?: Set<string>,
  ): boolean {
    const engine = this.#engine;
    const message = this.#message(poll, index, cells, lookup);
    for (const value of message.strange) {
      if (this.#told.has(value) || this.#told.size >= MOST_SEEN) continue;
      this.#told.add(value);
      engine.count('unknown-value', value);
    }
    const rules = this.#rulesFor(poll, index, message);
    for (const rule of rules) this.#identify(rule, message);
    // An operator may say that a port or module has gone for good, so such an alarm is raised once.
    const raised = ({ operatorClears }: Condition): void => {
      if (operatorClears) this.seen.delete(rowOf(poll, index));
    };
    // A row that no rule wants is no alarm, as in a table that keeps cleared entries.
    return engine.offer({ ...message, listed: poll.lists, readings, raised }, rules);
  }

  /** Takes a trap's word for polled objects' new values. False if none of them is polled. */
  report(bindings: readonly Binding[], trap: SnmpMessage): boolean {
    const given = new Map(bindings.map((binding) => [binding.oid, binding]));
    // Traps often name a scalar without its ".0".
    const lookup: Lookup = (oid) =>
      given.get(oid) ?? given.get(oid.replace(/\.0$/, '')) ?? this.known(oid);
    const { admits } = trap;
    let fitted = false;
    for (const poll of this.polls) {
      const told = poll.oids.filter((oid) => !this.#isFixed(oid));
      const rows = [...given.keys()].flatMap((oid): (string | undefined)[] => {
        if (poll.kind === 'get')
          return told.includes(oid) || told.includes(`${oid}.0`) ? [undefined] : [];
        const column = told.find((each) => oid.startsWith(`${each}.`));
        return column ? [oid.slice(column.length + 1)] : [];
      });
      for (const index of new Set(rows)) {
        const cells = poll.oids.map((oid) => lookup(index === undefined ? oid : `${oid}.${index}`));
        const message = this.#message(poll, index, cells, lookup);
        const readings = this.#last.get(poll.key)?.readings;
        const rules = this.#rulesFor(poll, index, message);
        const offered = { ...message, sparse: true, admits, readings };
        fitted = (this.#engine.offer(offered, rules) && message.strange.length === 0) || fitted;
      }
    }
    return fitted;
  }

  /** A fixed object's value, if a poll has read it. */
  known(oid: string | undefined): Binding | undefined {
    return oid === undefined ? undefined : (this.#fixed.get(oid) ?? this.#former.get(oid));
  }

  /** For a capture, which has no polls to read fixed objects. */
  learn(binding: Binding): void {
    this.#keep(binding.oid, binding);
  }

  async #walk(
    poll: Poll,
    reader: Reader,
    fetch: (oids: readonly string[]) => Promise<void>,
    lookup: Lookup,
  ): Promise<Rows> {
    const { key, oids } = poll;
    const last = this.#last.get(key) ?? {};
    if (last.rows) return last.rows;
    const changing = oids.filter((oid) => !this.#isFixed(oid));
    const columns = last.size === undefined ? oids : changing;
    const found = await reader.walk(columns, last.size);
    if (poll.lists) await this.#checkEnd(key, found, reader);
    this.#last.set(key, { ...last, size: found.size, ...(changing[0] ? {} : { rows: found }) });
    const fixed = oids.filter((oid) => !changing.includes(oid));
    if (columns === oids) {
      for (const [index, cells] of found) {
        for (const oid of fixed) this.#keep(`${oid}.${index}`, cells[oids.indexOf(oid)]);
      }
      return found;
    }
    await fetch([...found.keys()].flatMap((index) => fixed.map((oid) => `${oid}.${index}`)));
    const complete = (index: string, cells: Cells): (Binding | undefined)[] =>
      oids.map((oid) => cells[columns.indexOf(oid)] ?? lookup(`${oid}.${index}`));
    return new Map([...found].map(([index, cells]) => [index, complete(index, cells)]));
  }

  /** A walk that an agent cuts short looks like alarms that have ended, but those can still be read. */
  async #checkEnd(key: string, found: Rows, reader: Reader): Promise<void> {
    const present = new Set(
      [...found.values()].flatMap((cells) => cells.flatMap((cell) => cell?.oid ?? [])),
    );
    const gone = [...(this.#walked.get(key) ?? [])].filter(
      (oid) => !present.has(oid) && !this.#isFixed(oid),
    );
    const left = gone.length > 0 && (await reader.get(gone.slice(-MOST_CHECKED))).find(Boolean);
    if (left) throw new Refused(`the table ended early, without ${left.oid}`);
    this.#walked.set(key, present);
  }

  /** An agent that has stopped giving some objects may be hiding alarms too. */
  #checkWhole({ oids, lists }: Poll, lookup: Lookup): void {
    const missing = oids.filter((oid) => !lookup(oid));
    const lost = missing.filter((oid) => this.#answered.has(oid));
    for (const oid of oids) if (lookup(oid)) this.#answered.add(oid);
    const wanted = this.#engine.profile.optional || missing.length < oids.length ? lost : missing;
    if (wanted.length === 0) return;
    this.#engine.count('missing', `the agent has no ${wanted.join(', ')}`);
    if (lists) this.#engine.spoilList();
  }

  #message(poll: Poll, index: string | undefined, cells: Cells, lookup: Lookup): SnmpMessage {
    const joined = this.#joined(poll, index, cells).map((oid) => (oid ? lookup(oid) : undefined));
    const all = [...poll.oids.map((_, at) => cells[at]), ...joined];
    return { ...this.#names.message(poll.kind, all, index), sparse: this.#engine.profile.optional };
  }

  /** Nothing is looked up for a row that every rule turns down by its own columns. */
  #joined(poll: Poll, index: string | undefined, cells: Cells): (string | undefined)[] {
    if (poll.joins.length === 0) return [];
    const { fields } = this.#names.message(poll.kind, cells, index);
    const allows = (tests: Record<string, string[]> | undefined, wanted: boolean): boolean =>
      Object.entries(tests ?? {}).every(([field, words]) => {
        const value = fields[field];
        return (
          !['string', 'number'].includes(typeof value) ||
          isAmong(value as string | number, words) === wanted
        );
      });
    const wanted = poll.rules.some(
      ({ definition }) => allows(definition.where, true) && allows(definition.unless, false),
    );
    const scope = this.#engine.scope.with(fields);
    return wanted ? poll.joins.map((each) => this.#names.oidOf(each.text(scope))) : [];
  }

  #rulesFor(poll: Poll, index: string | undefined, message: SnmpMessage): SnmpRule[] {
    const { fields } = message;
    return poll.rules.filter((rule) => {
      const { once } = rule.definition;
      if (!once) return true;
      if (!rule.fit(message, this.#engine.scope.with(fields))) return false;
      const row = rowOf(poll, index);
      const met = Object.entries(once).every(([field, words]) =>
        isAmong(scalarText(fields[field]) ?? '', words),
      );
      if (met && this.seen.size < MOST_SEEN) this.seen.add(row);
      return this.seen.has(row);
    });
  }

  /** The first rule that knows a detail gives it. */
  #identify(rule: SnmpRule, message: SnmpMessage): void {
    const { identity } = rule.definition;
    const scope = identity && rule.fit(message, this.#engine.scope.with(message.fields));
    if (!scope) return;
    for (const [detail, template] of Object.entries(identity)) {
      const text = template?.text(scope)?.trim().slice(0, 128);
      if (text) this.identity[detail as keyof Identity] ??= text;
    }
  }

  #isFixed(oid: string): boolean {
    return this.#names.objectOf(oid).object?.fixed === true;
  }

  #keep(oid: string, binding: Binding | undefined): void {
    if (this.#fixed.size < MOST_KEPT && this.#isFixed(oid)) this.#fixed.set(oid, binding);
  }
}
