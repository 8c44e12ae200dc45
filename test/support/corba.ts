// Free of vitest, so that benchmarks and fault runs use it too.
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Child, freePort, run } from './process.ts';
import { ROOT } from './programs.ts';

const IDL_DIR = '/usr/share/idl/omniORB';
const LIBRARIES = ['COSDynamic4', 'COS4', 'omniDynamic4', 'omniORB4', 'omnithread', 'pthread'];

/** What `buildOss` needs, for `interop`. */
export const OMNIORB = {
  programs: { omniidl: 'omniidl', 'g++': 'g++' },
  other: {
    'the Debian package libomniorb4-dev': existsSync('/usr/include/omniORB4/CORBA.h'),
    'the Debian package libcos4-dev': existsSync('/usr/include/COS/CosNotifyComm.hh'),
    'the Debian package omniorb-idl': existsSync(join(IDL_DIR, 'COS/CosNotifyComm.idl')),
  },
};

async function runIn(cwd: string, program: string, args: readonly string[]): Promise<string> {
  const { status, stdout, stderr } = await run(program, args, { cwd });
  if (status !== 0) throw new Error(`${program} failed:\n${stderr.slice(0, 4000)}`);
  return stdout;
}

/** Compiles the test manager in `dir` from the output of `trapline idl`, and returns its path. */
export async function buildOss(dir: string, optimisation = '-O0'): Promise<string> {
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, 'irp.idl'), await runIn(dir, 'trapline', ['idl']));
  await runIn(dir, 'omniidl', ['-bcxx', '-Wba', `-I${IDL_DIR}`, `-I${IDL_DIR}/COS`, 'irp.idl']);
  const compile = ['-c', optimisation, '-I.', '-I/usr/include/COS'];
  await Promise.all([
    runIn(dir, 'g++', [...compile, join(ROOT, 'test/support/corba/oss.cc')]),
    runIn(dir, 'g++', [...compile, 'irpSK.cc', 'irpDynSK.cc']),
  ]);
  const objects = ['oss.o', 'irpSK.o', 'irpDynSK.o'];
  await runIn(dir, 'g++', [...objects, '-o', 'oss', ...LIBRARIES.map((name) => `-l${name}`)]);
  return join(dir, 'oss');
}

/** Builds the example manager by its Makefile, with the stubs that `buildOss` left in `dir`. */
export async function buildExample(dir: string): Promise<string> {
  for (const file of ['Makefile', 'manager.cc']) {
    copyFileSync(join(ROOT, 'contrib/corba', file), join(dir, file));
  }
  await runIn(dir, 'make', []);
  return join(dir, 'manager');
}

/** An event as omniORB decoded it. Times are in ms since 1970. */
export interface IrpEvent {
  domain: string;
  type: string;
  name: string;
  /** A resent event has the same id. It is 0 in the list, and in the x7 of a failing disk. */
  a: number;
  b: number;
  e: string;
  f?: string;
  h?: number;
  j?: string;
  [key: string]: unknown;
}

export interface OssOptions {
  /** The same port again gives the same consumer reference, as a restart needs. */
  port?: number;
  host?: string;
  /** Further `-ORB…` arguments. */
  orb?: readonly string[];
  /** Keep omniORB's default code set. */
  latin1?: boolean;
  /** Gets each pushed event in the place of `pushed`. */
  onEvent?(event: IrpEvent): void;
}

/** A running omniORB manager with a push consumer. Its commands are in corba/oss.cc. */
export class Oss {
  readonly child: Child;
  readonly port: number;
  /** Every event that was pushed, repeats too. After `stop` it has all that were confirmed. */
  readonly pushed: IrpEvent[] = [];
  /** The consumer's IOR. */
  reference = '';
  readonly #waiting: { resolve(reply: unknown): void; reject(error: Error): void }[] = [];

  private constructor(program: string, port: number, options: OssOptions) {
    const { host = '127.0.0.1', orb = [], latin1, onEvent } = options;
    const codeSet = latin1 ? [] : ['-ORBnativeCharCodeSet', 'UTF-8'];
    this.port = port;
    this.child = new Child(program, [
      '-ORBendPoint',
      `giop:tcp:${host}:${port}`,
      ...codeSet,
      ...orb,
    ]);
    const input = this.child.process.stdout as NodeJS.ReadableStream;
    createInterface({ input }).on('line', (line) => {
      this.child.stdout = '';
      const { pushed, raised, reply } = parseLine(line);
      if (pushed && onEvent) onEvent(pushed);
      else if (pushed) this.pushed.push(pushed);
      else if (raised) this.#waiting.shift()?.reject(new Error(raised));
      else if (reply !== undefined) this.#waiting.shift()?.resolve(reply);
    });
    void this.child.exited.then(() => {
      const error = new Error(`the manager has ended: ${this.child.stderr}`);
      for (const { reject } of this.#waiting.splice(0)) reject(error);
    });
  }

  /** `program` is what `buildOss` returned. Call `stop` when done. */
  static async start(program: string, options: OssOptions = {}): Promise<Oss> {
    const oss = new Oss(program, options.port ?? (await freePort()), options);
    oss.reference = await oss.call<string>('consumer');
    return oss;
  }

  /** Rejects with the exception's name and text. */
  call<T = unknown>(...words: (string | number | boolean)[]): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.child.ended) return reject(new Error('the manager has ended'));
      this.#waiting.push({ resolve, reject });
      this.child.process.stdin?.write(`${words.join('\t')}\n`);
    });
  }

  /** Finds both IRPs by the IOR files of a gateway's state folder. */
  async connect(stateDir: string): Promise<void> {
    const read = (name: string): string =>
      readFileSync(join(stateDir, `${name}.ior`), 'utf8').trim();
    await this.call('connect', read('AlarmIRP'), read('NotificationIRP'));
  }

  /** Subscribes the consumer without a lease, and returns the subscription's id. */
  attach(filter = '-'): Promise<string> {
    return this.call('attach', this.reference, 0, '', filter);
  }

  /** The whole list, through the iterator if need be. `between` runs before each batch. */
  async list(filter = '-', between?: () => Promise<unknown>): Promise<IrpEvent[]> {
    type Batch = { flag: boolean; events: IrpEvent[] };
    const { flag: whole, events } = await this.call<Batch>('list', filter, '-');
    for (let more = !whole; more; ) {
      await between?.();
      const batch = await this.call<Batch>('next', 500);
      events.push(...batch.events);
      more = batch.flag;
    }
    return events;
  }

  stop(signal?: NodeJS.Signals): Promise<unknown> {
    return this.child.stop(signal);
  }
}

function parseLine(line: string): { pushed?: IrpEvent; raised?: string; reply?: unknown } {
  try {
    return JSON.parse(line);
  } catch {
    // A kill can cut the last line short; that event was not confirmed.
    return {};
  }
}
