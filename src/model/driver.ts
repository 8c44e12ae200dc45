import type { Alarm, AlarmType } from './alarm.ts';
import type { Clock } from './clock.ts';
import type { EquipmentWrite, Part, PreparedWrite, Reading } from './equipment.ts';
import type { Logger } from './logger.ts';
import type { Observation, PerformanceSample } from './observation.ts';
import type { TrapHandler } from './trap.ts';

/** Values that survive JSON, by name. Undefined deletes one. */
export type Positions = Readonly<Record<string, unknown>>;

/** What the gateway gives a driver. */
export interface DriverContext {
  /** The source's name. */
  readonly name: string;
  /** Where its settings are, such as `sources[0]`, for remedies in messages. */
  readonly configPath: string;
  /** Puts the source's name before each message. */
  readonly log: Logger;
  readonly clock: Clock;
  /** A folder of this source's own, for files that may be lost. It may not exist yet. */
  readonly cacheDir: string;

  /**
   * Commits observations and the driver's positions in one transaction, in call order; calls
   * that arrive together share a disk flush. Acknowledge to equipment only when this resolves.
   * It stays pending while the disk is full, so bound how many calls are outstanding, and rejects
   * if the gateway stops first. A call that changes nothing writes nothing.
   */
  report(observations: readonly Observation[], positions?: Positions): Promise<void>;
  /** The last committed value of a position. */
  position(name: string): unknown;
  /** This source's uncleared alarms, as committed. */
  activeAlarms(): Alarm[];

  /** Adds or replaces readings by id. With `complete`, the source has no others. */
  readings(readings: readonly Reading[], options?: { complete?: boolean }): void;
  /** Replaces the source's inventory. */
  inventory(parts: readonly Part[]): void;
  samples(samples: readonly PerformanceSample[]): void;

  /** The equipment said something just now. */
  contact(): void;
  /** Adds to a counter that `status` shows. The MIB serves `polls`, `retries` and `failures`. */
  count(counter: string, by?: number): void;
  /** Counts input that was dropped under `reason` (`unmatched`, `malformed`, `oversized`), and keeps the latest few. */
  reject(reason: string, input: string): void;

  /** Offers each trap that arrives on `snmp.receive`, until the driver stops. */
  onTrap(handler: TrapHandler): void;
}

/** One line of `trapline doctor`. */
export interface Finding {
  level: 'ok' | 'warning' | 'failed';
  /** What was found and, unless ok, what to do. */
  text: string;
}

/** Speaks one equipment protocol to one source. */
export interface Driver {
  /** A hash of the files that it read. A reload restarts the source if this differs. */
  readonly fingerprint?: string;
  /** Begins work and returns without waiting for the equipment. The driver retries by itself. */
  start(): void | Promise<void>;
  /** Closes connections and settles every promise. */
  stop(): Promise<void>;
  /** Every alarm type that this source can raise, where known. */
  alarmTypes?(): readonly AlarmType[];
  /**
   * Tries the equipment once and changes nothing. It is called on a driver that is not started.
   * `running` is the state of the same source in a gateway that runs, which must not be disturbed.
   */
  diagnose?(running?: {
    state: string;
    reason?: string | null;
    counters: Readonly<Record<string, number>>;
  }): Promise<Finding[]>;
  /** Another source has lost contact. One that watches a path tries it now, in case that is why. */
  recheck?(): void;
  /** Checks a write, throwing a TraplineError (`forbidden`, `not-found`, `invalid`) to refuse it. */
  prepareWrite?(write: EquipmentWrite): PreparedWrite;
}

/** The settings that every source has. A driver from a package gets its other keys as text. */
export interface SourceSettings {
  readonly name: string;
  readonly type: string;
}

/**
 * A driver module exports this as `createDriver`. It opens nothing, and throws a TraplineError
 * with code `config` if the settings cannot work.
 */
export type DriverFactory<Settings extends SourceSettings = SourceSettings> = (
  settings: Settings,
  context: DriverContext,
) => Driver | Promise<Driver>;
