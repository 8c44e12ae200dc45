import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ServerPolicy } from '../../../drivers/kit/server/policy.ts';
import { assess } from '../../../drivers/redfish/health/assess.ts';
import { alarmOf, partsOf, readingsOf } from '../../../drivers/redfish/health/views.ts';
import { contentOf } from '../../../drivers/redfish/tree/links.ts';
import { builtInServer } from '../../../src/demo/redfish/built-in.ts';
import { type Body, type Resources, ROOT } from '../../../src/demo/redfish/resources.ts';
import { attach, watched } from '../../support/redfish.ts';

type At = (path: string) => Body;
const [THERMAL, POWER, STORAGE] = [
  '/Chassis/1/Thermal',
  '/Chassis/1/Power',
  '/Systems/1/Storage/1',
];

function flag(Health: string | null, ...bodies: Body[]): void {
  for (const body of bodies) body.Status = { ...body.Status, Health };
}

const FAULTS: [string, (at: At) => unknown][] = [
  ['PSU2|power-supply|failure major', (at) => flag('Critical', at(POWER).PowerSupplies[1])],
  [
    'PSU2|power-supply|input-lost major',
    (at) => Object.assign(at(POWER).PowerSupplies[1], { LineInputStatus: 'LossOfInput' }),
  ],
  ['PSU Redundancy|redundancy| major', (at) => flag('Critical', at(POWER).Redundancy[0])],
  [
    '12V|voltage| major',
    (at) => flag('Critical', Object.assign(at(POWER).Voltages[0], { ReadingVolts: 10 })),
  ],
  [
    'Fan 3|fan| major',
    (at) => flag('Critical', Object.assign(at(THERMAL).Fans[2], { Reading: null })),
  ],
  [
    'Inlet Temp|temperature| warning',
    (at) => flag('Warning', Object.assign(at(THERMAL).Temperatures[0], { ReadingCelsius: 39 })),
  ],
  [
    'Inlet Temp|temperature| critical',
    (at) => flag('Critical', Object.assign(at(THERMAL).Temperatures[0], { ReadingCelsius: 49 })),
  ],
  [
    'Chassis intrusion|intrusion|chassis major',
    (at) =>
      Object.assign(at('/Chassis/1').PhysicalSecurity, { IntrusionSensor: 'HardwareIntrusion' }),
  ],
  [
    'DIMM B1|memory| major',
    (at) => flag('Critical', at('/Systems/1/Memory/3'), at('/Systems/1').MemorySummary),
  ],
  [
    'DIMM B1|memory|disabled major',
    (at) =>
      Object.assign(at('/Systems/1/Memory/3').Status, { State: 'Disabled', Health: 'Critical' }),
  ],
  ['Memory|memory| major', (at) => flag('Critical', at('/Systems/1').MemorySummary)],
  ['CPU 2|processor| major', (at) => flag('Critical', at('/Systems/1/Processors/2'))],
  [
    'CPU 1|processor| warning',
    (at) =>
      Object.assign(at('/Systems/1').Status, {
        Conditions: [
          {
            Severity: 'Warning',
            Message: 'Throttled',
            OriginOfCondition: { '@odata.id': `${ROOT}/Systems/1/Processors/1` },
          },
        ],
      }),
  ],
  [
    'Drive 1|drive|predictive-failure warning',
    (at) => Object.assign(at(`${STORAGE}/Drives/1`), { FailurePredicted: true }),
  ],
  [
    'Drive 2|drive|fault major',
    (at) => {
      at(`${STORAGE}/Drives/2`).Status.State = 'UnavailableOffline';
      flag('Critical', at(`${STORAGE}/Drives/2`), at(STORAGE), at(STORAGE).StorageControllers[0]);
      flag('Warning', at(`${STORAGE}/Volumes/1`));
    },
  ],
  [
    'Mirror|drive|critical-array major',
    (at) => flag('Warning', at(`${STORAGE}/Volumes/1`), at(STORAGE)),
  ],
  [
    'RAID controller|hardware| major',
    (at) => flag('Critical', at(STORAGE).StorageControllers[0], at(STORAGE)),
  ],
  ['BMC|management-controller| major', (at) => flag('Critical', at('/Managers/1'))],
];

describe('one alarm for each fault, on the part', () => {
  test.each(FAULTS)('%s', async (alarm, cause) => {
    const { bmc, alarmsBecome, polls, everRaised } = await watched();
    cause((path) => bmc.at(path));
    flag(
      alarm.endsWith('warning') ? 'Warning' : 'Critical',
      bmc.at('/Systems/1'),
      bmc.at('/Chassis/1'),
    );
    await alarmsBecome(alarm);
    await polls(2);
    bmc.options.resources = builtInServer();
    await alarmsBecome();
    await polls(3);
    expect(everRaised()).toEqual([alarm.split('|')[0]]);
  });

  test('a fault that no roll-up shows is found in its turn', async () => {
    const { bmc, alarmsBecome } = await watched();
    bmc.at(`${STORAGE}/Drives/1`).FailurePredicted = true;
    await alarmsBecome('Drive 1|drive|predictive-failure warning');
  });

  test('an array that has lost both drives is an alarm too', async () => {
    const { bmc, alarmsBecome } = await watched();
    flag(
      'Critical',
      ...['/Drives/1', '/Drives/2', '/Volumes/1'].map((path) => bmc.at(STORAGE + path)),
      bmc.at('/Systems/1'),
    );
    await alarmsBecome(
      'Drive 1|drive|fault major',
      'Drive 2|drive|fault major',
      'Mirror|drive|failed-array critical',
    );
  });

  test('CR 68: a Critical system with no faulty part is one alarm, until a part is named', async () => {
    const { bmc, alarmsBecome, seen } = await watched();
    bmc.at('/Systems/1').Oem = {
      Hpe: { AggregateHealthStatus: { Network: { Status: { Health: 'Critical' } } } },
    };
    flag('Critical', bmc.at('/Systems/1'), bmc.at('/Chassis/1'));
    await alarmsBecome('System|hardware| major');
    expect([...seen.active.values()][0]?.text).toContain('the BMC flags network');
    flag('Critical', bmc.at(POWER).PowerSupplies[0]);
    await alarmsBecome('PSU1|power-supply|failure major');
  });

  test('the newer form alone gives supplies, fans, batteries and leaks', async () => {
    const resources = builtInServer();
    const chassis = resources[`${ROOT}/Chassis/1`] as Body;
    chassis.Thermal = chassis.Power = undefined;
    const Status = { State: 'Enabled', Health: 'Critical' };
    attach(resources, '/Chassis/1', 'Sensors', [
      {
        Name: 'Fan1 speed',
        ReadingType: 'Rotational',
        ReadingUnits: '{rev}/min',
        Reading: 0,
        Status,
      },
      { Name: 'PS1 Input', ReadingType: 'Voltage', ReadingUnits: 'V', Reading: 0, Status },
    ]);
    for (const field of ['PowerSubsystem', 'ThermalSubsystem'])
      attach(resources, '/Chassis/1', field);
    attach(resources, '/Chassis/1/PowerSubsystem', 'PowerSupplies', [
      { Name: 'Supply 1', LineInputStatus: 'NoInput', Status },
    ]);
    attach(resources, '/Chassis/1/PowerSubsystem', 'Batteries', [{ Name: 'Battery 1', Status }]);
    attach(resources, '/Chassis/1/ThermalSubsystem', 'Fans', [
      { Name: 'Bay 1', SpeedPercent: { DataSourceUri: `${ROOT}/Chassis/1/Sensors/0` }, Status },
    ]);
    attach(resources, '/Chassis/1/ThermalSubsystem', 'LeakDetection');
    attach(resources, '/Chassis/1/ThermalSubsystem/LeakDetection', 'LeakDetectors', [
      { Name: 'Manifold', DetectorState: 'Critical', Status: { Health: 'OK' } },
    ]);
    const { alarms, seen } = await watched({ resources });
    expect(alarms()).toEqual([
      'Battery 1|battery|failed major',
      'Fan1 speed|fan| major',
      'Manifold|hardware|leak major',
      'Supply 1|power-supply|input-lost major',
    ]);
    expect(seen.active.get('server/Manifold|hardware|leak')?.probableCause).toBe('leakDetected');
  });

  test('severities apply as they do to IPMI, and a muted part still explains the system', async () => {
    const { bmc, alarmsBecome, polls, everRaised } = await watched(
      {},
      { severities: { 'power-supply': { failure: 'none' }, fan: { critical: 'minor' } } },
    );
    flag('Critical', bmc.at(POWER).PowerSupplies[0], bmc.at('/Systems/1'));
    await polls(4);
    flag('Critical', bmc.at(THERMAL).Fans[0]);
    await alarmsBecome('Fan 1|fan| minor');
    expect(everRaised()).toEqual(['Fan 1']);
  });
});

describe('what is not known', () => {
  test.each([null, undefined, 'Unknown', 7, {}])(
    'CR 12, 73, 110, 200: the health %s neither raises nor clears',
    async (Health) => {
      const { bmc, alarmsBecome, alarms, polls, reading } = await watched();
      flag('Critical', bmc.at(THERMAL).Fans[0]);
      await alarmsBecome('Fan 1|fan| major');
      bmc.at('/Systems/1').PowerState = 'Off';
      bmc.at(POWER).Voltages[0].ReadingVolts = 0;
      flag(
        Health as null,
        ...bmc.at(THERMAL).Fans,
        ...bmc.at(POWER).PowerSupplies,
        bmc.at(POWER).Voltages[0],
        bmc.at('/Systems/1'),
      );
      await polls(3);
      expect(alarms()).toEqual(['Fan 1|fan| major']);
      expect([reading('PSU1')?.status, reading('12V')?.status]).toEqual(['unknown', 'unknown']);
    },
  );

  test('an operator may clear an alarm whose part has long been silent', async () => {
    const { bmc, alarmsBecome, polls, seen, skip } = await watched();
    flag('Critical', bmc.at(THERMAL).Fans[0]);
    await alarmsBecome('Fan 1|fan| major');
    flag(null, bmc.at(THERMAL).Fans[0]);
    await polls();
    expect([...seen.active.values()][0]?.operatorClears).toBeFalsy();
    skip(5 * 60_000);
    await polls();
    expect([...seen.active.values()][0]?.operatorClears).toBe(true);
  });

  test('with no health at all, the thresholds decide, with hysteresis', async () => {
    const { bmc, alarmsBecome, alarms, polls } = await watched();
    const inlet = Object.assign(bmc.at(THERMAL).Temperatures[0], {
      Status: undefined,
      ReadingCelsius: 38,
    });
    await alarmsBecome('Inlet Temp|temperature| warning');
    inlet.ReadingCelsius = 37.5;
    await polls();
    expect(alarms()).toHaveLength(1);
    inlet.ReadingCelsius = 36;
    Object.assign(bmc.at(POWER).Voltages[0], { Status: undefined, ReadingVolts: 10 });
    await alarmsBecome('12V|voltage| major');
  });

  test.each([
    ['Critical'],
    [{ state: 'Enabled', health: 'critical' }],
    [{ State: 'Critical', Health: 'Enabled' }],
  ])('the Status %j, as some firmware writes it, is understood', async (Status) => {
    const resources = builtInServer();
    const power = resources[ROOT + POWER] as Body;
    power.PowerSupplies[0].Status = Status;
    (resources[ROOT + THERMAL] as Body).Redundancy = { Name: 'Group', Status };
    const { alarms, seen } = await watched({ resources });
    expect([alarms(), seen.rejected]).toEqual([
      ['Group|redundancy| major', 'PSU1|power-supply|failure major'],
      [],
    ]);
  });

  test('CR 180, IE 92: seven fans of one name stay seven', async () => {
    const resources = builtInServer();
    const fans = Array.from({ length: 7 }, (_, index) => ({
      Name: 'Fan',
      Reading: index,
      Status: { Health: index % 5 === 1 ? 'Critical' : 'OK' },
    }));
    Object.assign(resources[ROOT + THERMAL] as Body, { Fans: fans });
    const { alarms, seen } = await watched({ resources });
    expect(
      [...seen.readings.values()].filter(({ type }) => type === 'fan').map(({ value }) => value),
    ).toEqual([0, 1, 2, 3, 4, 5, 6]);
    expect(alarms()).toEqual(['Fan (1)|fan| major', 'Fan (6)|fan| major']);
  });
});

describe('parts that come and go', () => {
  test('a supply that is taken out is missing, also across a restart, until it is back', async () => {
    const { bmc, driver, create, alarmsBecome, everRaised } = await watched();
    await driver.stop();
    bmc.at(POWER).PowerSupplies[1].Status = { State: 'Absent', Health: 'Critical' };
    flag('Warning', bmc.at('/Systems/1'));
    create();
    await alarmsBecome('PSU2|part-missing| major');
    bmc.options.resources = builtInServer();
    await alarmsBecome();
    expect(everRaised()).toEqual(['PSU2']);
  });

  test('a drive that is no longer listed is missing after five minutes', async () => {
    const { bmc, alarms, alarmsBecome, polls, seen, skip } = await watched();
    bmc.at(STORAGE).Drives = bmc.at(STORAGE).Drives.slice(1);
    while (seen.parts.some(({ name }) => name === 'Drive 1')) await polls();
    await polls();
    expect(alarms()).toEqual([]);
    skip(5 * 60_000);
    await alarmsBecome('Drive 1|part-missing| major');
  });

  test('all the fans at once are not missing', async () => {
    const { bmc, polls, everRaised } = await watched();
    for (const fan of bmc.at(THERMAL).Fans) fan.Status = { State: 'Absent' };
    await polls(4);
    expect(everRaised()).toEqual([]);
  });
});

test('IE 26, gofish 99: any value in any field costs at most its own member', () => {
  const resources = builtInServer();
  const kinds = {
    [THERMAL]: 'thermal',
    [POWER]: 'power',
    '/Systems/1': 'system',
    '/Chassis/1': 'chassis',
    '/Managers/1': 'manager',
    [STORAGE]: 'storage',
    [`${STORAGE}/Drives/1`]: 'drive',
    [`${STORAGE}/Volumes/1`]: 'volume',
  } as const;
  const read = (all: Resources) => {
    const items = Object.entries(kinds).flatMap(
      ([path, kind]) =>
        contentOf(kind, all[ROOT + path] as Body, {
          uri: ROOT + path,
          owner: '',
          form: `chassis.${kind}`,
          group: undefined,
          damaged: [],
        }).items,
    );
    const verdicts = assess(items, { policy: new ServerPolicy(), crossed: () => undefined });
    partsOf(verdicts);
    for (const each of verdicts) if (each.fault) alarmOf('s', each, each.fault, verdicts);
    return readingsOf('s', verdicts);
  };
  const fields = (value: unknown, path: string[]): string[][] =>
    typeof value === 'object' && value
      ? [path, ...Object.entries(value).flatMap(([key, inner]) => fields(inner, [...path, key]))]
      : [path];
  const paths = Object.keys(kinds).flatMap((path) =>
    fields(resources[ROOT + path], [ROOT + path]).slice(1),
  );
  const whole = read(resources).length;
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom('Critical', 'constructor', '__proto__', { toString: 1 }, [null]),
  );
  const property = fc.property(fc.constantFrom(...paths), value, (path, wrong) => {
    const damaged = structuredClone(resources);
    path.slice(0, -1).reduce((body, key) => body[key], damaged as Body)[path.at(-1) as string] =
      wrong;
    const readings = read(damaged);
    if (path.length > 3) expect(readings.length).toBeGreaterThanOrEqual(whole - 1);
    for (const reading of readings)
      expect(reading.value === null || Number.isFinite(reading.value)).toBe(true);
  });
  fc.assert(property, { seed: 17, numRuns: 300 });
});
