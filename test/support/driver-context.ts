import type { Alarm } from '../../src/model/alarm.ts';
import { type Clock, systemClock } from '../../src/model/clock.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import type { Part, Reading } from '../../src/model/equipment.ts';
import type {
  Condition,
  ConditionKey,
  Observation,
  PerformanceSample,
} from '../../src/model/observation.ts';
import type { TrapHandler } from '../../src/model/trap.ts';
import { tempDir } from './scope.ts';

const keyOf = ({ resource, type, qualifier = '' }: ConditionKey) =>
  `${resource}|${type}|${qualifier}`;

/** A driver's context that records what it is told. Give it to a second driver for a restart. */
export function recordingContext(name = 'source1', clock: Clock = systemClock) {
  const seen = {
    observations: [] as Observation[],
    /** By `resource|type|qualifier`. */
    active: new Map<string, Condition>(),
    positions: new Map<string, unknown>(),
    readings: new Map<string, Reading>(),
    parts: [] as readonly Part[],
    samples: [] as PerformanceSample[],
    counters: {} as Record<string, number>,
    rejected: [] as { reason: string; input: string }[],
    trapHandlers: [] as TrapHandler[],
    logged: [] as string[],
    linkUp: undefined as boolean | undefined,
    /** Reports wait for this: set it to hold commits back, as a full disk does. */
    disk: Promise.resolve(),
  };
  const apply = (observation: Observation) => {
    seen.observations.push(observation);
    if (observation.kind === 'link') seen.linkUp = observation.up;
    if (observation.kind === 'raise') seen.active.set(keyOf(observation), observation);
    if (observation.kind === 'clear') seen.active.delete(keyOf(observation));
    if (observation.kind !== 'snapshot') return;
    const { resourcePrefix = '', types } = observation.scope ?? {};
    for (const [key, { resource, type, operatorClears }] of seen.active) {
      const covered = resource.startsWith(resourcePrefix) && (types?.includes(type) ?? true);
      if (covered && !operatorClears) seen.active.delete(key);
    }
    for (const condition of observation.conditions) seen.active.set(keyOf(condition), condition);
  };
  const keep = (line: string) => void seen.logged.push(line);
  const count = (counter: string, by = 1) => {
    seen.counters[counter] = (seen.counters[counter] ?? 0) + by;
  };
  const context: DriverContext = {
    name,
    configPath: 'sources[0]',
    log: { debug: () => {}, info: keep, warn: keep, error: keep },
    clock,
    cacheDir: tempDir(),
    async report(observations, positions = {}) {
      const moves = Object.entries(positions).map(
        ([key, value]) => [key, JSON.stringify(value)] as const,
      );
      await seen.disk;
      await new Promise(setImmediate);
      observations.forEach(apply);
      for (const [key, json] of moves) {
        if (json === undefined) seen.positions.delete(key);
        else seen.positions.set(key, JSON.parse(json));
      }
    },
    position: (key) => seen.positions.get(key),
    activeAlarms: () =>
      [...seen.active.values()].map(
        (each, at) =>
          ({ qualifier: '', ...each, id: at + 1, source: name, cleared: false }) as Alarm,
      ),
    readings(readings, options) {
      if (options?.complete) seen.readings.clear();
      for (const reading of readings) seen.readings.set(reading.id, reading);
    },
    inventory(parts) {
      seen.parts = parts;
    },
    samples: (samples) => void seen.samples.push(...samples),
    contact: () => {},
    count,
    reject(reason, input) {
      count(reason);
      seen.rejected.push({ reason, input });
    },
    onTrap: (handler) => void seen.trapHandlers.push(handler),
  };
  return { context, seen };
}
