import type { Alarm } from '../../src/model/alarm.ts';
import type { Reading } from '../../src/model/equipment.ts';
import { statusOfSeverity } from '../../src/model/health.ts';
import type { Condition } from '../../src/model/observation.ts';
import {
  describeBreach,
  type Limit,
  LimitTracker,
  thresholdInfo,
  thresholdsOf,
} from '../../src/profiles/limits.ts';

export interface GaugeSpec {
  readonly reading: Pick<Reading, 'id' | 'name' | 'type' | 'unit'> & { precision: number };
  readonly alarm: Omit<Condition, 'severity' | 'text'>;
  readonly limits: readonly Limit[];
  /** The alarm's text, for a count that is not spoken of as a threshold. */
  describe?(value: number): string;
}

/** One reading that a driver takes itself, under its limits. */
export class Gauge {
  /** The alarm, if a limit is breached. An unknown value leaves it as it was. */
  condition: Condition | undefined;
  readonly #spec: GaugeSpec;
  readonly #tracker: LimitTracker;

  constructor(spec: GaugeSpec, active: readonly Alarm[]) {
    const { resource, type } = spec.alarm;
    const before = active.find((alarm) => alarm.resource === resource && alarm.type === type);
    this.#spec = spec;
    this.#tracker = new LimitTracker(spec.limits, { active: before?.severity });
    this.condition = before && { ...spec.alarm, severity: before.severity, text: before.text };
  }

  sample(measured: number | undefined): Reading {
    const { reading, alarm, limits, describe } = this.#spec;
    const common = {
      ...reading,
      resource: alarm.resource,
      states: [],
      thresholds: thresholdsOf(limits),
    };
    if (measured === undefined || !Number.isFinite(measured)) {
      this.#tracker.interrupt();
      return { ...common, value: null, status: 'unknown' };
    }
    const value = Number(measured.toFixed(reading.precision));
    const breached = this.#tracker.sample(value);
    // The text keeps the value that began the breach, so that a moving reading writes nothing.
    if (breached?.severity !== this.condition?.severity) {
      this.condition = breached && {
        ...alarm,
        severity: breached.severity,
        text: describe?.(value) ?? describeBreach(reading.name, breached, value, reading.unit),
        threshold: describe ? undefined : thresholdInfo(breached, value, reading.unit),
        sensor: reading.id,
      };
    }
    if (!breached) return { ...common, value, status: 'ok' };
    const { severity } = breached;
    return { ...common, value, status: statusOfSeverity(severity), severity };
  }
}
