import type { SessionFactory } from '../../drivers/kit/server/session.ts';

/** What `-I` can name besides IPMI's own interfaces. Each is loaded only when it is named. */
export const OTHER_PROTOCOLS: Readonly<
  Record<string, () => Promise<{ createSession: SessionFactory }>>
> = {
  redfish: () => import('../../drivers/redfish/session.ts'),
};
