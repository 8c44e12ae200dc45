import type { AlarmType } from '../../src/model/alarm.ts';
import type { Timer } from '../../src/model/clock.ts';
import type { DriverContext } from '../../src/model/driver.ts';
import type { Clear, Condition, Observation, Raise } from '../../src/model/observation.ts';
import type { Profile } from '../../src/profiles/profile.ts';
import { keyOf, MOST_CONDITIONS } from '../kit/conditions.ts';
import { Reporter } from '../kit/reporter.ts';
import { Allowance, MINUTE, SharedAllowance } from './allowance.ts';
import type { SyslogSettings } from './config.ts';
import { EVENT_TYPE } from './decoder.ts';

const FLOOD_TYPE = 'syslog-flood';

export const ALARM_TYPES: readonly AlarmType[] = [
  { type: EVENT_TYPE, description: 'A severe syslog message that no rule knows', clears: false },
  {
    type: FLOOD_TYPE,
    description: 'More syslog arrives than is passed on',
    clears: true,
    severities: ['warning'],
  },
];

const TICK = 1000;
/** Alarms matter more than events, and get this many times their allowance. */
const ALARM_SHARE = 10;
/** With this many observations waiting for the disk, no more are passed on. */
const MOST_UNCOMMITTED = 4096;

/**
 * Keeps a flood out of the journal. Events beyond the allowance are dropped. Alarms wait instead,
 * and of each only its latest state, so the list ends up true. One alarm tells of it all.
 */
export class LimitedReporter extends Reporter {
  readonly #context: DriverContext;
  readonly #events: SharedAllowance;
  readonly #changes: Allowance;
  readonly #repeats: Allowance;
  readonly #waiting = new Map<string, Raise | Clear>();
  readonly #flood: Condition;
  /** Without a list of present alarms, only an operator can make up for a clear that UDP lost. */
  readonly #operatorClears: boolean;
  #timer: Timer | undefined;
  #overAt = 0;
  #dropped = 0;

  constructor(profile: Profile, context: DriverContext, { burst, rate }: SyslogSettings) {
    super(profile, context);
    const { clock, name, configPath } = context;
    this.#context = context;
    this.#events = new SharedAllowance(clock, burst, rate);
    this.#changes = new Allowance(clock, ALARM_SHARE * burst, ALARM_SHARE * rate);
    this.#repeats = new Allowance(clock, ALARM_SHARE * burst, ALARM_SHARE * rate);
    this.#operatorClears = !profile.rules.some(({ list }) => list);
    this.#flood = {
      resource: name,
      type: FLOOD_TYPE,
      severity: 'warning',
      eventType: 'processingErrorAlarm',
      probableCause: 'congestion',
      text: `More syslog arrives than ${name} passes on: events are dropped, and alarms may come late`,
      repairAdvice: `Find the sender in the log and mend its fault, or raise ${configPath}.rate.`,
    };
    this.setOwn(this.#flood, false);
  }

  override observation(observation: Observation, changes: boolean): void {
    const { kind } = observation;
    if (kind === 'link' || ('type' in observation && observation.type === FLOOD_TYPE)) {
      super.observation(observation, changes);
    } else if (kind === 'raise' || kind === 'clear') {
      const clearable = kind === 'raise' && this.#operatorClears;
      this.#alarm(clearable ? { ...observation, operatorClears: true } : observation, changes);
    } else if (kind === 'event') {
      // A resource is a host, or begins with one.
      const [host = ''] = observation.resource.split('/', 1);
      if (this.#hasRoom && this.#events.take(host)) super.observation(observation, changes);
      else this.#over(1);
    } else if (this.#may(this.#changes)) {
      if (kind === 'snapshot') this.#waiting.clear();
      super.observation(observation, changes);
    } else this.#over(1);
  }

  /** Passes on what still waits. */
  close(): Promise<boolean> {
    this.#timer?.cancel();
    for (const observation of this.#waiting.values()) super.observation(observation, true);
    this.#waiting.clear();
    return this.flush();
  }

  #alarm(observation: Raise | Clear, changes: boolean): void {
    const key = keyOf(observation);
    const waits = this.#waiting.has(key);
    // A repeat writes nothing, unless an operator has cleared the alarm meanwhile.
    if (!waits && this.#may(changes ? this.#changes : this.#repeats))
      super.observation(observation, changes);
    else if (changes) {
      const room = waits || this.#waiting.size < MOST_CONDITIONS;
      if (room) this.#waiting.set(key, observation);
      this.#over(waits || !room ? 1 : 0);
    }
  }

  get #hasRoom(): boolean {
    return this.uncommitted < MOST_UNCOMMITTED;
  }

  #may(allowance: Allowance): boolean {
    return this.#hasRoom && allowance.take();
  }

  #over(dropped: number): void {
    this.#dropped += dropped;
    if (dropped > 0) this.#context.count('dropped');
    this.#overAt = this.#context.clock.monotonic();
    if (this.#timer) return;
    this.setOwn(this.#flood, true);
    this.#timer = this.#context.clock.after(TICK, () => this.#tick());
  }

  #tick(): void {
    const { clock } = this.#context;
    for (const [key, observation] of this.#waiting) {
      if (!this.#may(this.#changes)) break;
      this.#waiting.delete(key);
      super.observation(observation, true);
    }
    const ended = this.#waiting.size === 0 && clock.monotonic() - this.#overAt >= MINUTE;
    this.#timer = ended ? undefined : clock.after(TICK, () => this.#tick());
    if (ended) {
      this.setOwn(
        this.#flood,
        false,
        `The flood has ended; ${this.#dropped} message(s) were dropped`,
      );
      this.#dropped = 0;
    }
    void this.flush();
  }
}
