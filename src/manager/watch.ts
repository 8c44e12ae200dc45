import { type Clock, every, type Timer } from '../model/clock.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import type { Job } from '../model/storage.ts';
import { formatDuration, printable } from '../model/text.ts';
import type { ManagerConfig } from './config.ts';
import type { Confirmer } from './confirmer.ts';
import { HeartbeatInterval } from './heartbeat-interval.ts';
import type { Ledger } from './ledger.ts';
import type { LineUps } from './line-ups.ts';
import { OWN_SITE } from './notification.ts';
import type { Arrival } from './port.ts';
import { type Box, boxOf, type Site, sameIdentity, streamsOf } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import { type Row, readHeartbeat, readRow, Unreadable } from './site-reader.ts';
import { confirmableThrough, type Stream } from './stream.ts';

export interface WatchOptions {
  config: ManagerConfig;
  ledger: Ledger;
  links: SiteLinks;
  confirmer: Confirmer;
  lineUps: LineUps;
  clock: Clock;
}

/** Of one stream. Times are monotonic. */
interface Watched {
  readonly pulse: HeartbeatInterval;
  heardAt: number;
  /** When to poll although it is not silent: after our own start, and during a conflict. */
  pollAt: number;
  /** It is silent, and has left a poll unanswered. */
  down: boolean;
  busy: boolean;
  /** When to set the row active, if a trap is still missing and none has come. */
  nudgeAt: number;
  nudges: number;
  /** Set while it keeps showing the same ackedThrough, though more was confirmed. */
  deaf: { acked: number; since: number; countedAt: number; count: number } | undefined;
}

const SWEEP_EVERY = 200;
// New requests in one sweep, and requests open at once: a fleet is asked at a steady pace.
const STARTS_IN_A_SWEEP = 400;
const MOST_OPEN = 2048;
const FIRST_NUDGE = 1000;
const MOST_NUDGES = 6;
const TRIES = 10;
/** The boxes of a conflict are asked this often, so that it ends soon after one is renamed. */
const CONFLICT_POLL = 3000;
/** A site takes no confirmations if it has shown that in so many different seconds, over this long. */
const DEAF = { count: 5, after: 8000 };

/** One timer for all sites: it polls the silent, wakes the stalled and moves line-ups on. */
export class Watch {
  readonly #options: WatchOptions;
  readonly #watched = new WeakMap<Stream, Watched>();
  readonly #timer: Timer;
  #open = 0;
  #stopped = false;

  constructor(options: WatchOptions) {
    this.#options = options;
    // A site may have gone idle while the manager was down.
    for (const { record } of options.ledger.sites.values()) {
      for (const stream of record.streams)
        Object.assign(this.#watchedOf(stream), { pollAt: 0, down: record.unreachable });
    }
    options.confirmer.taken.add((site, stream) => this.#listens(site, this.#watchedOf(stream)));
    this.#timer = every(options.clock, SWEEP_EVERY, () => this.#sweep());
  }

  /** `acked` is the position of the datagram's ackedThrough. */
  heard(site: Site, stream: Stream, { report, upTime }: Arrival, acked: number): void {
    const watched = this.#watchedOf(stream);
    const now = this.#options.clock.monotonic();
    if (now - watched.heardAt > this.#allowedSilence(watched)) this.#options.lineUps.hurry(site);
    this.#inContact(site, watched, now);
    watched.pulse.observe(report, upTime, now);
    const { deaf } = watched;
    if (acked >= confirmableThrough(stream) || (deaf && acked > deaf.acked))
      this.#listens(site, watched);
    else if (!deaf) watched.deaf = { acked, since: now, countedAt: now, count: 1 };
    else if (now - deaf.countedAt >= 1000) {
      deaf.countedAt = now;
      if (++deaf.count >= DEAF.count && now - deaf.since >= DEAF.after)
        this.#raiseUnconfirmed(site, stream);
    }
  }

  /** When a box was last heard from, in monotonic ms. */
  heardAt(site: Site, box: Box): number {
    return Math.max(...streamsOf(site, box).map((stream) => this.#watchedOf(stream).heardAt));
  }

  /** The time between the site's heartbeats, as far as it is known. */
  heartbeatOf(site: Site): number {
    return this.#watchedOf(site.record.streams[0]).pulse.interval ?? this.#options.config.heartbeat;
  }

  stop(): void {
    this.#stopped = true;
    this.#timer.cancel();
  }

  #watchedOf(stream: Stream): Watched {
    let watched = this.#watched.get(stream);
    if (!watched) {
      watched = {
        pulse: new HeartbeatInterval(),
        heardAt: this.#options.clock.monotonic(),
        pollAt: Infinity,
        down: false,
        busy: false,
        nudgeAt: Infinity,
        nudges: 0,
        deaf: undefined,
      };
      this.#watched.set(stream, watched);
    }
    return watched;
  }

  #inContact(site: Site, watched: Watched, now: number): void {
    watched.heardAt = now;
    watched.down = false;
    if (!site.record.conflict) watched.pollAt = Infinity;
    watched.nudgeAt = now + FIRST_NUDGE;
    watched.nudges = 0;
  }

  #allowedSilence({ pulse }: Watched): number {
    const { heartbeat, missed } = this.#options.config;
    return (pulse.interval ?? heartbeat) * (missed + 0.25);
  }

  #listens(site: Site, watched: Watched): void {
    watched.deaf = undefined;
    if (!site.record.unconfirmed) return;
    const stuck = site.record.streams.some(
      (each) => (this.#watchedOf(each).deaf?.count ?? 0) >= DEAF.count,
    );
    const { ledger } = this.#options;
    if (!stuck)
      this.#change(site, (tx) =>
        ledger.setOwnAlarm(
          tx,
          site,
          'site-unconfirmed',
          false,
          'The site takes confirmations again',
        ),
      );
  }

  #raiseUnconfirmed(site: Site, stream: Stream): void {
    if (site.record.unconfirmed) return;
    const { ledger, links } = this.#options;
    const why = links.canAsk(site, stream)
      ? 'check the way back to it, and its ackCommunity and ackFrom'
      : 'give the manager --ack-community';
    const text = `${addressOf(stream)} is heard but takes no confirmations, so its newer alarms are held up; ${why}`;
    this.#change(site, (tx) => ledger.setOwnAlarm(tx, site, 'site-unconfirmed', true, text));
  }

  /** What could not be stored is found again later. */
  #change(site: Site, job: Job<unknown>): Promise<unknown> {
    const { ledger } = this.#options;
    return ledger.change((tx) => ledger.sites.has(site) && job(tx)).catch(() => {});
  }

  #sweep(): void {
    const { ledger, lineUps, clock } = this.#options;
    const now = clock.monotonic();
    let starts = STARTS_IN_A_SWEEP;
    for (const site of ledger.sites.values()) {
      if (site.name === OWN_SITE) continue;
      lineUps.tend(site, now);
      for (const stream of site.record.streams) {
        if (starts > 0 && this.#open < MOST_OPEN && this.#tend(site, stream, now)) starts--;
      }
    }
  }

  /** Returns whether it sent a request. */
  #tend(site: Site, stream: Stream, now: number): boolean {
    const { links, confirmer } = this.#options;
    const watched = this.#watchedOf(stream);
    if (watched.busy) return false;
    if (site.record.conflict && watched.pollAt === Infinity) watched.pollAt = now + CONFLICT_POLL;
    const silent = !watched.down && now - watched.heardAt > this.#allowedSilence(watched);
    if (silent || now >= watched.pollAt) this.#start(watched, this.#poll(site, stream, watched));
    else if (stream.last > stream.applied && now >= watched.nudgeAt && links.canAsk(site, stream)) {
      watched.nudges++;
      watched.nudgeAt =
        watched.nudges < MOST_NUDGES ? now + FIRST_NUDGE * 2 ** watched.nudges : Infinity;
      confirmer.activate(site, stream);
    } else if (
      watched.pulse.wantsAsking &&
      stream.last <= stream.applied &&
      links.canAsk(site, stream)
    ) {
      watched.pulse.wantsAsking = false;
      this.#start(
        watched,
        readHeartbeat(links, site, stream).then((ms) => watched.pulse.told(ms)),
      );
    } else return false;
    return true;
  }

  #start(watched: Watched, request: Promise<unknown>): void {
    watched.busy = true;
    this.#open++;
    void request
      .catch(() => {})
      .then(() => {
        watched.busy = false;
        this.#open--;
      });
  }

  async #poll(site: Site, stream: Stream, watched: Watched): Promise<unknown> {
    const { ledger, links, confirmer, lineUps, clock } = this.#options;
    const { heardAt } = watched;
    const { applied } = stream;
    const asked = { ...boxOf(site, stream) };
    watched.pollAt = Infinity;
    const row = await readRow(links, site, stream, stream, TRIES).catch((error: unknown) => {
      if (!(error instanceof Unreadable)) throw error;
      return undefined;
    });
    const current = (): boolean =>
      site.record.streams.includes(stream) && sameIdentity(boxOf(site, stream), asked);
    if (this.#stopped || !current()) return;
    const another = row && !sameIdentity(row, asked);
    const isRival = another && site.record.boxes.some((box) => sameIdentity(box, row));
    // A gateway that no longer has our row sends us nothing, so it is as good as silent.
    if (!row?.numbers || row.name !== site.name || isRival) {
      return watched.heardAt === heardAt && this.#unanswered(site, stream, watched, row);
    }
    const { acked, last } = row.numbers;
    this.#inContact(site, watched, clock.monotonic());
    watched.pulse.wantsAsking = true;
    lineUps.hurry(site);
    await this.#change(site, (tx) => {
      if (!current()) return;
      ledger.heardFrom(tx, site);
      const { managerIndex, root, contact } = stream;
      if (another)
        ledger.boxes.admit(
          tx,
          site,
          { epoch: row.epoch, run: row.run, managerIndex, root, contact },
          stream.slot,
        );
      if (row.epoch !== stream.epoch) return;
      if (last < Math.max(applied, stream.inherited)) ledger.boxes.rewind(tx, site, stream, acked);
      ledger.observe(tx, site, stream, acked, last);
    });
    if (last > acked && site.record.streams.includes(stream)) confirmer.activate(site, stream);
  }

  /** `row` is the answer of somebody else, or of a gateway that has no row for us. */
  async #unanswered(
    site: Site,
    stream: Stream,
    watched: Watched,
    row: Row | undefined,
  ): Promise<unknown> {
    const { ledger, links, clock } = this.#options;
    const { heardAt } = watched;
    const allowed = this.#allowedSilence(watched);
    const silence = clock.monotonic() - heardAt;
    const { boxes, streams } = site.record;
    const paths = streamsOf(site, stream);
    const itself = row?.name === site.name && sameIdentity(row, boxOf(site, stream));
    if (itself && paths.length > 1)
      return this.#change(site, (tx) => ledger.boxes.leave(tx, site, stream));
    if (row && boxes.length > 1 && paths.length === 1)
      return this.#change(site, (tx) =>
        ledger.boxes.retire(tx, site, stream.slot, 'no longer has this name'),
      );
    if (!watched.down && silence <= allowed) return;
    watched.down = true;
    watched.deaf = undefined;
    // A site with heartbeats switched off would never say that it is back.
    watched.pollAt = clock.monotonic() + allowed;
    const up = streams.filter((each) => !this.#watchedOf(each).down);
    const path = up.find((each) => paths.includes(each));
    let poll = links.canAsk(site, stream) ? ', and no answer to a poll' : '';
    if (itself) poll = `, and it has no manager ${stream.managerIndex} any more`;
    else if (row) poll = `, and that address now answers as ${printable(row.name)}`;
    const lasted = formatDuration(Math.max(silence, clock.now() - site.lastContact));
    const text = `Nothing from ${addressOf(stream)} for ${lasted}${poll}; check the site's power and link`;
    const stored = await this.#change(site, (tx) => {
      if (watched.heardAt !== heardAt) return true;
      if (path) ledger.boxes.prefer(tx, site, path);
      else if (up.length > 0)
        ledger.boxes.retire(tx, site, stream.slot, 'had this name too, and is no longer heard');
      else {
        ledger.setOwnAlarm(tx, site, 'site-unconfirmed', false, 'The site is no longer heard');
        ledger.setOwnAlarm(tx, site, 'site-unreachable', true, text);
      }
      return true;
    });
    if (!stored) watched.down = false;
  }
}

const addressOf = ({ contact }: Stream): string =>
  formatEndpoint({ host: contact.address, port: contact.port });
