import { readdirSync, readFileSync } from 'node:fs';
import { isClean, type Verdict } from './oracle.ts';
import type { Rig } from './rig.ts';
import { type Pace, Schedule } from './schedule.ts';

export interface Outcome {
  seconds: number;
  said: number;
  kills: number;
  tally: Record<string, number>;
  datagrams: Record<string, Record<string, number>>;
  verdicts: Record<string, Verdict>;
  problems: string[];
}

export interface RunOptions {
  pace: Pace;
  /** Asked ten times a second. */
  enough(schedule: Schedule, seconds: number): boolean;
  /** How long the backlog may take once the faults are over, in ms. */
  patience?: number;
}

export const passed = ({ problems, verdicts }: Outcome) =>
  problems.length === 0 && Object.values(verdicts).every(isClean);

/** Starts the rig, runs the schedule on it, lets it drain and asks the oracle. */
export async function runFaults(rig: Rig, options: RunOptions): Promise<Outcome> {
  try {
    await rig.start();
    const schedule = new Schedule(rig, options.pace);
    const began = performance.now();
    const seconds = () => (performance.now() - began) / 1000;
    await schedule.run(() => options.enough(schedule, seconds()));
    if (rig.problems.length === 0) {
      await rig
        .drain(options.patience)
        .then(() => rig.compareLists())
        .catch((error) => rig.problems.push(error.message));
    }
    return {
      seconds: Math.round(seconds()),
      said: rig.said,
      kills: schedule.kills,
      tally: schedule.tally,
      datagrams: Object.fromEntries(rig.managers.map(({ name, link }) => [name, link.counts])),
      verdicts: await rig.judge(),
      problems: rig.problems,
    };
  } finally {
    await rig.close();
  }
}

export interface Usage {
  megabytes: number;
  files: number;
}

export function usageOf(pid: number): Usage {
  const resident = /VmRSS:\s+(\d+) kB/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
  return {
    megabytes: (Number(resident) * 1024) / 1e6,
    files: readdirSync(`/proc/${pid}/fd`).length,
  };
}

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/** The medians of each sixth of a soak. The first is for warming up; the last must be like the second. */
export function trendOf(samples: readonly Usage[]): { sixths: Usage[]; flat: boolean } {
  const sixths = Array.from({ length: 6 }, (_, n) => {
    const part = samples.slice((n * samples.length) / 6, ((n + 1) * samples.length) / 6);
    return {
      megabytes: median(part.map(({ megabytes }) => megabytes)),
      files: median(part.map(({ files }) => files)),
    };
  });
  const [early, late] = [sixths[1], sixths[5]] as [Usage, Usage];
  // A connection may be down during most of a sixth.
  return { sixths, flat: late.megabytes <= 1.1 * early.megabytes && late.files <= early.files + 2 };
}
