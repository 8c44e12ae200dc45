import { appendFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child, run, until } from '../support/process.ts';
import type { Disk } from './disks.ts';

const PRELOAD = new URL('stepped-clock.mjs', import.meta.url).href;

export interface ServiceOptions {
  name: string;
  /** Gets its log, and the file that sets its clock. */
  dir: string;
  executable: string;
  args: readonly string[];
  /** What it logs once it serves. */
  ready: RegExp;
  disk: Disk;
  /** Goes in front of the command, as strace does. */
  prefix(): readonly string[];
  onOutput?(text: string): void;
  /** It ended, and nobody had told it to. */
  onCrash(report: string): void;
}

/** A long-running trapline command, over all its lives. */
export class Service {
  readonly name: string;
  readonly disk: Disk;
  readonly #options: ServiceOptions;
  readonly #clockFile: string;
  #child: Child | undefined;
  #ready = false;

  constructor(options: ServiceOptions) {
    this.name = options.name;
    this.disk = options.disk;
    this.#options = options;
    this.#clockFile = join(options.dir, `${options.name}.clock`);
    this.setClock(0);
  }

  get pid(): number | undefined {
    return this.#child?.process.pid;
  }

  /** What the present life has logged. */
  get log(): string {
    return this.#child?.stderr ?? '';
  }

  get ready(): boolean {
    this.#ready ||= this.#options.ready.test(this.log);
    return this.#ready;
  }

  /** Starts it, without waiting. */
  launch() {
    const { dir, executable, args, prefix, onOutput, onCrash } = this.#options;
    const node = [process.execPath, '--import', PRELOAD, executable];
    const [program, ...rest] = this.disk.wrap([...prefix(), ...node, ...args]) as [string];
    const file = program === process.execPath ? 'node' : program;
    const child = new Child(file, rest, { env: { CLOCK_OFFSET_FILE: this.#clockFile } });
    this.#child = child;
    this.#ready = false;
    const logFile = join(dir, `${this.name}.log`);
    child.process.stderr?.on('data', (text) => appendFileSync(logFile, text));
    child.process.stdout?.on('data', (text) => {
      child.stdout = '';
      onOutput?.(text);
    });
    void child.exited.then((status) => {
      if (this.#child !== child) return;
      this.#child = undefined;
      const how = child.process.signalCode ?? `status ${status}`;
      onCrash(`${this.name} ended by itself (${how}): ${child.stderr.slice(-1500)}`);
    });
  }

  async started() {
    const what = () => `${this.name} to start: ${this.log.slice(-1500)}`;
    await until(() => this.ready || !this.#child, what, 120_000);
    if (!this.ready) throw new Error(`${this.name} ended while starting; see ${this.#options.dir}`);
  }

  async start() {
    this.launch();
    await this.started();
  }

  /** Returns the exit status. */
  async stop(signal: NodeJS.Signals = 'SIGKILL') {
    const child = this.#child;
    this.#child = undefined;
    this.#ready = false;
    return child?.stop(signal);
  }

  signal(signal: NodeJS.Signals) {
    this.#child?.process.kill(signal);
  }

  /** Sets its wall clock off the true time. */
  setClock(offset: number) {
    writeFileSync(`${this.#clockFile}.new`, String(offset));
    renameSync(`${this.#clockFile}.new`, this.#clockFile);
  }

  /** Runs another trapline command where it can see this one's state folder. */
  command(...args: string[]) {
    const command = ['node', this.#options.executable, ...args];
    const [program, ...rest] = this.disk.kind === 'tmpfs' ? this.disk.wrap(command) : command;
    return run(program as string, rest);
  }
}
