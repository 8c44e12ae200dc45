// IDL types. One value gives a type's TypeScript form, its marshalling, its TypeCode and its IDL.
import type { CdrReader, CdrWriter } from './cdr.ts';
import { marshalError } from './exceptions.ts';

/** The identity of a declared type. */
export interface Name {
  id: string;
  module: string;
  name: string;
}

export type Members = Readonly<Record<string, Type>>;

export type Shape =
  | { kind: 'basic'; idl: string; code: number }
  | { kind: 'string' }
  | { kind: 'sequence'; element: Type }
  | ({ kind: 'alias'; target: Type } & Name)
  | ({ kind: 'struct'; members: Members } & Name)
  | ({ kind: 'enum'; labels: readonly string[] } & Name)
  | ({ kind: 'optional'; value: Type } & Name)
  | ({ kind: 'selector'; choice: Type; arms: Readonly<Record<string, string>> } & Name)
  | ({ kind: 'reference' } & Name);

export interface Codec<T> {
  read(input: CdrReader): T;
  write(out: CdrWriter, value: T): void;
}

export interface Type<T = unknown> extends Codec<T> {
  readonly shape: Shape;
}

export type ValueOf<T> = T extends Codec<infer Value> ? Value : never;
export type Values<M extends Members> = { -readonly [Key in keyof M]: ValueOf<M[Key]> };

export const LONGEST_SEQUENCE = 100_000;

/** `code` is the TCKind. */
export function basic<T>(
  idl: string,
  code: number,
  read: Codec<T>['read'],
  write: Codec<T>['write'],
): Type<T> {
  return { shape: { kind: 'basic', idl, code }, read, write };
}

const writeShort = (out: CdrWriter, value: number): void => out.short(value);
const writeLong = (out: CdrWriter, value: number): void => out.long(value);
const writeLongLong = (out: CdrWriter, value: bigint): void => out.longLong(value);

export const nothing = basic<null>(
  'void',
  0,
  () => null,
  () => {},
);
export const short = basic('short', 2, (input) => (input.ushort() << 16) >> 16, writeShort);
export const long = basic('long', 3, (input) => input.ulong() | 0, writeLong);
export const ushort = basic('unsigned short', 4, (input) => input.ushort(), writeShort);
export const ulong = basic('unsigned long', 5, (input) => input.ulong(), writeLong);
export const float = basic<number>(
  'float',
  6,
  (input) => input.float(),
  (out, value) => out.float(value),
);
export const double = basic<number>(
  'double',
  7,
  (input) => input.double(),
  (out, value) => out.double(value),
);
export const boolean = basic<boolean>(
  'boolean',
  8,
  (input) => input.boolean(),
  (out, value) => out.octet(value ? 1 : 0),
);
export const octet = basic<number>(
  'octet',
  10,
  (input) => input.octet(),
  (out, value) => out.octet(value),
);
export const longLong = basic(
  'long long',
  23,
  (input) => BigInt.asIntN(64, input.ulongLong()),
  writeLongLong,
);
export const ulongLong = basic(
  'unsigned long long',
  24,
  (input) => input.ulongLong(),
  writeLongLong,
);

export const string: Type<string> = {
  shape: { kind: 'string' },
  read: (input: CdrReader): string => input.string(),
  write: (out: CdrWriter, value: string): void => out.string(value),
};

export function sequence<T>(element: Type<T>): Type<readonly T[]> {
  return {
    shape: { kind: 'sequence', element },
    read(input: CdrReader): T[] {
      const values: T[] = [];
      for (let left = input.count(LONGEST_SEQUENCE); left > 0; left--) {
        values.push(element.read(input));
      }
      return values;
    },
    write(out: CdrWriter, values: readonly T[]): void {
      out.long(values.length);
      for (const value of values) element.write(out, value);
    },
  };
}

/** Members one after another: a struct, an exception's body, or an operation's parameters. */
export function record<M extends Members>(members: M): Codec<Values<M>> {
  const names = Object.keys(members);
  const types = Object.values(members);
  return {
    read: (input: CdrReader): Values<M> =>
      Object.fromEntries(types.map((type, at) => [names[at], type.read(input)])),
    write(out: CdrWriter, value: Values<M>): void {
      for (let at = 0; at < types.length; at++) {
        (types[at] as Type).write(out, value[names[at] as string]);
      }
    },
  };
}

export function struct<M extends Members>(name: Name, members: M): Type<Values<M>> {
  return { shape: { kind: 'struct', ...name, members }, ...record(members) };
}

export function alias<T>(name: Name, target: Type<T>): Type<T> {
  return { shape: { kind: 'alias', ...name, target }, read: target.read, write: target.write };
}

export function enumeration<const Label extends string>(
  name: Name,
  labels: readonly Label[],
): Type<Label> {
  return {
    shape: { kind: 'enum', ...name, labels },
    read(input: CdrReader): Label {
      const index = input.ulong();
      const label = labels[index];
      if (label === undefined) throw marshalError(`${index} is not a ${name.name}`);
      return label;
    },
    write: (out: CdrWriter, label: Label): void => out.long(labels.indexOf(label)),
  };
}

/** A union on a boolean that holds a value when true: the only union that the IRPs use. */
export function optional<T>(name: Name, value: Type<T>): Type<T | undefined> {
  return {
    shape: { kind: 'optional', ...name, value },
    read: (input: CdrReader): T | undefined => (input.boolean() ? value.read(input) : undefined),
    write(out: CdrWriter, present: T | undefined): void {
      out.octet(present === undefined ? 0 : 1);
      if (present !== undefined) value.write(out, present);
    },
  };
}

/**
 * A union on an enum, of which only the discriminator is read: `arms` names the labels that have a
 * value of a layout that is not known. After one of those, nothing that follows can be trusted.
 */
export function selector<Label extends string>(
  name: Name,
  choice: Type<Label>,
  arms: Readonly<Partial<Record<Label, string>>>,
): Type<Label> {
  const shape = {
    kind: 'selector',
    ...name,
    choice,
    arms: arms as Record<string, string>,
  } as const;
  return { shape, read: choice.read, write: choice.write };
}
