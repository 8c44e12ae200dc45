import type { AlarmType } from '../../src/model/alarm.ts';
import { sleep } from '../../src/model/clock.ts';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import { messageOf } from '../../src/model/errors.ts';
import type { Condition, Observation } from '../../src/model/observation.ts';
import { Gauge } from '../kit/gauge.ts';
import { type PingSettings, PROMPTLY } from './config.ts';
import { ALARM_TYPES, CANNOT_PING, gaugesOf } from './gauges.ts';
import { type Answer, Pinger } from './pinger.ts';

/** Answers in a row that end an outage, so that one stray answer does not. */
const ANSWERS_TO_CLEAR = 2;

function describeMiss(
  { port }: PingSettings,
  target: string,
  miss: string,
  configPath: string,
): string {
  const check =
    port === undefined
      ? `that it answers ICMP, and ${configPath}.host`
      : `${configPath}.host and port`;
  return `${target} ${miss}; check its power, the path to it, ${check}`;
}

/** Turns a host's answers into its link's state, two readings and their alarms. */
class Watch {
  readonly #settings: PingSettings;
  readonly #context: DriverContext;
  readonly #target: string;
  readonly #rtt: Gauge;
  readonly #loss: Gauge;
  /** The latest tries; true for one that was lost. */
  #lost: boolean[] = [];
  #up: boolean | undefined;
  #reason = '';
  /** Tries in a row that speak against the present state. */
  #against = 0;
  #reported = '';
  #reporting = false;

  constructor(settings: PingSettings, context: DriverContext, target: string) {
    const specs = gaugesOf(settings);
    const active = context.activeAlarms();
    this.#settings = settings;
    this.#context = context;
    this.#target = target;
    this.#rtt = new Gauge(specs.rtt, active);
    this.#loss = new Gauge(specs.loss, active);
  }

  get inDoubt(): boolean {
    return this.#against > 0;
  }

  take(answer: Answer): void {
    const context = this.#context;
    const missed = typeof answer === 'string';
    context.count('polls');
    if (missed) context.count('failures');
    else context.contact();
    this.#judge(answer);
    this.#lost.push(missed);
    if (this.#lost.length > this.#settings.window) this.#lost.shift();
    const loss = (100 * this.#lost.filter(Boolean).length) / this.#lost.length;
    const rtt = this.#rtt.sample(missed ? undefined : answer);
    if (this.#up === false) {
      // An outage is one alarm, so the limits on loss rest meanwhile.
      this.#report([{ kind: 'link', up: false, reason: this.#reason }]);
      context.readings([
        rtt,
        { ...this.#loss.sample(undefined), value: Math.round(loss), status: 'critical' },
      ]);
    } else if (this.#up) {
      context.readings([rtt, this.#loss.sample(loss)]);
      const conditions = [this.#rtt, this.#loss].flatMap(({ condition }) => condition ?? []);
      this.#report([
        { kind: 'link', up: true },
        { kind: 'snapshot', conditions },
      ]);
    }
  }

  /** Nothing is known of the host, which is not the same as its being down. */
  cannotTry(reason: string): void {
    const condition: Condition = {
      resource: this.#context.name,
      type: CANNOT_PING,
      severity: 'minor',
      eventType: 'processingErrorAlarm',
      probableCause: 'configurationOrCustomizationError',
      text: `${this.#target} is not watched: ${reason}`,
    };
    this.#context.readings([this.#rtt.sample(undefined), this.#loss.sample(undefined)]);
    this.#report([{ kind: 'raise', ...condition }]);
  }

  #judge(answer: Answer): void {
    const answered = typeof answer === 'number';
    this.#against = answered === this.#up ? 0 : this.#against + 1;
    const needed = !answered ? this.#settings.tries : this.#up === undefined ? 1 : ANSWERS_TO_CLEAR;
    if (this.#against < needed) return;
    if (!answered) {
      this.#reason = describeMiss(this.#settings, this.#target, answer, this.#context.configPath);
      this.#context.log.error(this.#reason);
    } else if (this.#up === false) this.#context.log.info('it answers again');
    // Loss is counted afresh on each side of an outage.
    if (!answered || this.#up === false) this.#lost = [];
    this.#up = answered;
    this.#against = 0;
  }

  /** While the disk is full one report waits; the next after it says all there is. */
  #report(observations: Observation[]): void {
    const said = JSON.stringify(observations);
    if (said === this.#reported || this.#reporting) return;
    this.#reported = said;
    this.#reporting = true;
    const done = (): void => {
      this.#reporting = false;
    };
    this.#context.report(observations).then(done, done);
  }
}

async function keepPinging(
  settings: PingSettings,
  context: DriverContext,
  signal: AbortSignal,
  rest: { current: AbortController },
): Promise<void> {
  const { clock } = context;
  const pinger = new Pinger(settings, context);
  const watch = new Watch(settings, context, pinger.target);
  while (!signal.aborted) {
    const began = clock.monotonic();
    rest.current = new AbortController();
    try {
      const answer = await pinger.ping(signal);
      if (!signal.aborted) watch.take(answer);
    } catch (error) {
      watch.cannotTry(messageOf(error));
    }
    if (!watch.inDoubt) {
      await sleep(clock, began + settings.poll - clock.monotonic(), rest.current.signal);
    }
    const early = began + Math.min(settings.poll, PROMPTLY) - clock.monotonic();
    if (early > 0) await sleep(clock, early, signal);
  }
  pinger.close();
}

async function diagnose(settings: PingSettings, context: DriverContext): Promise<Finding[]> {
  const pinger = new Pinger(settings, context);
  try {
    let answer = await pinger.ping();
    for (
      let tries = 1;
      typeof answer === 'string' && tries < Math.min(settings.tries, 3);
      tries++
    ) {
      answer = await pinger.ping();
    }
    return [
      typeof answer === 'number'
        ? { level: 'ok', text: `${pinger.target} answers in ${answer.toFixed(1)} ms` }
        : {
            level: 'failed',
            text: describeMiss(settings, pinger.target, answer, context.configPath),
          },
    ];
  } catch (error) {
    return [{ level: 'failed', text: messageOf(error) }];
  } finally {
    pinger.close();
  }
}

export function createDriver(settings: PingSettings, context: DriverContext): Driver {
  const stopping = new AbortController();
  /** Aborting it ends the wait for the next poll. */
  const rest = { current: new AbortController() };
  let running: Promise<void> | undefined;
  return {
    start(): void {
      running = keepPinging(settings, context, stopping.signal, rest);
    },
    recheck: (): void => rest.current.abort(),
    async stop(): Promise<void> {
      stopping.abort();
      rest.current.abort();
      await running;
    },
    alarmTypes: (): readonly AlarmType[] => ALARM_TYPES,
    diagnose: (): Promise<Finding[]> => diagnose(settings, context),
  };
}
