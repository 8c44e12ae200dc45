/**
 * What makers do beside or against the standard. Each rule names a field or a word that only its
 * maker uses, so none needs to know whose BMC it is reading.
 */
import type { Path } from './service/json.ts';
import type { Health, Kind, LinkRule, Role } from './tree/terms.ts';

/** A field whose words tell of a part's state. */
export interface StateField {
  role: Role;
  path: Path;
  /** What each word means: a health, `absent`, or a state of profiles/servers/states.yaml. */
  words: Readonly<Record<string, Health | 'absent' | { state: string }>>;
}

export interface Vendor {
  /** Where it keeps resources that the standard has no link to. */
  links?: Partial<Record<Kind, readonly LinkRule[]>>;
  /** Lists of parts within a chassis, a system or a chassis's Power. */
  embedded?: readonly { role: Role; path: Path }[];
  states?: readonly StateField[];
  /** A part's place, where its name does not give it. */
  places?: Partial<Record<Role, readonly Path[]>>;
  /** Texts that say more of a fault. */
  reasons?: readonly Path[];
  /** Objects of a system that give the health of each area. They only add to an alarm's text. */
  areas?: readonly Path[];
  /** From a name in Sensors to the same reading's name in Thermal or Power. */
  sameSensors?: Readonly<Record<string, string>>;
  /** From the id of a member of Sensors to the same reading's name in Thermal or Power. */
  sensorIds?: readonly (readonly [id: RegExp, name: string])[];
  /** A sensor that has this field, and neither type nor unit, is a temperature. */
  temperatureMark?: Path;
  /** How often a log entry has happened, where a repeat is folded into the first. */
  repeats?: Path;
  /** What to do about a log entry. */
  advice?: Path;
}

const DIMM_STATUS: StateField['words'] = {
  GoodInUse: 'ok',
  GoodPartiallyInUse: 'ok',
  PresentSpare: 'ok',
  PresentUnused: 'ok',
  NotPresent: 'absent',
  Degraded: 'degraded',
  MapOutError: { state: 'disabled' },
  MapOutConfiguration: { state: 'configuration-error' },
  ConfigurationError: { state: 'configuration-error' },
  DoesNotMatch: { state: 'configuration-error' },
  NotSupported: { state: 'configuration-error' },
};

/** iLO 4 says `Hp` and `links`, and later ones `Hpe` and `Links`. */
const ilo = (oem: string, links: string): Vendor => ({
  links: {
    system: [
      { path: ['Oem', oem, links, 'SmartStorage'], to: 'smartStorage' },
      { path: ['Oem', oem, links, 'Memory'], to: 'memory', many: true },
    ],
    smartStorage: [{ path: [links, 'ArrayControllers'], to: 'arrayController', many: true }],
    arrayController: [
      { path: [links, 'PhysicalDrives'], to: 'drive', many: true },
      { path: [links, 'LogicalDrives'], to: 'volume', many: true },
      { path: [links, 'StorageEnclosures'], to: 'enclosure', many: true },
    ],
  },
  embedded: [
    { role: 'battery', path: ['Oem', oem, 'SmartStorageBattery'] },
    { role: 'battery', path: ['Oem', oem, 'Battery'] },
  ],
  states: [
    {
      role: 'supply',
      path: ['Oem', oem, 'PowerSupplyStatus', 'State'],
      words: { ACPowerLost: { state: 'input-lost' } },
    },
    {
      role: 'memory',
      path: oem === 'Hp' ? ['DIMMStatus'] : ['Oem', oem, 'DIMMStatus'],
      words: DIMM_STATUS,
    },
    { role: 'battery', path: ['Condition'], words: { Ok: 'ok', Failed: 'failed' } },
  ],
  places: {
    supply: [['Oem', oem, 'BayNumber']],
    memory: [['SocketLocator']],
    battery: [['Index']],
  },
  reasons: [['DiskDriveStatusReasons'], ['LogicalDriveStatusReasons']],
  areas: [['Oem', oem, 'AggregateHealthStatus']],
  temperatureMark: ['Oem', oem, 'LocationXmm'],
  repeats: ['Oem', oem, 'Count'],
  advice: ['Oem', oem, 'RecommendedAction'],
});

const dell: Vendor = {
  areas: [['Oem', 'Dell', 'DellSystem']],
  sameSensors: { 'System Board Pwr Consumption': 'System Power Control' },
  sensorIds: [
    [/^Fan\.Embedded\.(\w+)$/, 'System Board Fan$1'],
    [/^PS(\d+)Voltage$/, 'PS$1 Voltage $1'],
    [/^SystemBoardPwrConsumption$/, 'System Power Control'],
  ],
};

const lenovo: Vendor = {
  sameSensors: {
    'Sys Power': 'Server Power Control',
    'CPU Power': 'CPU Sub-system Power',
    'Mem Power': 'Memory Sub-system Power',
  },
};

const supermicro: Vendor = {
  embedded: [{ role: 'battery', path: ['Oem', 'Supermicro', 'Battery'] }],
};

const fujitsu: Vendor = {
  states: [
    {
      role: 'memory',
      path: ['Oem', 'ts_fujitsu', 'SignalStatus'],
      words: { EmptyOrNotInstalled: 'absent', Operable: 'ok' },
    },
  ],
};

const huawei: Vendor = {
  links: { system: [{ path: ['Storages'], to: 'storage', many: true }] },
};

export const VENDORS: readonly Vendor[] = [
  ilo('Hpe', 'Links'),
  ilo('Hp', 'links'),
  dell,
  lenovo,
  supermicro,
  fujitsu,
  huawei,
];

/** The part that a sensor belongs to, by how makers name such sensors. The first that fits counts. */
export const PART_NAMES: readonly (readonly [Role, RegExp])[] = [
  ['supply', /(^|[^a-z])(PSU?[ _]?\d|PSU\b|Power ?Supply)/i],
  ['memory', /DIMM/i],
  ['processor', /(^|[^a-z])CPU/i],
  ['drive', /(^|[^a-z])(Drive|HDD|Disk)/i],
  ['fan', /(^|[^a-z])Fan/i],
  ['intrusion', /^Chassis$|Intru/i],
  ['battery', /VBAT|Battery/i],
];

/** The number of the supply that a name is about. */
export const SUPPLY_NUMBER =
  /(?:^|[^a-z])(?:PSU?|Power ?Supply)(?: ?Unit| Bay|\.Slot\.)?[ _#]*(\d+)/i;

/** Logs of logins, debugging, boot codes and present faults, by their id or name. */
export const NOISY_LOGS =
  /audit|journal|dump|post ?code|diagnostic|debug|host ?logger|^FDR\b|Fault(List|Log)|ActiveLog|SaLog|RedfishLog|(Operate|Run)Log|^BIOS$/i;

/** The logs that hold hardware events, by the end of their URI. */
export const MAIN_LOGS = /\/(SEL|IML|PlatformLog|StandardLog)$|\/Systems\/.*\/(EventLog|Log1?)$/i;

/** A message, or the last part of its id, that tells of a corrected memory error. */
export const CORRECTED_ERROR =
  /(?<!un|non-?|not )correct(able|ed) ?(ECC|memory)|(memory|ECC) ?correct(able|ed)|(?<!un)corrected (an )?error.*DIMM|single-bit.*(memory|DIMM)/i;

/** The module that such a message names. The first that fits counts. */
export const MODULE_NAMES: readonly RegExp[] = [
  /Socket=\w+ Channel=\w+ DIMM=\w+/i,
  /(?<=@ ?)[\w-]+(\(CPU\d+\))?/,
  /((Proc(essor)?|CPU|P)[ _]?\d+[ ,_-]*)?DIMM[ _.-]?[A-Z]?\d\w*/i,
  /CPU\d+_[A-Z]\d+/,
];

/** Records of a good login or logout in other logs. Trapline's own would come back as events. */
export const ROUTINE_LOGINS =
  /^Successfully logged in using |^The session for .* is logged off|^(Browser|REST|XML|SSH|IPMI\/RMCP) log(in|out)\b|session was (created|deleted) successfully/i;
