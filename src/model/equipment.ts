import type { Severity } from './severity.ts';

export const SUBSYSTEMS = [
  'temperature',
  'cooling',
  'voltage',
  'power',
  'memory',
  'processor',
  'storage',
  'intrusion',
] as const;
export type Subsystem = (typeof SUBSYSTEMS)[number];

export const STATUSES = ['ok', 'warning', 'critical', 'non-recoverable', 'unknown'] as const;
export type Status = (typeof STATUSES)[number];

/** In rising order of value. */
export const THRESHOLD_NAMES = [
  'lowerNonRecoverable',
  'lowerCritical',
  'lowerNonCritical',
  'upperNonCritical',
  'upperCritical',
  'upperNonRecoverable',
] as const;
export type ThresholdName = (typeof THRESHOLD_NAMES)[number];
export type Thresholds = Partial<Record<ThresholdName, number>>;

/** The live state of one sensor. Readings stay in memory. */
export interface Reading {
  /** Unique within its source and the same after a restart: the MIB index belongs to it. */
  id: string;
  name: string;
  /** What is measured, in lower case: `temperature`, `fan`, `voltage`, `power supply`, `rssi`. */
  type: string;
  /** Null when unknown or when the sensor has states only. */
  value: number | null;
  /** As ipmitool spells it: `degrees C`, `Volts`, `Amps`, `Watts`, `RPM`, `percent`, `dBm`; or empty. */
  unit: string;
  status: Status;
  /** Of its worst fault, which is the word that people are shown. */
  severity?: Severity;
  /** Why it is `unknown` though it answers: a state is not understood, or an alarm is withheld. */
  note?: string;
  /** It is `unknown` because it shows a state that nothing explains, so its source is not `ok`. */
  notUnderstood?: boolean;
  /** The asserted discrete states. */
  states: readonly string[];
  thresholds: Thresholds;
  /** Decimal places that carry meaning. */
  precision?: number;
  /** The resource that this sensor's alarms name. */
  resource?: string;
  entity?: string;
  subsystem?: Subsystem;
  /** Id of the part that holds the sensor. */
  part?: string;
  /** Keep the minimum and maximum for each performance window. */
  tidemarks?: boolean;
  owner?: number;
  lun?: number;
  number?: number;
}

export type PartClass =
  | 'chassis'
  | 'board'
  | 'product'
  | 'powerSupply'
  | 'fan'
  | 'processor'
  | 'memory'
  | 'drive'
  | 'controller'
  | 'module';

/** One piece of a source's inventory. */
export interface Part {
  /** Unique within its source and the same after a restart. */
  id: string;
  /** Id of the containing part. */
  parent?: string;
  class: PartClass;
  name: string;
  present: boolean;
  status: Status;
  /** Of its worst fault, where the status does not tell it, as with `minor`. */
  severity?: Severity;
  manufacturer?: string;
  model?: string;
  partNumber?: string;
  serial?: string;
  assetTag?: string;
  /** Hardware revision. */
  version?: string;
  firmware?: string;
  manufacturedAt?: number;
  /** A power supply's capacity. */
  watts?: number;
  /** A memory module's size in MiB, its speed in MHz, and its type, such as `DDR4`. */
  sizeMiB?: number;
  speedMHz?: number;
  memoryType?: string;
  /** A memory module's error counts. */
  correctableErrors?: number;
  uncorrectableErrors?: number;
  /** A chassis's power state. */
  powerOn?: boolean;
}

/** What a driver can be asked to change. The driver refuses unless its source allows writes. */
export type EquipmentWrite =
  | { kind: 'thresholds'; sensor: string; thresholds: Thresholds }
  | { kind: 'identify'; seconds: number | 'on' };

/** A change that has passed every check that needs no contact with the equipment. */
export interface PreparedWrite {
  /** For the log: what changes, from what to what. */
  description: string;
  /** Writes, reads back, and rejects if the equipment did not take it. */
  apply(): Promise<void>;
  /** Puts back what was there before `apply`. */
  undo(): Promise<void>;
}
