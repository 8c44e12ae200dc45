import { GATEWAY_SOURCE, type Subject } from '../model/alarm.ts';
import type { StoredMap, Transaction } from '../model/storage.ts';
import { OUT_OF_SERVICE, type Shelves } from './shelves.ts';

/**
 * The events for sources that went out of service or came back since `announced` was last brought
 * up to date. They are the gateway's own, since the source's shelf would hold back any of its own.
 */
export function serviceStateEvents(
  tx: Transaction,
  shelves: Shelves,
  announced: StoredMap<true>,
): Subject[] {
  const out = new Map(
    shelves.all
      .filter((shelf) => shelf.name.startsWith(OUT_OF_SERVICE) && shelves.isHolding(shelf))
      .map((shelf) => [shelf.name.slice(OUT_OF_SERVICE.length), shelf]),
  );
  const sources = new Set([...out.keys(), ...[...announced.entries()].map(([source]) => source)]);
  return [...sources].flatMap((source): Subject[] => {
    const shelf = out.get(source);
    if (announced.has(source) === (shelf !== undefined)) return [];
    if (shelf) announced.set(tx, source, true);
    else announced.delete(tx, source);
    const why = shelf?.reason ? `: ${shelf.reason}` : '';
    return [
      {
        source: GATEWAY_SOURCE,
        resource: source,
        type: shelf ? 'out-of-service' : 'in-service',
        qualifier: '',
        severity: 'indeterminate',
        eventType: 'other',
        probableCause: 'other',
        text: shelf
          ? `${source} was taken out of service by ${shelf.user}${why}`
          : `${source} is back in service`,
      },
    ];
  });
}
