import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { type Clock, every, type Timer } from '../model/clock.ts';
import { TraplineError } from '../model/errors.ts';
import type { Feed } from '../model/feed.ts';
import type { Dropped, Journal, Spare } from '../model/journal.ts';
import { Listeners } from '../model/listeners.ts';
import type { Logger } from '../model/logger.ts';
import type { Notification } from '../model/notification.ts';
import type { StableIndexes, Transaction } from '../model/storage.ts';
import type { JournalSettings } from './config.ts';
import type { Damage } from './database.ts';
import { DiskRoom } from './disk-room.ts';
import { decodeEntry } from './entry.ts';
import { type FeedContext, OutboxFeed } from './outbox-feed.ts';
import { stableIndexes } from './records.ts';
import { Retention } from './retention.ts';
import { CHECKS, JOURNAL_FILE, MIGRATIONS } from './schema/index.ts';
import { Store } from './store.ts';

export interface JournalOptions {
  dir: string;
  clock: Clock;
  log: Logger;
  settings(): JournalSettings;
}

interface Identity {
  epoch: number;
  /** Set in a backup, which takes a new epoch when it is opened. */
  backup?: boolean;
}

// Feed ids times FEED_SPAN must stay exact in a double.
const MOST_FEEDS = 8000;
const WATCH_DISK_EVERY = 5000;
/** One commit deletes from one place this many times at most, so that it holds nothing up. */
const MOST_PASSES = 8;
const HOUR = 3_600_000;

/** The gateway's store, with an epoch and a feed for each consumer. */
export class SqliteJournal extends Store implements Journal {
  /** How the state came to be, at this start. */
  origin: 'existing' | 'new' | 'restored' = 'existing';
  /** Called after each look at the disk, which sets `nearlyFull`. */
  readonly diskChecked = new Listeners();
  nearlyFull = false;
  readonly #options: JournalOptions;
  readonly #feeds = new Map<string, OutboxFeed>();
  readonly #context: FeedContext;
  readonly #dropped = new Listeners<[Transaction, Dropped]>();
  readonly #retention: Retention;
  readonly #room: DiskRoom;
  readonly #spares: Spare[] = [];
  #diskWatch: Timer | undefined;
  #shedding = false;
  #sweep: Timer | undefined;
  #trimming = false;
  /** The size below which trimming cannot help, because restated alarms fill it. */
  #irreducible = 0;

  static async open(options: JournalOptions): Promise<SqliteJournal> {
    const journal = new SqliteJournal(options);
    try {
      await journal.attempt((tx) => journal.#takeEpoch(tx));
    } catch (error) {
      journal.close();
      throw error;
    }
    return journal;
  }

  private constructor(options: JournalOptions) {
    super({ ...options, file: JOURNAL_FILE, migrations: MIGRATIONS, checks: CHECKS });
    this.#options = options;
    this.#room = new DiskRoom(this.db, join(options.dir, JOURNAL_FILE), options.clock);
    // With room to spare the reserve can wait, so that it costs the start nothing.
    this.#room.prepare({ onlyIfTight: true });
    this.#room.measure();
    const now = (): number => options.clock.now();
    const shared = new Map<string, Notification>();
    this.#context = {
      store: this,
      records: this.map('feed'),
      now,
      grew: (): void => this.#trim(),
      decodeShared(body: string): Notification {
        if (!shared.has(body)) shared.set(body, decodeEntry(body, now));
        return shared.get(body) as Notification;
      },
    };
    for (const [name, record] of this.#context.records.entries()) {
      this.#feeds.set(name, new OutboxFeed(this.#context, name, record));
    }
    shared.clear();
    this.#retention = new Retention(now, (tx, dropped) => this.#dropped.emit(tx, dropped));
  }

  get epoch(): number {
    return (this.map<Identity>('identity').get('state') as Identity).epoch;
  }

  /** What stored notifications take, which `journal.maxSize` bounds. */
  get bytes(): number {
    let bytes = 0;
    for (const feed of this.#feeds.values()) bytes += feed.bytes;
    return bytes;
  }

  feed(name: string): Feed | undefined {
    return this.#feeds.get(name);
  }

  feeds(): Feed[] {
    return [...this.#feeds.values()];
  }

  openFeed(tx: Transaction, name: string): Feed {
    const existing = this.#feeds.get(name);
    if (existing) return existing;
    const taken = new Set([...this.#feeds.values()].map(({ id }) => id));
    let id = 0;
    while (taken.has(id)) id++;
    if (id >= MOST_FEEDS) {
      throw new TraplineError('limit', `the journal has its limit of ${MOST_FEEDS} consumers`);
    }
    const record = { id, through: 0, runs: [], floor: 0, floorTotal: 0 };
    const feed = new OutboxFeed(this.#context, name, record);
    this.#context.records.set(tx, name, record);
    this.#feeds.set(name, feed);
    tx.onRollback(() => this.#feeds.delete(name));
    return feed;
  }

  removeFeed(tx: Transaction, name: string): void {
    const feed = this.#feeds.get(name);
    if (!feed) return;
    feed.erase(tx);
    this.#feeds.delete(name);
    tx.onRollback(() => this.#feeds.set(name, feed));
  }

  onDropped(listener: (tx: Transaction, dropped: Dropped) => void): void {
    this.#dropped.add(listener);
  }

  addSpare(spare: Spare): void {
    this.#spares.push(spare);
  }

  indexes(kind: string): StableIndexes {
    return stableIndexes(this.map(`index:${kind}`));
  }

  /** Applies the age and size limits, now and from now on. Call it again when they change. */
  retain(): void {
    const { clock, settings } = this.#options;
    const { maxAge, keepConfirmed } = settings();
    const period = Math.max(1000, Math.min(HOUR, maxAge / 4, keepConfirmed / 4 || HOUR));
    this.#diskWatch ??= every(clock, WATCH_DISK_EVERY, () => this.#watchDisk());
    this.#sweep?.cancel();
    this.#sweep = clock.after(period, () => this.retain());
    this.#housekeep((tx) => {
      const more = this.#retention.byAge(tx, [...this.#feeds.values()], settings(), this.steady());
      if (more) tx.afterCommit(() => this.retain());
    });
    this.#trim();
  }

  /** A damaged file that was set aside and not yet reported, at this start or at one that failed. */
  get unreportedDamage(): Damage | undefined {
    return this.map<Damage>('damage').get('unreported');
  }

  damageReported(tx: Transaction): void {
    this.map<Damage>('damage').delete(tx, 'unreported');
  }

  override close(): void {
    super.close();
    this.#sweep?.cancel();
    this.#diskWatch?.cancel();
  }

  protected override afterWrite(): void {
    if (this.#shedding || this.#room.measure().short === 0) return;
    this.#shedding = true;
    // If it deletes anything, its commit brings the next look.
    void this.#housekeep((tx) => {
      this.#shedding = false;
      this.shed(tx);
    }).then((done) => {
      if (!done) this.#shedding = false;
    });
  }

  /** Deletes what is missed least, until there is room. */
  protected override shed(tx: Transaction): void {
    const feeds = [...this.#feeds.values()];
    const confirmed: Spare = (_, bytes) => this.#retention.confirmed(tx, feeds, bytes);
    for (const spare of [confirmed, ...this.#spares]) {
      for (let pass = 1; ; pass++) {
        const { short } = this.#room.measure();
        if (short === 0 || pass > MOST_PASSES) return;
        if (!spare(tx, short)) break;
      }
    }
    const { overgrown } = this.#room.measure();
    const before = this.bytes;
    if (overgrown === 0 || before <= this.#irreducible * 1.1) return;
    this.#retention.bySize(tx, feeds, overgrown);
    const after = this.bytes;
    tx.afterCommit(() => {
      this.#irreducible = before - after < overgrown / 10 ? after : 0;
    });
  }

  #watchDisk(): void {
    if (!this.failure) this.#room.prepare();
    this.nearlyFull = this.#room.isNearlyFull(this.nearlyFull);
    this.diskChecked.emit();
  }

  #takeEpoch(tx: Transaction): void {
    const identities = this.map<Identity>('identity');
    const stored = identities.get('state');
    if (stored && !stored.backup) return;
    this.origin = stored ? 'restored' : 'new';
    for (const name of [...this.#feeds.keys()]) this.removeFeed(tx, name);
    let epoch: number;
    // Below 2^31, for managers that keep it in a signed integer.
    do epoch = randomInt(1, 2 ** 31);
    while (epoch === stored?.epoch);
    identities.set(tx, 'state', { epoch });
    if (this.damage) this.map<Damage>('damage').set(tx, 'unreported', this.damage);
  }

  #trim(): void {
    const { maxSize } = this.#options.settings();
    const slack = Math.min(maxSize / 10, 4_000_000);
    this.#irreducible = Math.min(this.#irreducible, this.bytes);
    if (this.#trimming || this.bytes <= Math.max(maxSize, this.#irreducible + slack)) return;
    this.#trimming = true;
    this.#housekeep((tx) => {
      const before = this.bytes;
      const lossy = this.#retention.bySize(tx, [...this.#feeds.values()], before - maxSize + slack);
      const after = this.bytes;
      tx.afterCommit(() => {
        this.#irreducible = lossy && before - after < slack / 2 ? after : 0;
      });
    }).then((done) => {
      this.#trimming = false;
      if (done) this.#trim();
    });
  }

  /** Resolves with whether it ran; on a failing disk the next sweep tries again. */
  #housekeep(job: (tx: Transaction) => void): Promise<boolean> {
    return this.attempt(job).then(
      () => true,
      (error: unknown) => {
        if (!(error instanceof TraplineError))
          this.#options.log.error(`retention failed: ${error}`);
        return false;
      },
    );
  }
}
