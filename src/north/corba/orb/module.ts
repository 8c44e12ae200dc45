// Declarations of modules, exceptions and interfaces.
import { UserException } from './exceptions.ts';
import { type Ior, reference } from './ior.ts';
import * as t from './types.ts';

export interface ExceptionType<M extends t.Members = t.Members> extends t.Name {
  readonly members: M;
  readonly body: t.Codec<Record<string, unknown>>;
  create(members: t.Values<M>): UserException;
}

/** The `out` member named `result` is the return value, and must come first. */
export interface Operation<In extends t.Members = t.Members, Out extends t.Members = t.Members> {
  readonly in: In;
  readonly out: Out;
  readonly raises: readonly ExceptionType[];
  /** A comment for the IDL. */
  readonly doc?: string;
}

export type Operations = Readonly<Record<string, Operation>>;

export interface Interface<Ops extends Operations = Operations> extends t.Name {
  readonly operations: Ops;
  readonly reference: t.Type<Ior>;
}

export type Declaration =
  | { kind: 'type'; type: t.Type }
  | { kind: 'exception'; exception: ExceptionType }
  | { kind: 'interface'; interface: Interface }
  | { kind: 'constants'; name: string; values: Readonly<Record<string, string | number>> };

/** An IDL module. It remembers its declarations in order, so that they can be printed. */
export class Module {
  readonly prefix: string;
  readonly name: string;
  readonly declarations: Declaration[] = [];

  constructor(prefix: string, name: string) {
    this.prefix = prefix;
    this.name = name;
  }

  nameOf(name: string): t.Name {
    return { id: `IDL:${this.prefix}/${this.name}/${name}:1.0`, module: this.name, name };
  }

  typedef<T>(name: string, target: t.Type<T>): t.Type<T> {
    return this.#declare(t.alias(this.nameOf(name), target));
  }

  sequence<T>(name: string, element: t.Type<T>): t.Type<readonly T[]> {
    return this.typedef(name, t.sequence(element));
  }

  struct<M extends t.Members>(name: string, members: M): t.Type<t.Values<M>> {
    return this.#declare(t.struct(this.nameOf(name), members));
  }

  enum<const Label extends string>(name: string, labels: readonly Label[]): t.Type<Label> {
    return this.#declare(t.enumeration(this.nameOf(name), labels));
  }

  optional<T>(name: string, value: t.Type<T>): t.Type<T | undefined> {
    return this.#declare(t.optional(this.nameOf(name), value));
  }

  selector<Label extends string>(
    name: string,
    choice: t.Type<Label>,
    arms: Partial<Record<Label, string>>,
  ): t.Type<Label> {
    return this.#declare(t.selector(this.nameOf(name), choice, arms));
  }

  /** Strings and shorts, in an interface that only gives them a scope. */
  constants<const Values extends Record<string, string | number>>(
    name: string,
    values: Values,
  ): Values {
    this.declarations.push({ kind: 'constants', name, values });
    return values;
  }

  exception<M extends t.Members>(name: string, members: M): ExceptionType<M> {
    const identity = this.nameOf(name);
    const exception: ExceptionType<M> = {
      ...identity,
      members,
      body: t.record<t.Members>(members),
      create: (values: t.Values<M>): UserException => new UserException(identity.id, values),
    };
    this.declarations.push({ kind: 'exception', exception });
    return exception;
  }

  interface<Ops extends Operations>(name: string, operations: Ops): Interface<Ops> {
    const identity = this.nameOf(name);
    const declared = { ...identity, operations, reference: reference(identity) };
    this.declarations.push({ kind: 'interface', interface: declared });
    return declared;
  }

  #declare<T>(type: t.Type<T>): t.Type<T> {
    this.declarations.push({ kind: 'type', type });
    return type;
  }
}
