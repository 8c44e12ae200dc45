import type { Transaction } from '../model/storage.ts';

/** State that is changed in memory during a batch and written once, just before its commit. */
export interface Deferred {
  write(tx: Transaction): void;
}

export interface Mark {
  undo: number;
  effects: number;
  writes: number;
}

/** The transaction that the jobs of one group commit share. */
export class Batch implements Transaction {
  readonly effects: (() => void)[] = [];
  readonly deferred = new Set<Deferred>();
  /** How many statements have written. A batch with none costs no flush. */
  writes = 0;
  ended = false;
  readonly #undo: (() => void)[] = [];
  readonly #begin: () => void;

  constructor(begin: () => void) {
    this.#begin = begin;
  }

  static of(tx: Transaction): Batch {
    if (tx instanceof Batch && !tx.ended) return tx;
    throw new Error('a transaction was used after its job returned');
  }

  onRollback(undo: () => void): void {
    this.#undo.push(undo);
  }

  afterCommit(effect: () => void): void {
    this.effects.push(effect);
  }

  willWrite(): void {
    if (this.writes++ === 0) this.#begin();
  }

  mark(): Mark {
    return { undo: this.#undo.length, effects: this.effects.length, writes: this.writes };
  }

  /** Takes back what was done in memory since `mark`, or since the start. */
  undoTo(mark?: Mark): void {
    while (this.#undo.length > (mark?.undo ?? 0)) this.#undo.pop()?.();
    this.effects.length = mark?.effects ?? 0;
  }
}
