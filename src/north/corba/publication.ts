// Makes the IRPs findable: IOR files in the state folder, and names in a naming service.

import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { BackOff } from '../../model/back-off.ts';
import { sleep } from '../../model/clock.ts';
import { messageOf } from '../../model/errors.ts';
import type { Agent } from './agent.ts';
import { addressesOf } from './orb/allow-list.ts';
import { type Ior, parseReference, stringifyIor, targetsOf } from './orb/ior.ts';
import { NamingService } from './orb/naming.ts';

export type References = Readonly<Record<string, Ior>>;

const FIRST_RETRY = 250;
/** The service may lose its names, so they are bound again this often. */
const REBIND_INTERVAL = 15 * 60_000;

export async function writeIorFiles({ core, log }: Agent, references: References): Promise<void> {
  for (const [name, ior] of Object.entries(references)) {
    const file = join(core.config.state, `${name}.ior`);
    // No newline: an ORB would take it for part of the reference.
    const text = stringifyIor(ior);
    if (text === (await readFile(file, 'utf8').catch(() => ''))) continue;
    try {
      await writeFile(`${file}.new`, text);
      await rename(`${file}.new`, file);
    } catch (error) {
      log.warn(`cannot write ${file}: ${messageOf(error)}; managers can use its corbaloc URL`);
    }
  }
}

/** Keeps the IRPs bound in a naming service, which need not be up yet. */
export class Registration {
  readonly status: { context: string; registered: boolean; reason?: string };
  readonly #service: NamingService;
  readonly #stop = new AbortController();
  readonly #finished: Promise<void>;

  constructor(agent: Agent, service: string, context: readonly string[], references: References) {
    const root = parseReference(service);
    const configured = targetsOf(root).map(({ host }) => host);
    this.status = { context: context.join('/'), registered: false };
    this.#service = new NamingService(root, {
      clock: agent.core.clock,
      // The operator chose the service; only where it forwards to needs checking.
      resolve: (host) =>
        configured.includes(host) ? addressesOf(host) : agent.allowed.resolve(host),
      timeout: () => agent.settings.timeout,
    });
    this.#finished = this.#run(agent, context, references);
  }

  stop(): Promise<void> {
    this.#stop.abort();
    this.#service.close();
    return this.#finished;
  }

  async #run(agent: Agent, context: readonly string[], references: References): Promise<void> {
    const { status } = this;
    const { signal } = this.#stop;
    const backOff = new BackOff(2 * FIRST_RETRY, Infinity);
    while (!signal.aborted) {
      try {
        await this.#service.bind(context, references);
        if (!status.registered) agent.log.info(`bound the IRPs below "${status.context}"`);
        status.reason = undefined;
        backOff.reset();
      } catch (error) {
        if (signal.aborted) return;
        const reason = `${messageOf(error)}; check corba.naming`;
        if (!status.reason) agent.log.warn(`cannot register with the naming service: ${reason}`);
        status.reason = reason;
      }
      status.registered = status.reason === undefined;
      const pause = status.registered ? REBIND_INTERVAL : backOff.next(agent.settings.retry);
      await sleep(agent.core.clock, pause, signal);
    }
  }
}
