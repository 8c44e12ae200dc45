import { scopedLogger } from '../model/logger.ts';
import { ChangesCursor } from './cursors/changes.ts';
import { ListCursor } from './cursors/list.ts';
import { mapName, type OutputCursor } from './cursors/state.ts';
import { StorageFirstCursor } from './cursors/storage-first.ts';
import type { OutputHost } from './host.ts';
import { definitionOf, type OutputEntry } from './index.ts';
import type { Item, Output } from './output.ts';
import { RunningOutput } from './running.ts';
import { Selection } from './selection.ts';
import { StorageAlarm } from './storage-alarm.ts';

/** Whether it would be given everything that a manager has stored. */
export function startsFromHistory(host: OutputHost, entry: OutputEntry): boolean {
  return host.role === 'manager' && 'start' in entry && entry.start === 'history';
}

/** Starts a configured output on the state that is stored under `key`. */
export async function startOutput(
  host: OutputHost,
  key: string,
  entry: OutputEntry,
): Promise<RunningOutput> {
  const { store, storeId, clock, senderName, usm } = host;
  const { name, type, alarmAfter } = entry;
  const definition = definitionOf(entry);
  const { open } = await definition.load();
  const attached = await host.attach(key, entry, startsFromHistory(host, entry));
  const { upstream, list, beginWithList } = attached;
  const selection = new Selection(attached.selection, clock);
  const parts = { key, store, storeId, clock, upstream, list, selection };
  const repeatEvery = definition.follows === 'list' ? definition.repeatEvery?.(entry) : undefined;
  const stored: OutputCursor<Item> =
    definition.follows === 'list'
      ? new ListCursor(parts, repeatEvery)
      : new ChangesCursor(parts, {
          occurrences: definition.occurrences === true,
          beginWithList,
          voidsSilently: host.role === 'gateway',
        });
  // A copy of a manager's history holds nothing but that history.
  const storage = startsFromHistory(host, entry) ? undefined : new StorageAlarm(host, key);
  const cursor = storage
    ? new StorageFirstCursor({
        ...{ cursor: stored, storage, clock, follows: definition.follows, repeatEvery },
        selection: new Selection(entry, clock),
      })
    : stored;
  const shown = storage?.addedTo(list) ?? list;
  const log = scopedLogger(host.log, `output ${name}`);
  const output = open(entry, {
    ...{ clock, log, senderName, storeId, usm, store },
    notes: store.map(mapName('notes', key)),
    backlog: () => cursor.backlog,
    offered: () => cursor.held().flatMap((item) => ('offered' in item ? item.offered : [])),
    siteNames: () => list.siteNames().filter((site) => selection.takesSite(site)),
    alarmsOf: (site) => shown.alarmsOf(site).filter((alarm) => selection.fits(alarm)),
    lastContactOf: (site) => list.lastContactOf(site),
    onListChange: (listener) =>
      shown.onListChange((site) => {
        if (selection.takesSite(site)) listener(site);
      }),
  }) as Output<Item>;
  const { longestPause } = definition;
  const target = definition.target(entry);
  return new RunningOutput({
    ...{ host, log, key, name, type, target },
    ...{ cursor, output, longestPause, alarmAfter },
  });
}

/** Starts an output that a program handed to the manager. It is given the whole history. */
export async function startGiven(
  host: OutputHost,
  name: string,
  output: Output,
): Promise<RunningOutput> {
  const { store, storeId, clock } = host;
  const { upstream, list } = await host.attach(name, { name }, true);
  const selection = new Selection({}, clock);
  const cursor = new ChangesCursor(
    { key: name, store, storeId, clock, upstream, list, selection },
    { occurrences: false, beginWithList: false, voidsSilently: false },
  );
  return new RunningOutput({
    ...{ host, key: name, name, type: 'process', target: '', cursor },
    log: scopedLogger(host.log, `output ${name}`),
    output: output as Output<Item>,
    longestPause: 2000,
    alarmAfter: null,
  });
}
