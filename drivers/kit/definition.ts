/** How a driver declares itself. A definition is loaded with every configuration, so it is light. */
import type * as z from 'zod';
import type { AlarmType } from '../../src/model/alarm.ts';
import type { DriverFactory, SourceSettings } from '../../src/model/driver.ts';
import type { Endpoint } from '../../src/model/endpoint.ts';
import type { WatchedPath } from '../../src/model/watched-path.ts';
import type { Probe } from './discovery.ts';
import type { DriverProtocol } from './replay.ts';

/** Something that only one source can have, such as a serial line. */
export interface Claim {
  /** The setting that names it. */
  key: string;
  value: unknown;
}

export interface Listener {
  key: string;
  transport: 'udp' | 'tcp';
  endpoint: Endpoint;
}

export interface DriverDefinition<Schema extends z.ZodType<SourceSettings>> {
  /** The value of a source's `type`. */
  readonly type: z.output<Schema>['type'];
  /** An entry of `sources`: a strict object with `name` and `type`. */
  readonly settings: Schema;
  /** The entries that `init` writes under `sources`, without indentation. */
  readonly example: string;
  /** `init` leaves the example in force, in place of commenting it out. */
  readonly enabledByInit?: boolean;
  load(): Promise<{ createDriver: DriverFactory<z.output<Schema>> }>;
  /** The protocols of the device profiles that it takes: their keys, and how captures are replayed. */
  protocols?(): Promise<readonly DriverProtocol[]>;
  /** The alarm types that it raises without a profile, for the MIB and the YANG module. */
  alarmTypes?(): Promise<readonly AlarmType[]>;
  /** How `discover` recognises its equipment. */
  discover?(): Promise<Probe>;
  /** `check` warns of two sources with the same claim. */
  claim?(settings: z.output<Schema>): Claim | undefined;
  /** The ports that it binds, for `check`. Sources of one type may share a port. */
  listeners?(settings: z.output<Schema>): Listener[];
  /** For a source whose silence explains that of others. Its driver has `recheck`. */
  watchedPath?(settings: z.output<Schema>): WatchedPath;
  /** True if `doctor` would disturb a running gateway by trying the source itself. */
  isExclusive?(settings: z.output<Schema>): boolean;
  /** True if the source needs `snmp.receive`. */
  expectsTraps?(settings: z.output<Schema>): Promise<boolean>;
}

/** A definition whose settings are not known to the reader. */
export type AnyDriverDefinition = DriverDefinition<z.ZodType<SourceSettings>>;

export function defineDriver<Schema extends z.ZodType<SourceSettings>>(
  definition: DriverDefinition<Schema>,
): DriverDefinition<Schema> {
  return definition;
}
