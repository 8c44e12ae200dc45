import type { Part } from '../../../core.ts';
import type { SnmpCore } from '../context.ts';
import type { Agent } from '../contracts.ts';
import { Exchanges } from './exchanges.ts';
import { exchangeTable } from './table.ts';

/** Lets `trapline manager` read this site's API and, with `operate: true`, act on its alarms. */
export function serveManagerRequests(core: SnmpCore, agent: Agent): Part {
  const exchanges = new Exchanges(core.clock);
  agent.serve(exchangeTable, { core, exchanges });
  return {
    reload: async (): Promise<void> => {},
    stop: async (): Promise<void> => exchanges.stop(),
  };
}
