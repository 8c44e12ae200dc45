import type { Clock } from '../model/clock.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import type { Logger } from '../model/logger.ts';
import { parseId } from '../model/notification-id.ts';
import type { Speaker } from './boxes.ts';
import type { Counters } from './counters.ts';
import type { Ledger } from './ledger.ts';
import type { Arrival } from './port.ts';
import {
  type Box,
  type Identity,
  MOST_BOXES,
  type Site,
  sameAddress,
  sameIdentity,
  streamsOf,
} from './site.ts';
import type { SiteLinks } from './site-links.ts';
import { type Row, readIdentity } from './site-reader.ts';
import { type Contact, hasGoneBack, type Route } from './stream.ts';

export interface NewcomerOptions {
  ledger: Ledger;
  links: SiteLinks;
  counters: Counters;
  clock: Clock;
  log: Logger;
  /** When the box was last heard, in monotonic ms. */
  heardAt(site: Site, box: Box): number;
  /** Takes in what waited for the decision. */
  retake(arrival: Arrival): void;
}

/** A box that claims a known site's name. Times are monotonic ms. */
interface Claim {
  speaker: Speaker;
  /** Neither stored nor confirmed. */
  waiting: Arrival[];
  first: { at: number; upTime: number };
  latest: { at: number; upTime: number };
}

/** `gone`: somebody else answers at its address. */
type Standing = 'alive' | 'gone' | 'silent';

const MOST_WAITING = 32;
const MOST_CLAIMS = 2 * MOST_BOXES;
const MOST_AT_ONCE = 1024;
/**
 * In ms. A box that does not answer is believed once its uptime has kept pace with our clock for this
 * long. Datagrams that a link has held back can do that for some seconds too.
 */
const PERSISTENT = { unasked: 2500, unanswered: 10_000 };
const FORGET_AFTER = 600_000;
/** A restart waits for the old address to stay silent, so it gets few tries; it voids nothing. */
const TRIES = { restart: 3, replacement: 6 };
/** In ms, for each try. A round trip that a stall has lengthened must not hold the newcomer up. */
const LONGEST_TRY = 1000;

function isPersistent({ first, latest }: Claim, least: number): boolean {
  const lasted = latest.at - first.at;
  return lasted >= least && latest.upTime - first.upTime >= lasted / 2;
}

const startOf = ({ run }: Identity): number => parseId(`${run}-0`)?.order ?? 0;

const looksOlder = (site: Site, box: Box, speaker: Speaker): boolean =>
  startOf(speaker) < startOf(box) || hasGoneBack(streamsOf(site, box), speaker.run);

/** What a decision rests on. Traps and polls go on while it is made, and may change that. */
function groundsOf(site: Site, speaker: Speaker): string {
  return site.record.boxes
    .map((box) => [box.epoch, box.run, looksOlder(site, box, speaker)])
    .join();
}

/**
 * Decides what an unknown box with a known name is: the same one restarted, its replacement, a
 * second one beside it, or a stray datagram. It asks both, and until then confirms nothing to it.
 */
export class Newcomers {
  readonly #options: NewcomerOptions;
  readonly #startedAt: number;
  readonly #claims = new WeakMap<Site, Claim[]>();
  /** The sites that are being looked into, with the claims whose turn is next. */
  readonly #turns = new Map<Site, Set<Claim>>();

  constructor(options: NewcomerOptions) {
    this.#options = options;
    this.#startedAt = options.clock.monotonic();
  }

  examine(site: Site, arrival: Arrival): void {
    const { report, contact, upTime } = arrival;
    const { epoch, run, managerIndex, root } = report;
    const latest = { at: this.#options.clock.monotonic(), upTime };
    const claims = (this.#claims.get(site) ?? []).filter(
      (each) => latest.at - each.latest.at < FORGET_AFTER,
    );
    let claim = claims.find((each) => sameIdentity(each.speaker, report));
    if (!claim) {
      claim = {
        speaker: { epoch, run, managerIndex, root, contact },
        waiting: [],
        first: latest,
        latest,
      };
      claims.push(claim);
    }
    this.#claims.set(site, claims.slice(-MOST_CLAIMS));
    Object.assign(claim.speaker, { managerIndex, root, contact });
    claim.latest = latest;
    if (upTime < claim.first.upTime) claim.first = latest;
    const turns = this.#turns.get(site);
    if (turns ? turns.size >= MOST_CLAIMS : this.#turns.size >= MOST_AT_ONCE) return;
    if (claim.waiting.length < MOST_WAITING) claim.waiting.push(arrival);
    this.#options.links.sawEngine(claim.speaker, arrival.engine);
    if (turns) turns.add(claim);
    else void this.#takeTurns(site, new Set([claim]));
  }

  async #takeTurns(site: Site, turns: Set<Claim>): Promise<void> {
    this.#turns.set(site, turns);
    for (const claim of turns) {
      // While the disk fails nothing is decided, and the box sends again.
      const lastHeard = Math.max(...Array.from(turns, ({ latest }) => latest.at));
      const fellSilent = lastHeard - claim.latest.at > PERSISTENT.unasked;
      const admitted = !fellSilent && (await this.#decide(site, claim).catch(() => false));
      const waiting = claim.waiting.splice(0);
      turns.delete(claim);
      if (!admitted) continue;
      this.#claims.set(site, this.#claims.get(site)?.filter((each) => each !== claim) ?? []);
      for (const arrival of waiting) this.#options.retake(arrival);
    }
    this.#turns.delete(site);
  }

  async #decide(site: Site, claim: Claim): Promise<boolean> {
    const { links } = this.#options;
    const { speaker } = claim;
    const { boxes, formerBoxes } = site.record;
    if (boxes.some((box) => sameIdentity(box, speaker))) return true;
    const grounds = groundsOf(site, speaker);
    const returns = formerBoxes.some((each) => sameIdentity(each, speaker));
    const contactsOf = (box: Box): Contact[] => streamsOf(site, box).map(({ contact }) => contact);
    const isThere = (box: Box): boolean =>
      contactsOf(box).some((each) => sameAddress(each, speaker.contact));
    const kin = boxes.filter(({ epoch }) => epoch === speaker.epoch);
    // Anything else with a known epoch is an old image, a copy, or a late datagram of an earlier run.
    const follows =
      kin.length > 0 && !returns && !kin.some((box) => looksOlder(site, box, speaker));
    // One that states no run has been upgraded, and one that we have never heard is not waited for.
    const unheard = (box: Box): boolean => this.#options.heardAt(site, box) <= this.#startedAt;
    const inPlace = kin.find((box) => isThere(box) || box.run === undefined || unheard(box));
    if (follows && inPlace) return this.#admit(site, speaker, grounds, inPlace);

    const askable = links.canAsk(site, speaker);
    const patience = askable ? PERSISTENT.unanswered : PERSISTENT.unasked;
    const identify = (): Promise<Row | undefined> | undefined =>
      askable ? this.#ask(site, speaker, TRIES.replacement) : undefined;
    const tries = follows ? TRIES.restart : TRIES.replacement;
    const [early, ...standings] = await Promise.all([
      follows ? undefined : identify(),
      ...boxes.map((box) => this.#standingOf(site, box, claim, tries, patience)),
    ]);
    const having = (...wanted: Standing[]): Box[] =>
      boxes.filter((_, at) => wanted.includes(standings[at] as Standing));
    const ended = having('gone', 'silent').filter((box) => kin.includes(box));
    if (follows && ended[0]) return this.#admit(site, speaker, grounds, ended[0]);

    const answer = follows ? await identify() : early;
    const verified = answer?.name === site.name && sameIdentity(answer, speaker);
    const believed = answer ? verified : (!askable && !returns) || isPersistent(claim, patience);
    if (!believed) return this.#refuse(site, speaker);
    const hasSpoken = (box: Box): boolean =>
      !kin.includes(box) ||
      streamsOf(site, box).some(({ makers }) => makers.at(-1)?.[0] === box.run);
    // A box that was given up once has shown that silence proves nothing here.
    const silent = having('silent').filter((box) => !returns || isThere(box) || !hasSpoken(box));
    const sameHost = (box: Box): boolean =>
      contactsOf(box).some(({ address }) => address === speaker.contact.address);
    const replaced =
      having('gone')[0] ??
      silent.find((box) => kin.includes(box)) ??
      silent.find((box) => boxes.length === 1 && (verified || !askable || sameHost(box)));
    return this.#admit(site, speaker, grounds, replaced);
  }

  async #standingOf(
    site: Site,
    box: Box,
    claim: Claim,
    tries: number,
    patience: number,
  ): Promise<Standing> {
    const { links, heardAt } = this.#options;
    const paths = site.record.unreachable
      ? []
      : streamsOf(site, box).filter((path) => links.canAsk(site, path));
    const answers = await Promise.all(paths.map((path) => this.#ask(site, path, tries)));
    if (answers.some((answer) => answer?.name === site.name && sameIdentity(answer, box)))
      return 'alive';
    if (answers.some(Boolean)) return 'gone';
    // Its last datagrams may come in after the first of the box that follows it.
    return heardAt(site, box) > claim.first.at + patience ? 'alive' : 'silent';
  }

  #ask(site: Site, via: Route, tries: number): Promise<Row | undefined> {
    const { links, clock } = this.#options;
    return new Promise((resolve) => {
      const timer = clock.after(tries * LONGEST_TRY, () => resolve(undefined));
      void readIdentity(links, site, via, tries).then((row) => {
        timer.cancel();
        resolve(row);
      });
    });
  }

  #refuse(site: Site, { contact }: Speaker): false {
    const from = formatEndpoint({ host: contact.address, port: contact.port });
    this.#options.counters.complain(
      'strays',
      () =>
        `${site.name}: not confirmed: ${from} sent in its name, and does not answer as that box`,
    );
    return false;
  }

  async #admit(
    site: Site,
    speaker: Speaker,
    grounds: string,
    replaced: Box | undefined,
  ): Promise<boolean> {
    const { ledger, counters, log } = this.#options;
    const epoch = replaced?.epoch;
    const admitted = await ledger.change((tx) => {
      if (!ledger.sites.has(site) || groundsOf(site, speaker) !== grounds) return undefined;
      return ledger.boxes.admit(tx, site, speaker, replaced?.slot);
    });
    // The box sends again, and is then judged afresh.
    if (admitted === undefined) return false;
    if (!admitted)
      counters.complain(
        'deferred',
        () =>
          `${site.name}: not confirmed: ${MOST_BOXES} boxes have this name already; give each its own`,
      );
    else if (epoch !== undefined && epoch !== speaker.epoch)
      log.info(`${site.name}: it has a new state, and its list is read afresh`);
    return admitted;
  }
}
