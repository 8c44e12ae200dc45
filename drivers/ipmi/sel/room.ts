import type { SelInfo } from './commands.ts';

/** Get SEL Info's way of saying "plenty". */
export const UNLIMITED = 0xffff;
/** IPMI 2.0, section 31: no log is smaller. */
const SMALLEST_LOG = 16;

/** Some BMCs always say that their log has no room left. */
export class LogRoom {
  /** `limited` once it has told of room, and `endless` once it has grown while it told of none. */
  known: 'limited' | 'endless' | undefined;
  /** This BMC is known for it. */
  doubted = false;
  #entries: number | undefined;

  /** The same, with the free space unlimited where its 0 means nothing. */
  checked(info: SelInfo): SelInfo {
    const { entries, free, overflow } = info;
    const grown = this.#entries !== undefined && entries > this.#entries;
    if (free > 0) this.known = 'limited';
    this.#entries = entries;
    if (this.known === 'limited' || overflow) return info;
    if (grown) this.known = 'endless';
    const meaningless = this.known === 'endless' || this.doubted || entries < SMALLEST_LOG;
    return meaningless ? { ...info, free: UNLIMITED } : info;
  }
}
