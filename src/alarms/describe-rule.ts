import type { RuleJson } from './json.ts';

/** For people: `threshold 3 in 10m`. */
export function describeRule({ threshold, transient, toggle }: Partial<RuleJson>): string {
  if (threshold) return `threshold ${threshold.count} in ${threshold.window}`;
  if (transient) return `transient ${transient.activeFor}`;
  return `toggle ${toggle?.count} in ${toggle?.startWindow}, settling for ${toggle?.settleWindow}`;
}
