/** The only list of outputs. */
import type * as z from 'zod';
import { alertmanager } from './alertmanager/definition.ts';
import type { OutputDefinition } from './definition.ts';
import { file } from './file/definition.ts';
import { mail } from './mail/definition.ts';
import { nats } from './nats/definition.ts';
import { snmp } from './snmp/definition.ts';
import { syslog } from './syslog/definition.ts';
import { ves } from './ves/definition.ts';
import { webhook } from './webhook/definition.ts';

export const OUTPUTS = [webhook, mail, syslog, alertmanager, ves, file, nats, snmp] as const;

export type OutputEntry = z.output<(typeof OUTPUTS)[number]['schema']>;

export function definitionOf(entry: OutputEntry): OutputDefinition<OutputEntry> {
  return OUTPUTS.find(({ type }) => type === entry.type) as OutputDefinition<OutputEntry>;
}
