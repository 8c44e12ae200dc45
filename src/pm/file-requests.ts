import { type Control, itemNamed, type Written } from '../alarms/control/control.ts';
import { ViewedMap } from '../alarms/control/viewed-map.ts';
import { optionalTime } from '../alarms/json.ts';
import type { Download } from '../http/route.ts';
import { type Actor, GATEWAY_SOURCE } from '../model/alarm.ts';
import { messageOf, TraplineError } from '../model/errors.ts';
import type { Transaction } from '../model/storage.ts';
import {
  type FileRequestSettings,
  fileRequestKeys,
  fileRequestSchema,
  type measurementKeys,
  secondsOf,
} from './config.ts';
import type { PmContext } from './context.ts';
import { inventoryCsv, measurementCsv } from './csv.ts';
import type { Files } from './files.ts';
import type { Jobs } from './jobs.ts';
import type { Measured } from './measured.ts';
import { PERIOD_SECONDS, WINDOWS_KEPT } from './register.ts';
import { globTest, readingTest } from './rules.ts';
import type { FileRecord, FileRequest } from './service.ts';
import { isShort, storedWindows } from './windows.ts';

export const MOST_REQUESTS = 100;
const KEPT_WHEN_DONE = 3_600_000;

/** Files on request (ITU-T Q.827.1, 7.2.5). A request that a stop interrupts is taken up again. */
export class FileRequests implements Control<FileRequestSettings, FileRequest> {
  readonly noun = 'file request';
  readonly schema = fileRequestSchema;
  readonly keys = fileRequestKeys;
  readonly #core: PmContext;
  readonly #measured: Measured;
  readonly #jobs: Jobs;
  readonly #files: Files;
  readonly #stored: ViewedMap<FileRequest, FileRequest[]>;
  /** By transfer id. */
  readonly #preparing = new Map<number, Promise<FileRecord>>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(core: PmContext, measured: Measured, jobs: Jobs, files: Files) {
    this.#core = core;
    this.#measured = measured;
    this.#jobs = jobs;
    this.#files = files;
    this.#stored = new ViewedMap(core.journal.map<FileRequest>('pm.request'), (map) => [
      ...map.values(),
    ]);
  }

  room(): number {
    return MOST_REQUESTS - this.#stored.size;
  }

  all(): readonly FileRequest[] {
    return this.#stored.view;
  }

  written({ settings }: FileRequest): Written {
    return {
      ...settings,
      since: optionalTime(settings.since),
      until: optionalTime(settings.until),
    };
  }

  check(name: string, settings: FileRequestSettings): void {
    if (this.#stored.has(name)) {
      throw new TraplineError('conflict', `file request "${name}" has been made; make another`);
    }
    if (this.room() <= 0) {
      throw new TraplineError(
        'limit',
        `there are ${MOST_REQUESTS} file requests; remove one first`,
      );
    }
    if (!isShort(secondsOf(this.#selectionOf(settings).granularity))) return;
    const message =
      'windows shorter than 15m are not kept; ask for points or readings by 15m or more';
    throw new TraplineError('invalid', message);
  }

  put(tx: Transaction, actor: Actor, name: string, settings: FileRequestSettings): FileRequest {
    this.check(name, settings);
    const transferId = this.#files.newTransferId(tx);
    const request = { name, origin: 'operator', settings, actor, transferId } as const;
    this.#stored.set(tx, name, request);
    const words = `Asked for the ${settings.content} file, as transfer ${transferId}`;
    this.#core.alarms.audit(tx, actor, GATEWAY_SOURCE, words);
    tx.afterCommit(() => void this.prepared(request).catch(() => {}));
    return request;
  }

  /** Its file stays until that is confirmed. */
  remove(tx: Transaction, _actor: Actor, name: string): FileRequest {
    const request = itemNamed(this, name);
    this.#stored.delete(tx, name);
    return request;
  }

  /** Files are written one at a time. */
  prepared(request: FileRequest): Promise<FileRecord> {
    const { transferId } = request;
    const preparing =
      this.#preparing.get(transferId) ?? this.#queue.then(() => this.#prepare(request));
    if (this.#preparing.has(transferId)) return preparing;
    this.#preparing.set(transferId, preparing);
    this.#queue = preparing.catch(() => {}).then(() => this.#preparing.delete(transferId));
    return preparing;
  }

  /** Takes up the requests that are open, and forgets those that were done long ago. */
  tick(): void {
    const { journal } = this.#core;
    if (journal.failure) return;
    for (const request of this.all()) {
      if (!request.outcome) void this.prepared(request).catch(() => {});
      else if (journal.steady() > request.outcome.at + KEPT_WHEN_DONE) {
        // The next tick tries again.
        journal.attempt((tx) => this.#replace(tx, request, undefined)).catch(() => {});
      }
    }
  }

  async settled(): Promise<void> {
    await this.#queue;
  }

  async #prepare(request: FileRequest): Promise<FileRecord> {
    const { journal, clock } = this.#core;
    const { settings, transferId } = request;
    const finish = (tx: Transaction, outcome: { file: string } | { failure: string }): void =>
      this.#replace(tx, request, { ...request, outcome: { at: journal.steady(), ...outcome } });
    try {
      return await this.#files.publish(settings.content, clock.now(), await this.#textOf(request), {
        transferId,
        also: (tx, { name }): void => finish(tx, { file: name }),
      });
    } catch (error) {
      this.#files.reportFailure(settings.content, messageOf(error), transferId);
      // If even this cannot be stored, the request stays open and is tried again.
      await journal.attempt((tx) => finish(tx, { failure: messageOf(error) })).catch(() => {});
      throw error;
    }
  }

  async #textOf({ settings, actor }: FileRequest): Promise<AsyncIterable<string>> {
    const { api, sources, clock } = this.#core;
    const { content, since = -Infinity, until = Infinity } = settings;
    if (content === 'inventory') return inventoryCsv([...sources.all.values()]);
    if (content === 'log') {
      // The same text as `trapline log --csv`.
      const log = api.routes().find(({ method, path }) => method === 'GET' && path === '/log');
      const query = { since, until, format: 'csv' };
      const answer = await log?.handle({ params: {}, query, body: {}, actor });
      return (answer as Download).body as AsyncIterable<string>;
    }
    const selection = this.#selectionOf(settings);
    const everything = selection.points.length + selection.readings.length === 0;
    const [isPoint, isReading] = [globTest(selection.points), readingTest(selection.readings)];
    const length = secondsOf(selection.granularity);
    const present = Math.floor(clock.now() / 1000 / length) * length;
    const kept = WINDOWS_KEPT['24h'] * PERIOD_SECONDS['24h'];
    const starts = Array.from({ length: kept / length }, (_, at) => present - kept + at * length);
    return measurementCsv({
      ...selection,
      points: [...this.#measured.points.values()].filter(({ name }) => everything || isPoint(name)),
      readings: [...this.#measured.readings.values()].filter(
        (each) => everything || isReading(each.source, each),
      ),
      windows: storedWindows(length),
      starts: starts.filter((start) => (start + length) * 1000 > since && start * 1000 < until),
    });
  }

  #selectionOf(
    settings: FileRequestSettings,
  ): Pick<FileRequestSettings, keyof typeof measurementKeys> {
    return settings.job === undefined
      ? settings
      : itemNamed(this.#jobs, settings.job).record.settings;
  }

  /** Unless it was removed meanwhile. */
  #replace(tx: Transaction, request: FileRequest, next: FileRequest | undefined): void {
    if (this.#stored.get(request.name)?.transferId !== request.transferId) return;
    if (next) this.#stored.set(tx, request.name, next);
    else this.#stored.delete(tx, request.name);
  }
}
