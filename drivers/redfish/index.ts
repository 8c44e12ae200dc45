import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { readAuthorities } from '../../src/http/client/connect.ts';
import type { Timer } from '../../src/model/clock.ts';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import type { EquipmentWrite, PreparedWrite } from '../../src/model/equipment.ts';
import { messageOf, TraplineError } from '../../src/model/errors.ts';
import { serverAlarmTypes } from '../kit/server/policy.ts';
import type { RedfishSettings } from './config.ts';
import { describeIdentify, IdentifyLight } from './identify.ts';
import { Monitor } from './monitor.ts';
import { Connection } from './service/connection.ts';

/** The position that says the identify light is on for a time, so that a restart still ends it. */
const TIMED_LIGHT = 'timed light';
const LONGEST_IDENTIFY = 255;
const SHORTEST_KEEP_ALIVE = 60_000;

class RedfishDriver implements Driver {
  readonly fingerprint: string | undefined;
  readonly #settings: RedfishSettings;
  readonly #context: DriverContext;
  #running: { connection: Connection; monitor: Monitor; done: Promise<void> } | undefined;
  #lightTimer: Timer | undefined;
  #switching: Promise<unknown> = Promise.resolve();

  constructor(settings: RedfishSettings, context: DriverContext) {
    this.#settings = settings;
    this.#context = context;
    this.fingerprint =
      settings.ca && createHash('sha256').update(readAuthorities(settings.ca)).digest('hex');
  }

  start(): void {
    const { clock, cacheDir } = this.#context;
    const keepAlive = Math.min(2 ** 30, SHORTEST_KEEP_ALIVE + this.#settings.poll);
    const connection = new Connection({
      ...this.#settings,
      clock,
      keepAlive,
      sessionFile: join(cacheDir, 'session'),
    });
    const monitor = new Monitor(this.#settings, this.#context, connection);
    const done = monitor.run(async () => {
      await this.#switching;
      if (!this.#lightTimer && this.#context.position(TIMED_LIGHT)) await this.#endLight();
    });
    this.#running = { connection, monitor, done };
  }

  async stop(): Promise<void> {
    this.#lightTimer?.cancel();
    await Promise.all([this.#running?.connection.close(), this.#running?.done]);
  }

  alarmTypes(): ReturnType<typeof serverAlarmTypes> {
    return serverAlarmTypes();
  }

  async diagnose(): Promise<Finding[]> {
    return (await import('./diagnose.ts')).diagnose(this.#settings, this.#context.clock);
  }

  prepareWrite(write: EquipmentWrite): PreparedWrite {
    const { name, configPath } = this.#context;
    if (!this.#settings.allowWrites) {
      throw new TraplineError(
        'forbidden',
        `${name}: writes are off; set ${configPath}.allowWrites: true`,
      );
    }
    if (write.kind !== 'identify') {
      throw new TraplineError(
        'invalid',
        `${name}: thresholds cannot be set over Redfish; set them in the BMC's own pages`,
      );
    }
    const { seconds } = write;
    if (
      seconds !== 'on' &&
      !(Number.isInteger(seconds) && seconds >= 0 && seconds <= LONGEST_IDENTIFY)
    ) {
      throw new TraplineError(
        'invalid',
        `${name}: the identify light takes 0 to ${LONGEST_IDENTIFY} seconds, or "on"`,
      );
    }
    const light = this.#light();
    let wasOn = false;
    return {
      description: describeIdentify(seconds),
      apply: async (): Promise<void> => {
        wasOn = await this.#switch(light, seconds);
      },
      undo: async (): Promise<void> => void (await this.#switch(light, wasOn ? 'on' : 0)),
    };
  }

  #light(): IdentifyLight {
    const { name } = this.#context;
    const { connection, monitor } = this.#running ?? {};
    if (!connection || !monitor?.tree.items.length)
      throw new TraplineError('unavailable', `${name}: it has not been read yet`);
    return new IdentifyLight(connection, monitor.tree, name);
  }

  /** One at a time, so that the last request decides. */
  #switch(light: IdentifyLight, seconds: number | 'on'): Promise<boolean> {
    const switched = this.#switching.then(() => this.#switchNow(light, seconds));
    this.#switching = switched.catch(() => {});
    return switched;
  }

  async #switchNow(light: IdentifyLight, seconds: number | 'on'): Promise<boolean> {
    const wasOn = await light.set(seconds !== 0);
    const timed = seconds !== 'on' && seconds > 0;
    this.#lightTimer?.cancel();
    await this.#context.report([], { [TIMED_LIGHT]: timed || undefined });
    this.#lightTimer = timed
      ? this.#context.clock.after(seconds * 1000, () => void this.#endLight())
      : undefined;
    return wasOn;
  }

  /** If the BMC cannot be reached, the next good poll tries again. */
  async #endLight(): Promise<void> {
    const timer = this.#lightTimer;
    try {
      await this.#switch(this.#light(), 0);
    } catch (error) {
      if (this.#lightTimer === timer) this.#lightTimer = undefined;
      if (error instanceof TraplineError && error.code === 'unavailable') return;
      this.#context.log.warn(`the identify light stays on: ${messageOf(error)}`);
      await this.#context.report([], { [TIMED_LIGHT]: undefined }).catch(() => {});
    }
  }
}

export const createDriver = (settings: RedfishSettings, context: DriverContext): Driver =>
  new RedfishDriver(settings, context);
