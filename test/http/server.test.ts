import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { Client } from '../../src/cli/client.ts';
import { validate } from '../../src/config/issues.ts';
import { integer, list } from '../../src/config/values.ts';
import { httpSection } from '../../src/http/config.ts';
import { Download, route } from '../../src/http/route.ts';
import { type ErrorCode, TraplineError } from '../../src/model/errors.ts';
import { SETTINGS, served } from '../north/http/served.ts';
import { ManualClock } from '../support/clock.ts';
import { bearer, EventReader, READ_TOKEN, TOKEN } from '../support/http.ts';
import { freePort, until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';

const echo = route({
  method: 'POST',
  path: '/things/:name',
  summary: 'Echo',
  params: z.object({ name: z.string() }),
  query: z.strictObject({ n: list(integer()).optional() }),
  body: z.strictObject({ text: z.string().optional() }),
  result: z.unknown(),
  handle: (request) => request,
});

const answering = (path: string, handle: () => unknown, more = {}) =>
  route({ method: 'GET', path, summary: path, result: z.unknown(), handle, ...more });

describe('the Unix socket', () => {
  test('is its owner’s alone, replaces a stale file and needs no token', async () => {
    const dir = tempDir();
    writeFileSync(join(dir, 'trapline.sock'), '');
    await served([echo], { dir });
    expect(statSync(join(dir, 'trapline.sock')).mode & 0o777).toBe(0o600);
    expect(await new Client(dir).post('/things/a')).toMatchObject({ actor: { system: 'cli' } });
  });

  test('works in a folder whose path is too long for an address, and goes at the end', async () => {
    const dir = join(tempDir(), 'x'.repeat(150));
    mkdirSync(dir);
    const { server } = await served([], { dir });
    expect(await new Client(dir).get('/status')).toEqual({});
    await server.stop();
    await expect(new Client(dir).get('/status')).rejects.toThrow(/no gateway or manager/);
  });
});

describe('tokens', () => {
  test.each([
    '/api/v1/status',
    '/api/v1/events',
    '/api/v1/openapi.json',
    '/metrics',
    '/restconf',
    '/none',
  ])('%s answers 401 without the right one', async (path) => {
    const { call } = await served();
    for (const headers of [{}, bearer('wrong'), bearer(`${TOKEN}x`), { authorization: TOKEN }]) {
      const response = await call(path, { headers });
      expect(response.status).toBe(401);
      expect(response.headers.get('www-authenticate')).toMatch(/^Bearer /);
      expect(await response.text()).not.toContain(TOKEN);
    }
  });

  test('liveness and the console’s files need none', async () => {
    const { call } = await served();
    for (const path of ['/healthz', '/', '/console.js', '/console.css', '/icon.svg']) {
      expect((await call(path, { headers: {} })).status).toBe(200);
    }
  });

  test('the read-only one reads and changes nothing', async () => {
    let calls = 0;
    const { call } = await served([answering('/act', () => ++calls, { method: 'POST' })]);
    const headers = bearer(READ_TOKEN);
    expect((await call('/api/v1/status', { headers })).headers.get('trapline-access')).toBe('read');
    expect((await call('/api/v1/act', { method: 'POST', headers })).status).toBe(403);
    expect(await (await call('/api/v1/act', { method: 'POST' })).json()).toBe(1);
  });

  test('no token opens a local route', async () => {
    const { call, dir } = await served([answering('/local', () => 'done', { local: true })]);
    expect((await call('/api/v1/local')).status).toBe(403);
    expect(await new Client(dir).get('/local')).toBe('done');
  });

  test.each([
    [{}, 'token', /is required with http.listen/],
    [{ readToken: 'r' }, 'token', /is required/],
    [{ token: '' }, 'token', /is empty/],
    [{ token: 'pässword' }, 'token', /printable ASCII/],
    [{ token: 'same', readToken: 'same' }, 'readToken', /its own value/],
  ])('%j is a configuration error', (keys, key, message) => {
    const { problems } = validate(httpSection, { listen: '127.0.0.1:8161', ...keys });
    expect(problems).toEqual([{ path: [key], message: expect.stringMatching(message) }]);
  });
});

describe('requests', () => {
  test('reach the route decoded, with who asked', async () => {
    const { call } = await served([echo]);
    const headers = { ...bearer(), 'trapline-user': 'Zo%C3%AB%1B' };
    const response = await call('/api/v1/things/a%2Fb?n=1&n=2', {
      method: 'POST',
      headers,
      body: '{"text":"é"}',
    });
    expect(await response.json()).toMatchObject({
      params: { name: 'a/b' },
      query: { n: [1, 2] },
      body: { text: 'é' },
      actor: { user: 'Zoë\\x1b', system: 'http 127.0.0.1' },
    });
  });

  test('find a fixed path before a parameter, and routes that came later', async () => {
    const { call, api } = await served([echo]);
    const ask = async () => (await call('/api/v1/things/purge', { method: 'POST' })).json();
    const remove = api.addRoutes([answering('/things/purge', () => 'fixed', { method: 'POST' })]);
    expect(await ask()).toBe('fixed');
    remove();
    expect(await ask()).toMatchObject({ params: { name: 'purge' } });
  });

  test.each([
    ['POST', '/things/a', '{', 400, /not JSON/],
    ['POST', '/things/a', '[]', 400, /the body: must be a group/],
    ['POST', '/things/a', '{"txet":""}', 400, /nearest known key is "text"/],
    ['POST', '/things/a?n=x', '', 400, /n\[0\]: "x" is not a whole number/],
    ['POST', '/things/%E0', '', 400, /percent escape/],
    ['POST', '/things/a', `"${'x'.repeat(2e6)}"`, 413, /larger than 65536 bytes/],
    ['GET', '/things/a', undefined, 405, /use POST/],
    ['DELETE', '/status', undefined, 405, /use GET/],
    ['GET', '/nothing', undefined, 404, /openapi.json/],
  ])('%s %s is refused with its cause (%#)', async (method, path, body, status, message) => {
    const { call } = await served([echo]);
    const response = await call(`/api/v1${path}`, { method, body });
    expect(response.status).toBe(status);
    expect((await response.json()).error.message).toMatch(message);
  });

  test.each<[ErrorCode, number]>([
    ['invalid', 400],
    ['forbidden', 403],
    ['not-found', 404],
    ['conflict', 409],
    ['limit', 409],
    ['storage-failed', 503],
    ['ipmi.timeout', 502],
  ])('the code %s is status %i', async (code, status) => {
    const { call } = await served([
      answering('/no', () => Promise.reject(new TraplineError(code, 'why'))),
    ]);
    const response = await call('/api/v1/no');
    expect([response.status, await response.json()]).toEqual([
      status,
      { error: { code, message: 'why' } },
    ]);
  });

  test('an unexpected error is logged, not shown', async () => {
    const { call, state } = await served([
      answering('/bug', () => Promise.reject(new Error('inner'))),
    ]);
    const response = await call('/api/v1/bug');
    expect(response.status).toBe(500);
    expect(await response.text()).not.toContain('inner');
    expect(state.errors.join()).toContain('inner');
  });

  test('a long answer arrives whole, compressed or not', async () => {
    const rows = Array.from({ length: 50_000 }, (_, n) => `row ${n} é`);
    const { call, dir } = await served([answering('/long', () => rows)]);
    const response = await call('/api/v1/long');
    expect(response.headers.get('content-encoding')).toBe('gzip');
    expect(await response.json()).toEqual(rows);
    expect(await new Client(dir).get('/long')).toEqual(rows);
  });
});

describe('downloads', () => {
  test('stream whole, under a safe name', async () => {
    const lines = Array.from({ length: 30_000 }, (_, n) => `${n}\n`);
    const { call } = await served([
      answering('/file', () => new Download('text/csv', lines, 'a"\r\n.csv')),
    ]);
    const response = await call('/api/v1/file');
    expect(response.headers.get('content-disposition')).toBe('attachment; filename="a___.csv"');
    expect(await response.text()).toBe(lines.join(''));
  });

  test('that fail half way break the connection, so that they do not look whole', async () => {
    function* failing() {
      yield 'x'.repeat(100_000);
      throw new TraplineError('storage-failed', 'gone');
    }
    const { dir } = await served([answering('/file', () => new Download('text/plain', failing()))]);
    await expect(new Client(dir).stream('/file').then(text)).rejects.toThrow(/aborted/);
  });

  test('wait for their reader, and drop one that stalls', async () => {
    const clock = new ManualClock();
    let [made, ended] = [0, false];
    function* endless() {
      try {
        for (; ; made++) yield 'x'.repeat(65_536);
      } finally {
        ended = true;
      }
    }
    const { dir } = await served(
      [answering('/file', () => new Download('text/plain', endless()))],
      { clock },
    );
    const response = (await new Client(dir).stream('/file')).on('error', () => {});
    await until(() => clock.advance(30_000).then(() => ended));
    expect(made).toBeLessThan(100);
    response.destroy();
  });
});

describe('a reload', () => {
  test('keeps connections when nothing changed, and cuts them when a token did', async () => {
    const { server, reload, changes, call } = await served();
    const { url } = server;
    const reader = await EventReader.open(`${url}api/v1/events`);
    await reload({ ...SETTINGS });
    changes.emit([{ n: 1 }]);
    await reader.received(1);
    await reload({ ...SETTINGS, token: 'new' });
    await until(() => reader.closed);
    expect(server.url).toBe(url);
    expect((await call('/api/v1/status')).status).toBe(401);
    expect((await call('/api/v1/status', { headers: bearer('new') })).status).toBe(200);
  });

  test('moves the port, names one that is taken, and closes it', async () => {
    const { server, reload, call, dir } = await served();
    const taken = Number(new URL((await served()).server.url!).port);
    const at = (port: number) => ({ ...SETTINGS, listen: { host: '127.0.0.1', port } });
    await expect(reload(at(taken))).rejects.toThrow(/already in use.*http.listen/);
    const port = await freePort();
    await reload(at(port));
    expect((await call('/healthz')).url).toBe(`http://127.0.0.1:${port}/healthz`);
    await reload(undefined);
    expect(server.url).toBeUndefined();
    const refused = new Promise((resolve) => get({ host: '127.0.0.1', port }).on('error', resolve));
    expect(await refused).toMatchObject({ code: 'ECONNREFUSED' });
    expect(await new Client(dir).get('/status')).toEqual({});
  });
});

describe('the console’s files', () => {
  test('take under 150 kB compressed, allow nothing from elsewhere, and are cached', async () => {
    const { call } = await served();
    let bytes = 0;
    for (const path of ['/', '/console.js', '/console.css', '/icon.svg']) {
      const { headers } = await call(path);
      bytes += Number(headers.get('content-length'));
      expect(headers.get('content-security-policy')).toMatch(
        /^default-src 'none'; script-src 'self';/,
      );
      expect(
        (await call(path, { headers: { 'if-none-match': headers.get('etag')! } })).status,
      ).toBe(304);
    }
    expect(bytes).toBeGreaterThan(10_000);
    expect(bytes).toBeLessThan(150_000);
  });
});
