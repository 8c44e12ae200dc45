/** One second of one end of a point. */
export interface Second {
  /** In seconds since 1970. */
  time: number;
  blocks: number;
  errored: number;
  defect: boolean;
  /** Shared out from a count over several seconds, so its class is a guess. */
  estimated?: boolean;
}

export const isErrored = ({ errored, defect }: Second): boolean => defect || errored > 0;

export const isSevere = ({ blocks, errored, defect }: Second): boolean =>
  defect || (errored > 0 && errored * 10 >= blocks * 3);

export interface AvailabilityState {
  unavailable: boolean;
  /** Up to nine seconds in a row that speak for the other state. */
  run: Second[];
}

export interface AvailabilityOutput {
  /** Called once for each second, in order, as soon as no later second can change its class. */
  decided(second: Second, unavailable: boolean): void;
  /** `time` is the first of the ten seconds. It comes before they are decided. */
  changed(unavailable: boolean, time: number): void;
}

const RUN = 10;

/** Gives up on a run of fewer than ten, whose seconds then belong to the present state. */
export function breakRun(state: AvailabilityState, output: AvailabilityOutput): void {
  if (state.run.length === 0) return;
  for (const second of state.run.splice(0)) output.decided(second, state.unavailable);
}

/** The ten-second rule of ITU-T G.826 for one end. Seconds must come in order. */
export function judge(state: AvailabilityState, second: Second, output: AvailabilityOutput): void {
  if (state.run.at(-1)?.time !== second.time - 1) breakRun(state, output);
  if (isSevere(second) === state.unavailable) {
    breakRun(state, output);
    output.decided(second, state.unavailable);
  } else if (state.run.push(second) === RUN) {
    state.unavailable = !state.unavailable;
    output.changed(state.unavailable, second.time - RUN + 1);
    breakRun(state, output);
  }
}
