import * as z from 'zod';
import type { Api, MetricFamily } from '../../http/registry.ts';
import type { SnmpAgent } from './agent/agent.ts';
import type { TrapReceiver } from './receiver.ts';

const port = {
  listen: z.array(z.string()).describe('As bound'),
  counters: z.record(z.string(), z.number()).describe('Since the gateway started'),
};

const snmpStatus = z.object({
  ...port,
  engineId: z.string().describe('In hex. A receiver of SNMPv3 traps needs it'),
  engineBoots: z.number(),
  receive: z.object({ ...port, engineId: z.string().nullable() }).nullable(),
});

function family(name: string, help: string, read: () => Record<string, number>): MetricFamily {
  return {
    name,
    help,
    type: 'counter',
    labelNames: ['counter'],
    collect: () => Object.entries(read()).map(([counter, value]) => [{ counter }, value]),
  };
}

/** Adds the `snmp` field of `status`, and the metrics. Returns how to take them out. */
export function addSnmpStatus(api: Api, agent: SnmpAgent, receiver: TrapReceiver): () => void {
  const counters = (): Record<string, number> => ({ ...agent.counters, ...agent.usm.counters });
  const removeStatus = api.addStatus('snmp', snmpStatus, () => ({
    listen: agent.sockets.addresses(),
    engineId: agent.usm.engineId.toString('hex'),
    engineBoots: agent.usm.boots,
    counters: counters(),
    receive: agent.config.receive
      ? {
          listen: receiver.sockets.addresses(),
          engineId: receiver.usm?.engineId.toString('hex') ?? null,
          counters: { ...receiver.counters },
        }
      : null,
  }));
  const removeMetrics = api.addMetrics([
    family('trapline_snmp_agent_total', 'Messages at the SNMP agent, by outcome', counters),
    family(
      'trapline_snmp_receive_total',
      'Notifications from equipment, by outcome',
      () => receiver.counters,
    ),
  ]);
  return (): void => {
    removeStatus();
    removeMetrics();
  };
}
