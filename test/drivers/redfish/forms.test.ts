// The shapes follow public recordings and reports of the makers that each test names.
import { describe, expect, test } from 'vitest';
import { entryOf } from '../../../drivers/redfish/logs/entry.ts';
import { builtInServer } from '../../../src/demo/redfish/built-in.ts';
import { type Body, ROOT } from '../../../src/demo/redfish/resources.ts';
import { attach, watched } from '../../support/redfish.ts';

const [CHASSIS, THERMAL, POWER] = ['/Chassis/1', '/Chassis/1/Thermal', '/Chassis/1/Power'];
const status = (Health: string): Body => ({ Status: { State: 'Enabled', Health } });
const sensor = (Id: string, Name: string, ReadingUnits: string, Health = 'OK'): Body => ({
  Id,
  Name,
  ReadingUnits,
  Reading: 25,
  ...status(Health),
});

type Change = (
  at: (path: string) => Body,
  add: (path: string, field: string, members?: Body[]) => void,
) => void;

async function server(change: Change) {
  const resources = builtInServer();
  change(
    (path) => resources[ROOT + path] as Body,
    (...rest) => attach(resources, ...rest),
  );
  const source = await watched({ resources });
  const names = (type: string) =>
    [...source.seen.readings.values()].filter((each) => each.type === type).map(({ name }) => name);
  return { ...source, names };
}

describe('readings in two forms', () => {
  test('Lite-On: they are paired by id where the names differ, and a further sensor is kept', async () => {
    const { names, alarms } = await server((at, add) => {
      at(THERMAL).Temperatures = [0, 1].map((bay) => ({
        MemberId: `p${bay}_hotspot`,
        Name: `PSU ${bay} hotspot`,
        ReadingCelsius: 50,
        ...status(bay ? 'Critical' : 'OK'),
      }));
      add(CHASSIS, 'Sensors', [
        sensor('temperature_p0_hotspot', 'p0 hotspot', 'Cel'),
        sensor('temperature_p1_hotspot', 'p1 hotspot', 'Cel', 'Critical'),
        sensor('temperature_shelf', 'shelf', 'Cel'),
      ]);
    });
    expect(names('temperature')).toEqual(['PSU 0 hotspot', 'PSU 1 hotspot', 'shelf']);
    expect(alarms()).toEqual(['PSU 1 hotspot|temperature| major']);
  });

  test("Cisco: a sensor of a supply's output voltage does not hide its input voltage", async () => {
    const { names } = await server((at) => {
      at(POWER).Voltages = [{ Name: 'PSU1_VOUT', ReadingVolts: 12, ...status('OK') }];
    });
    expect(names('voltage')).toEqual(['PSU1 input', 'PSU2 input', 'PSU1_VOUT']);
  });

  test('one reading that Sensors lacks does not hide those that only Sensors has', async () => {
    const { names } = await server((_, add) =>
      add(CHASSIS, 'Sensors', [
        sensor('1', 'CPU #1 Temperature', 'Cel'),
        sensor('2', 'CPU2 Temp', 'Cel'),
        sensor('3', 'DIMM Temp', 'Cel'),
      ]),
    );
    expect(names('temperature')).toEqual(['Inlet Temp', 'CPU 1 Temp', 'CPU 2 Temp', 'DIMM Temp']);
  });
});

describe('one alarm for each fault', () => {
  test.each<[string, string[], Change]>([
    [
      'Gigabyte: supplies with no status and a disabled, Critical power control are none',
      [],
      (at) => {
        at(POWER).PowerSupplies = ['0', '1'].map((MemberId) => ({ MemberId, Name: 'nil' }));
        at(POWER).PowerControl[0].Status = { State: 'Disabled', Health: 'Critical' };
      },
    ],
    [
      'a supply accounts for its own sensor, and not for that of another',
      ['PSU1|power-supply|failure major', 'PSU2 Temp|temperature| major'],
      (at, add) => {
        Object.assign(at(POWER).PowerSupplies[0], status('Critical'));
        at(THERMAL).Temperatures.push({
          Name: 'PSU2 Temp',
          ReadingCelsius: 90,
          ...status('Critical'),
        });
        add(CHASSIS, 'Sensors', [sensor('in', 'PS1 Input', 'V', 'Critical')]);
      },
    ],
    [
      'Lite-On: a supply accounts for the sensors that it lists',
      ['Power Supply 0|power-supply|failure major'],
      (at, add) => {
        delete at(CHASSIS).Power;
        add(CHASSIS, 'Sensors', [sensor('voltage_p0_vin', 'p0 vin', 'V', 'Critical')]);
        add(CHASSIS, 'PowerSubsystem');
        add(`${CHASSIS}/PowerSubsystem`, 'PowerSupplies', [
          {
            Name: 'Power Supply 0',
            Sensors: at(`${CHASSIS}/Sensors`).Members,
            ...status('Critical'),
          },
        ]);
      },
    ],
    [
      'NVIDIA: a leak accounts for the voltage of its detector',
      ['Manifold|hardware|leak major'],
      (_, add) => {
        add(CHASSIS, 'Sensors', [sensor('leak', 'Manifold', 'V', 'Critical')]);
        add(CHASSIS, 'LeakDetectors', [{ Name: 'Manifold', DetectorState: 'Critical' }]);
      },
    ],
    [
      'Supermicro: the battery in Power and in Sensors is one',
      ['VBAT|battery|failed major'],
      (at, add) => {
        at(POWER).Oem = { Supermicro: { Battery: { Name: 'VBAT', ...status('Critical') } } };
        add(CHASSIS, 'Sensors', [{ Name: 'VBAT', ...status('Critical') }]);
      },
    ],
    [
      'Power may link to a collection of its supplies',
      ['PSU7|power-supply|failure major'],
      (_, add) => add(POWER, 'PowerSupplies', [{ Name: 'PSU7', ...status('Critical') }]),
    ],
    [
      "a failed fan does not account for the supplies' redundancy",
      ['Fan 1|fan| major', 'PSU Redundancy|redundancy| major'],
      (at) => {
        for (const each of [at(THERMAL).Fans[0], at(POWER).Redundancy[0]])
          Object.assign(each, status('Critical'));
      },
    ],
  ])('%s', async (_, wanted, change) => {
    const { alarms, seen } = await server(change);
    expect([alarms(), seen.rejected]).toEqual([wanted, []]);
  });

  test('the redundancy that a failed supply costs is in its alarm, and is an alarm if it outlasts it', async () => {
    const { bmc, alarmsBecome, polls, seen, everRaised } = await server(() => {});
    const { PowerSupplies, Redundancy } = bmc.at(POWER);
    PowerSupplies[1].Status.Health = Redundancy[0].Status.Health = 'Critical';
    await polls(3);
    expect(everRaised()).toEqual(['PSU2']);
    expect([...seen.active.values()][0]?.text).toMatch(/redundancy lost/);
    PowerSupplies[1].Status.Health = 'OK';
    await alarmsBecome('PSU Redundancy|redundancy| major');
  });
});

test('iDRAC 7 and 8: the words of a log entry come wrapped in lists', () => {
  const entry = entryOf({
    SensorType: [{ Member: 'Battery' }],
    EntryCode: [{ Member: 'Deassert' }],
  });
  expect([entry.kind, entry.code]).toEqual(['battery', 'Deassert']);
});
