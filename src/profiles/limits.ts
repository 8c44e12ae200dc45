import * as z from 'zod';
import { choice, decimal, integer, list, text } from '../config/values.ts';
import type { Thresholds } from '../model/equipment.ts';
import type { ThresholdInfo } from '../model/observation.ts';
import { SEVERITIES, type Severity, severityRank } from '../model/severity.ts';

const numericKeys = {
  severity: choice(SEVERITIES),
  high: decimal().optional().describe('Breached at or above this value'),
  low: decimal().optional().describe('Breached at or below this value'),
  hysteresis: decimal({ min: 0 })
    .prefault('0')
    .describe('How far back past high or low the value must go to end the breach'),
  samples: integer({ min: 1, max: 10_000 })
    .prefault('1')
    .describe('Consecutive samples that begin a breach, and that end one'),
  clearSamples: integer({ min: 1, max: 10_000 })
    .optional()
    .describe('Consecutive samples that end a breach, if not the same number'),
};

export interface Limit {
  severity: Severity;
  high?: number | undefined;
  low?: number | undefined;
  equal?: readonly string[] | undefined;
  notEqual?: readonly string[] | undefined;
  pattern?: string | undefined;
  hysteresis: number;
  samples: number;
  clearSamples?: number | undefined;
}

function oneTestOf(tests: readonly (keyof Limit)[]): (limit: Limit, at: z.RefinementCtx) => void {
  return (limit: Limit, at: z.RefinementCtx): void => {
    if (tests.filter((test) => limit[test] !== undefined).length === 1) return;
    at.addIssue({ code: 'custom', message: `give exactly one of ${tests.join(', ')}` });
  };
}

/** A limit on a value that is always a number. */
export const numericLimit = z.strictObject(numericKeys).superRefine(oneTestOf(['high', 'low']));

/** A limit on a number or on text. */
export const limit = z
  .strictObject({
    ...numericKeys,
    equal: list(text({ min: 0 }))
      .optional()
      .describe('Breached by any of these values'),
    notEqual: list(text({ min: 0 }))
      .optional()
      .describe('Breached by any value but these'),
    pattern: text().optional().describe('Breached by text that this RE2 pattern finds'),
  })
  .superRefine(oneTestOf(['high', 'low', 'equal', 'notEqual', 'pattern']));

export type Sampled = number | string;

/** Whether `value` is one of `words`: as a number if it is one, otherwise in any case. */
export function isAmong(value: Sampled, words: readonly string[]): boolean {
  if (typeof value === 'number') return words.some((word) => word !== '' && Number(word) === value);
  const folded = value.toLowerCase();
  return words.some((word) => word.toLowerCase() === folded);
}

export interface TrackerOptions {
  /** The severity of the reading's alarm from before a restart, so that hysteresis continues. */
  active?: Severity | undefined;
  /** Needed for `pattern` limits. */
  finds?: (pattern: string, text: string) => boolean;
}

/** Follows one reading against its limits. Give it known values only. */
export class LimitTracker {
  readonly #states: { limit: Limit; breached: boolean; run: number }[];
  readonly #finds: TrackerOptions['finds'];
  #inherited: Severity | undefined;

  constructor(limits: readonly Limit[], { active, finds }: TrackerOptions = {}) {
    this.#states = limits
      .map((each) => ({ limit: each, breached: false, run: 0 }))
      .sort((a, b) => severityRank(b.limit.severity) - severityRank(a.limit.severity));
    this.#finds = finds;
    this.#inherited = active;
  }

  /** Takes the next sample, and gives the worst limit that is now breached. */
  sample(value: Sampled): Limit | undefined {
    if (this.#inherited) this.#resume(this.#inherited, value);
    for (const state of this.#states) {
      const disagrees = this.#beyond(state.limit, value, state.breached) !== state.breached;
      state.run = disagrees ? state.run + 1 : 0;
      const { samples, clearSamples = samples } = state.limit;
      if (state.run >= (state.breached ? clearSamples : samples)) {
        state.breached = !state.breached;
        state.run = 0;
      }
    }
    return this.#states.find((state) => state.breached)?.limit;
  }

  /** An unknown value breaks a run of samples, and neither begins nor ends a breach. */
  interrupt(): void {
    for (const state of this.#states) state.run = 0;
  }

  #resume(active: Severity, value: Sampled): void {
    this.#inherited = undefined;
    for (const state of this.#states) {
      const implied = severityRank(state.limit.severity) <= severityRank(active);
      state.breached = implied && this.#beyond(state.limit, value, true);
    }
    const same = this.#states.filter((state) => state.limit.severity === active);
    if (same[0] && !same.some((state) => state.breached)) same[0].breached = true;
  }

  #beyond(each: Limit, value: Sampled, breached: boolean): boolean {
    if (each.equal) return isAmong(value, each.equal);
    if (each.notEqual) return !isAmong(value, each.notEqual);
    if (each.pattern !== undefined) return this.#finds?.(each.pattern, String(value)) ?? false;
    if (typeof value !== 'number') return breached;
    const slack = breached ? each.hysteresis : 0;
    if (each.high !== undefined) return value >= each.high - slack;
    return each.low !== undefined && value <= each.low + slack;
  }
}

/** X.733's threshold information for a breach of `high` or `low`. */
export function thresholdInfo(
  breached: Limit,
  observed: Sampled,
  unit: string,
): ThresholdInfo | undefined {
  const threshold = breached.high ?? breached.low;
  if (threshold === undefined || typeof observed !== 'number') return undefined;
  const direction = breached.high === undefined ? 'down' : 'up';
  const { hysteresis } = breached;
  // Rounded, or 47.1 + 0.2 would be shown with fifteen digits.
  const clearsAt = Number(
    (threshold + (direction === 'up' ? -hysteresis : hysteresis)).toPrecision(12),
  );
  return {
    observed,
    threshold,
    direction,
    ...(unit ? { unit } : {}),
    ...(hysteresis ? { clearsAt } : {}),
  };
}

/** Such as `rssi is -107 dBm, at or below -101 dBm`. */
export function describeBreach(
  name: string,
  breached: Limit,
  observed: Sampled,
  unit: string,
): string {
  const show = (value: Sampled): string =>
    unit && typeof value === 'number' ? `${value} ${unit}` : String(value);
  const subject = `${name} is ${show(observed)}`;
  if (breached.high !== undefined) return `${subject}, at or above ${show(breached.high)}`;
  if (breached.low !== undefined) return `${subject}, at or below ${show(breached.low)}`;
  return subject;
}

const LEVELS = {
  critical: 'NonRecoverable',
  major: 'Critical',
  minor: 'NonCritical',
  warning: 'NonCritical',
  indeterminate: 'NonCritical',
} as const;

/** Limits as a reading's thresholds. Of two that share a name, the first to be crossed is shown. */
export function thresholdsOf(limits: readonly Limit[]): Thresholds {
  const thresholds: Thresholds = {};
  for (const { severity, high, low } of limits) {
    const upper = `upper${LEVELS[severity]}` as const;
    const lower = `lower${LEVELS[severity]}` as const;
    if (high !== undefined) thresholds[upper] = Math.min(high, thresholds[upper] ?? high);
    if (low !== undefined) thresholds[lower] = Math.max(low, thresholds[lower] ?? low);
  }
  return thresholds;
}
