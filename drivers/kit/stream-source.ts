/** What serial lines and control connections share: reopening, the link alarm and back-pressure. */
import { connect } from 'node:net';
import type { AlarmType } from '../../src/model/alarm.ts';
import { type Clock, sleep } from '../../src/model/clock.ts';
import type { Driver, DriverContext, Finding } from '../../src/model/driver.ts';
import { type Endpoint, formatEndpoint } from '../../src/model/endpoint.ts';
import { messageOf } from '../../src/model/errors.ts';
import type { Observation } from '../../src/model/observation.ts';
import { alarmTypesOf } from '../../src/profiles/alarm-types.ts';
import type { Engine } from '../../src/profiles/engine.ts';
import type { Profile } from '../../src/profiles/profile.ts';
import { Remembered, type Variables } from './remembered.ts';
import { Reporter } from './reporter.ts';
import { keepConnected, networkFailure } from './retry.ts';

/** With this many observations waiting for the disk, reading stops. */
const MOST_UNCOMMITTED = 4096;
const CONNECT_TIMEOUT = 10_000;
const TCP_KEEPALIVE = 30_000;

export interface StreamEvents {
  opened(): void;
  data(chunk: Buffer): void;
  /** Called once. `reason` gives the cause and the remedy. */
  closed(reason: string): void;
}

export interface Stream {
  write(data: string | Buffer): void;
  hold(held: boolean): void;
  close(): void;
}

/** `check` names the settings to look at, such as `sources[0].path`. */
export function tcpStream(endpoint: Endpoint, check: string, events: StreamEvents): Stream {
  const socket = connect({
    ...endpoint,
    noDelay: true,
    keepAlive: true,
    keepAliveInitialDelay: TCP_KEEPALIVE,
  });
  let cause = 'closed the connection';
  socket.setTimeout(CONNECT_TIMEOUT, () => {
    cause = 'does not answer';
    socket.destroy();
  });
  socket.on('connect', () => {
    socket.setTimeout(0);
    events.opened();
  });
  socket.on('data', events.data);
  socket.on('error', (error) => {
    cause = networkFailure(error);
  });
  socket.on('close', () =>
    events.closed(`${formatEndpoint(endpoint)} ${cause}; check the equipment and ${check}`),
  );
  return {
    write(data: string | Buffer): void {
      if (socket.writable && !socket.writableNeedDrain) socket.write(data);
    },
    hold: (held: boolean): void => void (held ? socket.pause() : socket.resume()),
    close: (): void => void socket.destroy(),
  };
}

/** What a session has for as long as its stream is open. */
export interface Wire {
  readonly engine: Engine;
  readonly context: DriverContext;
  /** Aborts when the stream closes. */
  readonly signal: AbortSignal;
  readonly remembered: Remembered;
  write(data: string | Buffer): void;
  /** The equipment said something that makes sense. */
  up(): void;
  /** The link counts as up, although nothing has been heard. */
  open(): void;
  down(reason: string): void;
  /** Hands over what was found outside `receive`. */
  flush(): void;
}

export interface Session {
  receive(chunk: Buffer): void;
  /** Talks until the stream closes. If it returns earlier, the stream is opened again. */
  run(): Promise<void>;
  /** The full state is wanted soon. */
  refresh(): void;
}

export interface StreamPlan {
  profile: Profile;
  /** The device or address, for people. */
  where: string;
  secret?: string | undefined;
  open(events: StreamEvents): Stream;
  session(wire: Wire): Session;
}

/** One wait at a time, which ends with a value, at a deadline, or when the stream closes. */
export class Waiter<T> {
  readonly #clock: Clock;
  readonly #signal: AbortSignal;
  #waiting: { value?: T; span: number; deadline: number; wake: AbortController } | undefined;

  constructor({ context, signal }: Wire) {
    this.#clock = context.clock;
    this.#signal = signal;
    signal.addEventListener('abort', () => this.#waiting?.wake.abort());
  }

  async wait(span: number): Promise<T | undefined> {
    const wake = new AbortController();
    const waiting = { span, deadline: this.#clock.monotonic() + span, wake };
    this.#waiting = waiting;
    for (let left = span; left > 0 && !wake.signal.aborted && !this.#signal.aborted; ) {
      await sleep(this.#clock, left, wake.signal);
      left = waiting.deadline - this.#clock.monotonic();
    }
    const { value } = this.#waiting;
    this.#waiting = undefined;
    return value;
  }

  /** Starts the wait's time again. */
  extend(): void {
    if (this.#waiting) this.#waiting.deadline = this.#clock.monotonic() + this.#waiting.span;
  }

  end(value: T): void {
    if (!this.#waiting) return;
    this.#waiting.value ??= value;
    this.#waiting.wake.abort();
  }
}

function runStream(plan: StreamPlan, context: DriverContext, stopping: AbortSignal): Promise<void> {
  let session: Session | undefined;
  const remembered = new Remembered(context);
  const reporter = new Reporter(plan.profile, context, {
    secret: plan.secret,
    remember: (variables: Variables): void => void remembered.add(variables),
    refresh: (): void => session?.refresh(),
  });
  const connection = (finished: (again: 'now' | undefined) => void): void => {
    const closing = new AbortController();
    let leaving = false;
    let talking: Promise<'now' | undefined> | undefined;
    const leave = (): void => {
      leaving = true;
      stream.close();
    };
    const flush = (): void => {
      const committed = reporter.flush();
      if (reporter.uncommitted < MOST_UNCOMMITTED) return;
      stream.hold(true);
      void committed.then(() => stream.hold(false));
    };
    const wire: Wire = {
      engine: reporter.engine,
      context,
      remembered,
      signal: closing.signal,
      write: (data: string | Buffer): void => stream.write(data),
      up(): void {
        if (closing.signal.aborted) return;
        context.contact();
        reporter.linkUp();
      },
      open: (): void => reporter.linkUp(),
      down(reason: string): void {
        if (closing.signal.aborted) return;
        context.count('failures');
        reporter.linkDown(reason);
      },
      flush,
    };
    const stream = plan.open({
      opened(): void {
        session = plan.session(wire);
        talking = session
          .run()
          .then(
            // Opening again revives a stuck adapter, but what is said meanwhile is lost.
            () => (closing.signal.aborted ? undefined : ('now' as const)),
            (error: unknown) => void wire.down(`the driver failed: ${messageOf(error)}`),
          )
          .finally(leave);
      },
      data(chunk: Buffer): void {
        session?.receive(chunk);
        flush();
      },
      closed(reason: string): void {
        if (!leaving) wire.down(reason);
        closing.abort();
        session = undefined;
        reporter.engine.abandonList();
        stopping.removeEventListener('abort', leave);
        void Promise.resolve(talking).then(finished);
      },
    });
    stopping.addEventListener('abort', leave);
  };
  return keepConnected(context.clock, stopping, () => new Promise(connection));
}

/** Runs the source against a context that stores nothing, until its link is up or down. */
async function diagnose(plan: StreamPlan, context: DriverContext): Promise<Finding[]> {
  const done = new AbortController();
  let finding: Finding | undefined;
  const ignore = (): void => {};
  const trial: DriverContext = {
    ...context,
    ...{ readings: ignore, samples: ignore, contact: ignore, count: ignore, reject: ignore },
    activeAlarms: (): [] => [],
    async report(observations: readonly Observation[]): Promise<void> {
      const link = observations.find((each) => each.kind === 'link');
      if (!link) return;
      const unasked = plan.profile.protocol === 'lines' && !plan.profile.silence;
      finding ??= link.up
        ? { level: 'ok', text: `${plan.where} ${unasked ? 'is open' : 'answers'}` }
        : {
            level: link.reason?.includes('is in use') ? 'warning' : 'failed',
            text: link.reason ?? '',
          };
      done.abort();
    },
  };
  const patience = context.clock.after(CONNECT_TIMEOUT + 1000, () => done.abort());
  await runStream(plan, trial, done.signal);
  patience.cancel();
  return [
    finding ?? {
      level: plan.profile.protocol === 'lines' ? 'warning' : 'failed',
      text: `${plan.where} has said nothing; check the cable and the settings`,
    },
  ];
}

export function streamDriver(plan: StreamPlan, context: DriverContext): Driver {
  const stopping = new AbortController();
  let running: Promise<void> | undefined;
  return {
    fingerprint: plan.profile.digest.digest('hex'),
    start(): void {
      running = runStream(plan, context, stopping.signal);
    },
    async stop(): Promise<void> {
      stopping.abort();
      await running;
    },
    alarmTypes: (): AlarmType[] => alarmTypesOf(plan.profile),
    diagnose: (): Promise<Finding[]> => diagnose(plan, context),
  };
}
