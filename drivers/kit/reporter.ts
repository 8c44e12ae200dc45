import type { DriverContext, Positions } from '../../src/model/driver.ts';
import type { Reading } from '../../src/model/equipment.ts';
import type { Condition, Observation, PerformanceSample } from '../../src/model/observation.ts';
import { Engine, type Sink } from '../../src/profiles/engine.ts';
import type { Profile } from '../../src/profiles/profile.ts';
import { keyOf, storedConditions } from './conditions.ts';

export interface ReporterHooks {
  /** Equipment may echo this, and it must not be shown. */
  secret?: string | undefined;
  refresh?(): void;
  remember?(variables: Readonly<Record<string, string>>): void;
}

/** Gathers what a profile makes of a source's messages, and hands it to the gateway in batches. */
export class Reporter<Own extends Profile = Profile> implements Sink {
  readonly engine: Engine<Own>;
  /**
   * Gives the positions that must share a commit with what was gathered, whoever flushes it.
   * `changes` is whether any of that changes an alarm or is an event.
   */
  positions: ((changes: boolean) => Positions | undefined) | undefined;
  /** Observations that wait for their commit. A driver stops reading when there are too many. */
  uncommitted = 0;
  readonly #context: DriverContext;
  readonly #hooks: ReporterHooks;
  /** Alarms of the driver's own, which the equipment's list of present alarms must not clear. */
  readonly #own = new Map<string, Condition>();
  #observations: Observation[] = [];
  #readings: Reading[] = [];
  #samples: PerformanceSample[] = [];
  #changes = false;
  #link: string | undefined;
  #committed: Promise<boolean> = Promise.resolve(true);

  constructor(profile: Own, context: DriverContext, hooks: ReporterHooks = {}) {
    this.#context = context;
    this.#hooks = hooks;
    this.engine = new Engine(profile, this, {
      source: context.name,
      conditions: storedConditions(context),
      clock: context.clock,
    });
  }

  observation(observation: Observation, changes: boolean): void {
    this.#observations.push(
      observation.kind === 'snapshot' && this.#own.size > 0
        ? { ...observation, conditions: [...observation.conditions, ...this.#own.values()] }
        : observation,
    );
    this.#changes ||= changes;
  }

  /** Raises or clears an alarm that the driver itself has found. */
  setOwn(condition: Condition, present: boolean, clearText?: string): void {
    const { resource, type, qualifier = '' } = condition;
    const key = keyOf(condition);
    if (present) {
      this.#own.set(key, condition);
      this.observation({ kind: 'raise', ...condition }, true);
    } else if (
      this.#own.delete(key) ||
      this.#context.activeAlarms().some((each) => keyOf(each) === key)
    ) {
      this.observation({ kind: 'clear', resource, type, qualifier, text: clearText }, true);
    }
  }

  readings(readings: readonly Reading[], complete: boolean): void {
    if (complete) {
      this.#readings = [];
      this.#context.readings(readings, { complete });
    } else for (const reading of readings) this.#readings.push(reading);
  }

  sample(sample: PerformanceSample): void {
    this.#samples.push(sample);
  }

  reject(reason: string, input: string): void {
    const { secret } = this.#hooks;
    this.#context.reject(reason, secret ? input.replaceAll(secret, '***') : input);
  }

  refresh(): void {
    this.#hooks.refresh?.();
  }

  remember(variables: Readonly<Record<string, string>>): void {
    this.#hooks.remember?.(variables);
  }

  linkUp(): void {
    if (this.#link === '') return;
    if (this.#link) this.#context.log.info('the link is up again');
    this.#link = '';
    // The link's clear goes before the alarms that its first message brought.
    this.#observations.unshift({ kind: 'link', up: true });
    void this.flush();
  }

  /** The first reason stands until the link is up again, so that retries change no alarm. */
  linkDown(reason: string): void {
    if (this.#link) return;
    this.#link = reason;
    this.#context.log.error(reason);
    // Readings that are still gathered here must turn unknown too.
    void this.flush();
    this.#observations.push({ kind: 'link', up: false, reason });
    void this.flush();
  }

  /** Resolves once all so far is in the journal: to false if the gateway stopped first. */
  flush(own?: Positions): Promise<boolean> {
    const observations = this.#observations;
    const due = this.positions?.(this.#changes);
    const positions = due ? { ...due, ...own } : own;
    this.#changes = false;
    if (observations.length > 0 || positions) {
      this.#observations = [];
      this.uncommitted += observations.length;
      const settle = (done: boolean): boolean => {
        this.uncommitted -= observations.length;
        return done;
      };
      this.#committed = this.#context.report(observations, positions).then(
        () => settle(true),
        () => settle(false),
      );
    }
    if (this.#readings.length > 0) this.#context.readings(this.#readings.splice(0));
    if (this.#samples.length > 0) this.#context.samples(this.#samples.splice(0));
    return this.#committed;
  }
}
