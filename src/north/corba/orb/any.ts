// TypeCodes and `any` (CORBA 3.0, 15.3.5).
import { CdrReader, type CdrWriter, encapsulate } from './cdr.ts';
import { marshalError, SystemException } from './exceptions.ts';
import { reference } from './ior.ts';
import * as t from './types.ts';

export interface Any {
  type: t.Type;
  value: unknown;
}

export const DEEPEST_NESTING = 32;

const KIND = {
  reference: 14,
  struct: 15,
  optional: 16,
  enum: 17,
  string: 18,
  sequence: 19,
  alias: 21,
};
const TK_VOID = 1;
const INDIRECTION = 0xffffffff;
const NO_DEFAULT_CASE = -1;

function writeParameters(out: CdrWriter, shape: t.Shape): void {
  if ('id' in shape) {
    out.string(shape.id);
    out.string(shape.name);
  }
  switch (shape.kind) {
    case 'sequence':
      writeTypeCode(out, shape.element);
      out.long(0);
      break;
    case 'alias':
      writeTypeCode(out, shape.target);
      break;
    case 'struct':
      out.long(Object.keys(shape.members).length);
      for (const [name, type] of Object.entries(shape.members)) {
        out.string(name);
        writeTypeCode(out, type);
      }
      break;
    case 'enum':
      out.long(shape.labels.length);
      for (const label of shape.labels) out.string(label);
      break;
    case 'optional':
      writeTypeCode(out, t.boolean);
      out.long(NO_DEFAULT_CASE);
      out.long(1);
      t.boolean.write(out, true);
      out.string('value');
      writeTypeCode(out, shape.value);
      break;
  }
}

// An encapsulation carries its own byte order and alignment, so one encoding serves every message.
const encodedParameters = new WeakMap<t.Shape, Buffer>();

export function writeTypeCode(out: CdrWriter, { shape }: t.Type): void {
  if (shape.kind === 'selector') throw unsupported('a general union');
  out.long(shape.kind === 'basic' ? shape.code : KIND[shape.kind]);
  if (shape.kind === 'string') {
    out.long(0);
  } else if (shape.kind !== 'basic') {
    let parameters = encodedParameters.get(shape);
    if (parameters === undefined) {
      parameters = encapsulate((inner) => writeParameters(inner, shape));
      encodedParameters.set(shape, parameters);
    }
    out.octets(parameters);
  }
}

function unsupported(what: string): SystemException {
  return new SystemException('NO_IMPLEMENT', `a TypeCode of ${what} is not supported`);
}

/** The TypeCodes that an indirection may point at, by address, with how deep each one nests. */
type Seen = Map<number, { type: t.Type; height: number }>;

/** Reads one TypeCode, keeping count of how deep it goes. */
class TypeCodeReader {
  readonly #seen: Seen = new Map();
  #deepest = 0;

  read(input: CdrReader, depth: number): t.Type {
    input.align(4);
    const address = input.address;
    const code = input.ulong();
    if (code === INDIRECTION) {
      const earlier = this.#seen.get(input.address + t.long.read(input));
      if (earlier === undefined) throw unsupported('a recursive type');
      this.#reach(depth + earlier.height);
      return earlier.type;
    }
    const outer = this.#deepest;
    this.#deepest = 0;
    this.#reach(depth);
    const type = BASIC.get(code) ?? this.#constructed(code, input, depth);
    this.#seen.set(address, { type, height: this.#deepest - depth });
    this.#reach(outer);
    return type;
  }

  #reach(depth: number): void {
    if (depth > DEEPEST_NESTING) throw marshalError(`types nest deeper than ${DEEPEST_NESTING}`);
    this.#deepest = Math.max(this.#deepest, depth);
  }

  #constructed(code: number, outer: CdrReader, depth: number): t.Type {
    if (code === KIND.string) {
      outer.ulong();
      return t.string;
    }
    if (!Object.values(KIND).includes(code)) throw unsupported(`kind ${code}`);
    const input = CdrReader.encapsulation(outer.octets());
    // Were a member empty, a few bytes could describe a value of any size.
    const member = (): t.Type => {
      const type = this.read(input, depth + 1);
      if (type === t.nothing) throw marshalError('a TypeCode has a member of no type');
      return type;
    };
    if (code === KIND.sequence) return t.sequence(member());
    const name = { id: input.string(), module: '', name: input.string() };
    switch (code) {
      case KIND.reference:
        return reference(name);
      case KIND.alias:
        return t.alias(name, member());
      case KIND.enum:
        return t.enumeration(name, t.sequence(t.string).read(input));
      case KIND.struct: {
        const members: Record<string, t.Type> = {};
        const count = input.count(t.LONGEST_SEQUENCE);
        if (count === 0) throw marshalError('a struct has no members');
        for (let at = 0; at < count; at++) {
          // A compact TypeCode leaves the names out.
          const given = input.string();
          members[/^[a-z]/i.test(given) && !(given in members) ? given : `_${at}`] = member();
        }
        return t.struct(name, members);
      }
      default: {
        const simple = member() === t.boolean && t.long.read(input) < 0 && input.ulong() === 1;
        if (!simple || !input.boolean()) throw unsupported('a general union');
        input.string();
        return t.optional(name, member());
      }
    }
  }
}

export const any = t.basic<Any>(
  'any',
  11,
  (input) => {
    const type = new TypeCodeReader().read(input, input.depth++);
    const value = type.read(input);
    input.depth--;
    return { type, value };
  },
  (out, { type, value }) => {
    writeTypeCode(out, type);
    type.write(out, value);
  },
);

const BASIC = new Map<number, t.Type>([[TK_VOID, t.nothing]]);
for (const type of [
  ...[t.nothing, t.boolean, t.octet, t.float, t.double, any],
  ...[t.short, t.ushort, t.long, t.ulong, t.longLong, t.ulongLong],
]) {
  if (type.shape.kind === 'basic') BASIC.set(type.shape.code, type);
}
