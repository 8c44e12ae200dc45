/** After 2^32-1 comes 1. */
const RING = 2 ** 32 - 1;
/** Gaps that are waited for; the oldest is given up. */
const MOST_GAPS = 256;
/** Without an epoch, this many traps are remembered by content. */
const REMEMBERED = 256;
/** How far before the first trap that is seen others may still be on their way. */
const LEAD_IN = { withEpoch: 2 ** 20, without: 16 };

export interface NumberedTrap {
  number: number;
  epoch: number | undefined;
  /** The sender will not repeat any up to this. */
  confirmed: number | undefined;
  /** A hash of what does not change when it is sent again. */
  content: number;
}

/** `first` begins a numbering; `gap` skips some; `late` fills a gap. */
export type Placing = 'first' | 'next' | 'gap' | 'late' | 'repeat' | 'former-epoch';

/** Places count along a line that never wraps. */
export interface NumberingState {
  epoch?: number | undefined;
  formerEpoch?: number | undefined;
  highest: number;
  place: number;
  gaps: [from: number, to: number][];
  contents: [number: number, content: number][];
}

function distance(from: number, to: number): number {
  const ahead = (((to - from) % RING) + RING) % RING;
  return ahead > RING / 2 ? ahead - RING : ahead;
}

/** Knows which of a sender's numbered traps have been handled. */
export class Numbering {
  state: NumberingState | undefined;

  constructor(saved: unknown) {
    this.state = structuredClone(saved) as NumberingState | undefined;
  }

  /** Whether the sender, whose latest number is `last`, has traps that have not come. */
  isBehind(last: number): boolean {
    return (
      this.state !== undefined &&
      (last !== this.state.highest || this.state.gaps.some(([, to]) => to > 0))
    );
  }

  placeOf(number: number): number {
    return this.state ? this.state.place + distance(this.state.highest, number) : 0;
  }

  /** The sender has started again. Only one without epochs numbers anew. */
  restarted(): void {
    if (this.state?.epoch === undefined) this.state = undefined;
  }

  confirmedThrough(number: number): void {
    if (!this.state) return;
    const place = this.placeOf(number);
    this.state.gaps = this.state.gaps
      .filter(([, to]) => to > place)
      .map(([from, to]) => [Math.max(from, place + 1), to]);
  }

  take(trap: NumberedTrap): Placing {
    const { number, epoch, confirmed, content } = trap;
    if (epoch !== undefined && epoch === this.state?.formerEpoch) return 'former-epoch';
    const placing =
      this.state && this.state.epoch === epoch ? this.#place(this.state, trap) : 'first';
    if (placing === 'first') {
      const leadIn = epoch === undefined ? LEAD_IN.without : LEAD_IN.withEpoch;
      const formerEpoch = this.state?.epoch;
      this.state = {
        epoch,
        formerEpoch,
        highest: number,
        place: 0,
        gaps: [[-leadIn, -1]],
        contents: [],
      };
    }
    if (confirmed !== undefined) this.confirmedThrough(confirmed);
    if (epoch === undefined && placing !== 'repeat' && this.state) {
      this.state.contents = [...this.state.contents.slice(1 - REMEMBERED), [number, content]];
    }
    return placing;
  }

  #place(state: NumberingState, { number, epoch, content }: NumberedTrap): Placing {
    const place = this.placeOf(number);
    if (place > state.place) {
      const skips = place > state.place + 1;
      if (skips) state.gaps = [...state.gaps.slice(1 - MOST_GAPS), [state.place + 1, place - 1]];
      state.place = place;
      state.highest = number;
      return skips ? 'gap' : 'next';
    }
    const at = state.gaps.findIndex(([from, to]) => from <= place && place <= to);
    const gap = state.gaps[at];
    if (gap) {
      const sides: [number, number][] = [
        [gap[0], place - 1],
        [place + 1, gap[1]],
      ];
      state.gaps = state.gaps
        .toSpliced(at, 1, ...sides.filter(([from, to]) => from <= to))
        .slice(-MOST_GAPS);
      return 'late';
    }
    // An old number with new content means that the equipment restarted and its coldStart was lost.
    const same =
      epoch !== undefined ||
      state.contents.some((each) => each[0] === number && each[1] === content);
    return same ? 'repeat' : 'first';
  }
}
