import type { Store } from '../../journal/store.ts';
import type { Clock } from '../../model/clock.ts';
import type { Emitted } from '../../model/published.ts';
import type { Transaction } from '../../model/storage.ts';
import type { Cursor, StoredCursor } from '../cursor.ts';
import type { AlarmList } from '../output.ts';
import type { Selection } from '../selection.ts';

/** What the cursor of a configured output is built from. */
export interface CursorParts {
  /** The output's state is stored under this. It outlasts a change of name. */
  key: string;
  store: Store;
  storeId: string;
  clock: Clock;
  upstream: StoredCursor<Emitted>;
  list: AlarmList;
  selection: Selection;
}

export interface OutputCursor<Item> extends Cursor<Item> {
  /** What the receiver still holds, and would be left with. */
  held(): Item[];
  close(): void;
}

/** How far a cursor has read its upstream. It is committed with what that reading changed. */
export interface Progress {
  through: number;
  /** A restored gateway numbers its feeds anew. */
  storeId: string;
  /** How many items it has yet to deliver. */
  waiting: number;
}

const PARTS = ['progress', 'changes', 'queue', 'list', 'notes', 'refused'] as const;

export function mapName(part: (typeof PARTS)[number], key: string): string {
  return `output.${part}:${key}`;
}

export function storedProgress<Own extends Progress>(store: Store, key: string): Own | undefined {
  return store.map<Own>(mapName('progress', key)).get('progress');
}

export function storeProgress(tx: Transaction, parts: CursorParts, progress: Progress): void {
  parts.store.map(mapName('progress', parts.key)).set(tx, 'progress', progress);
}

/** The upstream's own position is saved lazily, so after a crash it may be behind. */
export function resume<Own extends Progress>(parts: CursorParts): Own | undefined {
  const progress = storedProgress<Own>(parts.store, parts.key);
  if (progress?.storeId === parts.storeId) parts.upstream.moveTo(progress.through);
  return progress;
}

export function eraseState(tx: Transaction, store: Store, key: string): void {
  for (const part of PARTS) {
    const map = store.map(mapName(part, key));
    for (const [each] of [...map.entries()]) map.delete(tx, each);
  }
}
