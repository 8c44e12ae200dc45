// Free of vitest, so that benchmarks and fault runs use it too.
import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { createServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { findProgram, TRAPLINE } from './programs.ts';

/** Polls until `check` gives something truthy without throwing, and returns that. */
export async function until<T>(
  check: () => T | Promise<T>,
  what: string | (() => string) = String(check),
  timeout = 60_000,
): Promise<NonNullable<Exclude<T, false>>> {
  const deadline = performance.now() + timeout;
  for (let pause = 5; ; pause = Math.min(pause * 1.5, 200)) {
    let cause: unknown;
    try {
      const result = await check();
      if (result) return result as NonNullable<Exclude<T, false>>;
    } catch (error) {
      cause = error;
    }
    if (performance.now() > deadline) {
      throw new Error(`timed out waiting for ${typeof what === 'string' ? what : what()}`, {
        cause,
      });
    }
    await delay(pause);
  }
}

const running = new Set<ChildProcess>();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

/** A program that the caller started, with what it has printed. */
export class Child {
  readonly process: ChildProcess;
  readonly exited: Promise<number | null>;
  stdout = '';
  stderr = '';
  ended = false;

  /** The program `trapline` is the built executable. */
  constructor(program: string, args: readonly string[], options: SpawnOptions = {}) {
    const [file, ...first] =
      program === 'trapline' ? [process.execPath, TRAPLINE] : [findProgram(program) ?? program];
    const env = { ...process.env, ...options.env };
    this.process = spawn(file as string, [...first, ...args], { ...options, env });
    running.add(this.process);
    this.process.stdout?.setEncoding('utf8').on('data', (text) => {
      this.stdout += text;
    });
    this.process.stderr?.setEncoding('utf8').on('data', (text) => {
      this.stderr += text;
    });
    this.process.stdin?.on('error', () => {});
    this.exited = new Promise((resolve) => {
      this.process.on('error', (error) => {
        this.stderr += error.message;
      });
      this.process.on('close', (status) => {
        running.delete(this.process);
        this.ended = true;
        resolve(status);
      });
    });
  }

  /** Waits for a pattern on either output, and fails at once if the program ends without it. */
  async printed(pattern: RegExp): Promise<RegExpExecArray> {
    const find = () => pattern.exec(this.stdout) ?? pattern.exec(this.stderr);
    const what = () => `${pattern} in:\n${this.stdout.slice(-2000)}${this.stderr.slice(-2000)}`;
    await until(() => find() ?? this.ended, what);
    const found = find();
    if (!found) throw new Error(`the program ended without ${what()}`);
    return found;
  }

  stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<number | null> {
    this.process.kill(signal);
    return this.exited;
  }
}

/** Runs a program to its end. */
export async function run(
  program: string,
  args: readonly string[],
  options: SpawnOptions & { input?: string } = {},
): Promise<{ status: number | null; stdout: string; stderr: string }> {
  const child = new Child(program, args, { timeout: 110_000, killSignal: 'SIGKILL', ...options });
  child.process.stdin?.end(options.input);
  return { status: await child.exited, stdout: child.stdout, stderr: child.stderr };
}

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const udp = createSocket('udp4').on('error', () => udp.close(() => resolve(false)));
    udp.bind(port, '127.0.0.1', () => {
      const finish = (free: boolean) => udp.close(() => resolve(free));
      const tcp = createServer().on('error', () => finish(false));
      tcp.listen(port, '127.0.0.1', () => tcp.close(() => finish(true)));
    });
  });
}

const given = new Set<number>();

/** A loopback port that is free for UDP and TCP, below the range that the kernel hands out. */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = 10_000 + Math.floor(Math.random() * 22_000);
    if (given.has(port)) continue;
    given.add(port);
    if (await isFree(port)) return port;
  }
}
