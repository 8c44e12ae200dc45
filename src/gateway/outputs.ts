import * as z from 'zod';
import type { Part } from '../core.ts';
import type { SqliteJournal } from '../journal/journal.ts';
import type { Severity } from '../model/severity.ts';
import { KNOWN_OUTPUTS } from '../outputs/host.ts';
import type { Outputs } from '../outputs/outputs.ts';
import { FAILING } from '../outputs/own-alarms.ts';
import { outputStatus, removedOutput, type TestOutcome } from '../outputs/status.ts';
import type { GatewayCore } from './context.ts';

/** The gateway's outputs. Their code is loaded once one is configured, or has left state behind. */
export class GatewayOutputs implements Part {
  readonly #core: GatewayCore;
  readonly #journal: SqliteJournal;
  #outputs: Outputs | undefined;

  constructor(core: GatewayCore, journal: SqliteJournal) {
    this.#core = core;
    this.#journal = journal;
    core.alarms.declareTypes([FAILING]);
    core.api.addStatus('outputs', z.array(outputStatus), () => this.#outputs?.status() ?? []);
    core.api.addStatus(
      'removedOutputs',
      z.array(removedOutput),
      () => this.#outputs?.removed() ?? [],
    );
  }

  /** The name of the output that has this feed. */
  nameOf(feed: string): string | undefined {
    const own = this.#outputs?.configured.find(
      ({ running }) => feed === `output:${running.options.key}`,
    );
    return own?.entry.name;
  }

  async reload(): Promise<void> {
    const { config, clock, log, alarms, api } = this.#core;
    const journal = this.#journal;
    if (!this.#outputs && config.outputs.length + journal.map(KNOWN_OUTPUTS).size === 0) return;
    const { outputsOfGateway } = await import('../outputs/of-gateway.ts');
    this.#outputs ??= outputsOfGateway({ site: config.site, journal, clock, log, alarms, api });
    await this.#outputs.apply(config.outputs);
  }

  /** Call before a test alarm is raised; the result is to be called once it has cleared. */
  async watchTestAlarm(
    severity: Severity,
    timeout: number,
    stopping: AbortSignal,
  ): Promise<() => Promise<TestOutcome[]>> {
    const outputs = this.#outputs;
    if (!outputs) return async () => [];
    const { watchTestAlarm } = await import('../outputs/trial.ts');
    return watchTestAlarm(outputs, severity, timeout, stopping);
  }

  async stop(): Promise<void> {
    await this.#outputs?.stop();
  }
}
