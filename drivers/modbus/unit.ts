import { realpathSync } from 'node:fs';
import type { DriverContext } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { lineStream } from '../kit/serial-device.ts';
import { type Lease, Shared } from '../kit/shared.ts';
import { type Stream, tcpStream } from '../kit/stream-source.ts';
import { type Block, markerOf, split } from './blocks.ts';
import type { ModbusSettings } from './config.ts';
import { describeException, describeRange, type Range } from './frames.ts';
import { type Failure, Line, type LinePlan, type Outcome } from './line.ts';
import type { RegisterMap } from './register-map.ts';
import type { ObjectValue } from './values.ts';

const BAD_RANGE = [2, 3];
const BUSY = [5, 6];
/** A gateway speaks for a unit that it cannot reach. */
const UNREACHED = [10, 11];
/** Start, data, parity and stop. */
const CHARACTER_BITS = 11;

const lines = new Shared<Line>();

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

function leaseLine(settings: ModbusSettings, { clock, configPath }: DriverContext): Lease<Line> {
  const { host = '', port, path, baud, dataBits, parity, stopBits, rtscts } = settings;
  const plan: LinePlan = {
    characterTime: path === undefined ? undefined : (1000 * CHARACTER_BITS) / baud,
    open: (events): Stream =>
      path === undefined
        ? tcpStream({ host, port }, `${configPath}.host and port`, events)
        : lineStream({ ...settings, path }, configPath, events),
  };
  // Sources that disagree on a device's speed cannot share it, and the second finds it in use.
  const key =
    typeof path === 'string'
      ? [realPathOf(path), baud, dataBits, parity, stopBits, rtscts]
      : (path ?? [host, port]);
  return lines.lease(JSON.stringify(key), () => new Line(plan, clock));
}

export interface Poll {
  /** By object, until the next poll. One that could not be read is missing. */
  values: Map<string, ObjectValue>;
  /** What could not be read, and why. */
  gaps: string[];
  /** The cause and the remedy, if nothing of this poll can be used. */
  failure?: string;
}

/** One device on a line. */
export class Unit {
  /** For people. */
  readonly label: string;
  readonly #settings: ModbusSettings;
  readonly #context: DriverContext;
  readonly #map: RegisterMap;
  readonly #lease: Lease<Line>;
  readonly #stopping = new AbortController();
  readonly #values = new Map<string, ObjectValue>();
  #blocks: Block[] = [];
  #markers = new Map<Block, Range>();

  constructor(settings: ModbusSettings, context: DriverContext, map: RegisterMap) {
    const { host = '', port, path = { host, port }, unit } = settings;
    this.label = `unit ${unit} at ${typeof path === 'string' ? path : formatEndpoint(path)}`;
    this.#settings = settings;
    this.#context = context;
    this.#map = map;
    this.#lease = leaseLine(settings, context);
    this.#use(map.blocks());
  }

  get requests(): number {
    return this.#blocks.length;
  }

  close(): Promise<void> {
    this.#stopping.abort();
    return this.#lease.release();
  }

  /** Reads every object. It ends at the first request that a silent unit leaves unanswered. */
  async poll(tries: number): Promise<Poll> {
    const poll: Poll = { values: this.#values, gaps: [] };
    let answered = false;
    const miss = (block: Block, cause: string): void => {
      poll.gaps.push(`${describeRange(block)}: ${cause}`);
      for (const { name } of block.objects) poll.values.delete(name);
    };
    const queue = [...this.#blocks];
    for (let block = queue.shift(); block; block = queue.shift()) {
      const outcome = await this.#read(block, answered ? this.#settings.tries : tries);
      if (!('reply' in outcome)) {
        if (!outcome.alive) return { ...poll, failure: this.#describe(outcome) };
        miss(block, 'no answer');
        continue;
      }
      const { reply } = outcome;
      if (typeof reply !== 'number') {
        answered = true;
        for (const { name, address, decode } of block.objects) {
          poll.values.set(name, decode(reply, address - block.address));
        }
        continue;
      }
      if (UNREACHED.includes(reply)) return { ...poll, failure: this.#describe({}, reply) };
      // One address that a model lacks must not cost its neighbours.
      const parts = BAD_RANGE.includes(reply) ? split(block) : undefined;
      if (parts) {
        this.#use(this.#blocks.flatMap((each) => (each === block ? parts : each)));
        queue.unshift(...parts);
      } else miss(block, describeException(reply));
    }
    if (answered) return poll;
    this.#use(this.#map.blocks());
    const { configPath } = this.#context;
    const failure = `${this.label} gives none of the profile's registers (${poll.gaps[0]}); check ${configPath}.unit and profile`;
    return { ...poll, failure };
  }

  #use(blocks: Block[]): void {
    this.#blocks = blocks;
    this.#markers = new Map(blocks.map((block) => [block, markerOf(block, blocks)]));
  }

  async #read(block: Block, tries: number): Promise<Outcome> {
    const { unit, timeout } = this.#settings;
    const { signal } = this.#stopping;
    const request = { unit, table: block.table, address: block.address, count: block.count };
    const options = { timeout, signal, marker: this.#markers.get(block) as Range };
    for (let left = tries - 1; ; left--) {
      const outcome = await this.#lease.value.read(request, options);
      if ('reply' in outcome) {
        const { reply } = outcome;
        if (typeof reply !== 'number' || ![...BUSY, ...UNREACHED].includes(reply)) return outcome;
      } else if (outcome.noise) {
        const shown = outcome.noise.toString('hex', 0, 64);
        this.#context.reject('malformed', `no valid answer for ${describeRange(block)}: ${shown}`);
      }
      if (left <= 0 || signal.aborted) return outcome;
      this.#context.count('retries');
    }
  }

  #describe({ closed, noise }: Failure, exception?: number): string {
    if (closed) return closed;
    const { configPath } = this.#context;
    const serial = this.#settings.path !== undefined;
    if (noise) {
      const remedy = serial
        ? `the wiring, that no two devices have one address, and ${configPath}.baud and parity`
        : `${configPath}.port; for RTU through a terminal server, give path: tcp://HOST:PORT`;
      return `${this.label} sends what is no Modbus answer; check ${remedy}`;
    }
    const cause = exception === undefined ? '' : ` (${describeException(exception)})`;
    return `${this.label} does not answer${cause}; check its power and cable, and ${configPath}.unit${serial ? ', baud and parity' : ''}`;
  }
}
