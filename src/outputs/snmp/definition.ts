import { formatEndpoint } from '../../model/endpoint.ts';
import type { OutputDefinition } from '../definition.ts';
import { type SnmpEntry, schema } from './config.ts';

export const snmp: OutputDefinition<SnmpEntry> = {
  type: 'snmp',
  schema,
  follows: 'changes',
  longestPause: 2000,
  target: ({ address }) => formatEndpoint(address),
  unconfirmed: ({ delivery, version }) => delivery === 'trap' || version === '1',
  load: () => import('./output.ts'),
};
