/** Readings, in the older form (Thermal and Power) and the newer (Sensors, Fans and metrics). */
import { THRESHOLD_NAMES, type Thresholds } from '../../../src/model/equipment.ts';
import { at, inWords, type Json, lastSegment, numberOf, textOf, urisOf } from '../service/json.ts';
import { PART_NAMES, VENDORS } from '../vendors.ts';
import { type Item, itemOf, type Measure, type Member, membersOf, type Origin } from './item.ts';
import { detailsOf, embeddedIn, placeOf, readPart, redundancies } from './parts.ts';

/** In the order of THRESHOLD_NAMES. */
const LISTED_LIMITS = [
  'LowerThresholdFatal',
  'LowerThresholdCritical',
  'LowerThresholdNonCritical',
  'UpperThresholdNonCritical',
  'UpperThresholdCritical',
  'UpperThresholdFatal',
];
const SENSOR_LIMITS = [
  'LowerFatal',
  'LowerCritical',
  'LowerCaution',
  'UpperCaution',
  'UpperCritical',
  'UpperFatal',
];

type Quantity = readonly [type: string, unit: string];
const TEMPERATURE: Quantity = ['temperature', 'degrees C'];
const VOLTAGE: Quantity = ['voltage', 'Volts'];
const POWER: Quantity = ['power', 'Watts'];
const SPEED: Quantity = ['fan', 'RPM'];
const DUTY: Quantity = ['fan', 'percent'];

/** By unit or by `ReadingType`, in lower case. The unit counts first: Lenovo types its watts as Current. */
const QUANTITIES = new Map<string, Quantity>(
  (
    [
      [TEMPERATURE, 'cel c celsius temperature'],
      [VOLTAGE, 'v volts voltage'],
      [['current', 'Amps'], 'a amps current'],
      [POWER, 'w watts power'],
      [SPEED, 'rpm {rev}/min rotational'],
      [['frequency', 'Hz'], 'hz frequency'],
      [['energy', 'Joules'], 'j energyjoules'],
      [['energy', 'kWh'], 'kw.h kwh energykwh'],
      [['air flow', 'CFM'], 'cfm [ft_i]3/min'],
    ] satisfies [Quantity, string][]
  ).flatMap(([quantity, words]) => words.split(' ').map((word) => [word, quantity] as const)),
);

function thresholdsOf(given: readonly unknown[]): Thresholds {
  const values = given.map(numberOf);
  // Firmware writes 0 for "none". A lower limit of 0 is believed only beside another lower one.
  const zeroCounts = values.slice(0, 3).some(Boolean);
  const thresholds: Thresholds = {};
  for (const [index, name] of THRESHOLD_NAMES.entries()) {
    const value = values[index];
    if (value || (value === 0 && index < 3 && zeroCounts)) thresholds[name] = value;
  }
  return thresholds;
}

const measureOf = (
  [type, unit]: Quantity,
  value: unknown,
  limits: readonly unknown[] = [],
): Measure => ({
  type,
  unit,
  value: numberOf(value) ?? null,
  thresholds: thresholdsOf(limits),
});

function sensorOf(id: string, name: string, body: Json, measure: Measure, origin: Origin): Item {
  const named = PART_NAMES.find(([, pattern]) => pattern.test(name))?.[0];
  const partOf = body.PhysicalContext === 'PowerSupply' ? 'supply' : named;
  return { ...itemOf('sensor', id, name, body, origin), measure, partOf };
}

function listedSensor(
  { id, body, number }: Member,
  word: string,
  quantity: Quantity,
  value: unknown,
  origin: Origin,
): Item {
  const name = textOf(body.Name) ?? textOf(body.FanName) ?? `${word} ${number}`;
  const limits = LISTED_LIMITS.map((field) => body[field]);
  const memberId = textOf(body.MemberId) ?? '';
  // A number is a place in the list, and says nothing of which sensor it is.
  const identities = /[a-z]/i.test(memberId) ? [memberId] : undefined;
  return { ...sensorOf(id, name, body, measureOf(quantity, value, limits), origin), identities };
}

function listedFan(member: Member, origin: Origin): Item {
  const { body } = member;
  const percent = /^(percent|%)/i.test(textOf(body.ReadingUnits ?? body.Units) ?? '');
  const value = body.Reading ?? body.CurrentReading ?? body.ReadingRPM;
  const sensor = listedSensor(member, 'Fan', percent ? DUTY : SPEED, value, origin);
  return {
    ...sensor,
    role: 'fan',
    partOf: sensor.partOf === 'supply' ? 'supply' : undefined,
    details: detailsOf(body),
  };
}

export function readThermal(body: Json, origin: Origin): Item[] {
  return [
    ...membersOf(body, ['Temperatures'], origin).map((each) =>
      listedSensor(
        each,
        'Temperature',
        TEMPERATURE,
        each.body.ReadingCelsius ?? each.body.CurrentReading,
        origin,
      ),
    ),
    ...membersOf(body, ['Fans'], origin).map((each) => listedFan(each, origin)),
    ...redundancies(body, 'Redundancy', 'cooling', origin),
    ...redundancies(body, 'FanRedundancy', 'cooling', origin),
  ];
}

/** The supply, and those readings that it gives of itself. */
function listedSupply(member: Member, origin: Origin): Item[] {
  const { body } = member;
  const supply = readPart('supply', member, origin);
  const own = [
    ['LineInputVoltage', 'input', VOLTAGE, body.LineInputVoltage],
    [
      'PowerOutputWatts',
      'output',
      POWER,
      'PowerOutputWatts' in body ? body.PowerOutputWatts : body.LastPowerOutputWatts,
    ],
  ] as const;
  const readings = own
    .filter(([, , , value]) => value !== undefined)
    .map(
      ([field, word, quantity, value]): Item => ({
        ...itemOf('sensor', `${member.id}/${field}`, `${supply.name} ${word}`, {}, origin),
        form: 'supply',
        state: supply.state,
        measure: measureOf(quantity, value),
      }),
    );
  return [supply, ...readings];
}

export function readPower(body: Json, origin: Origin): Item[] {
  return [
    ...membersOf(body, ['PowerSupplies'], origin).flatMap((each) => listedSupply(each, origin)),
    ...redundancies(body, 'Redundancy', 'power', origin),
    ...embeddedIn(body, origin),
    ...membersOf(body, ['PowerControl'], origin)
      .filter((each) => 'PowerConsumedWatts' in each.body)
      .map((each): Item => {
        const named = {
          ...each,
          body: { ...each.body, Name: textOf(each.body.Name) ?? 'Power consumption' },
        };
        return {
          ...listedSensor(named, 'Power', POWER, each.body.PowerConsumedWatts, origin),
          partOf: 'supply',
        };
      }),
    ...membersOf(body, ['Voltages'], origin).map((each) => {
      const sensor = listedSensor(each, 'Voltage', VOLTAGE, each.body.ReadingVolts, origin);
      return {
        ...sensor,
        discrete:
          each.body.ReadingVolts == null &&
          Object.keys(sensor.measure?.thresholds ?? {}).length === 0,
      };
    }),
  ];
}

function quantityOf(body: Json): Quantity {
  const [unit = '', type = ''] = [textOf(body.ReadingUnits), textOf(body.ReadingType)];
  const known = QUANTITIES.get((unit || type).toLowerCase());
  if (known) return known;
  const percent = /^(%|percent)$/i.test(unit || type);
  if (percent && type === 'Rotational') return DUTY;
  const marked = VENDORS.some(
    ({ temperatureMark }) => temperatureMark && at(body, ...temperatureMark) !== undefined,
  );
  if (!unit && !type && marked) return TEMPERATURE;
  return [inWords(type).toLowerCase(), percent ? 'percent' : unit];
}

export function readSensor(body: Json, origin: Origin): Item[] {
  const name = textOf(body.Name) ?? lastSegment(origin.uri);
  const limits = SENSOR_LIMITS.map((field) => at(body, 'Thresholds', field, 'Reading'));
  const measure = measureOf(quantityOf(body), body.Reading, limits);
  // Lenovo gives a discrete sensor a type, an empty unit and a reading of 0.
  const discrete =
    !measure.value && (body.ReadingUnits === '' || measure.type + measure.unit === '');
  const shown = discrete ? { ...measure, unit: '', value: null } : measure;
  return [{ ...sensorOf(origin.uri, name, body, shown, origin), discrete }];
}

export function readFan(body: Json, origin: Origin): Item[] {
  const fan = readPart('fan', { id: origin.uri, body }, origin);
  const speed = body.SpeedPercent;
  const rpm = at(speed, 'SpeedRPM');
  const measure = rpm == null ? measureOf(DUTY, at(speed, 'Reading')) : measureOf(SPEED, rpm);
  const identities = [
    ...urisOf(at(speed, 'DataSourceUri')),
    fan.name,
    placeOf('fan', body) ?? [],
  ].flat();
  return [{ ...fan, measure, identities }];
}

/** For a chassis that gives its temperatures nowhere else. */
export function readThermalMetrics(body: Json, origin: Origin): Item[] {
  return membersOf(body, ['TemperatureReadingsCelsius'], origin)
    .filter((each) => each.body.DataSourceUri === undefined)
    .map((each) =>
      listedSensor(
        { ...each, body: { Name: each.body.DeviceName } },
        'Temperature',
        TEMPERATURE,
        each.body.Reading,
        origin,
      ),
    );
}
