/** Sensor types and their own states: IPMI 2.0, table 42-3. */
import type { Subsystem } from '../../../src/model/equipment.ts';

/** From the key that profiles use to the text that people read, in order of offset. */
export type States = Readonly<Record<string, string>>;

export interface SensorType {
  /** In lower case. */
  name: string;
  /** The alarm type of its faults; `hardware` if absent. */
  alarm?: string;
  subsystem?: Subsystem;
  states?: States;
  /** The offset that says the part is there. */
  presence?: number;
}

export const SENSOR_TYPE = {
  temperature: 0x01,
  fan: 0x04,
  processor: 0x07,
  powerSupply: 0x08,
  memory: 0x0c,
  driveSlot: 0x0d,
  entityPresence: 0x25,
} as const;

export const SENSOR_TYPES: Readonly<Record<number, SensorType>> = {
  1: { name: 'temperature', alarm: 'temperature', subsystem: 'temperature' },
  2: { name: 'voltage', alarm: 'voltage', subsystem: 'voltage' },
  3: { name: 'current', alarm: 'current', subsystem: 'power' },
  4: { name: 'fan', alarm: 'fan', subsystem: 'cooling' },
  5: {
    name: 'physical security',
    alarm: 'intrusion',
    subsystem: 'intrusion',
    states: {
      chassis: 'General chassis intrusion',
      'drive-bay': 'Drive bay intrusion',
      'io-card-area': 'I/O card area intrusion',
      'processor-area': 'Processor area intrusion',
      'lan-leash-lost': 'LAN leash lost (system unplugged from LAN)',
      'unauthorized-dock': 'Unauthorized dock',
      'fan-area': 'Fan area intrusion',
    },
  },
  6: {
    name: 'platform security',
    alarm: 'security',
    states: {
      'secure-mode': 'Secure mode (front panel lockout) violation attempt',
      'user-password': 'Pre-boot password violation: user password',
      'setup-password': 'Pre-boot password violation: setup password',
      'network-boot-password': 'Pre-boot password violation: network boot password',
      'other-password': 'Other pre-boot password violation',
      'out-of-band-password': 'Out-of-band access password violation',
    },
  },
  7: {
    name: 'processor',
    alarm: 'processor',
    subsystem: 'processor',
    presence: 7,
    states: {
      ierr: 'IERR',
      'thermal-trip': 'Thermal trip',
      'bist-failure': 'FRB1/BIST failure',
      'post-hang': 'FRB2/Hang in POST failure',
      'startup-failure': 'FRB3/Processor startup/initialization failure',
      'configuration-error': 'Configuration error',
      'uncorrectable-error': 'SM BIOS uncorrectable CPU-complex error',
      present: 'Presence detected',
      disabled: 'Processor disabled',
      'terminator-present': 'Terminator presence detected',
      throttled: 'Processor automatically throttled',
      'machine-check': 'Uncorrectable machine check exception',
      'correctable-machine-check': 'Correctable machine check error',
    },
  },
  8: {
    name: 'power supply',
    alarm: 'power-supply',
    subsystem: 'power',
    presence: 0,
    states: {
      present: 'Presence detected',
      failure: 'Power supply failure detected',
      'predictive-failure': 'Predictive failure',
      'input-lost': 'Power supply input lost (AC/DC)',
      'input-lost-or-out-of-range': 'Power supply input lost or out-of-range',
      'input-out-of-range': 'Power supply input out-of-range, but present',
      'configuration-error': 'Configuration error',
      inactive: 'Power supply inactive (standby)',
    },
  },
  9: {
    name: 'power unit',
    alarm: 'power-unit',
    subsystem: 'power',
    states: {
      'power-off': 'Power off/power down',
      'power-cycle': 'Power cycle',
      'overload-power-down': '240VA power down',
      'interlock-power-down': 'Interlock power down',
      'input-lost': 'AC lost/power input lost',
      'control-failure': 'Soft power control failure',
      failure: 'Power unit failure detected',
      'predictive-failure': 'Predictive failure',
    },
  },
  10: { name: 'cooling device', alarm: 'fan', subsystem: 'cooling' },
  11: { name: 'other units' },
  12: {
    name: 'memory',
    alarm: 'memory',
    subsystem: 'memory',
    presence: 6,
    states: {
      'correctable-ecc': 'Correctable ECC memory error',
      'uncorrectable-ecc': 'Uncorrectable ECC memory error',
      parity: 'Parity error',
      'scrub-failed': 'Memory scrub failed',
      disabled: 'Memory device disabled',
      'logging-limit': 'Correctable ECC logging limit reached',
      present: 'Presence detected',
      'configuration-error': 'Configuration error',
      spare: 'Spare',
      throttled: 'Memory automatically throttled',
      overtemperature: 'Critical overtemperature',
    },
  },
  13: {
    name: 'drive slot',
    alarm: 'drive',
    subsystem: 'storage',
    presence: 0,
    states: {
      present: 'Drive present',
      fault: 'Drive fault',
      'predictive-failure': 'Predictive failure',
      'hot-spare': 'Hot spare',
      'consistency-check': 'Consistency check/parity check in progress',
      'critical-array': 'In critical array',
      'failed-array': 'In failed array',
      rebuilding: 'Rebuild/remap in progress',
      'rebuild-aborted': 'Rebuild/remap aborted',
    },
  },
  14: { name: 'post memory resize' },
  15: {
    name: 'system firmware',
    alarm: 'firmware',
    states: {
      error: 'System firmware error (POST error)',
      hang: 'System firmware hang',
      progress: 'System firmware progress',
    },
  },
  16: {
    name: 'event logging',
    alarm: 'event-logging',
    states: {
      'memory-logging-disabled': 'Correctable memory error logging disabled',
      'type-logging-disabled': 'Event type logging disabled',
      cleared: 'Log area reset/cleared',
      'all-logging-disabled': 'All event logging disabled',
      full: 'SEL full',
      'almost-full': 'SEL almost full',
      'machine-check-logging-disabled': 'Correctable machine check error logging disabled',
    },
  },
  17: {
    name: 'watchdog 1',
    alarm: 'watchdog',
    states: {
      'bios-reset': 'BIOS watchdog reset',
      'os-reset': 'OS watchdog reset',
      'os-shut-down': 'OS watchdog shut down',
      'os-power-down': 'OS watchdog power down',
      'os-power-cycle': 'OS watchdog power cycle',
      'os-nmi': 'OS watchdog NMI/diagnostic interrupt',
      'os-expired': 'OS watchdog expired, status only',
      'os-pre-timeout': 'OS watchdog pre-timeout interrupt, non-NMI',
    },
  },
  18: {
    name: 'system event',
    alarm: 'system',
    states: {
      reconfigured: 'System reconfigured',
      'oem-boot': 'OEM system boot event',
      'hardware-failure': 'Undetermined system hardware failure',
      'auxiliary-log': 'Entry added to auxiliary log',
      'pef-action': 'PEF action',
      'clock-sync': 'Timestamp clock sync',
    },
  },
  19: {
    name: 'critical interrupt',
    alarm: 'bus-error',
    states: {
      'front-panel-nmi': 'Front panel NMI/diagnostic interrupt',
      'bus-timeout': 'Bus timeout',
      'io-channel-check': 'I/O channel check NMI',
      'software-nmi': 'Software NMI',
      'pci-perr': 'PCI PERR',
      'pci-serr': 'PCI SERR',
      'eisa-timeout': 'EISA fail safe timeout',
      'correctable-error': 'Bus correctable error',
      'uncorrectable-error': 'Bus uncorrectable error',
      'fatal-nmi': 'Fatal NMI',
      'fatal-error': 'Bus fatal error',
      'bus-degraded': 'Bus degraded',
    },
  },
  20: {
    name: 'button',
    alarm: 'system',
    states: {
      power: 'Power button pressed',
      sleep: 'Sleep button pressed',
      reset: 'Reset button pressed',
      'latch-open': 'FRU latch open',
      'service-request': 'FRU service request button',
    },
  },
  21: { name: 'module or board' },
  22: { name: 'microcontroller' },
  23: { name: 'add-in card' },
  24: { name: 'chassis' },
  25: {
    name: 'chip set',
    states: { 'control-failure': 'Soft power control failure', 'thermal-trip': 'Thermal trip' },
  },
  26: { name: 'other fru' },
  27: {
    name: 'cable',
    alarm: 'cable',
    presence: 0,
    states: {
      connected: 'Cable/interconnect is connected',
      'configuration-error': 'Configuration error: incorrect cable connected',
    },
  },
  28: { name: 'terminator' },
  29: {
    name: 'system boot',
    alarm: 'system',
    states: {
      'power-up': 'Initiated by power up',
      'hard-reset': 'Initiated by hard reset',
      'warm-reset': 'Initiated by warm reset',
      pxe: 'User requested PXE boot',
      diagnostic: 'Automatic boot to diagnostic',
      'os-hard-reset': 'OS/run-time software initiated hard reset',
      'os-warm-reset': 'OS/run-time software initiated warm reset',
      restart: 'System restart',
    },
  },
  30: {
    name: 'boot error',
    alarm: 'firmware',
    states: {
      'no-media': 'No bootable media',
      'non-bootable-diskette': 'Non-bootable diskette left in drive',
      'no-pxe-server': 'PXE server not found',
      'invalid-boot-sector': 'Invalid boot sector',
      'selection-timeout': 'Timeout waiting for user selection of boot source',
    },
  },
  31: {
    name: 'os boot',
    alarm: 'system',
    states: {
      'a-completed': 'A: boot completed',
      'c-completed': 'C: boot completed',
      'pxe-completed': 'PXE boot completed',
      'diagnostic-completed': 'Diagnostic boot completed',
      'cd-rom-completed': 'CD-ROM boot completed',
      'rom-completed': 'ROM boot completed',
      completed: 'Boot completed, device not specified',
      'installation-started': 'OS/hypervisor installation started',
      'installation-completed': 'OS/hypervisor installation completed',
      'installation-aborted': 'OS/hypervisor installation aborted',
      'installation-failed': 'OS/hypervisor installation failed',
    },
  },
  32: {
    name: 'os stop',
    alarm: 'system',
    states: {
      'load-stop': 'Critical stop during OS load/initialization',
      'run-time-stop': 'Run-time critical stop',
      'graceful-stop': 'OS graceful stop',
      'graceful-shutdown': 'OS graceful shutdown',
      'pef-shutdown': 'Soft shutdown initiated by PEF',
      'agent-not-responding': 'Agent not responding',
    },
  },
  33: {
    name: 'slot or connector',
    presence: 2,
    states: {
      fault: 'Fault status asserted',
      identify: 'Identify status asserted',
      installed: 'Device installed/attached',
      'ready-for-installation': 'Ready for device installation',
      'ready-for-removal': 'Ready for device removal',
      'power-off': 'Slot power is off',
      'removal-request': 'Device removal request',
      interlock: 'Interlock asserted',
      disabled: 'Slot is disabled',
      spare: 'Slot holds spare device',
    },
  },
  34: {
    name: 'acpi power state',
    alarm: 'system',
    states: {
      s0: 'S0/G0: working',
      s1: 'S1: sleeping with system hardware and processor context maintained',
      s2: 'S2: sleeping, processor context lost',
      s3: 'S3: sleeping, processor and hardware context lost, memory retained',
      s4: 'S4: non-volatile sleep/suspend-to-disk',
      s5: 'S5/G2: soft-off',
      's4-s5': 'S4/S5: soft-off',
      g3: 'G3: mechanical off',
      sleeping: 'Sleeping in an S1, S2 or S3 state',
      g1: 'G1: sleeping',
      's5-override': 'S5: entered by override',
      'legacy-on': 'Legacy ON state',
      'legacy-off': 'Legacy OFF state',
      reserved: 'Reserved state',
      unknown: 'Unknown',
    },
  },
  35: {
    name: 'watchdog 2',
    alarm: 'watchdog',
    states: {
      expired: 'Timer expired',
      'hard-reset': 'Hard reset',
      'power-down': 'Power down',
      'power-cycle': 'Power cycle',
      'reserved-4': 'Reserved state 4',
      'reserved-5': 'Reserved state 5',
      'reserved-6': 'Reserved state 6',
      'reserved-7': 'Reserved state 7',
      interrupt: 'Timer interrupt',
    },
  },
  36: {
    name: 'platform alert',
    alarm: 'system',
    states: {
      page: 'Platform generated page',
      'lan-alert': 'Platform generated LAN alert',
      pet: 'Platform event trap generated',
      'oem-trap': 'Platform generated SNMP trap, OEM format',
    },
  },
  37: {
    name: 'entity presence',
    presence: 0,
    states: { present: 'Entity present', absent: 'Entity absent', disabled: 'Entity disabled' },
  },
  38: { name: 'monitor asic' },
  39: {
    name: 'lan',
    states: { 'heartbeat-lost': 'LAN heartbeat lost', heartbeat: 'LAN heartbeat' },
  },
  40: {
    name: 'management subsystem',
    alarm: 'management-controller',
    states: {
      'sensor-access-degraded': 'Sensor access degraded or unavailable',
      'controller-access-degraded': 'Controller access degraded or unavailable',
      'off-line': 'Management controller off-line',
      unavailable: 'Management controller unavailable',
      'sensor-failure': 'Sensor failure',
      'fru-failure': 'FRU failure',
    },
  },
  41: {
    name: 'battery',
    alarm: 'battery',
    subsystem: 'power',
    presence: 2,
    states: {
      low: 'Battery low (predictive failure)',
      failed: 'Battery failed',
      present: 'Battery presence detected',
    },
  },
  42: {
    name: 'session audit',
    alarm: 'security',
    states: {
      activated: 'Session activated',
      deactivated: 'Session deactivated',
      'bad-login': 'Invalid username or password',
      'user-disabled': 'Invalid password disable',
    },
  },
  43: {
    name: 'version change',
    alarm: 'firmware',
    states: {
      hardware: 'Hardware change detected',
      firmware: 'Firmware or software change detected',
      'hardware-incompatible': 'Hardware incompatibility detected',
      'firmware-incompatible': 'Firmware or software incompatibility detected',
      'hardware-unsupported': 'Invalid or unsupported hardware version',
      'firmware-unsupported': 'Invalid or unsupported firmware or software version',
      'hardware-changed': 'Hardware change was successful',
      'firmware-changed': 'Firmware or software change was successful',
    },
  },
  44: {
    name: 'fru state',
    states: {
      'not-installed': 'FRU not installed',
      inactive: 'FRU inactive',
      'activation-requested': 'FRU activation requested',
      activating: 'FRU activation in progress',
      active: 'FRU active',
      'deactivation-requested': 'FRU deactivation requested',
      deactivating: 'FRU deactivation in progress',
      'communication-lost': 'FRU communication lost',
    },
  },
};

export function sensorType(code: number): SensorType {
  return SENSOR_TYPES[code] ?? { name: code >= 0xc0 ? 'oem' : 'reserved' };
}

/** The name of a sensor type in profiles: `power-supply`. */
export function groupOf({ name }: SensorType): string {
  return name.replaceAll(' ', '-');
}
