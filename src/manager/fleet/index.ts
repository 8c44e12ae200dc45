import type { Store } from '../../journal/store.ts';
import type { Clock } from '../../model/clock.ts';
import type { Logger } from '../../model/logger.ts';
import type { EmittedHistory } from '../history.ts';
import type { Ledger } from '../ledger.ts';
import { ActionLog } from '../operate/action-log.ts';
import { ActionQueue } from '../operate/action-queue.ts';
import { RemoteSites } from '../operate/remote-sites.ts';
import type { SiteLinks } from '../site-links.ts';
import { AlarmIndex } from './alarm-index.ts';
import { HistoryIndex } from './history-index.ts';
import { HistorySearch } from './history-search.ts';
import { SiteLabels } from './labels.ts';
import { ReaderPace } from './reader-pace.ts';
import { FleetTotals } from './totals.ts';

/** What operators use to search the fleet and to act on it. */
export interface Fleet {
  alarmIndex: AlarmIndex;
  search: HistorySearch;
  labels: SiteLabels;
  pace: ReaderPace;
  totals: FleetTotals;
  remote: RemoteSites;
  actions: ActionLog;
  queue: ActionQueue;
}

interface FleetOptions {
  store: Store;
  history: EmittedHistory;
  ledger: Ledger;
  links: SiteLinks;
  clock: Clock;
  log: Logger;
}

export function startFleet(options: FleetOptions): Fleet & { stop(): Promise<unknown> } {
  const { store, history, ledger, links, clock, log } = options;
  const historyIndex = new HistoryIndex(store, history, clock);
  const alarmIndex = new AlarmIndex(ledger, clock);
  const remote = new RemoteSites(links, clock);
  const actions = new ActionLog(store, clock);
  const queue = new ActionQueue({ store, actions, remote, sites: ledger.sites, clock, log });
  return {
    ...{ alarmIndex, remote, actions, queue },
    search: new HistorySearch(store, history, historyIndex),
    totals: new FleetTotals(ledger),
    pace: new ReaderPace(history, clock),
    labels: new SiteLabels(store),
    stop(): Promise<unknown> {
      queue.stop();
      return Promise.all([historyIndex.stop(), alarmIndex.stop()]);
    },
  };
}
