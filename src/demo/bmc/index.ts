import { createSocket, type Socket } from 'node:dgram';
import type { Duplex } from 'node:stream';
import { APP, GET_DEVICE_ID } from '../../../drivers/ipmi/link/message.ts';
import type { SerialMode } from '../../../drivers/ipmi/link/serial-codecs.ts';
import { type LinkOptions, PRIVILEGES, type Privilege } from '../../../drivers/ipmi/link/types.ts';
import { type Clock, systemClock } from '../../model/clock.ts';
import { type Endpoint, formatEndpoint } from '../../model/endpoint.ts';
import { listenError, TraplineError } from '../../model/errors.ts';
import { builtInMachine } from './built-in.ts';
import { Controller, type Interceptor } from './controller.ts';
import type { EventLog } from './event-log.ts';
import { LanServer } from './lan-server.ts';
import { callKey, type Machine } from './machine.ts';
import { encodePet } from './pet.ts';
import type { Quirks } from './quirks.ts';
import { sensorRecord } from './records.ts';
import { discreteEvent, Sensor, type SensorSpec, THRESHOLDS, type Thresholds } from './sensor.ts';
import { type SerialOptions, serveSerial } from './serial-server.ts';
import { type Account, type LoginStatistics, Sessions } from './sessions.ts';

export type { Quirks, SensorSpec };

export interface BmcOptions {
  /** 127.0.0.1 and any free port by default. */
  host?: string;
  port?: number;
  /** `monitor`, with the password `secret` and administrator privilege, by default. */
  user?: string;
  password?: string;
  privilege?: Privilege;
  kg?: Uint8Array;
  /** The enabled cipher suites; 3 and 17 by default. */
  suites?: readonly number[];
  quirks?: Quirks;
  /** Tells one built-in server from another, in its GUID and serial numbers. */
  serial?: number;
  /** Takes the place of the built-in server. */
  machine?: Machine;
  /** Where a trap is sent for each event. */
  pet?: PetTarget;
  clock?: Clock;
}

export interface PetTarget extends Endpoint {
  community: string;
}

const ignore = (): void => {};

/** A BMC that speaks the real protocols. Sensors are named as its SDRs name them. */
export class SimulatedBmc {
  readonly quirks: Quirks;
  readonly machine: Machine;
  /** Can be changed while it runs. */
  readonly account: Account;
  pet: PetTarget | undefined;
  /** While false, it answers nothing on the LAN and sends no trap, but goes on logging. */
  reachable = true;
  readonly #controller: Controller;
  readonly #sessions: Sessions;
  readonly #socket: Socket;
  #address: Endpoint;
  #petSequence = 0;
  #closed = false;

  private constructor(options: BmcOptions) {
    const { host = '127.0.0.1', port = 0, clock = systemClock, suites = [3, 17] } = options;
    const { user = 'monitor', password = 'secret', privilege = 'administrator', kg } = options;
    const quirks = { ...options.quirks };
    this.quirks = quirks;
    this.pet = options.pet;
    this.machine = options.machine ?? builtInMachine(quirks, options.serial ?? 1);
    this.account = { user, password, kg, level: PRIVILEGES.indexOf(privilege) + 1 };
    this.#address = { host, port };
    this.#controller = new Controller(this.machine, quirks, clock);
    this.#controller.onEvent = (record: Buffer, sensor: Sensor): void =>
      this.sendPet(record, sensor.spec.entity);
    this.#sessions = new Sessions(this.#controller, quirks, clock);
    const lan = new LanServer({
      account: this.account,
      guid: this.machine.guid,
      suites,
      quirks,
      sessions: this.#sessions,
    });
    this.#socket = createSocket(host.includes(':') ? 'udp6' : 'udp4').on(
      'message',
      (packet, from) => {
        if (this.reachable)
          lan.receive(packet, (reply) => this.#send(reply, from.address, from.port));
      },
    );
  }

  static async start(options: BmcOptions = {}): Promise<SimulatedBmc> {
    const bmc = new SimulatedBmc(options);
    const { host, port } = bmc.#address;
    try {
      await new Promise<void>((bound, failed) =>
        bmc.#socket.on('error', failed).bind(port, host, bound),
      );
    } catch (error) {
      bmc.#socket.close();
      throw listenError(error, formatEndpoint({ host, port }), '--listen');
    }
    bmc.#address = { host, port: bmc.#socket.address().port };
    return bmc;
  }

  get port(): number {
    return this.#address.port;
  }

  /** For `openLink`, and the same keys in a source's configuration. */
  get options(): LinkOptions & Endpoint & { user: string; password: string } {
    return { ...this.#address, user: this.account.user, password: this.account.password };
  }

  /** `-H -p -U -P`, for trapline and ipmitool alike. */
  get flags(): string[] {
    const { host, port, user, password } = this.options;
    return ['-H', host, '-p', String(port), '-U', user, '-P', password];
  }

  get sel(): EventLog {
    return this.#controller.sel;
  }

  get identifying(): boolean {
    return this.#controller.identifying;
  }

  get statistics(): LoginStatistics {
    return this.#sessions.statistics;
  }

  get openSessions(): number {
    return this.#sessions.count;
  }

  /** Sets a reading in the sensor's unit, and logs each threshold that it crosses. Null is "unavailable". */
  setReading(name: string, value: number | null, { log = true }: { log?: boolean } = {}): void {
    const sensor = this.sensor(name);
    sensor.available = value !== null;
    if (value === null) return;
    sensor.raw = sensor.toRaw(value);
    const events = sensor.compare();
    if (log) this.#controller.log(sensor, events);
  }

  /** Asserts or deasserts an offset of a discrete sensor, and logs the change. */
  setState(
    name: string,
    offset: number,
    asserted: boolean,
    { log = true }: { log?: boolean } = {},
  ): void {
    const sensor = this.sensor(name);
    const events = sensor.setState(offset, asserted);
    if (log) this.#controller.log(sensor, events);
  }

  /** Logs an event that leaves no state behind, such as a corrected memory error. */
  logEvent(name: string, offset: number, asserted = true): void {
    this.#controller.log(this.sensor(name), [discreteEvent(offset, asserted)]);
  }

  setThresholds(name: string, thresholds: Thresholds): void {
    const sensor = this.sensor(name);
    THRESHOLDS.forEach((key, bit) => {
      const value = thresholds[key];
      if (value !== undefined) sensor.limits[bit] = sensor.toRaw(value);
    });
    this.#controller.log(sensor, sensor.compare());
  }

  setPower(on: boolean): void {
    this.#controller.powerOn = on;
  }

  /** Adds a sensor and its SDR, as a firmware update or a new part does. */
  addSensor(spec: SensorSpec): void {
    const sensor = new Sensor(spec);
    this.machine.sensors.push(sensor);
    this.addSdr(sensorRecord(sensor));
  }

  /** Appends a whole record under a new id. */
  addSdr(bytes: Uint8Array): void {
    const { repository } = this.#controller;
    const record = Buffer.from(bytes);
    record.writeUInt16LE((this.machine.sdr.at(-1)?.readUInt16LE(0) ?? 0) + 1);
    this.machine.sdr.push(record);
    repository.changedAt++;
    repository.reserve();
  }

  sensor(name: string): Sensor {
    const sensor = this.machine.sensors.find(({ spec }) => spec.name === name);
    if (sensor) return sensor;
    throw new TraplineError('not-found', `the simulated BMC has no sensor "${name}"`);
  }

  intercept(interceptor: Interceptor | undefined): void {
    this.#controller.intercept = interceptor;
  }

  /** Sends the trap for a SEL record. With no record it is a test trap, whose specific number is 0. */
  sendPet(record?: Buffer, entity: readonly [number, number] = [0, 0]): void {
    if (!this.pet || !this.reachable) return;
    const { host, port, community } = this.pet;
    const device = Buffer.alloc(12);
    device.set(
      this.machine.answers.get(callKey({ netFn: APP, command: GET_DEVICE_ID }))?.slice(0, 12) ?? [],
    );
    const identity = {
      guid: this.machine.guid,
      manufacturer: device.readUIntLE(7, 3),
      product: device.readUInt16LE(10),
    };
    const fields = {
      ...identity,
      record: record ?? Buffer.alloc(16),
      entity,
      community,
      littleEndian: this.quirks.littleEndianPets === true,
    };
    for (let copy = this.quirks.doublePets ? 2 : 1; copy > 0; copy--) {
      this.#send(encodePet({ ...fields, sequence: ++this.#petSequence }), host, port);
    }
  }

  /** Answers on a serial line too, until the caller ends the stream. */
  serveSerial(line: Duplex, mode: SerialMode, options: SerialOptions = {}): void {
    serveSerial(line, mode, this.#controller, this.account, options);
  }

  /** A reset of the BMC: sessions and reservations are gone; the log and the sensors stay. */
  restart(): void {
    this.#sessions.clear();
    this.sel.reserve();
    this.#controller.repository.reserve();
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await new Promise<void>((closed) => this.#socket.close(closed));
  }

  #send(packet: Buffer, host: string, port: number): void {
    if (!this.#closed && port > 0) this.#socket.send(packet, port, host, ignore);
  }
}
