import * as z from 'zod';
import { duration, name, port, text } from '../../src/config/values.ts';
import { profileKeys, profileReference } from '../../src/profiles/reference.ts';

export const osmocomSource = z.strictObject({
  name: name(),
  type: z.literal('osmocom'),
  host: text({ max: 253 }),
  port: port().prefault('4249').describe("The control interface's TCP port"),
  profile: profileReference().prefault('osmo-bsc'),
  poll: profileKeys.poll,
  variables: profileKeys.variables,
  timeout: duration({ min: '50ms', max: '10m' }).prefault('5s').describe('For each answer'),
});
export type OsmocomSettings = z.output<typeof osmocomSource>;
