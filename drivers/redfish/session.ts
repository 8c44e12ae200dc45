/** `sensors`, `sel`, `fru`, `identify` and `capture` with `-I redfish`. */
import { isIPv6 } from 'node:net';
import { parseFingerprint } from '../../src/http/client/fingerprint.ts';
import { sleep, systemClock } from '../../src/model/clock.ts';
import { formatEndpoint, parseEndpoint } from '../../src/model/endpoint.ts';
import type { Reading } from '../../src/model/equipment.ts';
import { TraplineError } from '../../src/model/errors.ts';
import type {
  EventLog,
  ServerCapture,
  ServerInventory,
  ServerSession,
  ServerTarget,
  SessionFactory,
  Terminal,
} from '../kit/server/session.ts';
import { isListed, repeatIdsOf, SENSORS, sensorIdOf } from './health/merge.ts';
import { partsOf, readingsOf } from './health/views.ts';
import { describeIdentify, IdentifyLight } from './identify.ts';
import { Connection } from './service/connection.ts';
import { uriOf } from './service/json.ts';
import { unreadable, verdictsOn, walk } from './survey.ts';
import { type Item, isBad } from './tree/item.ts';
import type { Kind } from './tree/terms.ts';
import type { Node, Tree, TreeOptions } from './tree/tree.ts';

const OWNERS: readonly Kind[] = ['system', 'chassis', 'manager'];
const MOST_WARNINGS = 5;
/** As many as a browser opens to the BMC's own pages. Someone is waiting, and it is soon over. */
const AT_ONCE = 6;

function refuse(message: string): never {
  throw new TraplineError('usage', message);
}

function urlOf({ host, port }: ServerTarget): string {
  const [, scheme = 'https', rest = ''] =
    /^(?:(https?):\/\/)?(.*?)(?:\/(?:redfish(?:\/v1)?\/?)?)?$/is.exec(host) ?? [];
  const usual = scheme.toLowerCase() === 'http' ? 80 : 443;
  const endpoint = parseEndpoint(isIPv6(rest) ? `[${rest}]` : rest, port ?? usual);
  const url = endpoint && `${scheme}://${formatEndpoint(endpoint)}`;
  return url && URL.canParse(url)
    ? url
    : refuse('-H takes HOST or HOST:PORT, as in 192.0.2.11:443');
}

/** The Thermal and Power of a node's chassis. */
function listsBeside({ owner }: Node, tree: Tree): Node[] {
  const links = tree.nodes.get(owner)?.content.links ?? [];
  return links.flatMap(({ to, href }) =>
    to === 'thermal' || to === 'power' ? (tree.nodes.get(uriOf(href)) ?? []) : [],
  );
}

/** The reading of Thermal or Power that a member of Sensors repeats, as its id shows. */
function originalOf(sensor: Node, tree: Tree): Item | undefined {
  const id = sensorIdOf(sensor.uri);
  return listsBeside(sensor, tree)
    .flatMap(({ content }) => content.items)
    .find((item) => isListed(item) && repeatIdsOf(item).includes(id));
}

function mayBeRepeat(node: Node, tree: Tree): boolean {
  if (node.kind !== 'sensor' || node.many) return false;
  const waiting = listsBeside(node, tree).some(({ triedAt }) => triedAt === 0);
  return waiting || originalOf(node, tree) !== undefined;
}

class RedfishSession implements ServerSession {
  readonly name: string;
  readonly #connection: Connection;
  readonly #terminal: Terminal;
  /** Switches off a light that was asked for a time. */
  #endLight: (() => Promise<unknown>) | undefined;
  #closing: Promise<void> | undefined;

  constructor(target: ServerTarget, terminal: Terminal) {
    const { user, password, ca, insecure, timeout } = target;
    if (!user || password === undefined)
      refuse('-I redfish needs an account; add -U USER, and -E or -P PASSWORD');
    if ([ca, target.fingerprint, insecure].filter(Boolean).length > 1)
      refuse('give only one of --ca, --fingerprint and --insecure');
    const fingerprint =
      target.fingerprint &&
      (parseFingerprint(target.fingerprint) ??
        refuse('--fingerprint takes "sha256:" and 64 hexadecimal digits'));
    const url = urlOf(target);
    if (url.startsWith('http:') && (ca || fingerprint))
      refuse('--ca and --fingerprint need https; remove http:// from -H');
    this.name = new URL(url).hostname.replace(/^\[|\]$/g, '');
    this.#terminal = terminal;
    this.#connection = new Connection({
      url,
      user,
      password,
      ca,
      fingerprint,
      insecure,
      timeout,
      concurrency: AT_ONCE,
      clock: systemClock,
    });
  }

  async connect(): Promise<void> {
    try {
      await this.#connection.root();
    } catch (error) {
      if (!(error instanceof TraplineError)) throw error;
      const message = error.message
        .replace(/set fingerprint: "(.*?)".*/, 'add --fingerprint $1')
        .replace('that fingerprint names', 'that --fingerprint names');
      throw new TraplineError(error.code, message);
    }
  }

  async readings(): Promise<readonly Reading[]> {
    return (await this.inventory()).readings;
  }

  /** A second copy of a reading is fetched only if there is a fault that it might explain. */
  async inventory(): Promise<ServerInventory> {
    let thrifty = true;
    const tree = await this.#walk(
      (kind) => kind !== 'log' && kind !== 'eventService',
      (node, within) => thrifty && mayBeRepeat(node, within),
    );
    if (
      tree.items.some(({ health, state, fault }) => state !== 'Absent' && (isBad(health) || fault))
    ) {
      thrifty = false;
      await tree.read();
    }
    // Without its copy, a reading would seem to be in Sensors under another name, and hide others.
    for (const node of tree.all.filter(({ triedAt }) => triedAt === 0)) {
      const original = originalOf(node, tree);
      if (original) node.content.items = [{ ...original, id: node.uri, form: SENSORS }];
    }
    const verdicts = verdictsOn(tree);
    return { parts: partsOf(verdicts), readings: readingsOf(this.name, verdicts) };
  }

  async log(): Promise<EventLog> {
    const { PrintedLog } = await import('./logs/printed-log.ts');
    const { logs } = await this.#walk((kind) => kind === 'log' || OWNERS.includes(kind));
    return new PrintedLog(this.#connection, systemClock, logs, this.#terminal.warn);
  }

  async identify(seconds: number | 'on'): Promise<string> {
    const tree = await this.#walk((kind) => kind === 'system' || kind === 'chassis');
    const light = new IdentifyLight(this.#connection, tree, this.name);
    await light.set(seconds !== 0);
    if (seconds !== 'on' && seconds > 0) {
      this.#endLight = (): Promise<boolean> => light.set(false);
      this.#terminal.progress(`The light is on; waiting ${seconds} s to switch it off`);
      await sleep(systemClock, seconds * 1000, this.#connection.signal);
      this.#endLight = undefined;
      if (!this.#closing) await light.set(false);
    }
    return describeIdentify(seconds);
  }

  async capture(): Promise<ServerCapture> {
    return (await import('./capture.ts')).capture(this.#connection, this.#progress());
  }

  close(): Promise<void> {
    this.#closing ??= Promise.resolve(this.#endLight?.())
      .catch(() => {})
      .then(() => this.#connection.close());
    return this.#closing;
  }

  #progress(): TreeOptions {
    let count = 0;
    return { onRead: (): void => this.#terminal.progress(`Reading resources: ${++count}`) };
  }

  async #walk(wants: (kind: Kind) => boolean, postpones?: TreeOptions['postpones']): Promise<Tree> {
    const tree = await walk(this.#connection, { wants, postpones, ...this.#progress() });
    const failed = unreadable(tree);
    this.#terminal.progress('');
    for (const line of failed.slice(0, MOST_WARNINGS)) this.#terminal.warn(line);
    if (failed.length > MOST_WARNINGS)
      this.#terminal.warn(`${failed.length - MOST_WARNINGS} more resources cannot be read`);
    return tree;
  }
}

export const createSession: SessionFactory = (target, terminal) =>
  new RedfishSession(target, terminal);
