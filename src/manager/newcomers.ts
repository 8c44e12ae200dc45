import type { Clock } from '../model/clock.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import type { Logger } from '../model/logger.ts';
import type { Speaker } from './boxes.ts';
import type { Counters } from './counters.ts';
import type { Ledger } from './ledger.ts';
import type { Arrival } from './port.ts';
import { type Box, MOST_BOXES, type Site, sameAddress, sameIdentity, streamsOf } from './site.ts';
import type { SiteLinks } from './site-links.ts';
import { readIdentity } from './site-reader.ts';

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
/** A box that cannot be asked is believed once its uptime has kept pace with our clock for this long. */
const PERSISTENT = 2500;
const FORGET_AFTER = 600_000;
/** A restart waits for the old address to stay silent, so it gets few tries; it voids nothing. */
const TRIES = { restart: 3, replacement: 6 };

function isPersistent({ first, latest }: Claim): boolean {
  const lasted = latest.at - first.at;
  return lasted >= PERSISTENT && latest.upTime - first.upTime >= lasted / 2;
}

/**
 * Decides what an unknown box with a known name is: the same one restarted, its replacement, a
 * second one beside it, or a stray datagram. It asks both, and until then confirms nothing to it.
 */
export class Newcomers {
  readonly #options: NewcomerOptions;
  readonly #claims = new WeakMap<Site, Claim[]>();
  /** The sites that are being looked into, with the claims whose turn is next. */
  readonly #turns = new Map<Site, Set<Claim>>();

  constructor(options: NewcomerOptions) {
    this.#options = options;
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
      const admitted = await this.#decide(site, claim).catch(() => false);
      const waiting = claim.waiting.splice(0);
      turns.delete(claim);
      if (!admitted) continue;
      this.#claims.set(site, this.#claims.get(site)?.filter((each) => each !== claim) ?? []);
      for (const arrival of waiting) this.#options.retake(arrival);
    }
    this.#turns.delete(site);
  }

  async #decide(site: Site, claim: Claim): Promise<boolean> {
    const { links, counters } = this.#options;
    const { speaker } = claim;
    const { boxes, formerBoxes } = site.record;
    if (boxes.some((box) => sameIdentity(box, speaker))) return true;
    const returns = formerBoxes.some((each) => sameIdentity(each, speaker));
    const isThere = (box: Box): boolean =>
      streamsOf(site, box).some(({ contact }) => sameAddress(contact, speaker.contact));
    const kin = returns ? [] : boxes.filter(({ epoch }) => epoch === speaker.epoch);
    // One that states no run has been upgraded.
    const inPlace = kin.find((box) => isThere(box) || box.run === undefined);
    if (inPlace) return this.#admit(site, speaker, inPlace);

    const askable = links.canAsk(site, speaker);
    const tries = kin.length > 0 ? TRIES.restart : TRIES.replacement;
    const [answer, ...standings] = await Promise.all([
      askable && kin.length === 0
        ? readIdentity(links, site, speaker, TRIES.replacement)
        : undefined,
      ...boxes.map((box) => this.#standingOf(site, box, claim, tries)),
    ]);
    const verified = answer?.name === site.name && sameIdentity(answer, speaker);
    const believed = answer
      ? verified
      : kin.length > 0 || (!askable && !returns) || isPersistent(claim);
    if (!believed) {
      const from = formatEndpoint({ host: speaker.contact.address, port: speaker.contact.port });
      counters.complain(
        'strays',
        () =>
          `${site.name}: not confirmed: ${from} sent in its name, and does not answer as that box`,
      );
      return false;
    }
    const having = (...wanted: Standing[]): Box[] =>
      boxes.filter((_, at) => wanted.includes(standings[at] as Standing));
    const sameHost = (box: Box): boolean =>
      streamsOf(site, box).some(({ contact }) => contact.address === speaker.contact.address);
    // A box that was given up once has shown that silence proves nothing here.
    const silent = returns ? having('silent').filter(isThere) : having('silent');
    const replaced =
      having('gone', 'silent').find((box) => kin.includes(box)) ??
      having('gone')[0] ??
      silent.find((box) => boxes.length === 1 && (verified || !askable || sameHost(box)));
    return this.#admit(site, speaker, replaced);
  }

  async #standingOf(site: Site, box: Box, claim: Claim, tries: number): Promise<Standing> {
    const { links, heardAt } = this.#options;
    const paths = site.record.unreachable
      ? []
      : streamsOf(site, box).filter((path) => links.canAsk(site, path));
    const answers = await Promise.all(paths.map((path) => readIdentity(links, site, path, tries)));
    if (answers.some((answer) => answer?.name === site.name && sameIdentity(answer, box)))
      return 'alive';
    if (answers.some((answer) => answer?.name === site.name && sameIdentity(answer, claim.speaker)))
      return 'gone';
    // Its last datagrams may come in after the first of the box that follows it.
    if (heardAt(site, box) > claim.first.at + PERSISTENT / 2) return 'alive';
    return answers.some(Boolean) ? 'gone' : 'silent';
  }

  async #admit(site: Site, speaker: Speaker, replaced: Box | undefined): Promise<boolean> {
    const { ledger, counters, log } = this.#options;
    const epoch = replaced?.epoch;
    const admitted = await ledger.change(
      (tx) => ledger.sites.has(site) && ledger.boxes.admit(tx, site, speaker, replaced?.slot),
    );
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
