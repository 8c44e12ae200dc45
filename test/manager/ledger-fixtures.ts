import { onTestFinished } from 'vitest';
import { Store } from '../../src/journal/store.ts';
import { EmittedHistory } from '../../src/manager/history.ts';
import { Ledger } from '../../src/manager/ledger.ts';
import type { Content, Report } from '../../src/manager/notification.ts';
import { MIGRATIONS } from '../../src/manager/schema.ts';
import { silentLogger } from '../../src/model/logger.ts';
import type { Transaction } from '../../src/model/storage.ts';
import { ManualClock } from '../support/clock.ts';
import { tempDir } from '../support/scope.ts';

export const CONTACT = { address: '192.0.2.1', port: 161, version: '2c' } as const;

export const content = (alarmId: number, kind: Content['kind'] = 'raised', text = ''): Content => ({
  kind,
  alarmId,
  resource: `port${alarmId}`,
  type: 'los',
  severity: kind === 'cleared' ? 'cleared' : 'major',
  time: '2026-03-14T09:00:00.000Z',
  text,
  eventType: 'other',
  probableCause: 'other',
});

type Single = Partial<Report> & { content?: Content | undefined; timed?: boolean };

export function report(trapNum: number, more: Single = {}): Report {
  const base = {
    site: 'a',
    epoch: 7,
    managerIndex: 1,
    ackedThrough: 0,
    root: '1.3.6.1.4.1.32473.1',
  };
  const { content: given, timed = true, ...rest } = { content: content(trapNum % 1000), ...more };
  const items = given ? [{ content: given, distance: 0, outdated: false, timed }] : [];
  return { ...base, kind: 'raised', trapNum, items, ...rest };
}

/** Takes a report in, and a box that is new as the replacement of the one before. */
export function admit(ledger: Ledger, tx: Transaction, given: Report) {
  const site = ledger.sites.get(given.site);
  if (site) ledger.boxes.admit(tx, site, { ...given, contact: CONTACT }, 0);
  return ledger.receive(tx, given, CONTACT).outcomes[0];
}

export function open(dir = tempDir()) {
  const clock = new ManualClock();
  const store = new Store({
    dir,
    file: 'manager.db',
    migrations: MIGRATIONS,
    clock,
    log: silentLogger,
  });
  onTestFinished(() => store.close());
  const history = new EmittedHistory(store);
  const ledger = new Ledger(store, history, clock);
  const emitted = (after = 0) => history.read(after, 1e6).map(({ notification }) => notification);
  return {
    dir,
    clock,
    store,
    history,
    ledger,
    emitted,
    lines: () => emitted().map(({ trapNum, kind, alarmId }) => `${trapNum} ${kind} ${alarmId}`),
    stream: () => ledger.sites.get('a')!.record.streams[0],
    receive: (...reports: Report[]) =>
      ledger.change((tx) => reports.map((each) => ledger.receive(tx, each, CONTACT).outcomes[0])),
    admit: (...reports: Report[]) =>
      ledger.change((tx) => reports.map((each) => admit(ledger, tx, each))),
  };
}
