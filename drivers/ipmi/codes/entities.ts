/** Entity ids: IPMI 2.0, table 43-13. */
import type { Subsystem } from '../../../src/model/equipment.ts';

export interface Entity {
  id: number;
  instance: number;
}

export const ENTITY = {
  processor: 3,
  disk: 4,
  powerSupply: 10,
  fan: 29,
  memoryDevice: 32,
} as const;

const NAMES: Readonly<Record<number, string>> = {
  0: 'Unspecified',
  1: 'Other',
  2: 'Unknown',
  3: 'Processor',
  4: 'Disk',
  5: 'Peripheral Bay',
  6: 'Management Module',
  7: 'System Board',
  8: 'Memory Module',
  9: 'Processor Module',
  10: 'Power Supply',
  11: 'Add-in Card',
  12: 'Front Panel Board',
  13: 'Back Panel Board',
  14: 'Power System Board',
  15: 'Drive Backplane',
  16: 'Internal Expansion Board',
  17: 'Other System Board',
  18: 'Processor Board',
  19: 'Power Unit',
  20: 'Power Module',
  21: 'Power Distribution Board',
  22: 'Chassis Back Panel Board',
  23: 'System Chassis',
  24: 'Sub-chassis',
  25: 'Other Chassis Board',
  26: 'Disk Drive Bay',
  27: 'Peripheral Bay',
  28: 'Device Bay',
  29: 'Fan',
  30: 'Cooling Unit',
  31: 'Cable',
  32: 'Memory Device',
  33: 'Management Software',
  34: 'System Firmware',
  35: 'Operating System',
  36: 'System Bus',
  37: 'Group',
  38: 'Remote Management Device',
  39: 'External Environment',
  40: 'Battery',
  41: 'Processing Blade',
  42: 'Connectivity Switch',
  43: 'Processor and Memory Module',
  44: 'IO Module',
  45: 'Processor and IO Module',
  46: 'Controller Firmware',
  47: 'IPMI Channel',
  48: 'PCI Bus',
  49: 'PCI Express Bus',
  50: 'SCSI Bus',
  51: 'SATA or SAS Bus',
  52: 'Front-side Bus',
  53: 'Real Time Clock',
  55: 'Air Inlet',
  // DCMI's own numbers for three of the above.
  64: 'Air Inlet',
  65: 'Processor',
  66: 'System Board',
};

const SUBSYSTEMS: Readonly<Record<number, Subsystem>> = {
  3: 'processor',
  4: 'storage',
  8: 'memory',
  9: 'processor',
  10: 'power',
  14: 'power',
  15: 'storage',
  19: 'power',
  20: 'power',
  21: 'power',
  26: 'storage',
  29: 'cooling',
  30: 'cooling',
  32: 'memory',
  40: 'power',
};

/** `Power Supply 2`. Instances from 60h count within their controller (section 39.1). */
export function entityName({ id, instance }: Entity): string {
  return `${NAMES[id] ?? `Entity ${id}`} ${instance >= 0x60 ? instance - 0x60 : instance}`;
}

export function entitySubsystem({ id }: Entity): Subsystem | undefined {
  return SUBSYSTEMS[id];
}
