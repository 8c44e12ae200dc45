import { formatDuration } from '../model/text.ts';
import type { AgentxStatus } from '../north/snmp/agentx/status.ts';
import { print, printTable, styleOf } from './output.ts';

const since = (time: string): string => formatDuration(Date.now() - Date.parse(time));

/** Prints each role after an empty line. */
export function printAgentxStatus({ subagent, master }: AgentxStatus): void {
  if (subagent) {
    const { connect, state, reason } = subagent;
    print();
    print(`AgentX subagent of ${connect}: ${state} for ${since(subagent.since)}`, styleOf(state));
    if (reason) print(`${connect}: ${reason}`, 'yellow');
  }
  if (!master) return;
  const { listen, subagents } = master;
  print();
  print(`AgentX master on ${listen}${subagents.length > 0 ? '' : ': no subagent is connected'}`);
  if (subagents.length === 0) return;
  printTable(subagents, [
    { title: 'SESSION', value: ({ session }) => session, right: true },
    { title: 'SUBAGENT', value: ({ description, id }) => description || id },
    { title: 'FROM', value: ({ address }) => address ?? 'local' },
    { title: 'UP', value: ({ openedAt }) => since(openedAt) },
    { title: 'REGIONS', value: ({ registrations }) => registrations, right: true },
    { title: 'REFUSED', value: ({ refused }) => refused, right: true },
    { title: 'TIMEOUTS', value: ({ timeouts }) => timeouts, right: true },
    { title: 'BAD ANSWERS', value: ({ badAnswers }) => badAnswers, right: true },
    { title: 'NOTIFICATIONS', value: ({ notifications }) => notifications, right: true },
  ]);
}
