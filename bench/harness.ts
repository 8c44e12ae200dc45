/** One comparison. `ours` and `peer` hold one figure for each round, measured alternately. */
export interface Row {
  work: string;
  unit: string;
  ours: number[];
  /** What the figure is set against: another program, a floor, or ourselves at another size. */
  peerName: string;
  peer: number[];
  /** The bound on the median of ours divided by the peer's. */
  target?: { atMost: number } | { atLeast: number };
  note?: string;
}

export interface BenchOptions {
  rounds: number;
  /** A new folder on a real disk, removed afterwards. */
  dir: string;
}

/** Each file in bench/suites exports this as `run`. */
export type Suite = (options: BenchOptions) => Promise<Row[]>;

export function percentile(values: readonly number[], share: number): number {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * share))] ?? NaN;
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

/** Takes turns, so that a busy moment of the machine hits both sides. */
export async function alternate(
  rounds: number,
  ours: () => Promise<number>,
  peer: () => Promise<number>,
): Promise<Pick<Row, 'ours' | 'peer'>> {
  const figures = { ours: [] as number[], peer: [] as number[] };
  for (let round = 0; round < rounds; round++) {
    figures.ours.push(await ours());
    figures.peer.push(await peer());
  }
  return figures;
}

/** Milliseconds that `work` takes. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
