import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildOss, OMNIORB, Oss } from '../support/corba.ts';
import { freePort, run } from '../support/process.ts';
import { findProgram, ROOT } from '../support/programs.ts';
import { StreamLink } from './links.ts';
import type { Push } from './oracle.ts';

export const hasOmniOrb = () =>
  Object.keys(OMNIORB.programs).every(findProgram) && Object.values(OMNIORB.other).every(Boolean);

/** Compiling takes longer than a short run, so the program is kept until its sources change. */
async function compiled(dir: string): Promise<string> {
  const hash = createHash('sha256').update((await run('trapline', ['idl'])).stdout);
  for (const file of ['oss.cc', 'peer.hh']) {
    hash.update(readFileSync(join(ROOT, 'test/support/corba', file)));
  }
  const kept = join(ROOT, 'node_modules/.cache/trapline', `oss-${hash.digest('hex').slice(0, 16)}`);
  if (!existsSync(kept)) {
    mkdirSync(dirname(kept), { recursive: true });
    copyFileSync(await buildOss(join(dir, 'oss')), `${kept}.${process.pid}`);
    renameSync(`${kept}.${process.pid}`, kept);
  }
  return kept;
}

/** The omniORB push consumer behind its link, over all its lives. */
export class Consumer {
  /** Every event that it took, repeats too. */
  readonly pushes: Push[] = [];
  readonly link: StreamLink;
  readonly #program: string;
  readonly #port: number;
  #oss: Oss | undefined;

  private constructor(program: string, port: number, link: StreamLink) {
    this.#program = program;
    this.#port = port;
    this.link = link;
  }

  static async create(dir: string): Promise<Consumer> {
    const program = await compiled(dir);
    const port = await freePort();
    return new Consumer(program, port, await StreamLink.start(port));
  }

  async start() {
    this.#oss = await Oss.start(this.#program, {
      port: this.#port,
      orb: ['-ORBendPointPublish', `giop:tcp:127.0.0.1:${this.link.port}`],
      onEvent: ({ type, a, e, h, j }) => this.pushes.push({ type, a, e, h, j }),
    });
  }

  async subscribe(stateDir: string) {
    await this.#oss?.connect(stateDir);
    await this.#oss?.attach();
  }

  signal(signal: NodeJS.Signals) {
    this.#oss?.child.process.kill(signal);
  }

  async stop() {
    await this.#oss?.stop();
  }
}
