import type { Actor, AlarmType } from '../model/alarm.ts';
import type { EquipmentWrite, Part, PreparedWrite, Reading } from '../model/equipment.ts';
import type { Health } from '../model/health.ts';
import type { PerformanceSample } from '../model/observation.ts';
import type { ReadonlyOrderedMap } from '../model/ordered-map.ts';
import type { TrapHandler } from '../model/trap.ts';

export type SourceState = 'connecting' | 'up' | 'down';

export interface RejectedInput {
  time: number;
  reason: string;
  input: string;
}

/** A reading with its place in the gateway. The object stays while `reading` is replaced. */
export interface Sensor {
  /** Its MIB index. */
  readonly index: number;
  readonly source: string;
  readonly reading: Reading;
  /** Monotonic time. */
  readonly updatedAt: number;
  /** Recent `[wall time, value]` pairs, oldest first. */
  trend(): [number, number | null][];
}

/** The live state of one configured source. */
export interface Source {
  readonly name: string;
  readonly type: string;
  /** Its MIB index. */
  readonly index: number;
  readonly state: SourceState;
  /** Why it is down. */
  readonly reason: string | undefined;
  /** Wall time. */
  readonly lastContact: number | undefined;
  readonly counters: Readonly<Record<string, number>>;
  readonly rejected: readonly RejectedInput[];
  /** By reading id. */
  readonly sensors: ReadonlyMap<string, Sensor>;
  readonly parts: readonly Part[];
  health(): Health;
  alarmTypes(): readonly AlarmType[];
}

/** What the rest of the gateway sees of its sources. Each `on…` returns how to stop listening. */
export interface SourceService {
  /** By MIB index. */
  readonly all: ReadonlyOrderedMap<Source>;
  /** Of all sources, by MIB index. */
  readonly sensors: ReadonlyOrderedMap<Sensor>;
  get(name: string): Source | undefined;
  /** Of every driver and profile that ships with Trapline, whether configured or not. */
  shippedAlarmTypes(): Promise<AlarmType[]>;

  /** A source, sensor or part came or went, or a part changed. */
  onStructureChange(listener: () => void): () => void;
  onReadings(listener: (source: string, readings: readonly Reading[]) => void): () => void;
  onSamples(listener: (source: string, samples: readonly PerformanceSample[]) => void): () => void;

  /** Counts a sample that was not taken, and shows it in the source's status. */
  refuseSample(source: string, reason: string, sample: PerformanceSample): void;

  /** Offers a trap from `snmp.receive` to each driver; undefined if nobody takes it. */
  offerTrap: TrapHandler;
  /** Checks a write to equipment, throwing a TraplineError to refuse it. Applying it is logged. */
  prepareWrite(source: string, write: EquipmentWrite, actor: Actor): PreparedWrite;
}
