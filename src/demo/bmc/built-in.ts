// An invented two-socket rack server, in good health.
import { APP, GET_DEVICE_ID } from '../../../drivers/ipmi/link/message.ts';
import { BMC_ADDRESS } from '../../../drivers/ipmi/link/types.ts';
import { type Answer, callKey, controllerKey, fruKey, type Machine } from './machine.ts';
import type { Quirks } from './quirks.ts';
import { controllerLocator, fruImage, fruLocator, sensorRecord, uint16 } from './records.ts';
import {
  SENSOR_SPECIFIC,
  Sensor,
  type SensorSpec,
  THRESHOLD_EVENT,
  type Thresholds,
} from './sensor.ts';

/** The enterprise number that RFC 5612 keeps for examples. */
export const MANUFACTURER = 32473;
const MAKER = 'Example Systems';
const SATELLITE = { owner: 0x2c, channel: 6 };
const ENTITY = {
  processor: 3,
  disk: 4,
  board: 7,
  supply: 10,
  riser: 16,
  powerUnit: 19,
  chassis: 23,
  fan: 29,
  dimm: 32,
  inlet: 55,
};

type Entity = readonly [number, number];
type Scale = readonly [type: number, unit: number, m: number, exponent: number];
const CELSIUS: Scale = [0x01, 1, 1, 0];
const RPM: Scale = [0x04, 18, 60, 0];
const WATTS: Scale = [0x03, 6, 4, 0];

function analog(
  number: number,
  name: string,
  entity: Entity,
  [type, unit, m, exponent]: Scale,
  value: number,
  thresholds: Thresholds,
): SensorSpec {
  return {
    number,
    name,
    entity,
    type,
    eventType: THRESHOLD_EVENT,
    analog: { unit, m, exponent, value },
    thresholds,
  };
}

function rail(number: number, name: string, volts: number, m: number): SensorSpec {
  const thresholds = { lcr: volts * 0.9, lnc: volts * 0.95, unc: volts * 1.05, ucr: volts * 1.1 };
  return analog(number, name, [ENTITY.board, 1], [0x02, 4, m, -3], volts, thresholds);
}

function discrete(
  number: number,
  name: string,
  entity: Entity,
  type: number,
  offsets: number[],
  asserted: number[],
  eventType = SENSOR_SPECIFIC,
): SensorSpec {
  return { number, name, entity, type, eventType, offsets, asserted };
}

function sensorSpecs(quirks: Quirks): SensorSpec[] {
  const specs = [
    analog(0x01, 'Inlet Temp', [ENTITY.inlet, 1], CELSIUS, 23, {
      lcr: 2,
      lnc: 5,
      unc: 40,
      ucr: 45,
      unr: 55,
    }),
    analog(0x02, 'Exhaust Temp', [ENTITY.board, 1], CELSIUS, 36, { unc: 70, ucr: 75 }),
    ...[1, 2].map((n) =>
      analog(0x02 + n, `CPU${n} Temp`, [ENTITY.processor, n], CELSIUS, 46 + 3 * n, {
        unc: 85,
        ucr: 92,
        unr: 100,
      }),
    ),
    ...[1, 2, 3, 4].map((n) =>
      analog(0x10 + n, `Fan${n}`, [ENTITY.fan, n], RPM, 5400 + 120 * n, { lcr: 600, lnc: 1200 }),
    ),
    rail(0x20, '12V', 12, 60),
    rail(0x21, '5V', 5, 25),
    rail(0x22, '3.3V', 3.3, 15),
    analog(0x28, 'System Power', [ENTITY.board, 1], WATTS, 212, { unc: 720, ucr: 800 }),
    ...[1, 2].map((n) =>
      discrete(0x30 + n, `PSU${n} Status`, [ENTITY.supply, n], 0x08, [0, 1, 2, 3], [0]),
    ),
    discrete(0x33, 'PSU Redundancy', [ENTITY.powerUnit, 1], 0x09, [0, 1], [0], 0x0b),
    discrete(0x40, 'Intrusion', [ENTITY.chassis, 1], 0x05, [0], []),
    ...[1, 2].map((n) =>
      discrete(0x50 + n, `CPU${n} Status`, [ENTITY.processor, n], 0x07, [0, 1, 5, 7, 10], [7]),
    ),
    // Slot B2 is empty.
    ...['A1', 'A2', 'B1', 'B2'].map((slot, n) =>
      discrete(
        0x61 + n,
        `DIMM ${slot}`,
        [ENTITY.dimm, n + 1],
        0x0c,
        [0, 1, 4, 6],
        n < 3 ? [6] : [],
      ),
    ),
    ...[0, 1].map((n) =>
      discrete(0x70 + n, `Drive ${n}`, [ENTITY.disk, n + 1], 0x0d, [0, 1, 2], [0]),
    ),
    discrete(0x80, 'Event Log', [ENTITY.board, 1], 0x10, [2, 4, 5], []),
  ];
  if (quirks.lun1Sensors) {
    specs.push({
      ...analog(0x01, 'Riser Temp', [ENTITY.riser, 1], CELSIUS, 31, { unc: 65, ucr: 70 }),
      lun: 1,
    });
  }
  if (quirks.bridgedSensors) {
    specs.push(
      {
        ...analog(0x01, 'PCH Temp', [ENTITY.board, 2], CELSIUS, 58, { unc: 90, ucr: 100 }),
        ...SATELLITE,
      },
      {
        ...analog(0x02, 'PSU1 Temp', [ENTITY.supply, 1], CELSIUS, 34, { unc: 60, ucr: 65 }),
        ...SATELLITE,
      },
    );
  }
  if (quirks.wattsOnDiscrete) {
    const meter = discrete(0x29, 'Power Meter', [ENTITY.board, 1], 0x03, [0, 1], [1], 0x09);
    specs.push({ ...meter, analog: { unit: 6, m: 2, exponent: 0, value: 212 } });
  }
  return specs;
}

function deviceId(id: number, support: number): Answer {
  return [
    0,
    id,
    1,
    2,
    0x14,
    0x02,
    support,
    ...uint16(MANUFACTURER),
    0,
    ...uint16(0x0220),
    0,
    0,
    0,
    0,
  ];
}

/** `serial` tells one such server from another, in its GUID and its serial numbers. */
export function builtInMachine(quirks: Quirks, serial: number): Machine {
  const sensors = sensorSpecs(quirks).map((spec) => new Sensor(spec));
  const tail = String(serial).padStart(6, '0');
  const guid = Buffer.from('7e57ab1e5e7f4e0da1b2c3d400000000', 'hex');
  guid.writeUInt32BE(serial, 12);
  const main = fruImage({
    chassis: ['CH-220', `CH${tail}`],
    board: [MAKER, 'ES220 Mainboard', `MB${tail}`, 'MB-220-A', ''],
    product: [MAKER, 'ES220', 'ES220-2U', 'A1', `ES${tail}`, `RACK-${tail}`, ''],
  });
  const supplies = [1, 2].map((n): [string, Buffer] => [
    fruKey({}, n),
    fruImage({
      product: [MAKER, '750W Supply', 'PS-750', '02', `P${n}${tail}`, '', ''],
      supplyWatts: 750,
    }),
  ]);
  const sdr = [
    controllerLocator(BMC_ADDRESS, 0, 0x8f, 'BMC'),
    ...[1, 2].map((n) => fruLocator(n, [ENTITY.supply, n], `PSU${n}`)),
    ...(quirks.bridgedSensors
      ? [controllerLocator(SATELLITE.owner, SATELLITE.channel, 0x01, 'Node Manager')]
      : []),
    ...sensors.map(sensorRecord),
  ];
  for (const [at, record] of sdr.entries()) record.writeUInt16LE(at + 1);
  const identify = { netFn: APP, command: GET_DEVICE_ID };
  return {
    guid,
    sdr,
    frus: new Map([[fruKey({}, 0), main], ...supplies]),
    sensors,
    answers: new Map([
      [callKey(identify), deviceId(0x20, 0x8f)],
      [callKey({ ...identify, ...SATELLITE }), deviceId(0x50, 0x01)],
    ]),
    satellites: new Set(quirks.bridgedSensors ? [controllerKey(SATELLITE)] : []),
  };
}
