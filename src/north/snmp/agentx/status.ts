import * as z from 'zod';
import type { Api } from '../../../http/registry.ts';

const time = z.iso.datetime();

const subagentStatus = z.object({
  connect: z.string().describe("The master's address"),
  state: z.enum(['connecting', 'up', 'down']),
  reason: z.string().nullable().describe('Why it is down, or what the master refused'),
  since: time,
  registered: z.array(z.string()).describe('Subtrees that the master has accepted'),
  requests: z.int().describe('PDUs from the master since the start'),
});
export type SubagentStatus = z.output<typeof subagentStatus>;

const sessionStatus = z.object({
  session: z.int().describe('Its index in AGENTX-MIB'),
  description: z.string(),
  id: z.string().describe('The OID that it names itself by'),
  address: z.string().nullable().describe('Null on a Unix socket'),
  openedAt: time,
  registrations: z.int(),
  refused: z.int().describe('Registrations that were refused'),
  requests: z.int(),
  timeouts: z.int(),
  badAnswers: z.int(),
  notifications: z.int(),
});
export type SessionStatus = z.output<typeof sessionStatus>;

const agentxStatus = z.object({
  subagent: subagentStatus.nullable().describe('With agentx.connect'),
  master: z
    .object({ listen: z.string().describe('As bound'), subagents: z.array(sessionStatus) })
    .nullable()
    .describe('With agentx.listen'),
});
export type AgentxStatus = z.output<typeof agentxStatus>;

/** Adds the `agentx` field of `status`, and the metrics. Returns how to take them out. */
export function addAgentxStatus(api: Api, read: () => AgentxStatus): () => void {
  const removeStatus = api.addStatus('agentx', agentxStatus, read);
  const removeMetrics = api.addMetrics([
    {
      name: 'trapline_agentx_sessions',
      help: 'Open AgentX sessions, by the role that the gateway has in them',
      type: 'gauge',
      labelNames: ['role'],
      *collect(): Iterable<[Record<string, string>, number]> {
        const { subagent, master } = read();
        if (subagent) yield [{ role: 'subagent' }, subagent.state === 'up' ? 1 : 0];
        if (master) yield [{ role: 'master' }, master.subagents.length];
      },
    },
  ]);
  return (): void => {
    removeStatus();
    removeMetrics();
  };
}
