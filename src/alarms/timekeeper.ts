import { every, type Timer } from '../model/clock.ts';
import type { Job, Transaction } from '../model/storage.ts';
import { Deadlines } from './deadlines.ts';
import { dueAt, type Entry } from './entry.ts';
import type { AlarmList } from './list.ts';
import type { Operations } from './operations.ts';

const MINUTE = 60_000;
const HOUR = 3_600_000;
// One commit handles this many alarms that fall due or are purged, so that intake gets its turn.
const BATCH = 5000;
const KEPT_ON_FULL_DISK = 200;
const BYTES_PER_ALARM = 1000;

/** Starts the work that time brings: deadlines, windows, schedules and purging. Idle, it writes nothing. */
export class Timekeeper {
  readonly #list: AlarmList;
  readonly #operations: Operations;
  readonly #commit: (job: Job<void>) => void;
  readonly #deadlines = new Deadlines();
  #running = false;
  #armedFor = Infinity;
  #deadlineTimer: Timer | undefined;
  #calendarTimer: Timer | undefined;
  #purgeTimer: Timer | undefined;
  /** Work that waits for its commit. On a full disk that can be long, and it must not pile up. */
  readonly #queued = new Set<string>();

  constructor(list: AlarmList, operations: Operations, commit: (job: Job<void>) => void) {
    this.#list = list;
    this.#operations = operations;
    this.#commit = commit;
    for (const entry of list.store.entries()) this.#watch(entry);
    list.store.replaced.add((_, entry) => this.#watch(entry));
    list.updates.listeners.add(() => this.#arm());
  }

  /** Also takes over a new configuration. */
  start(): void {
    this.stop();
    this.#running = true;
    const { clock, config } = this.#list.context;
    const { keepCleared } = config.alarms;
    if (keepCleared !== null) {
      const interval = Math.min(HOUR, Math.max(1000, keepCleared / 10));
      this.#purgeTimer = every(clock, interval, () => this.#purgeOld());
      this.#purgeOld();
    }
    this.#arm();
    this.checkCalendar();
  }

  stop(): void {
    this.#running = false;
    this.#armedFor = Infinity;
    for (const timer of [this.#deadlineTimer, this.#calendarTimer, this.#purgeTimer])
      timer?.cancel();
  }

  /** Looks at the wall clock on every minute and at each window's edge, so a step is soon noticed. */
  checkCalendar(): void {
    if (!this.#running) return;
    const { shelves, forwarder, context } = this.#list;
    if (shelves.isStale() || forwarder.isStale()) {
      this.#once('calendar', (tx) => {
        if (shelves.isStale()) {
          shelves.configure(tx);
          this.#list.reviewAll(tx);
        }
        forwarder.refresh(tx);
      });
    }
    this.#calendarTimer?.cancel();
    const wait = Math.min(MINUTE - (context.clock.now() % MINUTE), shelves.nextEdge());
    this.#calendarTimer = context.clock.after(wait, () => this.checkCalendar());
  }

  #watch(entry: Entry | undefined): void {
    if (entry) this.#deadlines.add(entry.alarm.id, dueAt(entry));
  }

  #arm(): void {
    const { earliest } = this.#deadlines;
    if (!this.#running || earliest >= this.#armedFor) return;
    const { clock, journal } = this.#list.context;
    this.#deadlineTimer?.cancel();
    this.#armedFor = earliest;
    this.#deadlineTimer = clock.after(Math.ceil(earliest - journal.steady()), () => {
      this.#armedFor = -Infinity;
      this.#once('deadlines', (tx) => this.#reviewDue(tx));
    });
  }

  #reviewDue(tx: Transaction): void {
    const { store, context } = this.#list;
    const ids = this.#deadlines.take(context.journal.steady(), BATCH);
    const watchAgain = (): void => {
      for (const id of ids) this.#watch(store.get(id));
    };
    tx.onRollback(watchAgain);
    for (const id of ids) this.#list.review(tx, id);
    watchAgain();
    tx.afterCommit(() => {
      this.#armedFor = Infinity;
      this.#arm();
    });
  }

  /** Purges the oldest cleared alarms before their time, for a disk that is short of `bytes`. */
  giveUp(tx: Transaction, bytes: number): boolean {
    const { store } = this.#list;
    const spare = store.all.size - store.active.size - KEPT_ON_FULL_DISK;
    if (spare <= 0) return false;
    const most = Math.min(spare, BATCH, Math.ceil(bytes / BYTES_PER_ALARM));
    const ids = this.#finished(undefined).slice(0, most);
    // A log record for each would take much of the room that this frees.
    this.#list.forwarder.sweep(tx, () => {
      for (const id of ids) this.#list.purge(tx, store.get(id) as Entry);
    });
    return ids.length > 0;
  }

  /** The cleared alarms that no rule or deadline still needs. */
  #finished(olderThan: number | undefined): number[] {
    return this.#operations
      .purgeable({ match: {}, clearance: 'cleared', olderThan })
      .filter((entry) => dueAt(entry) === Infinity && !this.#list.rules.isCounting(entry))
      .map(({ alarm }) => alarm.id);
  }

  #purgeOld(): void {
    const due = (): number[] => {
      const olderThan = this.#list.context.config.alarms.keepCleared;
      return olderThan === null ? [] : this.#finished(olderThan);
    };
    if (!this.#running || due().length === 0) return;
    this.#once('purge', (tx) => {
      this.#operations.purge(tx, due().slice(0, BATCH));
      tx.afterCommit(() => this.#purgeOld());
    });
  }

  #once(work: string, job: Job<void>): void {
    if (this.#queued.has(work)) return;
    this.#queued.add(work);
    this.#commit((tx) => {
      tx.afterCommit(() => void this.#queued.delete(work));
      job(tx);
    });
  }
}
