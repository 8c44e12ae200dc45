import { createHash } from 'node:crypto';
import * as z from 'zod';
import { choice, duration } from '../config/values.ts';
import type { Api } from '../http/registry.ts';
import { route } from '../http/route.ts';
import type { Store } from '../journal/store.ts';
import { GATEWAY_SOURCE } from '../model/alarm.ts';
import type { Clock } from '../model/clock.ts';
import { Listeners } from '../model/listeners.ts';
import { type Logger, scopedLogger } from '../model/logger.ts';
import type { PublishedAlarm, PublishedNotification } from '../model/published.ts';
import { SEVERITIES } from '../model/severity.ts';
import type { Job, Transaction } from '../model/storage.ts';
import type { Usm } from '../snmp/usm/usm.ts';
import type { OutputEntry } from './config.ts';
import { CURSORS, HistoryCursor, type NotificationHistory } from './cursors/history.ts';
import type { AlarmList, Output } from './output.ts';
import { Outputs } from './outputs.ts';
import type { OwnObservation } from './own-alarms.ts';
import { addOutputsApi } from './routes.ts';
import { type OutputStatus, removedOutput, testOutcome } from './status.ts';
import { testAlarmOf, watchTestAlarm } from './trial.ts';

interface SelfObservation
  extends Pick<PublishedAlarm, 'resource' | 'type' | 'text' | 'eventType' | 'probableCause'>,
    Pick<PublishedNotification, 'severity' | 'source' | 'repairAdvice'> {
  kind: 'raised' | 'cleared' | 'event';
}

export interface ManagerOutputsOptions<Site = unknown> extends Omit<AlarmList, 'onListChange'> {
  /** It has every site's alarms, and takes the manager's about itself. */
  ledger: {
    change(job: Job<void>): Promise<void>;
    observeSelf(tx: Transaction, observation: SelfObservation): void;
    selfAlarms(): PublishedAlarm[];
    sites: { get(name: string): Site | undefined };
    alarms: { get(site: Site, id: number): PublishedAlarm | undefined };
  };
  store: Store;
  history: NotificationHistory;
  clock: Clock;
  log: Logger;
  usm: Usm;
  name: string | undefined;
}

function asSelfObservation(observation: OwnObservation): SelfObservation {
  const { resource, type, text = '' } = observation;
  const about = { resource, type, text, source: GATEWAY_SOURCE };
  const vague = { eventType: 'other', probableCause: 'other' } as const;
  if (observation.kind === 'clear')
    return { ...about, ...vague, kind: 'cleared', severity: 'cleared' };
  return {
    ...vague,
    ...observation,
    ...about,
    kind: observation.kind === 'raise' ? 'raised' : 'event',
  };
}

/** A manager's outputs, each with its own cursor over the history. */
export class ManagerOutputs {
  readonly #history: NotificationHistory;
  readonly #outputs: Outputs;
  readonly #cursors = new Map<string, HistoryCursor>();
  readonly #listChanged = new Listeners<[string]>();
  readonly #stopping = new AbortController();

  constructor(options: ManagerOutputsOptions) {
    const { store, history, clock, log, usm, ledger } = options;
    const stored = store.map<number>(CURSORS);
    const list: AlarmList = {
      ...options,
      // The manager's own list calls the site its source.
      alarmsOf: (site) =>
        options.alarmsOf(site).map((each) => ({ ...each, source: each.siteSource })),
      clearedAlarm(name: string, id: number): PublishedAlarm | undefined {
        const site = ledger.sites.get(name);
        return site ? ledger.alarms.get(site, id) : undefined;
      },
      onListChange: (listener) => this.#listChanged.add(listener),
    };
    this.#history = history;
    history.committed.add((emitted) => {
      if (this.#listChanged.size === 0) return;
      const sites = new Set<string>();
      for (const { notification } of emitted) {
        if (notification.kind !== 'event') sites.add(notification.site);
      }
      for (const site of sites) this.listChanged(site);
    });
    this.#outputs = new Outputs({
      ...{ role: 'manager', store, clock, log, usm },
      senderName: options.name,
      storeId: createHash('sha256').update(usm.engineId).digest('hex').slice(0, 16),
      attach: async (key, settings, fromHistory) => {
        const isNew = !stored.has(key) && !this.#cursors.has(key);
        const own = scopedLogger(log, `output ${settings.name}`);
        const upstream =
          this.#cursors.get(key) ??
          new HistoryCursor({ name: key, store, history, clock, log: own, fromNow: !fromHistory });
        this.#cursors.set(key, upstream);
        upstream.moveTo(upstream.position);
        return { upstream, list, selection: settings, beginWithList: isNew && !fromHistory };
      },
      detach: async (key) => {
        await this.#cursors.get(key)?.save();
        this.#cursors.delete(key);
      },
      backlogOf: (key) => history.last - (stored.get(key) ?? history.last),
      lastOf: () => history.last,
      forget: (tx, key) => stored.delete(tx, key),
      observe: (all) =>
        ledger.change((tx) => {
          for (const each of all) ledger.observeSelf(tx, asSelfObservation(each));
        }),
      ownAlarms: (type) =>
        ledger.selfAlarms().flatMap((each) => (each.type === type ? each.resource : [])),
    });
  }

  /** `given` are the outputs of a program that embeds the manager. */
  async start(
    entries: readonly OutputEntry[],
    given: Readonly<Record<string, Output>> = {},
  ): Promise<void> {
    await this.reload(entries);
    for (const [name, output] of Object.entries(given)) await this.#outputs.add(name, output);
  }

  /** An output whose settings are the same is left alone. */
  reload(entries: readonly OutputEntry[]): Promise<void> {
    return this.#outputs.apply(entries);
  }

  status(): OutputStatus[] {
    return this.#outputs.status();
  }

  addTo(api: Api): void {
    const outputs = this.#outputs;
    addOutputsApi(api, outputs);
    api.addStatus('removedOutputs', z.array(removedOutput), () => outputs.removed());
    api.addRoutes([
      route({
        method: 'POST',
        path: '/test-alarm',
        summary: 'Raise and clear an alarm, and wait for each output to take both',
        body: z.strictObject({
          severity: choice(SEVERITIES).prefault('warning'),
          timeout: duration({ max: '100s' }).prefault('10s'),
        }),
        result: z.object({ managers: z.array(testOutcome), outputs: z.array(testOutcome) }),
        handle: async ({ body, actor }) => {
          const alarm = testAlarmOf(outputs, body.severity, actor.user);
          const { resource, type, severity, text, eventType, probableCause } = alarm;
          const follow = watchTestAlarm(outputs, severity, body.timeout, this.#stopping.signal);
          await outputs.host.observe([
            { kind: 'raise', resource, type, severity, text, eventType, probableCause },
            { kind: 'clear', resource, type, text },
          ]);
          return { managers: [], outputs: await follow() };
        },
      }),
    ]);
  }

  /** The `seq` up to which every output has taken the history. */
  taken(): number {
    const positions = Array.from(this.#cursors.values(), ({ position }) => position);
    return Math.min(this.#history.last, ...positions);
  }

  /** Call before a commit of traps, so that the cursors go with it. */
  save(): void {
    for (const cursor of this.#cursors.values()) void cursor.save();
  }

  /** Call after a commit that changed a site's list and added nothing to the history. */
  listChanged(site: string): void {
    this.#listChanged.emit(site);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#outputs.stop();
    this.save();
  }
}
