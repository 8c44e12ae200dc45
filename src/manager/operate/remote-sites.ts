import type { ActionRequest, ReadRequest, RemoteAnswer } from '../../http/remote.ts';
import type { Clock } from '../../model/clock.ts';
import { TraplineError } from '../../model/errors.ts';
import type { Pdu } from '../../snmp/pdu.ts';
import { boxOf, type Site, SLOT_SPAN, streamFor } from '../site.ts';
import type { SiteLinks } from '../site-links.ts';
import { withListedIds, withSiteIds } from './alarm-ids.ts';
import { exchange, NoAnswer, NoExchange } from './exchange.ts';

/** What a site lets this manager do, as its latest answer showed. */
export const ACCESS_LEVELS = ['unknown', 'none', 'read', 'operate'] as const;
export type SiteAccess = (typeof ACCESS_LEVELS)[number];

export interface Reading {
  answer: RemoteAnswer;
  /** Wall time. */
  at: number;
}

interface Kept {
  site: Site;
  /** As text, which takes less memory and has a known size. */
  json: string;
  at: number;
}

const TRIES = 10;
const MOST_READS = { ofSite: 12, ofAll: 256 };
const KEPT_BYTES = 32 * 2 ** 20;

const runOf = (site: Site): string | undefined => boxOf(site, site.record.streams[0]).run;

/** A command that a site's refusal advises needs the site's name here. */
function adviceFor({ name }: Site, message: string): string {
  return message.replace(
    /"(trapline \w[^"]*)"/,
    (_, command: string) => `"${command} --site ${name}"`,
  );
}

export function takesNoRequests({ name }: Site): TraplineError {
  return new TraplineError(
    'conflict',
    `${name} only reports its alarms: its gateway is too old to be read or operated from here, or its ackFrom leaves this manager out; upgrade it, or do this at the site`,
  );
}

/** Asks sites through SNMP, and keeps the latest answers for when a site is out of contact. */
export class RemoteSites {
  readonly #links: SiteLinks;
  readonly #clock: Clock;
  readonly #access = new WeakMap<Site, { access: SiteAccess; run: string | undefined }>();
  readonly #reading = new Map<string, { site: Site; done: Promise<Reading> }>();
  /** The oldest first. */
  readonly #kept = new Map<string, Kept>();
  #keptBytes = 0;

  constructor(links: SiteLinks, clock: Clock) {
    this.#links = links;
    this.#clock = clock;
  }

  accessOf(site: Site): SiteAccess {
    const known = this.#access.get(site);
    // A gateway that has restarted may be another version, with another configuration.
    if (known && known.run === runOf(site)) return known.access;
    return this.#links.isModern(site) ? 'unknown' : 'none';
  }

  /** Rejects with NoAnswer or NoExchange. `wanted` ends the tries early when it turns false. */
  async call(
    site: Site,
    request: ReadRequest | ActionRequest,
    wanted?: () => boolean,
  ): Promise<RemoteAnswer> {
    const links = this.#links;
    const alarmId = Number(request.params.id) || undefined;
    const stream = alarmId ? streamFor(site, alarmId) : site.record.streams[0];
    const shift = stream.slot * SLOT_SPAN;
    const ask = async (pdu: Pdu): Promise<Pdu> => {
      const response = await links.ask(site, pdu, { tries: TRIES, wanted, alarmId });
      if (response) return response;
      throw new NoAnswer(links.problemOf(site, stream) ?? 'no answer');
    };
    try {
      const bytes = Buffer.from(
        JSON.stringify({ site: site.name, ...withSiteIds(request, shift) }),
      );
      const answer = await exchange({ root: links.rootOf(site, stream), ask }, bytes);
      if (answer.site !== site.name) throw new NoAnswer('another site answers at its address');
      this.#access.set(site, { access: answer.operate ? 'operate' : 'read', run: runOf(site) });
      const error = answer.error && {
        ...answer.error,
        message: adviceFor(site, answer.error.message),
      };
      return { ...answer, error, result: withListedIds(answer.result, shift) };
    } catch (error) {
      if (error instanceof NoExchange) this.#access.set(site, { access: 'none', run: runOf(site) });
      throw error;
    }
  }

  /** As `call`. Those who ask the same at once share one exchange. */
  read(site: Site, request: ReadRequest): Promise<Reading> {
    const key = JSON.stringify([site.name, request]);
    const running = this.#reading.get(key);
    if (running) return running.done;
    const ofSite = [...this.#reading.values()].filter((other) => other.site === site).length;
    if (ofSite >= MOST_READS.ofSite || this.#reading.size >= MOST_READS.ofAll)
      return Promise.reject(new NoAnswer('too many requests wait for an answer already'));
    const done = this.call(site, request)
      .then((answer) => {
        const at = this.#clock.now();
        // The history stands in for a log, whose pages would crowd out all else.
        if (!answer.error && request.read !== '/log')
          this.#keep(key, { site, json: JSON.stringify(answer), at });
        return { answer, at };
      })
      .finally(() => this.#reading.delete(key));
    this.#reading.set(key, { site, done });
    return done;
  }

  /** The latest answer to this request, if it is still kept. */
  lastReading(site: Site, request: ReadRequest): Reading | undefined {
    const kept = this.#kept.get(JSON.stringify([site.name, request]));
    return kept?.site === site ? { answer: JSON.parse(kept.json), at: kept.at } : undefined;
  }

  #keep(key: string, kept: Kept): void {
    this.#forget(key);
    this.#kept.set(key, kept);
    this.#keptBytes += key.length + kept.json.length;
    for (const oldest of this.#kept.keys()) {
      if (this.#keptBytes <= KEPT_BYTES) break;
      this.#forget(oldest);
    }
  }

  #forget(key: string): void {
    const kept = this.#kept.get(key);
    if (kept) this.#keptBytes -= key.length + kept.json.length;
    this.#kept.delete(key);
  }
}
