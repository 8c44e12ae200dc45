/** One attempt to log in (DSP0266, 13.3), which sends the password to be checked exactly once. */
import { basicAuthorization, type HttpAnswer } from '../../../src/http/client/index.ts';
import { ResourceFailure, ServiceFailure } from './failures.ts';
import { at, type Json, linkOf, ROOT, textOf, uriOf } from './json.ts';
import type { Session } from './session-file.ts';
import { parseBody, succeeded, type Transport } from './transport.ts';

export interface Account {
  user: string;
  password: string;
}

export interface Login {
  headers: Record<string, string>;
  /** Absent with Basic authentication. */
  session?: Session;
  /** A resource that was read with it, which tells a lapsed login from a resource that is shut. */
  witness?: string;
}

const NO_SESSIONS = [404, 405, 501];
const TABLE_FULL = /SessionLimit|LimitReached|maximum number of (user )?sessions/i;
const LOGOUT_WITHIN = 3000;

export const loginWith = (session: Session): Login => ({
  session,
  headers: { 'X-Auth-Token': session.token },
});

export function refusal(
  transport: Transport,
  { user }: Account,
  answer: HttpAnswer,
): ServiceFailure {
  const remedy =
    'check the user and password, and that the account may use Redfish and is not locked';
  const message = `${transport.address} refused the login of "${user}" with ${transport.explain(answer)}; ${remedy}`;
  return new ServiceFailure('refused', message);
}

function sessionOf(answer: HttpAnswer, token: string, collection: string): Session {
  const body = parseBody(answer);
  const id = textOf(at(body, 'Id'));
  const places = [answer.headers.location, body, id && `${collection}/${encodeURIComponent(id)}`];
  // Only the path counts: behind NAT, a BMC names itself by an address that is not its own.
  const paths = places.map((place) => linkOf(place)?.replace(/^https?:\/\/[^/]*/, ''));
  return { token, path: paths.find((path) => path && uriOf(path) !== collection) };
}

async function basicLogin(transport: Transport, root: Json, account: Account): Promise<Login> {
  const headers = { Authorization: basicAuthorization(account.user, account.password) };
  const witness = linkOf(root.Chassis) ?? linkOf(root.Systems) ?? `${ROOT}/Chassis`;
  const answer = await transport.send({ path: witness, headers, repeatable: false });
  if (answer.status === 401) throw refusal(transport, account, answer);
  return { headers, witness };
}

async function attempt(
  transport: Transport,
  root: Json | undefined,
  account: Account,
): Promise<Login> {
  const service = root ? linkOf(root.SessionService) : `${ROOT}/SessionService`;
  const path = linkOf(at(root, 'Links', 'Sessions')) ?? (service && `${uriOf(service)}/Sessions`);
  if (!path) return basicLogin(transport, root ?? {}, account);
  const answer = await transport.send(
    { method: 'POST', path },
    { UserName: account.user, Password: account.password },
  );
  const token = answer.headers['x-auth-token'];
  const { status } = answer;
  if (status < 400 && typeof token === 'string')
    return loginWith(sessionOf(answer, token, uriOf(path)));
  // Some firmware redirects a POST to add a slash, and expects it again there.
  if (status >= 301 && status <= 303 && !path.endsWith('/')) {
    return attempt(transport, { ...root, Links: { Sessions: `${path}/` } }, account);
  }
  if (status < 400 || NO_SESSIONS.includes(status))
    return basicLogin(transport, root ?? {}, account);
  const full = TABLE_FULL.test(answer.body.toString());
  if (!full && [400, 401, 403].includes(status)) throw refusal(transport, account, answer);
  const cause =
    full || status === 503 ? 'has no free session, or is still starting' : 'cannot make a session';
  const message = `${transport.address} ${cause}: ${transport.explain(answer)}; if this lasts, close other programs' sessions or reset the BMC`;
  throw new ServiceFailure('login', message);
}

/** With a session where the service has them, and otherwise with Basic authentication. */
export async function logIn(
  transport: Transport,
  root: Json | undefined,
  account: Account,
): Promise<Login> {
  try {
    return await attempt(transport, root, account);
  } catch (error) {
    if (!(error instanceof ResourceFailure)) throw error;
    throw new ServiceFailure('login', `the login failed: ${error.message}`);
  }
}

/** Says whether the session is known to be gone, which a 401 or 404 shows as well. */
export async function logOut(transport: Transport, session: Session): Promise<boolean> {
  if (!session.path) return false;
  const { headers } = loginWith(session);
  const request = {
    method: 'DELETE',
    path: session.path,
    headers,
    timeout: LOGOUT_WITHIN,
  } as const;
  const answer = await transport.send(request).catch(() => undefined);
  return answer !== undefined && (succeeded(answer) || [401, 404].includes(answer.status));
}
