// A YANG data tree that is made as it is written out, in the JSON encoding of RFC 7951.

type Leaf = string | number | boolean | readonly (string | null)[];
export type DataNode = Leaf | Container | List;

/** A function stands for a child that is costly to make. An undefined child is absent. */
export interface Container {
  readonly [name: string]: DataNode | undefined | (() => DataNode | undefined);
}

export class List {
  readonly keys: readonly string[];
  readonly entries: () => Iterable<Container>;

  constructor(keys: readonly string[], entries: () => Iterable<Container>) {
    this.keys = keys;
    this.entries = entries;
  }

  static of<T>(
    keys: readonly string[],
    items: readonly T[],
    entry: (item: T, at: number) => Container,
  ): List {
    return new List(keys, function* entries(): Iterable<Container> {
      for (const [at, item] of items.entries()) yield entry(item, at);
    });
  }
}

export function isContainer(node: DataNode): node is Container {
  return typeof node === 'object' && !Array.isArray(node) && !(node instanceof List);
}

export function childOf(container: Container, name: string): DataNode | undefined {
  const given = Object.hasOwn(container, name) ? container[name] : undefined;
  const child = typeof given === 'function' ? given() : given;
  const items = child instanceof List ? child.entries() : child;
  // A list without entries does not exist.
  const isEmpty =
    typeof items === 'object' &&
    Symbol.iterator in items &&
    (items as Iterable<unknown>)[Symbol.iterator]().next().done;
  return isEmpty ? undefined : child;
}

/** `depth` counts the node itself, as in RFC 8040 section 4.8.2. List entries keep their keys. */
export function* encode(
  node: DataNode,
  depth: number,
  keys: readonly string[] = [],
): Iterable<string> {
  let comma = '';
  if (node instanceof List) {
    yield '[';
    for (const entry of node.entries()) {
      yield comma + [...encode(entry, depth, node.keys)].join('');
      comma = ',';
    }
    yield ']';
  } else if (isContainer(node)) {
    yield '{';
    for (const name of depth > 1 ? Object.keys(node) : keys) {
      const child = childOf(node, name);
      if (child === undefined) continue;
      yield `${comma}"${name}":`;
      yield* encode(child, depth - 1);
      comma = ',';
    }
    yield '}';
  } else {
    yield JSON.stringify(node);
  }
}

// What RFC 7950 section 9.4 keeps out of a string, and the other controls with them.
const UNFIT = /[^\P{Cc}\t\n]|[\p{Cs}\p{Noncharacter_Code_Point}]/gu;

export function yangString(text: string): string {
  return text.replace(UNFIT, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/** Like `yangString`, but different texts stay different. */
export function yangKey(text: string): string {
  return yangString(text.replaceAll('\\u{', '\\u{5c}u{'));
}
