import { type Body, type Resources, ROOT } from './resources.ts';

const link = (path: string): Body => ({ '@odata.id': ROOT + path });
const good = (): Body => ({ Status: { State: 'Enabled', Health: 'OK' } });
const numbered = (members: Body[]): Body[] =>
  members.map((member, at) => ({ MemberId: String(at), ...good(), ...member }));

const temperature = (Name: string, ReadingCelsius: number, limit: number): Body => ({
  Name,
  ReadingCelsius,
  UpperThresholdNonCritical: limit,
  UpperThresholdCritical: limit + 5,
  UpperThresholdFatal: limit + 10,
});

/** A healthy server with two processors, two supplies and a mirrored pair of drives. */
export function builtInServer(): Resources {
  const resources: Resources = {};
  const add = (path: string, type: string, body: Body): Body => {
    const Id = path.split('/').at(-1) || 'RootService';
    resources[ROOT + path] = {
      ...link(path),
      '@odata.type': `#${type}.v1_0_0.${type}`,
      Id,
      Name: type,
      ...body,
    };
    return link(path);
  };
  const all = (path: string, type: string, members: Body[]): Body[] =>
    members.map((member, at) =>
      add(`${path}/${member.Id ?? at + 1}`, type, { ...good(), ...member }),
    );
  const collection = (path: string, type: string, members: Body[]): Body => {
    const Members = all(path, type, members);
    const own = `${type}Collection`;
    resources[ROOT + path] = { ...link(path), '@odata.type': `#${own}.${own}`, Name: own, Members };
    return link(path);
  };
  const pair = (make: (number: number) => Body): Body[] => [1, 2].map(make);
  const made = { Manufacturer: 'Trapline', Model: 'Simulated server', SerialNumber: 'SIM0002' };

  const Drives = all(
    '/Systems/1/Storage/1/Drives',
    'Drive',
    pair((number) => ({
      Name: `Drive ${number}`,
      SerialNumber: `SIMD${number}`,
      FailurePredicted: false,
    })),
  );
  const system = {
    ...made,
    Name: 'System',
    PowerState: 'On',
    BiosVersion: '2.4',
    MemorySummary: good(),
    Links: { Chassis: [link('/Chassis/1')] },
    Processors: collection(
      '/Systems/1/Processors',
      'Processor',
      pair((number) => ({ Name: `CPU ${number}` })),
    ),
    Memory: collection(
      '/Systems/1/Memory',
      'Memory',
      ['A1', 'A2', 'B1', 'B2'].map((slot) => ({
        DeviceLocator: `DIMM ${slot}`,
        SerialNumber: `SIM${slot}`,
      })),
    ),
    Storage: collection('/Systems/1/Storage', 'Storage', [
      {
        Drives,
        StorageControllers: numbered([{ Name: 'RAID controller' }]),
        Volumes: collection('/Systems/1/Storage/1/Volumes', 'Volume', [
          { Name: 'Mirror', RAIDType: 'RAID1', Links: { Drives } },
        ]),
      },
    ]),
    LogServices: collection('/Systems/1/LogServices', 'LogService', [
      {
        Id: 'SEL',
        OverWritePolicy: 'WrapsWhenFull',
        MaxNumberOfRecords: 512,
        Entries: collection('/Systems/1/LogServices/SEL/Entries', 'LogEntry', []),
      },
    ]),
  };
  const chassis = {
    ...made,
    ChassisType: 'RackMount',
    PowerState: 'On',
    LocationIndicatorActive: false,
    PhysicalSecurity: { IntrusionSensor: 'Normal' },
    Links: { ComputerSystems: [link('/Systems/1')] },
    Thermal: add('/Chassis/1/Thermal', 'Thermal', {
      Temperatures: numbered([
        temperature('Inlet Temp', 23, 38),
        ...pair((number) => temperature(`CPU ${number} Temp`, 44 + number, 85)),
      ]),
      Fans: numbered(
        [1, 2, 3, 4].map((number) => ({
          Name: `Fan ${number}`,
          Reading: 6000 + 120 * number,
          ReadingUnits: 'RPM',
          LowerThresholdCritical: 600,
        })),
      ),
    }),
    Power: add('/Chassis/1/Power', 'Power', {
      PowerControl: numbered([{ Name: 'System Power', PowerConsumedWatts: 212 }]),
      Voltages: numbered([
        {
          Name: '12V',
          ReadingVolts: 12.1,
          LowerThresholdCritical: 10.8,
          UpperThresholdCritical: 13.2,
        },
      ]),
      PowerSupplies: numbered(
        pair((number) => ({
          Name: `PSU${number}`,
          SerialNumber: `SIMP${number}`,
          PowerCapacityWatts: 800,
          LineInputVoltage: 230,
          LastPowerOutputWatts: 100,
        })),
      ),
      Redundancy: numbered([{ Name: 'PSU Redundancy', Mode: 'N+m' }]),
    }),
  };
  add('', 'ServiceRoot', {
    RedfishVersion: '1.15.0',
    Vendor: made.Manufacturer,
    Product: made.Model,
    ProtocolFeaturesSupported: { ExpandQuery: { NoLinks: true, Levels: true, MaxLevels: 1 } },
    Systems: collection('/Systems', 'ComputerSystem', [system]),
    Chassis: collection('/Chassis', 'Chassis', [chassis]),
    Managers: collection('/Managers', 'Manager', [{ ManagerType: 'BMC', FirmwareVersion: '1.10' }]),
    EventService: add('/EventService', 'EventService', {
      ServiceEnabled: true,
      ServerSentEventUri: `${ROOT}/EventService/SSE`,
    }),
    Links: { Sessions: collection('/SessionService/Sessions', 'Session', []) },
  });
  return resources;
}
