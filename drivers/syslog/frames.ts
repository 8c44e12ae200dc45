/** In bytes. A longer message is cut, as RFC 5424 asks, and still used. */
export const LONGEST_MESSAGE = 8192;

const COUNT = /([1-9]\d{0,8}) </y;
const PART_OF_COUNT = /^[1-9]\d{0,8} ?$/;
const ENDING = /[\n\0]/g;

/**
 * Cuts a TCP stream into messages (RFC 6587): each is preceded by its length, or ends a line. The
 * text has one character for each byte.
 */
export class FrameReader {
  readonly #take: (message: string, cut: boolean) => void;
  #held = '';
  /** What is left of a message that was cut: so many bytes, or the rest of the line. */
  #skipping: number | 'line' = 0;

  constructor(take: (message: string, cut: boolean) => void) {
    this.#take = take;
  }

  push(chunk: string): void {
    const text = this.#held + chunk;
    let at = this.#skip(text, 0);
    while (at < text.length) {
      const next = this.#frame(text, at);
      if (next === undefined) break;
      at = this.#skip(text, next);
    }
    this.#held = text.slice(at);
  }

  /** The sender has closed, so what is held needs no ending. */
  end(): void {
    if (this.#held.trim() !== '') this.#take(this.#held.replace(/^\d+ (?=<)/, ''), false);
    this.#held = '';
  }

  /** Gives where the next begins, or undefined if this one is not whole yet. */
  #frame(text: string, at: number): number | undefined {
    if (text.charCodeAt(at) !== 0x3c) {
      COUNT.lastIndex = at;
      const digits = COUNT.exec(text)?.[1];
      if (digits !== undefined) {
        const start = at + digits.length + 1;
        const kept = Math.min(Number(digits), LONGEST_MESSAGE);
        if (text.length < start + kept) return undefined;
        this.#skipping = Number(digits) - kept;
        this.#take(text.slice(start, start + kept), this.#skipping > 0);
        return start + kept;
      }
      if (text.length - at <= 10 && PART_OF_COUNT.test(text.slice(at))) return undefined;
    }
    const end = endOfLine(text, at);
    if ((end ?? text.length) - at > LONGEST_MESSAGE) {
      this.#skipping = 'line';
      this.#take(text.slice(at, at + LONGEST_MESSAGE), true);
      return at + LONGEST_MESSAGE;
    }
    if (end === undefined) return undefined;
    if (end > at) this.#take(text.slice(at, end), false);
    return end + 1;
  }

  #skip(text: string, at: number): number {
    if (this.#skipping === 'line') {
      const end = endOfLine(text, at);
      if (end === undefined) return text.length;
      this.#skipping = 0;
      return end + 1;
    }
    const skipped = Math.min(this.#skipping, text.length - at);
    this.#skipping -= skipped;
    return at + skipped;
  }
}

function endOfLine(text: string, from: number): number | undefined {
  ENDING.lastIndex = from;
  return ENDING.test(text) ? ENDING.lastIndex - 1 : undefined;
}
