import { type Clock, every, type Timer } from '../model/clock.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import { formatDuration } from '../model/text.ts';
import type { ManagerConfig } from './config.ts';
import type { Confirmer } from './confirmer.ts';
import { HeartbeatInterval } from './heartbeat-interval.ts';
import type { Ledger } from './ledger.ts';
import type { LineUps } from './line-ups.ts';
import { OWN_SITE } from './notification.ts';
import type { Arrival } from './port.ts';
import type { Site } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import { type Row, readHeartbeat, readRow, Unreadable } from './site-reader.ts';

export interface WatchOptions {
  config: ManagerConfig;
  ledger: Ledger;
  links: SiteLinks;
  confirmer: Confirmer;
  lineUps: LineUps;
  clock: Clock;
}

/** Times are monotonic. */
interface Watched {
  readonly pulse: HeartbeatInterval;
  heardAt: number;
  /** When to poll although it is not silent: after our own start. */
  pollAt: number;
  busy: boolean;
  /** When to set the row active, if a trap is still missing and none has come. */
  nudgeAt: number;
  nudges: number;
}

const SWEEP_EVERY = 200;
// New requests in one sweep, and requests open at once: a fleet is asked at a steady pace.
const STARTS_IN_A_SWEEP = 400;
const MOST_OPEN = 2048;
const FIRST_NUDGE = 1000;
const MOST_NUDGES = 6;

/** One timer for all sites: it polls the silent, wakes the stalled and moves line-ups on. */
export class Watch {
  readonly #options: WatchOptions;
  readonly #watched = new WeakMap<Site, Watched>();
  readonly #timer: Timer;
  #open = 0;
  #stopped = false;

  constructor(options: WatchOptions) {
    this.#options = options;
    // A site may have gone idle while the manager was down.
    for (const site of options.ledger.sites.values()) this.#watchedOf(site).pollAt = 0;
    this.#timer = every(options.clock, SWEEP_EVERY, () => this.#sweep());
  }

  heard(site: Site, { report, upTime }: Arrival): void {
    const watched = this.#watchedOf(site);
    const now = this.#options.clock.monotonic();
    if (now - watched.heardAt > this.#allowedSilence(watched)) this.#options.lineUps.hurry(site);
    watched.heardAt = now;
    watched.pollAt = Infinity;
    watched.nudgeAt = now + FIRST_NUDGE;
    watched.nudges = 0;
    watched.pulse.observe(report, upTime, now);
  }

  /** The time between the site's heartbeats, as far as it is known. */
  heartbeatOf(site: Site): number {
    return this.#watchedOf(site).pulse.interval ?? this.#options.config.heartbeat;
  }

  stop(): void {
    this.#stopped = true;
    this.#timer.cancel();
  }

  #watchedOf(site: Site): Watched {
    let watched = this.#watched.get(site);
    if (!watched) {
      const heardAt = this.#options.clock.monotonic();
      watched = {
        pulse: new HeartbeatInterval(),
        heardAt,
        pollAt: Infinity,
        busy: false,
        nudgeAt: Infinity,
        nudges: 0,
      };
      this.#watched.set(site, watched);
    }
    return watched;
  }

  #allowedSilence({ pulse }: Watched): number {
    const { heartbeat, missed } = this.#options.config;
    return (pulse.interval ?? heartbeat) * (missed + 0.25);
  }

  #sweep(): void {
    const { ledger, lineUps, links, confirmer, clock } = this.#options;
    const now = clock.monotonic();
    let starts = STARTS_IN_A_SWEEP;
    for (const site of ledger.sites.values()) {
      if (site.name === OWN_SITE) continue;
      lineUps.tend(site, now);
      const watched = this.#watchedOf(site);
      if (watched.busy || starts === 0 || this.#open >= MOST_OPEN) continue;
      const { applied, last } = site.record.streams[0];
      const silent =
        !site.record.unreachable && now - watched.heardAt > this.#allowedSilence(watched);
      if (silent || now >= watched.pollAt) this.#start(watched, this.#poll(site, watched));
      else if (last > applied && now >= watched.nudgeAt && links.canAsk(site)) {
        watched.nudges++;
        watched.nudgeAt =
          watched.nudges < MOST_NUDGES ? now + FIRST_NUDGE * 2 ** watched.nudges : Infinity;
        confirmer.activate(site);
      } else if (watched.pulse.wantsAsking && links.canAsk(site)) {
        watched.pulse.wantsAsking = false;
        this.#start(
          watched,
          readHeartbeat(links, site).then((ms) => watched.pulse.told(ms)),
        );
      } else continue;
      starts--;
    }
  }

  #start(watched: Watched, request: Promise<void>): void {
    watched.busy = true;
    this.#open++;
    // What could not be stored is found again by a later sweep.
    void request
      .catch(() => {})
      .then(() => {
        watched.busy = false;
        this.#open--;
      });
  }

  async #poll(site: Site, watched: Watched): Promise<void> {
    const { ledger, links, confirmer, lineUps, clock } = this.#options;
    const [stream] = site.record.streams;
    const { heardAt } = watched;
    let row: Row | undefined;
    watched.pollAt = Infinity;
    try {
      row = await readRow(links, site, stream);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      // A gateway that no longer has our row sends us nothing, so it is as good as silent.
      if (!this.#stopped && watched.heardAt === heardAt)
        await this.#unanswered(site, watched, error);
      return;
    }
    const { epoch, acked, last } = row;
    watched.heardAt = clock.monotonic();
    watched.nudgeAt = watched.heardAt + FIRST_NUDGE;
    watched.nudges = 0;
    watched.pulse.wantsAsking = true;
    lineUps.hurry(site);
    await ledger.change((tx) => {
      if (!ledger.sites.has(site)) return;
      ledger.heardFrom(tx, site);
      if (stream !== site.record.streams[0]) return;
      ledger.adopt(tx, site, epoch, stream.managerIndex);
      ledger.observe(tx, site, acked, last);
    });
    if (last > acked) confirmer.activate(site);
  }

  async #unanswered(site: Site, watched: Watched, error: Unreadable): Promise<void> {
    const { ledger, links, clock } = this.#options;
    const { heardAt } = watched;
    const allowed = this.#allowedSilence(watched);
    if (site.record.unreachable || clock.monotonic() - heardAt > allowed) {
      const { address, port } = site.record.contact;
      const silence = formatDuration(
        Math.max(clock.monotonic() - heardAt, clock.now() - site.lastContact),
      );
      const poll = error.answered ? error.message : 'no answer to a poll';
      const text = `Nothing from ${formatEndpoint({ host: address, port })} for ${silence}${links.canAsk(site) ? `, and ${poll}` : ''}; check the site's power and link`;
      await ledger.change((tx) => {
        if (!ledger.sites.has(site) || watched.heardAt !== heardAt) return;
        ledger.setOwnAlarm(tx, site, 'site-unreachable', true, text);
      });
      // A site with heartbeats switched off would never say that it is back.
      watched.pollAt = clock.monotonic() + allowed;
    }
  }
}
