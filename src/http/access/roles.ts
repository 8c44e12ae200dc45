/** Each may do all that the one before it may. */
export const ROLES = ['viewer', 'operator', 'administrator'] as const;
export type Role = (typeof ROLES)[number];

/** Who sent a request. */
export interface Caller {
  /** The state folder's Unix socket, a token of the configuration, a user's token, or a sign-in. */
  readonly via: 'socket' | 'configuration' | 'token' | 'session';
  readonly role: Role;
  /** Set if the caller has proved a name. */
  readonly user?: string;
  /** The digest of the user's token or session. */
  readonly digest?: string;
}

/** The day's work on alarms, at a site or through a manager. */
const OPERATOR_PATHS = new RegExp(
  `^(/sites/:site)?/(${[
    'alarms/:id/\\w+',
    'shelves(/:name/remove)?',
    'sources/:name/(in-service|out-of-service|identify)',
    'test-alarm',
    'line-up',
  ].join('|')})$`,
);

/** A change that is not known to be an operator's needs an administrator. */
export function roleNeeded(route: { method: string; path: string; role?: Role }): Role {
  if (route.role) return route.role;
  if (route.method === 'GET') return 'viewer';
  return OPERATOR_PATHS.test(route.path) ? 'operator' : 'administrator';
}

export function mayActAs(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed);
}
