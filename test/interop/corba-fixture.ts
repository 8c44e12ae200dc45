// The manager takes long to compile, so one test file builds it and lends it to the other groups.
import type { Oss, OssOptions } from '../support/corba.ts';
import { until } from '../support/process.ts';

export type StartManager = (stateDir?: string, options?: OssOptions) => Promise<Oss>;

export const VERSION = '32.111 V6.2';
export const OK = { signal: 'OK', bad: [] };

export const pushed = async (oss: Oss, count: number) => {
  await until(
    () => oss.pushed.length >= count,
    () => `${count} events, not ${oss.pushed.length}`,
  );
  return oss.pushed;
};
