/** The sensor-specific meanings of event data 2 and 3: IPMI 2.0, table 42-3. */
import { GENERIC_STATES } from '../../kit/server/kinds.ts';
import { hex, stateOf } from '../codes/states.ts';
import { type SystemEvent, USE, useOfData2, useOfData3 } from './record.ts';

const list = (names: string): string[] => names.split('|');

const FIRMWARE_ERRORS = list(
  'unspecified|no system memory installed|no usable system memory|unrecoverable hard disk failure|' +
    'unrecoverable system board failure|unrecoverable diskette failure|' +
    'unrecoverable hard disk controller failure|unrecoverable keyboard failure|' +
    'removable boot media not found|unrecoverable video controller failure|' +
    'no video device detected|firmware ROM corruption detected|CPU voltage mismatch|' +
    'CPU speed matching failure',
);
const FIRMWARE_STAGES = list(
  'unspecified|memory initialization|hard disk initialization|secondary processor initialization|' +
    'user authentication|user-initiated system setup|USB resource configuration|' +
    'PCI resource configuration|option ROM initialization|video initialization|' +
    'cache initialization|SM bus initialization|keyboard controller initialization|' +
    'management controller initialization|docking station attachment|enabling docking station|' +
    'docking station ejection|disabling docking station|calling the OS wake-up vector|' +
    'starting the OS boot process|baseboard initialization||floppy initialization|keyboard test|' +
    'pointing device test|primary processor initialization',
);
const SUPPLY_ERRORS = list(
  'vendor mismatch|revision mismatch|processor missing|power supply rating mismatch|' +
    'voltage rating mismatch',
);
const LOG_ACTIONS = list(
  'entry added|entry added with no IPMI event|entry added with SEL entries|log cleared|' +
    'log disabled|log enabled',
);
const LOG_TYPES = list('MCA log|OEM log 1|OEM log 2');
const PEF_ACTIONS = list('alert|power off|reset|power cycle|OEM action|diagnostic interrupt');
const POWER_STATES = list(
  'S0/G0|S1|S2|S3|S4|S5/G2|S4/S5|G3|sleeping|G1|S5 by override|legacy on|legacy off|unknown',
);
const RESTART_CAUSES = list(
  'unknown cause|chassis control command|reset button|power button|watchdog expiration|OEM cause|' +
    'power restored, policy always on|power restored, policy previous state|reset by PEF|' +
    'power cycle by PEF|soft reset|real time clock wake-up',
);
const SLOT_TYPES = list(
  'PCI|drive array|external peripheral connector|docking|internal expansion|entity|AdvancedTCA|' +
    'DIMM|fan|PCI Express|SCSI|SATA/SAS|USB',
);
const WATCHDOG_INTERRUPTS = list('no interrupt|SMI|NMI|messaging interrupt');
const WATCHDOG_USES = list('|BIOS FRB2|BIOS/POST|OS load|SMS/OS|OEM');
const SESSION_ENDS = list('|closed by command|timed out|ended by a configuration change');
const VERSION_CHANGES = list(
  'unspecified|controller device id|controller firmware revision|controller device revision|' +
    'controller manufacturer id|controller IPMI version|controller auxiliary firmware id|' +
    'controller firmware boot block|other controller firmware|system firmware (EFI/BIOS)|SMBIOS|' +
    'operating system|operating system loader|service or diagnostic partition|' +
    'management software agent|management software application|management software middleware|' +
    'programmable hardware|board or FRU module|board or FRU component|' +
    'board or FRU replaced with an equivalent version|board or FRU replaced with a newer version|' +
    'board or FRU replaced with an older version|board or FRU hardware configuration',
);
const FRU_CAUSES = list(
  'normal state change|commanded by external software|handle latch moved|hot swap button pressed|' +
    "the FRU's own action|communication lost|communication lost by a local failure|" +
    'unexpected extraction|operator intervention|cannot compute the IPMB address|' +
    'unexpected deactivation',
);

const named = (names: readonly string[], code: number): string =>
  names[code] || `code ${hex(code)}`;

type Reading = (data: number, event: SystemEvent) => string | (string | undefined)[] | undefined;
/** How to read data 2 and data 3. */
type Extension = readonly [Reading | undefined, Reading?];

const memoryModule: Reading = (data) => `module ${data}`;

/** By `sensor type/offset`, or by sensor type for all its offsets. */
const EXTENSIONS: Readonly<Record<string, Extension>> = {
  '05/4': [(data) => `network controller ${data}`],
  '08/6': [undefined, (data) => named(SUPPLY_ERRORS, data & 0x0f)],
  '0c': [undefined, memoryModule],
  '0f/0': [(data) => named(FIRMWARE_ERRORS, data)],
  '0f': [(data) => named(FIRMWARE_STAGES, data)],
  '10/0': [memoryModule],
  '10/1': [
    (data) => `event type ${hex(data)}`,
    (data) =>
      data & 0x20
        ? 'all offsets'
        : `${data & 0x10 ? 'assertion' : 'deassertion'} of offset ${data & 0x0f}`,
  ],
  '10/5': [undefined, (data) => `${data}% full`],
  '10/6': [(data) => `processor ${data}`],
  '12/3': [(data) => [named(LOG_TYPES, data & 0x0f), named(LOG_ACTIONS, data >> 4)]],
  '12/4': [(data) => PEF_ACTIONS.filter((_, bit) => (data >> bit) & 1)],
  '12/5': [
    (data) => [
      data & 0x0f ? 'SDR clock' : 'SEL clock',
      data & 0x80 ? 'after the change' : 'before the change',
    ],
  ],
  '19/0': [
    (data) => `requested state ${named(POWER_STATES, data)}`,
    (data) => `state at the time ${named(POWER_STATES, data)}`,
  ],
  '1d/7': [(data) => named(RESTART_CAUSES, data & 0x0f), (data) => `channel ${data}`],
  '21': [(data) => named(SLOT_TYPES, data & 0x7f), (data) => `slot ${data}`],
  '23': [
    (data) => [
      WATCHDOG_INTERRUPTS[data >> 4],
      WATCHDOG_USES[data & 0x0f] && `timer used by ${WATCHDOG_USES[data & 0x0f]}`,
    ],
  ],
  '28/0': [(data) => `sensor ${hex(data)}`],
  '28/4': [(data) => `sensor ${hex(data)}`],
  '28/5': [
    (data) => (data & 0x80 ? `LUN ${(data >> 3) & 3}` : `private bus ${data & 7}`),
    (data, { data2 }) => (data2 & 0x80 ? `FRU ${data}` : `address ${hex(data)}`),
  ],
  '2a': [
    (data) => (data & 0x3f ? `user ${data & 0x3f}` : undefined),
    (data) => [`channel ${data & 0x0f}`, SESSION_ENDS[(data >> 4) & 3]],
  ],
  '2b': [(data) => named(VERSION_CHANGES, data)],
  '2c': [(data, event) => [FRU_CAUSES[data >> 4], `was: ${stateOf(event, data & 0x0f).text}`]],
};

const SEVERITY_STATES = Object.values(GENERIC_STATES[0x07] ?? {});

/** A discrete event may say what came before it, and how severe it is. */
const previousState: Reading = (data, event) => [
  (data & 0x0f) === 0x0f ? undefined : `was: ${stateOf(event, data & 0x0f).text}`,
  SEVERITY_STATES[data >> 4],
];

/** What the data of a discrete event adds to its state, in short phrases. */
export function discreteDetails(event: SystemEvent): string[] {
  const type = event.sensorType.toString(16).padStart(2, '0');
  const own = EXTENSIONS[`${type}/${event.offset}`] ?? EXTENSIONS[type];
  const [second, third] = (event.readingType === 0x6f && own) || [];
  const phrases = (
    place: number,
    use: number,
    data: number,
    read?: Reading,
  ): ReturnType<Reading> => {
    if (use === USE.oem) return `OEM data ${place} ${hex(data)}`;
    if (use === USE.standard && place === 2) return previousState(data, event);
    // FFh stands for "unspecified".
    if (use !== USE.extension || data === 0xff) return undefined;
    return read ? read(data, event) : `data ${place} ${hex(data)}`;
  };
  return [
    phrases(2, useOfData2(event), event.data2, second),
    phrases(3, useOfData3(event), event.data3, third),
  ]
    .flat()
    .filter((phrase): phrase is string => Boolean(phrase));
}
