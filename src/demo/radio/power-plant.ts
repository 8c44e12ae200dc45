import { createServer, type Socket } from 'node:net';
import { Aedes } from 'aedes';
import { type Clock, every, systemClock, type Timer } from '../../model/clock.ts';
import { timestamp } from '../../model/text.ts';
import { listen } from './listen.ts';

const BLOCKS = 8000;
const CLEAR_SKY = -48;
/** Errors begin here, and grow tenfold with each 3 dB until the frame is lost. */
const FIRST_ERRORS = -72;
const FRAME_LOST = -84;
const FLOAT_VOLTS = 54;
const LOW_VOLTS = 46.5;

/** The monitored point of the site's microwave link. */
export const POINT = 'hop-1';

/** One second of the link, at a fade of `depth` dB. */
function secondAt(time: number, depth: number): object {
  const level = CLEAR_SKY - depth;
  const errored =
    level > FIRST_ERRORS ? 0 : Math.min(BLOCKS, Math.round(10 ** ((FIRST_ERRORS - level) / 3)));
  return {
    point: POINT,
    time: timestamp(time),
    blocks: BLOCKS,
    errored,
    defect: level <= FRAME_LOST,
  };
}

export interface PlantOptions {
  port?: number;
  clock?: Clock;
  /** The link's fade in dB at each second of its past, oldest first; an hour at most. */
  history?: readonly number[];
}

/**
 * A site controller with its own broker, for the `json` profile on `site/#`. Each second it
 * publishes the battery's voltage and the link's level and errored blocks.
 */
export class PowerPlant {
  /** For a source's `url`. */
  url = '';
  readonly #broker: Aedes;
  readonly #clock: Clock;
  readonly #sockets = new Set<Socket>();
  readonly #server = createServer((socket) => {
    this.#sockets.add(socket.setNoDelay(true));
    socket.on('close', () => this.#sockets.delete(socket));
    this.#broker.handle(socket);
  });
  #timer: Timer | undefined;
  #mains = true;
  #volts = FLOAT_VOLTS;
  #depth = 0;
  #second = 0;

  private constructor(broker: Aedes, clock: Clock) {
    this.#broker = broker;
    this.#clock = clock;
  }

  static async start({
    port = 0,
    clock = systemClock,
    history = [],
  }: PlantOptions = {}): Promise<PowerPlant> {
    const plant = new PowerPlant(await Aedes.createBroker(), clock);
    plant.url = `mqtt://127.0.0.1:${await listen(plant.#server, port)}`;
    // Samples are not retained, so they wait for someone to listen.
    plant.#broker.once('subscribe', () => plant.#begin(history));
    return plant;
  }

  /** Without mains the battery runs down, and is low after half a minute. */
  setMains(present: boolean): void {
    this.#mains = present;
    this.#alarm(
      'rectifier-1',
      'mains',
      present ? 'cleared' : 'major',
      'Mains failure',
      'commercialPowerFailure',
    );
  }

  /** In dB below a clear sky: errored seconds from 24, severely errored from 35, no frame from 36. */
  setFade(depth: number): void {
    this.#depth = depth;
  }

  async stop(): Promise<void> {
    this.#timer?.cancel();
    await new Promise<void>((resolve) => this.#broker.close(resolve));
    for (const socket of this.#sockets) socket.destroy();
    await new Promise((resolve) => this.#server.close(resolve));
  }

  #begin(history: readonly number[]): void {
    this.#second = Math.floor(this.#clock.now() / 1000) - 1;
    const first = this.#second - history.length + 1;
    if (history.length > 0)
      this.#publish(
        'site/link',
        history.map((depth, at) => secondAt((first + at) * 1000, depth)),
      );
    this.#timer = every(this.#clock, 1000, () => this.#tick());
  }

  #tick(): void {
    const now = Math.floor(this.#clock.now() / 1000);
    const seconds: object[] = [];
    // A timer drifts, and a missing second would make the window suspect.
    this.#second = Math.max(this.#second, now - 60);
    while (this.#second < now - 1) seconds.push(secondAt(++this.#second * 1000, this.#depth));
    const level = {
      reading: 'level',
      resource: POINT,
      value: CLEAR_SKY - this.#depth,
      unit: 'dBm',
    };
    this.#publish('site/link', [...seconds, level]);

    const wasLow = this.#volts <= LOW_VOLTS;
    this.#volts = Math.min(FLOAT_VOLTS, Math.max(43, this.#volts + (this.#mains ? 1 : -0.25)));
    this.#publish('site/battery', {
      reading: 'voltage',
      resource: 'battery',
      value: this.#volts,
      unit: 'Volts',
    });
    if (wasLow !== this.#volts <= LOW_VOLTS) {
      this.#alarm(
        'battery',
        'battery-low',
        wasLow ? 'cleared' : 'critical',
        'Battery low',
        'lowBatteryThreshold',
      );
    }
  }

  #alarm(
    resource: string,
    type: string,
    severity: string,
    text: string,
    probableCause: string,
  ): void {
    const alarm = {
      resource,
      type,
      severity,
      text,
      eventType: 'environmentalAlarm',
      probableCause,
    };
    this.#publish(`site/${resource}/${type}`, alarm, true);
  }

  #publish(topic: string, message: unknown, retain = false): void {
    const payload = Buffer.from(JSON.stringify(message));
    this.#broker.publish(
      { cmd: 'publish', topic, payload, qos: 1, dup: false, retain },
      (): void => {},
    );
  }
}
