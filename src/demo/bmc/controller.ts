import {
  APP,
  decodeMessage,
  encodeMessage,
  type Message,
  responseTo,
  SEND_MESSAGE,
  uint32,
} from '../../../drivers/ipmi/link/message.ts';
import { BMC_ADDRESS } from '../../../drivers/ipmi/link/types.ts';
import type { Clock } from '../../model/clock.ts';
import { EventLog } from './event-log.ts';
import { type Answer, type Call, CODE, callKey, controllerKey, type Machine } from './machine.ts';
import type { Quirks } from './quirks.ts';
import { uint16 } from './records.ts';
import { Repository } from './repository.ts';
import type { Sensor, SensorEvent } from './sensor.ts';

export const LEVEL = { user: 2, operator: 3, administrator: 4 } as const;
const CHASSIS = 0x00;
const SENSOR = 0x04;
const STORAGE = 0x0a;
const NAK_ON_WRITE = 0x83;

/** Sees each request and its answer. It may give another answer, or `drop` for none. */
export type Interceptor = (call: Call, answer: Answer) => Answer | 'drop' | undefined;

type Command = readonly [
  netFn: number,
  command: number,
  level: number,
  shortest: number,
  run: (call: Call) => Answer,
];

/** Answers the commands that come over any interface. */
export class Controller {
  readonly sel: EventLog;
  readonly repository: Repository;
  intercept: Interceptor | undefined;
  /** Called with each sensor event, whether or not the log had room for it. */
  onEvent: (record: Buffer, sensor: Sensor) => void = (): void => {};
  powerOn = true;
  readonly #machine: Machine;
  readonly #quirks: Quirks;
  readonly #clock: Clock;
  #identifyUntil = -Infinity;

  readonly #commands: readonly Command[] = [
    [APP, 0x04, LEVEL.user, 0, () => [0, 0x55, 0]],
    [APP, 0x08, LEVEL.user, 0, () => [0, ...this.#machine.guid]],
    [APP, 0x37, LEVEL.user, 0, () => [0, ...this.#machine.guid]],
    [CHASSIS, 0x01, LEVEL.user, 0, () => this.#chassisStatus()],
    [CHASSIS, 0x04, LEVEL.operator, 0, ({ data }) => this.#identify(data)],
    // The device SDRs, for a replayed BMC that has no repository.
    [SENSOR, 0x21, LEVEL.user, 6, ({ data }) => this.repository.readSdr(data)],
    [SENSOR, 0x22, LEVEL.user, 0, () => this.repository.reserve()],
    [SENSOR, 0x25, LEVEL.user, 1, (call) => this.#withSensor(call, () => [0, 0, 0])],
    [
      SENSOR,
      0x26,
      LEVEL.operator,
      8,
      (call) => this.#withSensor(call, (sensor) => this.#setThresholds(sensor, call.data)),
    ],
    [SENSOR, 0x27, LEVEL.user, 1, (call) => this.#withSensor(call, thresholdsOf)],
    [
      SENSOR,
      0x29,
      LEVEL.user,
      1,
      (call) =>
        this.#withSensor(call, ({ eventMask }) => [
          0,
          0xc0,
          ...uint16(eventMask),
          ...uint16(eventMask),
        ]),
    ],
    [
      SENSOR,
      0x2b,
      LEVEL.user,
      1,
      (call) =>
        this.#withSensor(call, ({ assertedMask }) => [0, 0xc0, ...uint16(assertedMask), 0, 0]),
    ],
    [SENSOR, 0x2d, LEVEL.user, 1, (call) => this.#withSensor(call, (sensor) => this.#read(sensor))],
    [STORAGE, 0x10, LEVEL.user, 1, (call) => this.repository.fruInfo(call)],
    [STORAGE, 0x11, LEVEL.user, 4, (call) => this.repository.readFru(call)],
    [STORAGE, 0x20, LEVEL.user, 0, () => this.repository.info()],
    [STORAGE, 0x22, LEVEL.user, 0, () => this.repository.reserve()],
    [STORAGE, 0x23, LEVEL.user, 6, ({ data }) => this.repository.readSdr(data)],
    [STORAGE, 0x40, LEVEL.user, 0, () => this.sel.info()],
    [STORAGE, 0x42, LEVEL.user, 0, () => this.sel.reserve()],
    [STORAGE, 0x43, LEVEL.user, 6, ({ data }) => this.sel.read(data)],
    [STORAGE, 0x44, LEVEL.operator, 16, ({ data }) => this.#addRecord(data)],
    [STORAGE, 0x46, LEVEL.operator, 4, ({ data }) => this.sel.delete(data)],
    [STORAGE, 0x47, LEVEL.operator, 6, ({ data }) => this.sel.erase(data)],
    [STORAGE, 0x48, LEVEL.user, 0, () => [0, ...uint32(this.sel.time)]],
    [STORAGE, 0x49, LEVEL.operator, 4, ({ data }) => this.#setTime(data)],
  ];

  constructor(machine: Machine, quirks: Quirks, clock: Clock) {
    this.#machine = machine;
    this.#quirks = quirks;
    this.#clock = clock;
    this.sel = new EventLog(clock, quirks);
    this.repository = new Repository(machine, quirks);
  }

  get identifying(): boolean {
    return this.#clock.monotonic() < this.#identifyUntil;
  }

  /** The messages that a request brings back: none, one, or two when it is bridged. */
  handle(request: Message, level: number): Message[] {
    if (request.netFn % 2 === 1) return [];
    if (request.netFn === APP && request.command === SEND_MESSAGE)
      return this.#bridge(request, level);
    const answer = this.#answer(
      { ...request, owner: BMC_ADDRESS, channel: 0, lun: request.toLun },
      level,
    );
    return answer ? [responseTo(request, answer)] : [];
  }

  log(sensor: Sensor, events: readonly SensorEvent[]): void {
    const { type, number, eventType } = sensor.spec;
    for (const { asserted, data } of events) {
      const generator = [sensor.owner, (sensor.channel << 4) | sensor.lun];
      const bytes = [
        0,
        0,
        0x02,
        ...uint32(this.sel.time),
        ...generator,
        0x04,
        type,
        number,
        eventType | (asserted ? 0 : 0x80),
        ...data,
      ];
      this.onEvent(this.sel.add(bytes) ?? Buffer.from(bytes), sensor);
    }
  }

  #answer(call: Call, level: number): Buffer | undefined {
    const usual = this.#run(call, level);
    const answer = this.intercept?.(call, usual) ?? usual;
    return answer === 'drop' ? undefined : Buffer.from(answer);
  }

  #run(call: Call, level: number): Answer {
    if (level < LEVEL.user) return [CODE.insufficientPrivilege];
    const fixed = this.#machine.answers.get(callKey(call));
    if (fixed) return fixed;
    const command = this.#commands.find(
      ([netFn, number]) => netFn === call.netFn && number === call.command,
    );
    const satelliteHas = call.netFn === SENSOR || (call.netFn === STORAGE && call.command < 0x20);
    if (!command || (call.owner !== BMC_ADDRESS && !satelliteHas)) return [CODE.invalidCommand];
    const [, , needs, shortest, run] = command;
    if (level < needs) return [CODE.insufficientPrivilege];
    return call.data.length < shortest ? [CODE.badLength] : run(call);
  }

  #bridge(request: Message, level: number): Message[] {
    const outer = (...data: number[]): Message => responseTo(request, Buffer.from(data));
    const inner = decodeMessage(request.data.subarray(1));
    if (level < LEVEL.user) return [outer(CODE.insufficientPrivilege)];
    if (!inner) return [outer(CODE.invalidField)];
    const call = {
      ...inner,
      owner: inner.to,
      channel: request.data.readUInt8(0) & 0x0f,
      lun: inner.toLun,
    };
    const { bridgeFails, bridgeReply = 'bare' } = this.#quirks;
    if (bridgeFails === 'nak' || !this.#machine.satellites.has(controllerKey(call)))
      return [outer(NAK_ON_WRITE)];
    const answer = bridgeFails ? undefined : this.#answer(call, level);
    if (!answer) return [outer(0)];
    const reply = responseTo(inner, answer);
    const bare = { ...reply, sequence: request.sequence };
    const wrapped = outer(0, ...encodeMessage(reply));
    return {
      bare: [outer(0), bare],
      early: [bare, outer(0)],
      wrapped: [outer(0), wrapped],
      embedded: [wrapped],
    }[bridgeReply];
  }

  #withSensor(call: Call, run: (sensor: Sensor) => Answer): Answer {
    const sensor = this.#machine.sensors.find(
      (each) =>
        each.spec.number === call.data[0] &&
        each.lun === call.lun &&
        each.owner === call.owner &&
        each.channel === call.channel,
    );
    return sensor ? run(sensor) : [CODE.notPresent];
  }

  #read(sensor: Sensor): Answer {
    const { sensorErrors, shortReadings } = this.#quirks;
    const code = sensorErrors?.[sensor.spec.name];
    return code === undefined
      ? [0, ...sensor.reading().slice(0, shortReadings?.[sensor.spec.name])]
      : [code];
  }

  #setThresholds(sensor: Sensor, data: Buffer): Answer {
    const mask = data.readUInt8(1);
    if (!sensor.spec.thresholds) return [CODE.illegalForSensor];
    if (mask & ~sensor.thresholdMask) return [CODE.invalidField];
    for (let bit = 0; bit < 6; bit++) if (mask & (1 << bit)) sensor.limits[bit] = data[2 + bit];
    this.log(sensor, sensor.compare());
    return [0];
  }

  #chassisStatus(): Answer {
    const light = this.#identifyUntil === Infinity ? 0x20 : this.identifying ? 0x10 : 0;
    return [0, this.powerOn ? 0x21 : 0x20, 0, 0x40 | light];
  }

  #identify([seconds = 15, force = 0]: Buffer): Answer {
    this.#identifyUntil = force & 1 ? Infinity : this.#clock.monotonic() + 1000 * seconds;
    return [0];
  }

  #addRecord(data: Buffer): Answer {
    const record = this.sel.add(data);
    return record ? [0, ...record.subarray(0, 2)] : [CODE.outOfSpace];
  }

  #setTime(data: Buffer): Answer {
    this.sel.time = data.readUInt32LE(0);
    return [0];
  }
}

function thresholdsOf({ spec, thresholdMask, limits }: Sensor): Answer {
  return spec.thresholds
    ? [0, thresholdMask, ...limits.map((limit) => limit ?? 0)]
    : [CODE.illegalForSensor];
}
