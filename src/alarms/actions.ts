import { type ChildProcess, spawn } from 'node:child_process';
import type { Clock } from '../model/clock.ts';
import { codeOf, messageOf } from '../model/errors.ts';
import { formatDuration } from '../model/text.ts';
import type { ActionSettings } from './config.ts';

export interface ActionOutcome {
  ok: boolean;
  /** What became of it, with the start of what it printed. */
  text: string;
}

export interface ActionRequest {
  readonly action: ActionSettings;
  readonly environment: Readonly<Record<string, string>>;
  /** Its standard input; undefined if there is no longer a reason to run it. */
  input(): string | undefined;
  done(outcome: ActionOutcome): void;
}

export const MOST_RUNNING = 4;
export const MOST_WAITING = 100;
const OUTPUT_LIMIT = 64 * 1024;
const OUTPUT_KEPT = 500;
// The rest of the gateway's environment holds its secrets.
const INHERITED = ['PATH', 'HOME', 'LANG', 'TZ'];

/** The program leads its own process group, so this also ends what it started. */
function killGroup({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) process.kill(-pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

/** Runs the configured programs, a few at a time, each within its limits. */
export class ActionRunner {
  readonly #clock: Clock;
  readonly #waiting: ActionRequest[] = [];
  /** How to stop each running program. */
  readonly #running = new Set<(reason: string) => void>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  submit(request: ActionRequest): void {
    if (this.#waiting.length >= MOST_WAITING) {
      request.done({ ok: false, text: `was not run: ${MOST_WAITING} actions are waiting already` });
      return;
    }
    this.#waiting.push(request);
    this.#next();
  }

  stop(): void {
    for (const { done } of this.#waiting.splice(0)) {
      done({ ok: false, text: 'was not run: the gateway stopped' });
    }
    for (const halt of this.#running) halt('was stopped with the gateway');
  }

  #next(): void {
    while (this.#running.size < MOST_RUNNING) {
      const request = this.#waiting.shift();
      if (!request) return;
      const input = request.input();
      try {
        if (input !== undefined) this.#run(request, input);
        else request.done({ ok: true, text: 'was not run: the handling closed while it waited' });
      } catch (error) {
        request.done({ ok: false, text: `could not start: ${messageOf(error)}` });
      }
    }
  }

  #run({ action, environment, done }: ActionRequest, input: string): void {
    const { program, args, cwd } = action.run;
    const inherited = Object.fromEntries(INHERITED.map((name) => [name, process.env[name]]));
    const child = spawn(program, args, {
      cwd,
      env: { ...inherited, ...environment },
      detached: true,
    });
    let printed = 0;
    let kept = Buffer.alloc(0);

    const finish = (ok: boolean, what: string): void => {
      if (!this.#running.delete(halt)) return;
      timer.cancel();
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy();
      const output = kept.toString().trim().replace(/\s+/g, ' ');
      done({ ok, text: output === '' ? what : `${what}: ${output}` });
      this.#next();
    };
    const halt = (reason: string): void => {
      killGroup(child);
      finish(false, reason);
    };
    const collect = (chunk: Buffer): void => {
      if (kept.length < OUTPUT_KEPT) kept = Buffer.concat([kept, chunk]).subarray(0, OUTPUT_KEPT);
      printed += chunk.length;
      if (printed > OUTPUT_LIMIT) halt(`was stopped for printing over ${OUTPUT_LIMIT} bytes`);
    };
    const timer = this.#clock.after(action.timeout, () =>
      halt(`was stopped at its timeout of ${formatDuration(action.timeout)}`),
    );
    this.#running.add(halt);

    child.on('error', (error) =>
      finish(
        false,
        `could not start ${program} (${codeOf(error)}); check its path and permissions`,
      ),
    );
    child.on('close', (status, signal) => {
      if (status === 0) finish(true, 'succeeded');
      else finish(false, signal ? `was ended by ${signal}` : `failed with status ${status}`);
    });
    child.stdout?.on('data', collect);
    child.stderr?.on('data', collect);
    // A program need not read its input.
    child.stdin?.on('error', () => {}).end(input);
  }
}
