import { setMaxListeners } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Consumer } from './consumer.ts';
import type { Dice } from './dice.ts';
import type { DatagramLink, Direction, StreamLink, Weather } from './links.ts';
import type { Rig } from './rig.ts';
import type { Service } from './service.ts';

const HOUR = 3_600_000;
const YEAR = 8766 * HOUR;
/** Offsets from the true time. The last is a box whose clock battery is dead. */
const clockOffsets = () => [0, 30_000, -30_000, HOUR, -HOUR, 10 * YEAR, -YEAR, HOUR - Date.now()];

export interface Pace {
  /** Statements a second, at most. */
  rate: number;
  /** The equipment waits while a manager is this far behind, so that faults meet all of the traffic. */
  lead: number;
  /** The mean pause between one process's faults, in ms. Other lanes follow in proportion. */
  calm: number;
  /**
   * The pause also lasts until about this many more notifications have arrived, so that a slow
   * machine does not spend the whole run in starting processes.
   */
  stride?: number;
  /** Leaves the gateway and the managers alive, and their disks alone. */
  sparing?: boolean;
}

/** Makes a fault, and ends it before it resolves. */
type Fault = (dice: Dice) => unknown;

/**
 * Lanes of faults that run side by side, so that they overlap. The seed fixes what the equipment
 * says and each lane's faults and pauses; how the lanes interleave is up to the machine.
 */
export class Schedule {
  /** How often each fault has happened. */
  readonly tally: Record<string, number> = {};
  readonly #rig: Rig;
  readonly #pace: Pace;
  readonly #over = new AbortController();
  #brokerRestart: (() => Promise<void>) | undefined;

  constructor(rig: Rig, pace: Pace) {
    this.#rig = rig;
    this.#pace = pace;
    setMaxListeners(0, this.#over.signal);
  }

  /** Of the gateway and the managers. Those of the CORBA consumer, which is not ours, do not count. */
  get kills(): number {
    const counts = Object.entries(this.tally).filter(([name]) =>
      /^(gateway|manager).*: kill/.test(name),
    );
    return counts.reduce((sum, [, count]) => sum + count, 0);
  }

  /** Whether every fault has happened. */
  get complete(): boolean {
    return Object.values(this.tally).every((count) => count > 0);
  }

  /** Runs until `enough` or a problem. Everything then works again. */
  async run(enough: () => boolean) {
    const { gateway, managers, consumer, brokerLink, bmcLink, surroundings, problems } = this.#rig;
    const lanes = [
      this.#speak(),
      this.#lane('gateway', 1, this.#processFaults(gateway)),
      this.#lane('gateway', 1.5, {
        ...this.#clockFaults(gateway),
        reload: (dice) => this.#reload(dice),
      }),
      this.#lane('equipment', 3, this.#equipmentFaults()),
      this.#lane('broker link', 3, this.#streamFaults(brokerLink)),
      this.#lane('BMC link', 0.7, this.#weatherFaults(bmcLink)),
      ...managers.flatMap(({ name, service, links }) => [
        this.#lane(`manager of ${name}`, 1.5, {
          ...this.#processFaults(service),
          ...this.#clockFaults(service),
        }),
        ...links.map((link, at) =>
          this.#lane(`${at === 0 ? 'link' : 'second link'} of ${name}`, 0.8, {
            ...this.#weatherFaults(link),
            'changed source port': () => link.changeSourcePort(),
            '64 kbit/s and 600 ms': this.#during(link, () => ({ rate: 64_000, delay: 300 })),
          }),
        ),
      ]),
      surroundings && this.#lane('surroundings', 2, this.#surroundingFaults(surroundings)),
      consumer && this.#lane('CORBA consumer', 1.5, this.#consumerFaults(consumer)),
      consumer && this.#lane('CORBA link', 1.5, this.#streamFaults(consumer.link)),
    ].map((lane) => lane?.catch((error) => void problems.push(String(error))));
    while (!enough() && problems.length === 0) await delay(100);
    this.#over.abort();
    await Promise.all(lanes);
    await this.#rig.plant.signOff();
  }

  #wait(ms: number) {
    return delay(ms, undefined, { signal: this.#over.signal }).catch(() => {});
  }

  /** How long a fault lasts. */
  #hold(dice: Dice, share = 0.5) {
    return this.#wait(dice.between(0, 2 * share * this.#pace.calm));
  }

  async #pause(share: number) {
    const { calm, stride = 0 } = this.#pace;
    const furthest = () => Math.max(...this.#rig.managers.map(({ printed }) => printed));
    const goal = furthest() + share * stride;
    await this.#wait(share * calm);
    while (furthest() < goal && !this.#over.signal.aborted) await this.#wait(50);
  }

  async #lane(target: string, calm: number, faults: Record<string, Fault>) {
    const names = Object.keys(faults);
    const dice = this.#rig.dice(`${target} ${names}`);
    for (const name of names) this.tally[`${target}: ${name}`] = 0;
    for (const name of dice.deal(names)) {
      await this.#pause(2 * calm * dice.next());
      if (this.#over.signal.aborted) return;
      const fault = `${target}: ${name}`;
      appendFileSync(
        join(this.#rig.options.dir, 'faults.log'),
        `${new Date().toISOString()} ${fault}\n`,
      );
      await faults[name]?.(dice);
      this.tally[fault] = (this.tally[fault] ?? 0) + 1;
    }
  }

  async #speak() {
    const rig = this.#rig;
    const { rate, lead } = this.#pace;
    const dice = rig.dice('bursts');
    while (!this.#over.signal.aborted) {
      // Between two bursts, so that the plant never has to guess whether the broker took a message.
      await this.#brokerRestart?.();
      const count = dice.between(1, Math.ceil(rate / 10));
      const pause = this.#wait((1000 * count) / rate);
      if (rig.said - rig.delivered < lead) {
        await rig.plant.say(count);
        if (dice.chance(0.3)) rig.server.say();
        if (dice.chance(0.2)) rig.surroundings?.radio.say();
        void rig.surroundings?.switch.say();
      }
      await pause;
    }
  }

  #processFaults(service: Service): Record<string, Fault> {
    const { disk } = service;
    const SIGSTOP = (dice: Dice) => this.#freeze(service, dice);
    if (this.#pace.sparing) return { SIGSTOP };
    const kill = async (dice: Dice) => {
      await service.stop();
      await this.#hold(dice, 0.1);
      await service.start();
    };
    const fill = async (dice: Dice) => {
      const logged = service.log.length;
      disk.fill(service.pid);
      // A tmpfs still takes what fits the files as they are.
      for (let waited = 0; waited < 50; waited++) {
        if (service.log.includes('storage failed', logged)) break;
        await this.#wait(100);
      }
      await this.#hold(dice);
    };
    return {
      SIGSTOP,
      'kill -9': kill,
      'kill -9 after SIGSTOP': async (dice) => {
        service.signal('SIGSTOP');
        await this.#hold(dice, 0.1);
        await kill(dice);
      },
      'kill -9, and again while starting': async (dice) => {
        await service.stop();
        service.launch();
        await this.#wait(dice.between(100, 900));
        await kill(dice);
      },
      'kill -9 on a full disk': async (dice) => {
        await fill(dice);
        await service.stop();
        disk.free();
        await service.start();
      },
      'full disk': async (dice) => {
        await fill(dice);
        disk.free(service.pid);
      },
      SIGTERM: async () => {
        const status = await service.stop('SIGTERM');
        if (status !== 0) throw new Error(`${service.name} answered SIGTERM with status ${status}`);
        await service.start();
      },
    };
  }

  async #freeze(target: Service | Consumer, dice: Dice) {
    target.signal('SIGSTOP');
    await this.#hold(dice);
    target.signal('SIGCONT');
  }

  #clockFaults(service: Service): Record<string, Fault> {
    return { 'clock step': (dice) => service.setClock(dice.pick(clockOffsets())) };
  }

  async #reload(dice: Dice) {
    const { gateway } = this.#rig;
    this.#rig.configure({
      window: dice.pick([32, 256, 512, 512, 1024, 1024]),
      reorders: dice.chance(0.9),
      keepalive: dice.pick(['30s', '40s']),
      poll: dice.pick(['1s', '2s']),
    });
    // Until a process has set its handler, SIGHUP ends it.
    while (!gateway.ready && !this.#over.signal.aborted) await this.#wait(50);
    if (gateway.ready) gateway.signal('SIGHUP');
  }

  #equipmentFaults(): Record<string, Fault> {
    const { broker, server } = this.#rig;
    return {
      'BMC restart': async (dice) => {
        server.bmc.reachable = false;
        server.bmc.restart();
        await this.#hold(dice, 1);
        server.bmc.reachable = true;
      },
      'broker restart': async () => {
        this.#brokerRestart = async () => {
          await broker.restart();
          this.#brokerRestart = undefined;
        };
        while (this.#brokerRestart && !this.#over.signal.aborted) await this.#wait(50);
      },
    };
  }

  #consumerFaults(consumer: Consumer): Record<string, Fault> {
    return {
      SIGSTOP: (dice) => this.#freeze(consumer, dice),
      'kill -9': async (dice) => {
        await consumer.stop();
        await this.#hold(dice, 0.1);
        await consumer.start();
      },
    };
  }

  #surroundingFaults({ radio, webhook }: NonNullable<Rig['surroundings']>): Record<string, Fault> {
    const mood = (mood: typeof webhook.mood) => async (dice: Dice) => {
      webhook.mood = mood;
      await this.#hold(dice);
      webhook.mood = 'well';
    };
    return {
      'serial cable out': async (dice) => {
        radio.device.setPlugged(false);
        await this.#hold(dice);
        radio.device.setPlugged(true);
      },
      'webhook refuses': mood('refusing'),
      'webhook takes and hangs up': mood('forgetful'),
    };
  }

  #during(link: DatagramLink, weather: (dice: Dice) => Weather): Fault {
    return async (dice) => {
      link.weather = weather(dice);
      await this.#hold(dice);
      link.weather = {};
    };
  }

  #weatherFaults(link: DatagramLink): Record<string, Fault> {
    const during = (weather: (dice: Dice) => Weather) => this.#during(link, weather);
    return {
      loss: during((dice) => ({ loss: dice.pick([0.01, 0.1, 0.3, 0.5]) })),
      duplication: during(() => ({ duplication: 0.3 })),
      reordering: during((dice) => ({ reordering: 0.2, reorderBy: dice.pick([5, 50, 5000]) })),
      delay: during((dice) => ({ delay: dice.between(10, 400) })),
      '50% loss with all of those': during(() => ({
        loss: 0.5,
        duplication: 0.2,
        reordering: 0.3,
        reorderBy: 1000,
        delay: 20,
      })),
      'partition away from the gateway': during(() => ({ cut: 'up' })),
      'partition towards the gateway': during(() => ({ cut: 'down' })),
    };
  }

  #streamFaults(link: StreamLink): Record<string, Fault> {
    const partition = (direction: Direction) => async (dice: Dice) => {
      link.stall(direction);
      await this.#hold(dice);
      if (direction === 'up' || dice.chance(0.5)) link.reset();
      link.stall();
    };
    return {
      'partition away from the gateway': partition('up'),
      'partition towards the gateway': partition('down'),
    };
  }
}
