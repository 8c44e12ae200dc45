import { randomUUID } from 'node:crypto';
import {
  type ActionRequest,
  LONGEST_REQUEST,
  OUTDATED,
  type RemoteAnswer,
} from '../../http/remote.ts';
import type { Actor } from '../../model/alarm.ts';
import { BackOff } from '../../model/back-off.ts';
import { type Clock, every, type Timer } from '../../model/clock.ts';
import { messageOf, TraplineError } from '../../model/errors.ts';
import { Listeners } from '../../model/listeners.ts';
import type { Logger } from '../../model/logger.ts';
import type { Storage, Transaction } from '../../model/storage.ts';
import type { Site } from '../site.ts';
import type { SiteTable } from '../site-table.ts';
import {
  type Action,
  type ActionJson,
  type ActionLog,
  type ActionState,
  actionJson,
} from './action-log.ts';
import { NoExchange } from './exchange.ts';
import { type RemoteSites, takesNoRequests } from './remote-sites.ts';

export interface Wish extends Omit<ActionRequest, 'id' | 'user' | 'age'> {
  alarmId?: number;
  subject: string;
}

export interface Outcome extends Pick<RemoteAnswer, 'result' | 'error'> {
  action: ActionJson;
}

interface QueueOptions {
  store: Storage;
  actions: ActionLog;
  remote: RemoteSites;
  sites: Pick<SiteTable, 'get'>;
  clock: Clock;
  log: Logger;
}

/** One site's pending actions, oldest first. */
interface Line {
  actions: Action[];
  backOff: BackOff;
  /** Monotonic. */
  retryAt: number;
  /** The site's last contact when the latest try failed. */
  failedAfter?: number;
  problem?: string;
}

export const MOST_PENDING = { ofSite: 1000, ofAll: 20_000 };
const MOST_SITES_AT_ONCE = 64;
const SWEEP_EVERY = 250;
/** The site could not do it now, and may later. */
const PASSING = ['unavailable', 'storage-failed'];

/** Keeps each action until its site has answered. A site gets its actions one by one, in order. */
export class ActionQueue {
  /** An action has come or ended. */
  readonly changed = new Listeners();
  readonly #options: QueueOptions;
  readonly #lines = new Map<string, Line>();
  readonly #sending = new Set<string>();
  readonly #waiting = new Map<number, (outcome: Outcome) => void>();
  readonly #timer: Timer;
  #size = 0;
  #stopped = false;

  constructor(options: QueueOptions) {
    this.#options = options;
    const pending = options.actions.list({ state: ['pending'], limit: Number.MAX_SAFE_INTEGER });
    for (const action of pending.reverse()) this.#append(action);
    this.#timer = every(options.clock, SWEEP_EVERY, () => this.#sweep());
  }

  get size(): number {
    return this.#size;
  }

  pendingOf(site: string): readonly Action[] {
    return this.#lines.get(site)?.actions ?? [];
  }

  /** With the reason why it still waits, if it does. */
  describe(action: Action): ActionJson {
    if (action.state !== 'pending') return actionJson(action);
    const name = action.site as string;
    const away = this.#options.sites.get(name)?.record.unreachable;
    const reason = away ? 'the site is out of contact' : this.#lines.get(name)?.problem;
    return { ...actionJson(action), reason };
  }

  /** Stores an action, and waits up to `patience` for the site's answer. */
  async submit(site: Site, actor: Actor, wish: Wish, patience: number): Promise<Outcome> {
    const { store, clock } = this.#options;
    const action = await store.attempt((tx) => this.#add(tx, site, actor, wish));
    const line = this.#lines.get(site.name);
    if (line) line.retryAt = 0;
    // Not at once: the other actions of this commit have yet to start waiting.
    queueMicrotask(() => this.#tend(site.name));
    return new Promise((resolve) => {
      const end = (outcome: Outcome): void => {
        timer.cancel();
        this.#waiting.delete(action.id);
        resolve(outcome);
      };
      const wait = site.record.unreachable ? 0 : patience;
      const timer = clock.after(wait, () => end({ action: this.describe(action) }));
      this.#waiting.set(action.id, end);
    });
  }

  cancel(id: number, actor: Actor): Promise<ActionJson> {
    return this.#options.store.attempt((tx) => {
      for (const { actions } of this.#lines.values()) {
        const action = actions.find((each) => each.id === id);
        if (!action) continue;
        const doubt = action === actions[0] ? '; if the site had it already, it stays applied' : '';
        return this.#end(tx, action, 'cancelled', `cancelled by ${actor.user}${doubt}`);
      }
      throw new TraplineError(
        'conflict',
        `action ${id} is not pending; see "trapline manager actions"`,
      );
    });
  }

  /** For a site that is being forgotten. */
  cancelAll(tx: Transaction, site: string): void {
    for (const action of [...this.pendingOf(site)])
      this.#end(tx, action, 'cancelled', 'the site was forgotten');
  }

  stop(): void {
    this.#stopped = true;
    this.#timer.cancel();
  }

  #add(tx: Transaction, site: Site, actor: Actor, { alarmId, subject, ...wish }: Wish): Action {
    const { actions, store } = this.#options;
    const request = { ...wish, id: randomUUID(), user: actor.user };
    // The rest is room for the site's name and the age.
    if (Buffer.byteLength(JSON.stringify(request)) > LONGEST_REQUEST - 2048)
      throw new TraplineError('invalid', 'the action is too long to send to the site; shorten it');
    const crowded = this.pendingOf(site.name).length >= MOST_PENDING.ofSite;
    if (crowded || this.#size >= MOST_PENDING.ofAll) {
      const count = crowded
        ? `${MOST_PENDING.ofSite} actions for ${site.name}`
        : `${MOST_PENDING.ofAll} actions`;
      throw new TraplineError(
        'limit',
        `${count} are pending already; cancel some, or wait for contact`,
      );
    }
    const action = actions.add(tx, {
      ...actor,
      site: site.name,
      action: wish.action,
      alarmId,
      subject,
      text: String(wish.body.text ?? wish.body.reason ?? ''),
      state: 'pending',
      order: { request, askedAt: store.steady() },
    });
    this.#append(action);
    tx.onRollback(() => this.#remove(action));
    tx.afterCommit(() => this.changed.emit());
    return action;
  }

  #append(action: Action): void {
    const name = action.site as string;
    const line = this.#lines.get(name) ?? {
      actions: [],
      backOff: new BackOff(1000, 60_000),
      retryAt: 0,
    };
    this.#lines.set(name, line);
    line.actions.splice(line.actions.findLastIndex(({ id }) => id < action.id) + 1, 0, action);
    this.#size++;
  }

  #remove(action: Action): void {
    const { actions } = this.#lines.get(action.site as string) as Line;
    actions.splice(actions.indexOf(action), 1);
    if (actions.length === 0) this.#lines.delete(action.site as string);
    this.#size--;
  }

  #end(
    tx: Transaction,
    action: Action,
    state: ActionState,
    reason?: string,
    answer: Omit<Outcome, 'action'> = {},
  ): ActionJson {
    const ended = this.#options.actions.end(tx, action, state, reason);
    this.#remove(action);
    tx.onRollback(() => this.#append(action));
    tx.afterCommit(() => {
      const words = `${action.action} of ${action.subject} at ${action.site} by ${action.user}: ${state}`;
      if (reason === undefined) this.#options.log.info(words);
      else this.#options.log.warn(`${words}: ${reason}`);
      this.#waiting.get(action.id)?.({ ...answer, action: ended });
      this.changed.emit();
    });
    return ended;
  }

  #sweep(): void {
    for (const name of this.#lines.keys()) this.#tend(name);
  }

  #tend(name: string): void {
    const [line, site] = [this.#lines.get(name), this.#options.sites.get(name)];
    if (!line || !site || site.record.unreachable || this.#stopped) return;
    if (this.#sending.has(name) || this.#sending.size >= MOST_SITES_AT_ONCE) return;
    const heardSince = line.failedAfter !== undefined && site.lastContact !== line.failedAfter;
    if (this.#options.clock.monotonic() < line.retryAt && !heardSince) return;
    this.#sending.add(name);
    void this.#send(site, line)
      .catch((error: unknown) => {
        line.problem = messageOf(error);
        line.retryAt = this.#options.clock.monotonic() + line.backOff.next();
        // A site that answers "not now" is in contact, and that is no reason to hurry.
        line.failedAfter = error instanceof TraplineError ? undefined : site.lastContact;
      })
      .finally(() => {
        this.#sending.delete(name);
        this.#tend(name);
      });
  }

  async #send(site: Site, line: Line): Promise<void> {
    const { remote, store } = this.#options;
    const action = line.actions[0] as Action;
    const { request, askedAt } = action.order as NonNullable<Action['order']>;
    const wanted = (): boolean => !this.#stopped && line.actions.includes(action);
    const age = Math.max(0, Math.round(store.steady() - askedAt));
    const { result, error } = await remote
      .call(site, { ...request, age }, wanted)
      .catch((cause: unknown): Omit<Outcome, 'action'> => {
        if (cause instanceof NoExchange) return { error: takesNoRequests(site) };
        throw cause;
      });
    if (error && PASSING.includes(error.code)) throw new TraplineError(error.code, error.message);
    const refusal = error?.code === OUTDATED ? 'outdated' : 'refused';
    await store.attempt((tx) => {
      if (line.actions.includes(action))
        this.#end(tx, action, error ? refusal : 'applied', error?.message, { result, error });
      else if (!error) this.#options.actions.end(tx, action, 'applied');
    });
    line.backOff.reset();
    Object.assign(line, { retryAt: 0, failedAfter: undefined, problem: undefined });
  }
}
