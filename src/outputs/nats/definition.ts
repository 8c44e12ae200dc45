import type * as z from 'zod';
import { formatEndpoint } from '../../model/endpoint.ts';
import { ONCE_VALID } from '../address.ts';
import type { OutputDefinition } from '../definition.ts';
import { outputKeys, startKey } from '../keys.ts';
import { checkNatsKeys, natsKeys } from './config.ts';

const schema = natsKeys
  .extend({ ...outputKeys, start: startKey.prefault('history') })
  .superRefine(checkNatsKeys, ONCE_VALID);

export const nats: OutputDefinition<z.output<typeof schema>> = {
  type: 'nats',
  schema,
  follows: 'changes',
  longestPause: 2000,
  target: ({ servers, subject }) => `${servers.map(formatEndpoint).join(',')} ${subject}`,
  load: () => import('./output.ts'),
};
