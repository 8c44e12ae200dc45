import type { Part } from '../../../core.ts';
import type { SnmpCore } from '../context.ts';
import type { SystemGroup } from '../mibs/system.ts';
import type { Master } from './master/master.ts';
import { addAgentxStatus } from './status.ts';
import type { Subagent } from './subagent/subagent.ts';

/** AgentX in either role or both, each loaded when it is configured. `reload` starts them. */
export class Agentx implements Part {
  readonly #core: SnmpCore;
  readonly #system: SystemGroup;
  readonly #removeStatus: () => void;
  #master: Master | undefined;
  #subagent: Subagent | undefined;

  constructor(core: SnmpCore, system: SystemGroup) {
    this.#core = core;
    this.#system = system;
    this.#removeStatus = addAgentxStatus(core.api, () => ({
      subagent: this.#subagent?.status() ?? null,
      master: this.#master?.status() ?? null,
    }));
  }

  async reload(): Promise<void> {
    const core = this.#core;
    const config = core.config.agentx;
    if (config?.listen) {
      this.#master ??= new (await import('./master/master.ts')).Master(core, this.#system, config);
      await this.#master.configure(config, config.listen);
    } else {
      this.#master?.stop();
      this.#master = undefined;
    }
    if (!config?.connect || !this.#subagent?.fits(config)) {
      this.#subagent?.stop();
      this.#subagent = undefined;
    }
    if (config?.connect && !this.#subagent) {
      const { Subagent } = await import('./subagent/subagent.ts');
      this.#subagent = new Subagent(core, this.#system.agent, config, config.connect);
      await this.#subagent.start();
    }
  }

  async stop(): Promise<void> {
    this.#removeStatus();
    this.#subagent?.stop();
    this.#master?.stop();
  }
}
