// What ietf-alarms-x733 (RFC 8632, section 7) adds to each alarm.
import type { Alarm } from '../../../model/alarm.ts';
import { PROBABLE_CAUSES } from '../../../model/cause.ts';
import { type Container, List, yangKey, yangString } from './tree.ts';

export const X733_MODULE = 'ietf-alarms-x733';

const hyphenated = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** A `value-type`: 64 bits, whole or with two decimals, which RFC 7951 writes as text. */
function decimal(value: number | undefined): string | undefined {
  if (value === undefined || Math.abs(value) > Number.MAX_SAFE_INTEGER) return undefined;
  return String(Number(value.toFixed(2)));
}

function thresholdOf({ threshold, sensor, type }: Alarm): Container | undefined {
  if (!threshold) return undefined;
  const [crossed, clearing] =
    threshold.direction === 'up' ? ['up-high', 'up-low'] : ['down-low', 'down-high'];
  return {
    'triggered-threshold': yangString(sensor ?? type),
    'observed-value': decimal(threshold.observed),
    [crossed]: decimal(threshold.threshold),
    [clearing]: decimal(threshold.clearsAt),
  };
}

export function x733Leaves(alarm: Alarm): Container {
  const { source, eventType, probableCause, repairAdvice, trend, backUp, specificProblem } = alarm;
  return {
    [`${X733_MODULE}:event-type`]: hyphenated(eventType),
    [`${X733_MODULE}:probable-cause`]: PROBABLE_CAUSES[probableCause],
    [`${X733_MODULE}:probable-cause-string`]: probableCause,
    [`${X733_MODULE}:threshold-information`]: thresholdOf(alarm),
    [`${X733_MODULE}:proposed-repair-actions`]: repairAdvice
      ? [yangString(repairAdvice)]
      : undefined,
    [`${X733_MODULE}:trend-indication`]: trend && hyphenated(trend),
    [`${X733_MODULE}:backedup-status`]: backUp?.backedUp,
    [`${X733_MODULE}:backup-object`]: backUp?.object && yangKey(`${source}/${backUp.object}`),
    // The module has no leaf for it.
    [`${X733_MODULE}:additional-information`]: specificProblem
      ? new List(['identifier'], () => [
          { identifier: 'specific-problem', information: yangString(specificProblem) },
        ])
      : undefined,
  };
}
