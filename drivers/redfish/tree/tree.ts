import type { Connection } from '../service/connection.ts';
import { asResourceFailure, ResourceFailure } from '../service/failures.ts';
import { isWhole, type Json, linkOf, ROOT, uriOf } from '../service/json.ts';
import { type Expansion, expandedPage, pagesFrom } from '../service/pages.ts';
import type { Item, Origin } from './item.ts';
import {
  type Content,
  contentOf,
  isNoise,
  type Link,
  type LogService,
  MOST_LINKS,
} from './links.ts';
import type { Kind } from './terms.ts';

export const MOST_RESOURCES = 4096;
const MOST_ITEMS = 10_000;
const OWNERS: readonly Kind[] = ['system', 'chassis', 'manager'];
const GROUPS: readonly Kind[] = ['storage', 'arrayController', 'simpleStorage'];

/** A resource or a collection, and what was last read from it. */
export interface Node extends Omit<Origin, 'damaged'>, Expansion {
  readonly href: string;
  readonly kind: Kind;
  readonly many: boolean;
  readonly parent: Node | undefined;
  content: Content;
  /** The turn in which it is to be read: lower goes first. Undefined if it is not due. */
  due: number | undefined;
  /** Its collection gave it whole, so one request reads it with its fellows. */
  inline: boolean;
  failure: ResourceFailure | undefined;
  /** In a row. */
  failures: number;
  /** The count of reads when it was last tried, or 0. */
  triedAt: number;
}

export interface TreeOptions {
  /** Other kinds of resource are passed over. */
  wants?(kind: Kind): boolean;
  /** Says that a node is to stay due for now. */
  postpones?(node: Node, tree: Tree): boolean;
  /** Called after each attempt to read a node, with the failure that it had before. */
  onRead?(node: Node, before: ResourceFailure | undefined): void;
}

export const TURN = { first: 0, later: 1 } as const;

/** What is known of a service's resources. Nothing is read until it is due and `read` is called. */
export class Tree {
  /** By URI, nearest to the root first. */
  nodes = new Map<string, Node>();
  readonly #connection: Connection;
  readonly #options: TreeOptions;
  readonly #root: Node;
  readonly #reading = new Set<Node>();
  #reads = 0;
  #items = 0;
  /** Something has changed that decides which nodes are reached. */
  #moved = true;
  /** The nodes whose items decide whether a link with `unless` is followed. */
  readonly #deciding = new Set<Node>();

  constructor(connection: Connection, options: TreeOptions = {}) {
    this.#connection = connection;
    this.#options = options;
    this.#root = this.#nodeFor({ href: ROOT, to: 'root' }, undefined);
    this.#reach();
  }

  /** Nothing is waiting to be read. */
  get settled(): boolean {
    return this.#reading.size === 0 && this.all.every(({ due }) => due === undefined);
  }

  get all(): Node[] {
    return [...this.nodes.values()];
  }

  get items(): Item[] {
    return this.all.flatMap(({ content }) => content.items);
  }

  /** The serial number of its first system, which tells when another server has taken its place. */
  get serial(): string | undefined {
    const [first] = this.all
      .filter(({ kind, many }) => kind === 'system' && !many)
      .sort((a, b) => (a.uri < b.uri ? -1 : 1));
    return first?.content.items[0]?.details?.serial;
  }

  get logs(): LogService[] {
    return this.all.flatMap(({ content }) => content.log ?? []);
  }

  /** The node whose request brings this one. A server's few owners are cheaper one by one. */
  carrierOf(node: Node): Node {
    return node.inline && node.parent && !OWNERS.includes(node.kind) ? node.parent : node;
  }

  mark(node: Node, turn: number): void {
    const carrier = this.carrierOf(node);
    carrier.due = Math.min(turn, carrier.due ?? turn);
  }

  markAll(): void {
    for (const node of this.all) if (!node.inline) this.mark(node, TURN.later);
  }

  /**
   * Reads what is due, and what that leads to, for as long as `goOn` allows a turn. It rejects only
   * if the whole service fails, and never while a request is still out.
   */
  async read(goOn: (turn: number) => boolean = (): boolean => true): Promise<void> {
    const running = new Set<Promise<void>>();
    const errors: unknown[] = [];
    for (;;) {
      while (errors.length === 0 && running.size < this.#connection.concurrency) {
        const node = this.#next();
        if (!node || !goOn(node.due as number)) break;
        const task: Promise<void> = this.#read(node)
          .catch((error: unknown) => void errors.push(error))
          .finally(() => running.delete(task));
        running.add(task);
      }
      if (running.size === 0) break;
      await Promise.race(running);
    }
    if (errors.length > 0) throw errors[0];
  }

  #next(): Node | undefined {
    let best: Node | undefined;
    for (const node of this.nodes.values()) {
      if (node.due === undefined || this.#reading.has(node)) continue;
      // What has timed out goes last, where it keeps nothing waiting.
      const cost = (each: Node): number =>
        (each.due as number) * 2 + Number(each.failure?.costly === true);
      const better = !best || cost(node) < cost(best);
      if (better && !this.#options.postpones?.(node, this)) best = node;
    }
    return best;
  }

  async #read(node: Node): Promise<void> {
    const before = node.failure;
    this.#reading.add(node);
    node.due = undefined;
    try {
      if (node === this.#root) this.#take(node, await this.#connection.root());
      else if (node.many) await this.#readCollection(node);
      else this.#take(node, await this.#connection.get(node.href));
    } catch (error) {
      if (!(error instanceof ResourceFailure)) node.due = TURN.later;
      this.#fail(node, asResourceFailure(error));
    } finally {
      this.#reading.delete(node);
    }
    this.#moved ||= node.triedAt === 0 && this.#deciding.has(node);
    node.triedAt = ++this.#reads;
    node.failures = node.failure ? node.failures + 1 : 0;
    // A part that was taken out is also gone from its collection.
    if (node.failure?.status === 404 && !before && node.content.items.length > 0 && node.parent) {
      this.mark(node.parent, TURN.later);
    }
    this.#reach();
    this.#options.onRead?.(node, before);
  }

  #fail(node: Node, failure: ResourceFailure): void {
    node.failure = failure;
    const carried = this.all.filter((each) => each.parent === node && each.inline);
    for (const { content } of [node, ...carried])
      for (const item of content.items) item.stale = true;
  }

  #store(node: Node, content: Content): void {
    const { items, links } = node.content;
    const same =
      links.length === content.links.length &&
      links.every(({ href }, index) => href === content.links[index]?.href);
    this.#moved ||= !same || (items.length !== content.items.length && this.#deciding.has(node));
    this.#items += content.items.length - items.length;
    node.content = same ? { ...content, links } : content;
  }

  #take(node: Node, body: Json): void {
    const damaged: string[] = [];
    const before = node.content.items;
    const content = contentOf(node.kind, body, { ...node, damaged });
    if (this.#items - before.length + content.items.length > MOST_ITEMS) {
      throw new ResourceFailure(`would give the server more than ${MOST_ITEMS} sensors and parts`, {
        costly: true,
      });
    }
    if (content.items.length === 0 && before.length > 0) damaged.push('it is empty');
    if (damaged.length > 0) {
      const read = new Set(content.items.map(({ id }) => id));
      const kept = before.filter(({ id }) => !read.has(id)).slice(0, MOST_LINKS);
      content.items.push(...kept.map((item) => ({ ...item, stale: true })));
    }
    this.#store(node, content);
    node.failure =
      damaged.length > 0 ? new ResourceFailure(`is malformed: ${damaged.join('; ')}`) : undefined;
  }

  async #readCollection(node: Node): Promise<void> {
    const read = (path: string): ReturnType<typeof expandedPage> =>
      expandedPage(this.#connection, path, node);
    const listed = new Map<string, Link>();
    const known = new Map(node.content.links.map((link) => [uriOf(link.href), link]));
    let [unlinked, tooMany] = [false, false];
    for await (const { members } of pagesFrom(await read(node.href), read)) {
      const wholes: [string, unknown][] = [];
      for (const member of members) {
        const href = linkOf(member);
        if (!href || href.includes('#')) continue;
        tooMany ||= listed.size >= MOST_LINKS;
        if (tooMany) break;
        listed.set(uriOf(href), { href, to: node.kind });
        known.set(uriOf(href), { href, to: node.kind });
        wholes.push([uriOf(href), member]);
      }
      // Until the last page has come, the members that it had before are kept as well.
      this.#store(node, {
        items: [],
        links: [...(known.size > MOST_LINKS ? listed : known).values()],
      });
      this.#reach();
      for (const [uri, member] of wholes) this.#takeMember(node, this.nodes.get(uri), member);
      if (tooMany) {
        throw new ResourceFailure(`has more than ${MOST_LINKS} members`, { costly: true });
      }
      unlinked ||= members.some((member) => !linkOf(member));
    }
    if (unlinked) throw new ResourceFailure('has a member with no link');
    for (const each of this.all) if (each.parent === node) each.inline &&= listed.has(each.uri);
    this.#store(node, { items: [], links: [...listed.values()] });
    node.failure = undefined;
  }

  #takeMember(collection: Node, node: Node | undefined, member: unknown): void {
    if (!node || node.many || node.kind !== collection.kind) return;
    if (isWhole(member)) {
      this.#take(node, member);
      node.inline = node.parent === collection;
      node.due = undefined;
      node.triedAt = ++this.#reads;
    } else if (node.inline && node.parent === collection) {
      node.inline = false;
      node.due = TURN.first;
    }
  }

  #nodeFor({ href, to: kind, many = false }: Link, parent: Node | undefined): Node {
    const uri = uriOf(href);
    const own = (kinds: readonly Kind[]): boolean => !many && kinds.includes(kind);
    return {
      uri,
      href,
      kind,
      many,
      parent,
      owner: own(OWNERS) ? uri : (parent?.owner ?? uri),
      group: own(GROUPS) ? uri : parent?.group,
      form: parent?.many ? parent.form : `${parent?.kind}.${kind}`,
      content: { items: [], links: [] },
      due: TURN.later,
      inline: false,
      failure: undefined,
      failures: 0,
      triedAt: 0,
    };
  }

  /** Keeps the nodes that links lead to from the root, and makes those that are new. */
  #reach(): void {
    if (!this.#moved && this.nodes.size < MOST_RESOURCES) return;
    this.#moved = false;
    this.#deciding.clear();
    const reached = new Map([[this.#root.uri, this.#root]]);
    const queue = [this.#root];
    const spares: [Node, Link][] = [];
    const follow = (parent: Node, link: Link): void => {
      const uri = uriOf(link.href);
      const unwanted =
        this.#options.wants?.(link.to) === false || (link.to === 'log' && isNoise(uri));
      if (reached.has(uri) || unwanted) return;
      if (reached.size >= MOST_RESOURCES) {
        parent.failure ??= new ResourceFailure(`leads to more than ${MOST_RESOURCES} resources`, {
          costly: true,
        });
        return;
      }
      const old = this.nodes.get(uri);
      const orphaned = old?.parent && this.nodes.get(old.parent.uri) !== old.parent;
      const node = old && !orphaned ? old : this.#nodeFor(link, parent);
      reached.set(uri, node);
      queue.push(node);
    };
    const spread = (): void => {
      for (const node of queue) {
        for (const link of node.content.links)
          link.unless ? spares.push([node, link]) : follow(node, link);
      }
      queue.length = 0;
    };
    spread();
    const byOwner = new Map<string, Node[]>();
    for (const node of spares.length > 0 ? reached.values() : []) {
      if (!byOwner.get(node.owner)?.push(node)) byOwner.set(node.owner, [node]);
    }
    for (const [parent, link] of spares.splice(0)) {
      const { role, in: kinds = [] } = link.unless ?? {};
      const others = (byOwner.get(parent.owner) ?? []).filter(
        (each) => kinds.includes(each.kind) && (!parent.group || each === parent),
      );
      const gives = ({ content, triedAt }: Node): boolean =>
        triedAt === 0 ||
        content.items.some((item) => item.role === role) ||
        content.links.some(({ to, unless }) => to === role && !unless);
      const giver = others.find(gives);
      for (const each of giver ? [giver] : others) this.#deciding.add(each);
      if (!giver) follow(parent, link);
    }
    spread();
    // What was below a node that is gone is made anew in the next pass, if it is still linked.
    this.#moved = this.all.some(({ uri }) => !reached.has(uri));
    this.nodes = reached;
    this.#items = 0;
    for (const { content } of reached.values()) this.#items += content.items.length;
  }
}
