import { BackOff } from '../../src/model/back-off.ts';
import { sleep, type Timer } from '../../src/model/clock.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import { messageOf, TraplineError } from '../../src/model/errors.ts';
import { ServerPolicy } from '../kit/server/policy.ts';
import type { RedfishSettings } from './config.ts';
import { AlarmKeeper } from './health/alarm-keeper.ts';
import { isDependent, isFlagged, isPowered } from './health/assess.ts';
import type { Verdict } from './health/judge.ts';
import { partsOf, readingsOf } from './health/views.ts';
import { LogWatch } from './logs/log-watch.ts';
import { MemoryErrors } from './logs/memory-errors.ts';
import { Schedule } from './schedule.ts';
import type { Connection } from './service/connection.ts';
import { followEvents } from './service/event-stream.ts';
import { type ResourceFailure, ServiceFailure } from './service/failures.ts';
import { at, textOf, urisOf } from './service/json.ts';
import { type Node, Tree, TURN } from './tree/tree.ts';
import { ROUTINE_LOGINS } from './vendors.ts';

/** A long walk is cut into slices of a poll's length, but no shorter than this. */
const SHORTEST_SLICE = 10_000;
/** What is known is shown if no answer has come for this long. */
const STALLED_AFTER = 2000;
/** A flood of events prompts a poll no more often. */
const SHORTEST_GAP = 2000;
/** Events and log entries prompt a walk once in so many polls. */
const SWEEP_GAP = 5;
const FIRST_RETRY = 1000;

/** The roll-ups and the power state: when this changes, some part has. */
function rollUpsOf(verdicts: readonly Verdict[]): string {
  const flagged = verdicts.filter((verdict) => isFlagged(verdict) && isDependent(verdict.thing));
  const states = flagged.map(({ thing, health }) => `${thing.id} ${health} ${thing.reasons}`);
  return `${isPowered(verdicts.map(({ thing }) => thing))} ${states.join()}`;
}

/** Polls one service until it is stopped. One loop makes every poll, so they never overlap. */
export class Monitor {
  readonly tree: Tree;
  readonly #settings: RedfishSettings;
  readonly #context: DriverContext;
  readonly #connection: Connection;
  readonly #keeper: AlarmKeeper;
  readonly #logs: LogWatch;
  readonly #memory: MemoryErrors;
  readonly #schedule = new Schedule();
  #rollUps = '';
  #wake = new AbortController();
  #stream: { path: string; stop: AbortController; done: Promise<void> } | undefined;
  #stall: Timer | undefined;
  #publishing: Promise<unknown> = Promise.resolve();
  #link: 'up' | TraplineError | undefined;
  #polls = 0;
  /** Resources that have been read in this poll. */
  #answers = 0;
  /** The roll-ups as they were when the last walk began. */
  #sweptFor: string | undefined;
  #sweptIn = -SWEEP_GAP;
  #prompted = false;
  #hinted = false;

  constructor(settings: RedfishSettings, context: DriverContext, connection: Connection) {
    this.#settings = settings;
    this.#context = context;
    this.#connection = connection;
    const policy = new ServerPolicy(settings.severities, settings.ecc);
    this.#keeper = new AlarmKeeper(context, policy);
    this.#memory = new MemoryErrors(context, policy);
    this.#logs = new LogWatch(context, connection, settings.selStart === 'beginning', this.#memory);
    this.tree = new Tree(connection, {
      onRead: (node, before): void => this.#noteRead(node, before),
    });
  }

  /** Resolves once the connection is closed. `afterPoll` runs while the service is known to answer. */
  async run(afterPoll: () => Promise<void>): Promise<void> {
    const { clock } = this.#context;
    const { signal } = this.#connection;
    const retries = new BackOff(FIRST_RETRY, Math.max(FIRST_RETRY, this.#settings.poll));
    signal.addEventListener('abort', () => this.#wake.abort());
    while (!signal.aborted) {
      const began = clock.monotonic();
      this.#wake = new AbortController();
      try {
        await this.#poll(began);
        await afterPoll();
        retries.reset();
      } catch (error) {
        if (!signal.aborted) await this.#lose(error, retries.failures);
        await sleep(clock, retries.next(), signal);
        continue;
      }
      const left = (pause: number): number => began + pause - clock.monotonic();
      const { poll } = this.#settings;
      await sleep(clock, left(Math.min(poll, SHORTEST_GAP)), signal);
      if (this.tree.settled) await sleep(clock, left(poll), this.#wake.signal);
    }
    await this.#follow(undefined);
  }

  async #poll(began: number): Promise<void> {
    const { tree } = this;
    const context = this.#context;
    const { requests } = this.#connection.transport;
    this.#answers = 0;
    const prompted = this.#prompted;
    let end: number | undefined;
    const inTime = (turn: number): boolean => {
      if (turn === TURN.first) return true;
      const now = context.clock.monotonic();
      // The rest have their slice even if the urgent resources took the whole poll.
      end ??= Math.max(began + this.#settings.poll, now + SHORTEST_SLICE);
      return now < end;
    };
    this.#prompted = false;
    this.#polls++;
    await this.#connection.root();
    this.#schedule.plan(tree, this.#logs.quietCost);
    await this.#read(inTime);
    if (this.#answers === 0) await this.#checkReadable();
    await this.#publish(true);

    const changed = this.#sweptFor !== undefined && this.#sweptFor !== this.#rollUps;
    const entries = await this.#logs.poll(tree, prompted || changed);
    for (const { origin } of entries) this.#hint(origin);
    const hinted = this.#hinted && this.#polls - this.#sweptIn >= SWEEP_GAP;
    if (hinted || changed) this.#sweep();
    if (!tree.settled) {
      await this.#read(inTime);
      await this.#publish(false);
    }
    await this.#follow(tree.all.find(({ content }) => content.stream)?.content.stream);
    context.count('polls');
    context.count('requests', this.#connection.transport.requests - requests);
  }

  async #read(goOn: (turn: number) => boolean): Promise<void> {
    try {
      await this.tree.read(goOn);
    } finally {
      this.#stall?.cancel();
    }
  }

  #noteRead({ uri, kind, failure }: Node, before: ResourceFailure | undefined): void {
    const context = this.#context;
    if (failure) context.count('failures');
    else if (kind !== 'root') {
      this.#answers++;
      context.contact();
    }
    if (failure && failure.message !== before?.message)
      context.reject('unreadable', `${uri}: ${failure.message}`);
    this.#stall?.cancel();
    this.#stall = context.clock.after(STALLED_AFTER, () => {
      if (this.#answers > 0) this.#publish(false).catch(() => {});
    });
  }

  /** A service that lets Trapline in and shows it nothing is as lost as one that is off. */
  async #checkReadable(): Promise<void> {
    const top = this.tree.all.filter(({ parent, many }) => many && parent?.kind === 'root');
    for (const node of top) this.tree.mark(node, TURN.first);
    await this.#read((turn) => turn === TURN.first);
    if (this.#answers > 0) return;
    const why = top[0]?.failure
      ? `${top[0].uri} ${top[0].failure.message}`
      : 'it lists no systems or chassis';
    const message = `${this.#connection.transport.address} shows nothing (${why}); check the account's role, and that the BMC has finished starting`;
    throw new ServiceFailure('protocol', message);
  }

  #sweep(): void {
    this.tree.markAll();
    this.#sweptFor = this.#rollUps;
    this.#sweptIn = this.#polls;
    this.#hinted = false;
  }

  /** Something has happened, to this resource if it is known. */
  #hint(uri: string | undefined): void {
    const node = this.tree.nodes.get(uri?.split('#')[0] ?? '');
    if (node) this.tree.mark(node, TURN.first);
    if (!node || node.uri === node.owner) this.#hinted = true;
  }

  /** One at a time, since each must see the alarms that the last one committed. */
  #publish(final: boolean): Promise<void> {
    const published = this.#publishing.then(() => this.#review(final));
    this.#publishing = published.catch(() => {});
    return published;
  }

  async #review(final: boolean): Promise<void> {
    const context = this.#context;
    const { verdicts, observations, positions } = this.#keeper.review(this.tree, {
      final,
      swept: (verdicts): boolean => {
        this.#rollUps = rollUpsOf(verdicts);
        if (!this.tree.settled) return false;
        // The first walk is itself a sweep.
        this.#sweptFor ??= this.#rollUps;
        return this.#sweptFor === this.#rollUps;
      },
    });
    this.#schedule.learn(verdicts, (id) => this.#keeper.presence.doubts(id));
    if (this.#link !== 'up') observations.unshift({ kind: 'link', up: true });
    if (this.#link instanceof TraplineError) context.log.info('the link is up again');
    this.#link = 'up';
    context.readings(readingsOf(context.name, verdicts), { complete: true });
    context.inventory(this.#memory.shownOn(partsOf(verdicts)));
    await context.report(observations, positions);
  }

  /** The first failure after good polls may be one dropped connection, so it is only counted. */
  async #lose(error: unknown, failuresBefore: number): Promise<void> {
    const context = this.#context;
    await this.#publishing;
    if (!(error instanceof TraplineError))
      context.log.error(`a poll failed: ${(error as Error).stack}`);
    const failure =
      error instanceof TraplineError
        ? error
        : new TraplineError(
            'redfish.internal',
            `its answers could not be handled: ${messageOf(error)}`,
          );
    if (this.#link === 'up' && failuresBefore === 0 && failure.code === 'redfish.unreachable')
      return context.count('retries');
    context.count('failures');
    await this.#follow(undefined);
    this.#connection.forget();
    for (const node of this.tree.all) node.refused = false;
    for (const item of this.tree.items) item.stale = true;
    this.tree.markAll();
    this.#sweptFor = undefined;
    if (this.#link instanceof TraplineError && this.#link.code === failure.code) return;
    this.#link = failure;
    context.log.error(failure.message);
    await context.report([{ kind: 'link', up: false, reason: failure.message }]).catch(() => {});
  }

  /** Keeps the event stream at `path` open, or with none closes it. */
  async #follow(path: string | undefined): Promise<void> {
    if (!this.#settings.eventStream || path === this.#stream?.path) return;
    this.#stream?.stop.abort();
    await this.#stream?.done;
    this.#stream = undefined;
    if (!path) return;
    const stop = new AbortController();
    const done = followEvents(
      this.#connection,
      path,
      { clock: this.#context.clock, signal: stop.signal },
      (event) => {
        if (
          ROUTINE_LOGINS.test(textOf(at(event, 'Message')) ?? '') ||
          /Heartbeat/.test(textOf(at(event, 'MessageId')) ?? '')
        )
          return;
        this.#context.count('events');
        this.#hint(urisOf(at(event, 'OriginOfCondition'))[0]);
        this.#prompted = true;
        this.#wake.abort();
      },
    );
    this.#stream = { path, stop, done };
  }
}
