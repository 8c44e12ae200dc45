import type { Clock } from '../../../src/model/clock.ts';
import type { Connection } from '../service/connection.ts';
import { asResourceFailure, ResourceFailure } from '../service/failures.ts';
import {
  at,
  capitalised,
  inWords,
  isObject,
  lastSegment,
  linkOf,
  listOf,
  textOf,
  uriOf,
} from '../service/json.ts';
import { pagesFrom, plainPage } from '../service/pages.ts';
import { type Entry, severityOf } from './entry.ts';

type Template = Pick<Entry, 'message' | 'severity' | 'advice'>;
type Registry = ReadonlyMap<string, Template>;

const MOST_REGISTRIES = 16;
const MOST_FILES = 200;
const MOST_MESSAGES = 5000;
const RETRY_AFTER = 10 * 60_000;

/** The words of an entry that has only a `MessageId` and no registry to look it up in. */
function lastResort({ messageId, args, kind, code }: Entry): string {
  const key = messageId?.split('.').at(-1) ?? '';
  const what = /^[A-Za-z]{3}/.test(key)
    ? inWords(key)
    : [kind?.replaceAll('-', ' '), code].filter(Boolean).join(': ');
  const given = args.length > 0 ? `: ${args.join(', ')}` : '';
  return `${capitalised(what || 'an entry with no message')}${given}${messageId ? ` (${messageId})` : ''}`;
}

/** The service's message registries, each fetched when an entry first needs it. */
export class Registries {
  readonly #connection: Connection;
  readonly #clock: Clock;
  readonly #fetched = new Map<string, { messages: Registry | undefined; at: number }>();

  constructor(connection: Connection, clock: Clock) {
    this.#connection = connection;
    this.#clock = clock;
  }

  /** The entry with its message filled in. */
  async complete(entry: Entry): Promise<Entry & { message: string }> {
    if (entry.message) return { ...entry, message: entry.message };
    const [, prefix, version = '', key = ''] =
      /^([A-Za-z]\w*)((?:\.\d+)*)\.([A-Za-z]\w*)$/.exec(entry.messageId ?? '') ?? [];
    const template = prefix ? (await this.#registry(prefix, version))?.get(key) : undefined;
    const message = template?.message?.replace(
      /%(\d+)/g,
      (_, number: string) => entry.args[Number(number) - 1] ?? '?',
    );
    return {
      ...entry,
      message: message ?? lastResort(entry),
      severity: entry.severity ?? template?.severity,
      advice: entry.advice ?? template?.advice,
    };
  }

  async #registry(prefix: string, version: string): Promise<Registry | undefined> {
    const now = this.#clock.monotonic();
    const kept = this.#fetched.get(prefix);
    if (kept && (kept.messages || now - kept.at < RETRY_AFTER)) return kept.messages;
    if (!kept && this.#fetched.size >= MOST_REGISTRIES) return undefined;
    const found = await this.#fetch(prefix, version).catch(asResourceFailure);
    const messages = found instanceof ResourceFailure ? undefined : found;
    this.#fetched.set(prefix, { messages, at: now });
    return messages;
  }

  async #files(): Promise<string[]> {
    const path = linkOf((await this.#connection.root()).Registries);
    const files: string[] = [];
    if (!path) return files;
    const read = (next: string): ReturnType<typeof plainPage> => plainPage(this.#connection, next);
    for await (const { members } of pagesFrom(await read(path), read)) {
      files.push(...members.slice(0, MOST_FILES).flatMap((each) => linkOf(each) ?? []));
      if (files.length >= MOST_FILES) break;
    }
    return files;
  }

  async #fetch(prefix: string, version: string): Promise<Registry | undefined> {
    const files = await this.#files();
    const nameOf = (file: string): string => lastSegment(uriOf(file));
    const named = files.filter((file) => nameOf(file).split('.')[0] === prefix);
    named.sort((a, b) => Number(nameOf(b).includes(version)) - Number(nameOf(a).includes(version)));
    // A file's own name need not be its registry's: Dell's IDRAC is at Messages.
    for (const path of named.length > 0 ? named : files) {
      const file = await this.#connection.get(path).catch(asResourceFailure);
      if (file instanceof ResourceFailure) {
        if (file.costly) return undefined;
        continue;
      }
      if (
        named.length === 0 &&
        textOf(file.Registry ?? file.RegistryPrefix)?.split('.')[0] !== prefix
      )
        continue;
      const places = listOf(file.Location);
      const place =
        places.find((each) => textOf(at(each, 'Language'))?.startsWith('en')) ?? places[0];
      // PublicationUri is on the Internet, where no request goes.
      const uri = linkOf(at(place, 'Uri')) ?? linkOf(at(place, 'Uri', 'extref'));
      const { Messages } = uri ? await this.#connection.get(uri) : file;
      if (!isObject(Messages)) continue;
      const templates = Object.entries(Messages)
        .slice(0, MOST_MESSAGES)
        .map(([key, each]): [string, Template] => {
          const advice = textOf(at(each, 'Resolution'), 400);
          const severity = severityOf(at(each, 'MessageSeverity') ?? at(each, 'Severity'));
          return [
            key,
            { message: textOf(at(each, 'Message'), 400), severity, advice: severity && advice },
          ];
        });
      return new Map(templates);
    }
    return undefined;
  }
}
