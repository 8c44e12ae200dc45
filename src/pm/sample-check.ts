import type { PerformanceSample } from '../model/observation.ts';
import { LATEST_SAMPLE } from './register.ts';

export const REFUSALS = [
  'malformed',
  'impossible',
  'future',
  'late',
  'repeated',
  'overLimit',
] as const;
export type Refusal = (typeof REFUSALS)[number];

/** How many seconds the equipment's clock may run ahead of ours. */
export const MOST_AHEAD = 30;
const LONGEST_NAME = 200;

const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;

/** Why a sample cannot be counted, whatever came before it. `now` is in seconds. */
export function refusalOf(sample: PerformanceSample, now: number): Refusal | undefined {
  const { point, end, time, blocks, errored, defect } = sample;
  const named = typeof point === 'string' && point !== '' && point.length <= LONGEST_NAME;
  const valued =
    Number.isFinite(time) && isCount(blocks) && isCount(errored) && typeof defect === 'boolean';
  if (!named || !valued || (end !== 'near' && end !== 'far')) return 'malformed';
  if (sample.kind === 'cumulative') {
    if (!(sample.bits >= 8 && sample.bits <= 64) || Math.max(blocks, errored) > 2 ** sample.bits)
      return 'malformed';
  } else if (errored > blocks) return 'impossible';
  if (time >= (now + MOST_AHEAD + 1) * 1000) return 'future';
  return time < (now - LATEST_SAMPLE) * 1000 ? 'late' : undefined;
}
