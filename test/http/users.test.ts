import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GuessLimit, networkOf } from '../../src/http/access/guess-limit.ts';
import { roleNeeded } from '../../src/http/access/roles.ts';
import { httpSection, weakTokenWarnings } from '../../src/http/config.ts';
import { systemClock } from '../../src/model/clock.ts';
import { HTTP, raise, site } from '../north/http/site.ts';
import { bearer, EventReader, READ_TOKEN } from '../support/http.ts';
import { run, until } from '../support/process.ts';

const PASSWORD = 'correct horse';

async function siteWithUsers(config: object = {}, options?: Parameters<typeof site>[1]) {
  const gateway = await site(config, options);
  const send = (token: string | undefined, path: string, body?: object, headers = {}) =>
    gateway.call(`/api/v1${path}`, {
      method: body ? 'POST' : 'GET',
      body: body && JSON.stringify(body),
      headers: { ...(token && bearer(token)), ...headers },
    });
  const signIn = (user: string, password = PASSWORD) =>
    send(undefined, '/session', { user, password });
  const tokenOf = async (name: string, role: string): Promise<string> => {
    await gateway.post('/users', { name, role });
    return (await gateway.post(`/users/${name}/tokens`)).token;
  };
  return { ...gateway, send, signIn, tokenOf };
}

test('a user signs in, acts under that name whatever the header says, and stays in over a restart', async () => {
  const first = await siteWithUsers();
  await first.observe('radio', raise('tx'));
  await first.post('/users', { name: 'Zoë', role: 'operator', password: PASSWORD });
  const { token } = await (await first.signIn('zoe\u0308')).json();
  await first.send(token, '/alarms/1/ack', { text: 'on my way' }, { 'trapline-user': 'boss' });
  expect(await first.json('/api/v1/log?kind=operatorState&kind=audit')).toMatchObject([
    { text: 'Added the user Zoë as operator' },
    { user: 'Zoë', system: 'http 127.0.0.1', text: 'on my way' },
  ]);
  await first.gateway.stop();
  const stored = readdirSync(first.stateDir)
    .filter((name) => name.startsWith('journal'))
    .map((name) => readFileSync(join(first.stateDir, name), 'latin1'));
  expect(stored.join()).toContain('scrypt:');
  expect(stored.join() + first.logged.join()).not.toMatch(new RegExp(`${PASSWORD}|${token}`));

  const second = await siteWithUsers({}, { dir: first.dir });
  expect((await second.send(token, '/status')).headers.get('trapline-role')).toBe('operator');
  const changed = await second.send(token, '/session/password', {
    current: PASSWORD,
    password: 'battery staple',
  });
  const { token: next } = await changed.json();
  expect((await second.send(token, '/status')).status).toBe(401);
  expect(await (await second.send(next, '/session/end', {})).json()).toEqual({ ended: true });
  expect((await second.send(next, '/status')).status).toBe(401);
});

test('a viewer changes nothing, and an operator nothing but alarms', async () => {
  const { core, send, tokenOf } = await siteWithUsers();
  const [viewer, operator] = [await tokenOf('v', 'viewer'), await tokenOf('o', 'operator')];
  const changes = core.api
    .routes()
    .filter(({ method, path }) => method === 'POST' && !path.startsWith('/session'));
  expect(changes.length).toBeGreaterThan(20);
  for (const route of changes) {
    const status = async (token: string) =>
      (await send(token, route.path.replace(/:\w+/g, '1'), { unknown: 1 })).status;
    expect([await status(viewer), await status(READ_TOKEN)], route.path).toEqual([403, 403]);
    expect(await status(operator), route.path).toBe(roleNeeded(route) === 'operator' ? 400 : 403);
  }
  const needs = (path: string) => roleNeeded({ method: 'POST', path });
  expect(['/alarms/:id/ack', '/shelves', '/alarms/purge', '/users'].map(needs)).toEqual([
    'operator',
    'operator',
    'administrator',
    'administrator',
  ]);
  expect((await send(operator, '/users')).status).toBe(403);
});

test('a revoked token loses its event stream, and an expired one its access', async () => {
  const { url, send, post, tokenOf } = await siteWithUsers();
  const token = await tokenOf('script', 'viewer');
  const reader = await EventReader.open(`${url}api/v1/events`, bearer(token));
  await post('/users/script/tokens/token-1/revoke');
  await until(() => reader.closed);
  const brief = await post('/users/script/tokens', { expires: '1ms' });
  await until(async () => (await send(brief.token, '/status')).status === 401);
});

test('wrong tokens are logged and slowed down, and lock no strong token out', async () => {
  const strong = '0123456789abcdef0123';
  const { send, logged } = await siteWithUsers({ http: { ...HTTP, token: strong } });
  const statuses: number[] = [];
  for (let n = 0; n < 120; n++) statuses.push((await send(`guess-${n}`, '/status')).status);
  expect(statuses.slice(0, 10)).toEqual(Array(10).fill(401));
  expect(statuses.filter((status) => status === 429).length).toBeGreaterThan(90);
  expect((await send(strong, '/status')).status).toBe(200);
  const lines = logged.filter((line) => line.includes('wrong token from 127.0.0.1'));
  expect(lines.at(-1)).toContain('has to wait between tries (100 so far)');
  expect([lines.length, logged.join().includes('guess-')]).toEqual([3, false]);
});

test('guesses at a password that are sent together are not all tried', async () => {
  const { signIn, post } = await siteWithUsers();
  await post('/users', { name: 'ann', role: 'viewer', password: PASSWORD });
  const answers = await Promise.all(Array.from({ length: 14 }, (_, n) => signIn('ann', `no${n}`)));
  expect(answers.map(({ status }) => status).sort()).toEqual([
    ...Array(10).fill(401),
    ...Array(4).fill(429),
  ]);
});

test('the limit allows a burst and then a steady rate, for a whole IPv6 network', () => {
  let now = 0;
  const limit = new GuessLimit({ ...systemClock, monotonic: () => now }, 2, 1000);
  const waits = [0, 0, 400, 1000].map((time) => {
    now = time;
    const wait = limit.wait('a');
    if (wait === 0) limit.count('a');
    return wait;
  });
  expect([...waits, limit.wait('b')]).toEqual([0, 0, 600, 0, 0]);
  expect(['2001:db8::1', '2001:db8:0:0:1:2:3:4', '::1'].map(networkOf)).toEqual([
    '2001:db8:0:0::/64',
    '2001:db8:0:0::/64',
    '0:0:0:0::/64',
  ]);
});

test('a weak token draws a warning, and named users can do without one', () => {
  const weak = (token: string) => weakTokenWarnings(httpSection.parse({ listen: 'h:1', token }));
  expect(['a', 'a'.repeat(40), '0123456789abcdef'].map((token) => weak(token).length)).toEqual([
    1, 1, 0,
  ]);
  expect(httpSection.safeParse({ listen: 'h:1', usersOnly: true }).success).toBe(true);
});

test('no route ignores a parameter', async () => {
  const { core, call } = await site();
  const reads = core.api.routes().filter(({ method }) => method === 'GET');
  const paths = reads.map(({ path }) => `/api/v1${path.replace(/:\w+/g, '1')}`);
  for (const path of [...paths, '/api/v1/events', '/api/v1/openapi.json', '/metrics'])
    expect((await call(`${path}?sight=1`)).status, path).toBe(400);
});

test('the command manages users', async () => {
  const { stateDir, signIn, send } = await siteWithUsers();
  const users = (args: string, input?: string) =>
    run('trapline', ['users', ...args.split(' '), '--state', stateDir], { input });
  expect((await users('add ann', 'short\n')).stderr).toContain('at least 8 characters');
  await users('add ann --role operator', `${PASSWORD}\r\n`);
  expect((await signIn('ann')).status).toBe(200);
  const { stdout } = await users('token ann --name backup');
  expect((await send(stdout.trim(), '/status')).headers.get('trapline-user')).toBe('ann');
  expect((await users('list')).stdout).toMatch(/ann +operator +set +backup/);
  await users('remove ann');
  expect((await send(stdout.trim(), '/status')).status).toBe(401);
});
