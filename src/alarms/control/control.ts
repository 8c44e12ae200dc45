// What an operator adds, changes and removes at run time. SNMP, HTTP and the CLI all go through it.
import type * as z from 'zod';
import { formatPath, validate } from '../../config/issues.ts';
import type { Actor } from '../../model/alarm.ts';
import { TraplineError } from '../../model/errors.ts';
import type { Transaction } from '../../model/storage.ts';

/** Settings as a user writes them in the configuration, before they are parsed. */
export type Written = Readonly<Record<string, unknown>>;

export interface Named {
  readonly name: string;
  readonly origin: 'configuration' | 'operator';
}

/**
 * One kind of named thing, such as the rules. What takes a transaction logs who asked, and refuses
 * by throwing a TraplineError.
 */
export interface Control<Settings = unknown, Item extends Named = Named> {
  /** For messages: `rule`. */
  readonly noun: string;
  /** Reads the written form, without the name. */
  readonly schema: z.ZodType<Settings>;
  /** The schema of each key alone, for settings that are not complete yet. */
  readonly keys: Readonly<Record<string, z.ZodType>>;
  /** How many more may be added. */
  room(): number;
  /** The same array until something changes. */
  all(): readonly Item[];
  written(item: Item): Written;
  /** Throws what `put` would, and changes nothing. */
  check(name: string, settings: Settings): void;
  /** Adds one, or replaces the one of that name. */
  put(tx: Transaction, actor: Actor, name: string, settings: Settings): Item;
  remove(tx: Transaction, actor: Actor, name: string): Item;
  /** For what can be paused. Unlike the rest, it also works on what is in the configuration. */
  readonly suspension?: {
    isSuspended(item: Item): boolean;
    set(tx: Transaction, actor: Actor, name: string, suspended: boolean): Item;
  };
}

export function itemNamed<Item extends Named>(
  control: Pick<Control<unknown, Item>, 'noun' | 'all'>,
  name: string,
): Item {
  const item = control.all().find((each) => each.name === name);
  if (item) return item;
  throw new TraplineError(
    'not-found',
    `there is no ${control.noun} "${name}"; check the list of them`,
  );
}

export function refuseConfigured(noun: string, item: Named | undefined): void {
  if (item?.origin !== 'configuration') return;
  const message = `${noun} "${item.name}" is in the configuration; change or remove it there and reload`;
  throw new TraplineError('conflict', message);
}

export function refuseTaken(control: Pick<Control, 'noun' | 'all'>, name: string): void {
  if (!control.all().some((each) => each.name === name)) return;
  const message = `there is already a ${control.noun} "${name}"; remove it or choose another name`;
  throw new TraplineError('conflict', message);
}

export function parseWritten<Settings>(schema: z.ZodType<Settings>, written: unknown): Settings {
  const result = validate(schema, written);
  if (!result.problems) return result.value;
  const lines = result.problems.map(({ path, message }) =>
    path.length > 0 ? `${formatPath(path)}: ${message}` : message,
  );
  throw new TraplineError('invalid', lines.join('; '));
}

const isGroup = (value: unknown): value is Written =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** JSON Merge Patch (RFC 7396): null removes a key. A group that is left empty goes too. */
export function patched(written: Written, patch: Written): Written {
  const entries = new Map(Object.entries(written));
  for (const [key, change] of Object.entries(patch)) {
    const old = entries.get(key);
    if (change === undefined) continue;
    entries.set(key, isGroup(change) ? patched(isGroup(old) ? old : {}, change) : change);
  }
  const isEmpty = (value: unknown): boolean =>
    value === undefined || value === null || (isGroup(value) && Object.keys(value).length === 0);
  return Object.fromEntries([...entries].filter(([, value]) => !isEmpty(value)));
}
