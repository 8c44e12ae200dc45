import { messageOf } from '../../src/model/errors.ts';
import { isName } from '../../src/profiles/actions.ts';
import type { Engine } from '../../src/profiles/engine.ts';
import type { Weight } from '../../src/profiles/rule.ts';
import type { PayloadDecoder, Publish } from './payload.ts';
import { checkProtobufSize } from './protobuf.ts';
import {
  decodePayload,
  type Metric,
  membersOf,
  rebirthRequest,
  type SparkplugPayload,
  unitOfMetric,
  valueOfMetric,
} from './sparkplug-payload.ts';

/** Nodes and devices, and the metrics of them all. A birth beyond either is rejected. */
const MOST_MEMBERS = 2000;
const MOST_METRICS = 50_000;
/** A node that ignores a request for its births is asked again after this long. */
const REBIRTH_PAUSE = 5000;

/** Float and Double. */
const REAL_TYPES = [9, 10];

interface Declared {
  name: string;
  datatype: number | undefined;
  unit: string | undefined;
}

/** What one birth declared, by `name` and by `#alias`. */
type Declarations = Map<string, Declared>;

interface EdgeNode {
  /** The birth's, or undefined if it had none. */
  bdSeq: unknown;
  seq: number | undefined;
  born: boolean;
  askedAt: number | undefined;
  /** By device; the node's own under the empty name. */
  members: Map<string, Declarations>;
}

interface Address {
  group: string;
  node: string;
  device: string;
  resource: string;
}

function bdSeqOf({ metrics }: SparkplugPayload): unknown {
  const metric = metrics?.find(({ name }) => name === 'bdSeq');
  // Int64 and UInt64 share a field, so the type does not matter.
  return metric?.long ?? metric?.int?.toString();
}

/** Follows Sparkplug B sessions, and gives the profile each birth, death and present value. */
export class SparkplugDecoder implements PayloadDecoder {
  readonly #engine: Engine;
  readonly #publish: Publish;
  readonly #nodes = new Map<string, EdgeNode>();
  #members = 0;
  #metrics = 0;

  constructor(engine: Engine, publish: Publish) {
    this.#engine = engine;
    this.#publish = publish;
  }

  /** Nodes report by exception, so only new births restore what a lost link turned unknown. */
  interrupt(): void {
    const known = new Set(this.#nodes.keys());
    for (const resource of this.#engine.alarmedResources())
      known.add(resource.split('/', 2).join('/'));
    for (const name of known) {
      const [group, node] = name.split('/');
      if (group && node && !/[#+]/.test(name)) this.#requestBirths(group, node);
    }
  }

  decode(topic: string, bytes: Buffer, weight: Weight): void {
    const [namespace, group = '', verb = '', node = '', device = '', ...extra] = topic.split('/');
    if (namespace === 'STATE' || group === 'STATE' || verb === 'NCMD' || verb === 'DCMD') return;
    const known = /^[ND](BIRTH|DATA|DEATH)$/.test(verb) && verb.startsWith('D') === (device !== '');
    if (namespace !== 'spBv1.0' || !known || !node || extra.length > 0 || !isName(topic)) {
      this.#engine.reject('unmatched', topic);
      return;
    }
    let payload: SparkplugPayload;
    try {
      checkProtobufSize(bytes);
      payload = decodePayload(bytes);
    } catch (error) {
      this.#engine.reject('malformed', `${messageOf(error)}: ${topic}`);
      return;
    }
    const address = { group, node, device, resource: `${group}/${node}${device && `/${device}`}` };
    const state = this.#nodeOf(address);
    if (!state) return;
    if (verb === 'NDEATH') {
      this.#nodeDeath(state, address, payload, weight);
      return;
    }
    const seq = payload.seq === undefined ? undefined : Number(payload.seq);
    if (verb === 'NBIRTH') {
      for (const member of [...state.members.keys()]) {
        // Its devices are unknown until their own births.
        if (member !== '') this.#engine.forget(`${address.resource}/${member}`);
        this.#undeclare(state, member);
      }
      Object.assign(state, { born: true, bdSeq: bdSeqOf(payload), askedAt: undefined });
    } else if (weight !== 'values') {
      const inStep = seq === undefined || state.seq === undefined || seq === (state.seq + 1) % 256;
      if (!state.born || !inStep) this.#outOfStep(state, address);
    }
    state.seq = seq;
    if (verb === 'DDEATH') this.#death(state, address, weight);
    else if (verb.endsWith('BIRTH')) this.#birth(state, address, payload.metrics ?? [], weight);
    else this.#data(state, address, payload.metrics ?? [], weight);
  }

  #nodeOf({ group, node, resource }: Address): EdgeNode | undefined {
    const name = `${group}/${node}`;
    let state = this.#nodes.get(name);
    if (state) return state;
    if (this.#nodes.size >= MOST_MEMBERS) {
      this.#overLimit(resource);
      return undefined;
    }
    state = {
      bdSeq: undefined,
      seq: undefined,
      born: false,
      askedAt: undefined,
      members: new Map(),
    };
    this.#nodes.set(name, state);
    return state;
  }

  #overLimit(resource: string): void {
    this.#engine.reject(
      'over-limit',
      `${resource}: more than ${MOST_MEMBERS} nodes and devices or ${MOST_METRICS} metrics`,
    );
    this.#engine.offer({ text: resource, fields: { kind: 'limit' } });
  }

  #birth(state: EdgeNode, address: Address, metrics: readonly Metric[], weight: Weight): void {
    this.#undeclare(state, address.device);
    const declarations: Declarations = new Map();
    const members = metrics.flatMap((metric) => [...membersOf(metric, metric.name)]);
    for (const metric of [...metrics.filter(({ template }) => template), ...members]) {
      if (!isName(metric.name)) continue;
      const declared = {
        name: metric.name,
        datatype: metric.datatype,
        unit: unitOfMetric(metric)?.slice(0, 32),
      };
      declarations.set(`=${metric.name}`, declared);
      if (metric.alias !== undefined) declarations.set(`#${metric.alias}`, declared);
    }
    if (this.#members >= MOST_MEMBERS || this.#metrics + declarations.size > 2 * MOST_METRICS) {
      this.#overLimit(address.resource);
      return;
    }
    state.members.set(address.device, declarations);
    this.#members++;
    this.#metrics += declarations.size;
    // A state of unknown value may be an alarm that is still there, so no alarm is taken for gone.
    const inDoubt = members.some(
      (each) => !REAL_TYPES.includes(each.datatype ?? 0) && valueOfMetric(each, 0) === null,
    );
    this.#engine.replace(address.resource, inDoubt ? 'values' : weight, () => {
      this.#engine.offer({
        text: `birth of ${address.resource}`,
        fields: { ...address, kind: 'birth' },
        weight,
      });
      this.#data(state, address, metrics, weight);
    });
  }

  #data(state: EdgeNode, address: Address, metrics: readonly Metric[], weight: Weight): void {
    const declarations = state.members.get(address.device);
    const declaredFor = ({ name, alias }: Metric): Declared | undefined =>
      declarations?.get(name ? `=${name}` : `#${alias}`);
    const members = metrics.flatMap((metric) =>
      metric.historical ? [] : [...membersOf(metric, metric.name || declaredFor(metric)?.name)],
    );
    for (const metric of members) {
      if (metric.historical) continue;
      const declared = declaredFor(metric);
      if (!declared) this.#outOfStep(state, address);
      // A metric that names itself can be believed without its birth.
      const name = declared?.name ?? metric.name;
      if (!name) {
        this.#engine.reject('unknown-alias', `${address.resource} alias ${metric.alias}`);
        continue;
      }
      const value = valueOfMetric(metric, declared?.datatype ?? metric.datatype);
      if (value === undefined) {
        this.#engine.count('unsupported', `${address.resource} ${name} is no single value`);
        continue;
      }
      const fields = { ...address, kind: 'metric', metric: name, value, unit: declared?.unit };
      this.#engine.handle({ text: `${address.resource} ${name} ${value}`, name, fields, weight });
    }
  }

  #nodeDeath(state: EdgeNode, address: Address, payload: SparkplugPayload, weight: Weight): void {
    // The will of an earlier session can arrive after the next one's birth.
    if (state.born && state.bdSeq !== bdSeqOf(payload)) return;
    // With no birth to compare it to, a node that lives will answer, and clear the alarm.
    if (!state.born) this.#outOfStep(state, address);
    for (const member of [...state.members.keys()]) {
      if (member !== '') this.#engine.forget(`${address.resource}/${member}`);
      this.#undeclare(state, member);
    }
    state.born = false;
    this.#death(state, address, weight);
  }

  #death(state: EdgeNode, address: Address, weight: Weight): void {
    this.#undeclare(state, address.device);
    this.#engine.forget(address.resource);
    this.#engine.handle({
      text: `death of ${address.resource}`,
      fields: { ...address, kind: 'death' },
      weight,
    });
  }

  #undeclare(state: EdgeNode, device: string): void {
    this.#metrics -= state.members.get(device)?.size ?? 0;
    if (state.members.delete(device)) this.#members--;
  }

  #outOfStep(state: EdgeNode, { group, node }: Address): void {
    const now = this.#engine.clock.monotonic();
    if (state.askedAt !== undefined && now - state.askedAt < REBIRTH_PAUSE) return;
    state.askedAt = now;
    this.#requestBirths(group, node);
  }

  #requestBirths(group: string, node: string): void {
    this.#publish(`spBv1.0/${group}/NCMD/${node}`, rebirthRequest(this.#engine.clock.now()));
  }
}
