import { cpSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { builtInServer } from '../../../src/demo/redfish/built-in.ts';
import { type Body, ROOT } from '../../../src/demo/redfish/resources.ts';
import { interop } from '../../support/interop.ts';
import { run, until } from '../../support/process.ts';
import { serveRedfish, watch, watched } from '../../support/redfish.ts';
import { ACCOUNT } from '../../support/redfish-recordings.ts';
import { tempDir } from '../../support/scope.ts';

const reasons = ({ seen }: ReturnType<typeof watch>) =>
  seen.observations.flatMap((each) => (each.kind === 'link' && each.reason) || []);

describe('sessions', () => {
  test('CR 198: one login on a few kept connections, deleted at the stop', async () => {
    const { bmc, driver, polls } = await watched({ tls: {} });
    await polls(10);
    expect(bmc.counts.logins).toBe(1);
    expect(bmc.counts.connections).toBeLessThanOrEqual(4);
    await driver.stop();
    expect(bmc.sessions.size).toBe(0);
  });

  test('a stop during the login deletes that session too', async () => {
    const methods: unknown[] = [];
    const bmc = await serveRedfish({
      delay: 100,
      intercept: ({ method }) => void methods.push(method),
    });
    const { driver } = watch(bmc);
    await until(() => methods.includes('POST'));
    await driver.stop();
    expect([bmc.counts.logins, bmc.sessions.size]).toEqual([1, 0]);
  });

  test('the session that a kill leaves is deleted first, even from a full table', async () => {
    const { bmc, context, driver, create, polls } = await watched({ mostSessions: 1 });
    const [file, copy, left] = [
      join(context.cacheDir, 'session'),
      join(tempDir(), 'session'),
      [...bmc.sessions],
    ];
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(readFileSync(file, 'utf8')).not.toContain(ACCOUNT.password);
    cpSync(file, copy);
    await driver.stop();
    cpSync(copy, file);
    for (const [token, uri] of left) bmc.sessions.set(token, uri);
    create();
    await polls();
    expect([...bmc.sessions.values()]).toEqual([`${ROOT}/SessionService/Sessions/2`]);
  });

  test('a session with no Location is used again by the next start', async () => {
    const { bmc, driver, create, polls } = await watched();
    await driver.stop();
    let logins = 0;
    bmc.options.intercept = ({ method }, response) => {
      if (method !== 'POST') return false;
      bmc.sessions.set(`token${++logins}`, 'nowhere');
      return response.writeHead(201, { 'X-Auth-Token': `token${logins}` }).end();
    };
    for (let start = 0; start < 2; start++) {
      const again = create();
      await polls();
      await again.stop();
    }
    expect(logins).toBe(1);
  });

  test('CR 90, 119: a forgotten login is renewed once, and a logout may fail', async () => {
    const source = await watched();
    const { bmc, driver, polls, seen } = source;
    bmc.options.intercept = ({ method, headers }, response) => {
      const forgotten =
        headers['x-auth-token'] && !bmc.sessions.has(String(headers['x-auth-token']));
      return (forgotten || method === 'DELETE') && response.writeHead(401).end('{"error": <html>');
    };
    bmc.sessions.clear();
    await polls(2);
    await driver.stop();
    expect([bmc.counts.logins, reasons(source), seen.rejected]).toEqual([2, [], []]);
  });

  test('one resource that always answers 401 causes no logins', async () => {
    const { bmc, polls, reading } = await watched({
      intercept: ({ url }, response) => url?.endsWith('/Power') && response.writeHead(401).end(),
    });
    await polls(10);
    expect([bmc.counts.logins, reading('Fan 1')?.status]).toEqual([1, 'ok']);
  });

  test('CR 89, gofish 75: a full table is no wrong password, and is soon tried again', async () => {
    const bmc = await serveRedfish({ mostSessions: 1 });
    bmc.sessions.set('other', 'program');
    const source = watch(bmc);
    await until(() => source.seen.linkUp === false);
    expect(reasons(source)).toEqual([expect.stringContaining('has no free session')]);
    bmc.sessions.clear();
    await until(() => source.seen.linkUp);
  });

  test('IE 137: logins are where Links.Sessions says', async () => {
    const resources = builtInServer();
    (resources[ROOT] as Body).Links.Sessions = { '@odata.id': `${ROOT}/Sessions` };
    const { bmc } = await watched({ resources });
    expect([...bmc.sessions.values()]).toEqual([`${ROOT}/Sessions/1`]);
  });

  test('a service without sessions gets Basic authentication', async () => {
    const { bmc, reading } = await watched({ mostSessions: 0 });
    expect([bmc.counts.logins, reading('Inlet Temp')?.value]).toEqual([0, 23]);
  });

  test.each([8, 0])(
    'Protocol-Validator 12: a refused password is tried once in minutes (%i sessions)',
    async (mostSessions) => {
      const bmc = await serveRedfish({ mostSessions, password: 'another' });
      const source = watch(bmc);
      await source.failures(3);
      expect(bmc.counts.badPasswords).toBe(1);
      expect(reasons(source)).toEqual([expect.stringContaining('refused the login of "monitor"')]);
      bmc.options.password = ACCOUNT.password;
      source.skip(2 * 60_000);
      await until(() => source.seen.linkUp);
    },
  );

  test('an error that echoes the password does not show it', async () => {
    const echo = JSON.stringify({ error: { message: `${ACCOUNT.password} is wrong` } });
    const source = watch(
      await serveRedfish({
        intercept: ({ method }, response) => method === 'POST' && response.writeHead(400).end(echo),
      }),
    );
    await until(() => source.seen.linkUp === false);
    expect(reasons(source)[0]).toContain('*** is wrong');
  });
});

describe('whom it talks to', () => {
  test('a self-signed certificate gets no request, and the error has the fingerprint to paste', async () => {
    const bmc = await serveRedfish();
    const source = watch(bmc, { fingerprint: undefined });
    await until(() => source.seen.linkUp === false);
    expect(reasons(source)[0]).toContain(`fingerprint: "${bmc.certificate.fingerprint}"`);
    expect(bmc.counts.requests).toBe(0);
  });

  test('ansible 48296: a redirect adds a slash; no link or redirect leads to another host', async () => {
    const other = await serveRedfish({ tls: false });
    const resources = builtInServer();
    (resources[`${ROOT}/Systems/1`] as Body).Memory = {
      '@odata.id': `${other.url}${ROOT}/Systems/1/Memory`,
    };
    const { seen, reading } = await watched({
      tls: {},
      resources,
      intercept: ({ url = '' }, response) =>
        url.endsWith('/Power')
          ? response.writeHead(307, { Location: other.url + url }).end()
          : !/\/$|\?/.test(url) && response.writeHead(308, { Location: `${url}/` }).end(),
    });
    expect(reading('Fan 1')?.value).toBe(6120);
    expect(other.counts.connections).toBe(0);
    expect(seen.rejected.map(({ input }) => input)).toEqual(
      Array(2).fill(expect.stringContaining('is not followed')),
    );
  });

  test('something that is not Redfish gets no password', async () => {
    const bmc = await serveRedfish({
      resources: { [ROOT]: { hello: 'world' } },
      password: 'another',
    });
    const source = watch(bmc);
    await until(() => source.seen.linkUp === false);
    expect([bmc.counts.badPasswords, reasons(source)]).toEqual([
      0,
      [expect.stringContaining('shows no Redfish service')],
    ]);
  });

  test('TG 14488: no request has OData-Version, and CurrentReading is a value', async () => {
    const resources = builtInServer();
    (resources[`${ROOT}/Chassis/1/Thermal`] as Body).Fans = [
      { FanName: 'Fan 1', CurrentReading: 62, Units: 'Percent' },
    ];
    const headers = new Set<string>();
    const { reading } = await watched({
      tls: {},
      resources,
      intercept: (request) => Object.keys(request.headers).forEach(headers.add, headers),
    });
    expect(reading('Fan 1')).toMatchObject({ value: 62, unit: 'percent' });
    expect([headers.has('accept'), headers.has('odata-version')]).toEqual([true, false]);
  });
});

interop('old TLS', { programs: { openssl: 'openssl' } }, () => {
  test('IE 204: firmware that offers only RSA key exchange is read', async () => {
    const file = join(tempDir(), 'both.pem');
    await run('openssl', [
      ...'req -x509 -newkey rsa:2048 -nodes -subj /CN=bmc'.split(' '),
      '-keyout',
      file,
      '-out',
      file,
    ]);
    const pem = readFileSync(file, 'utf8');
    const tls = { cert: pem, key: pem, ciphers: 'AES256-SHA', maxVersion: 'TLSv1.2' } as const;
    const { reading } = await watched({ tls }, { fingerprint: undefined, insecure: true });
    expect(reading('Inlet Temp')?.value).toBe(23);
  });
});
