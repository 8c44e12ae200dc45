import type { SimulatedBmc } from '../../src/demo/bmc/index.ts';
import type { Mosquitto } from '../support/mosquitto.ts';
import type { Dice } from './dice.ts';
import type { Statement } from './oracle.ts';

const SEVERITIES = ['critical', 'major', 'minor', 'warning'];
/** Few enough that a clear often shares a window with its raise. */
const RESOURCES = 200;

/** Power plant that publishes JSON. Every message is a change, and its text is unique. */
export class Plant {
  readonly said: Statement[] = [];
  readonly #broker: Mosquitto;
  readonly #dice: Dice;
  readonly #active = new Map<string, string>();

  constructor(broker: Mosquitto, dice: Dice) {
    this.#broker = broker;
    this.#dice = dice;
  }

  /** Says `count` things, singly and in arrays. Resolves once the broker has them all. */
  async say(count: number) {
    const published = [];
    for (let left = count; left > 0; ) {
      const size = Math.min(left, this.#dice.chance(0.5) ? 1 : this.#dice.between(2, 40));
      const messages = Array.from({ length: size }, () => this.#next());
      published.push(this.#broker.publish('site/plant', size === 1 ? messages[0] : messages));
      left -= size;
    }
    await Promise.all(published);
  }

  /** Says an event, which arrives whatever became of the alarms before it. */
  async signOff() {
    await this.#broker.publish('site/plant', this.#next(1));
  }

  #next(events = 0.15) {
    const dice = this.#dice;
    const resource = `plant/${dice.between(1, RESOURCES)}`;
    const text = `message ${this.said.length + 1}.`;
    const before = this.#active.get(resource);
    let severity = dice.pick(SEVERITIES.filter((each) => each !== before));
    if (dice.chance(events)) {
      this.said.push({ kind: 'event', resource, severity, text });
      return { event: true, resource, type: 'door', severity, text };
    }
    if (before && dice.chance(0.7)) severity = 'cleared';
    if (severity === 'cleared') this.#active.delete(resource);
    else this.#active.set(resource, severity);
    const kind = severity === 'cleared' ? 'cleared' : before ? 'changed' : 'raised';
    this.said.push({ kind, resource, severity, text });
    return { resource, type: 'mains', severity, text };
  }
}

const SUPPLY = 'PSU1 Status';
const INPUT_LOST = 3;
const OEM_RECORD = 0xc0;

/** A server whose supply keeps losing its input, and whose BMC also logs numbered OEM records. */
export class Server {
  readonly said: Statement[] = [];
  readonly bmc: SimulatedBmc;
  readonly #dice: Dice;
  #failed = false;

  constructor(bmc: SimulatedBmc, dice: Dice) {
    this.bmc = bmc;
    this.#dice = dice;
    bmc.sel.capacity = 60_000;
  }

  /** Writes one record to the event log. */
  say() {
    let kind: Statement['kind'] = 'event';
    if (this.#dice.chance(0.5)) {
      this.#failed = !this.#failed;
      kind = this.#failed ? 'raised' : 'cleared';
      this.bmc.setState(SUPPLY, INPUT_LOST, this.#failed);
    } else {
      const record = Buffer.alloc(16);
      record[2] = OEM_RECORD;
      record.writeUInt32BE(this.said.length, 12);
      this.bmc.sel.add(record);
    }
    this.said.push({ kind, raw: this.bmc.sel.records.at(-1)?.toString('hex') });
  }
}
