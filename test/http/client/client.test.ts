import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import { createServer as createTlsServer, type ServerOptions } from 'node:https';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseFingerprint } from '../../../src/http/client/fingerprint.ts';
import {
  type ClientOptions,
  HttpClient,
  type RequestFailure,
} from '../../../src/http/client/index.ts';
import { serverEvents } from '../../../src/http/client/server-events.ts';
import { parseHttpUrl } from '../../../src/http/client/settings.ts';
import { testCertificate } from './certificates.ts';

async function serve(listener: RequestListener, tls?: ServerOptions) {
  const seen = { paths: [] as string[], connections: 0 };
  const server = tls ? createTlsServer(tls, listener) : createServer(listener);
  server
    .on('request', ({ url }) => seen.paths.push(url))
    .on('connection', () => seen.connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address() as AddressInfo;
  return { server, seen, url: `http${tls ? 's' : ''}://127.0.0.1:${port}` };
}

function clientOf(options: ClientOptions) {
  const client = new HttpClient(options);
  onTestFinished(() => client.close());
  return client;
}

const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => expect.unreachable('it was answered'),
    (error: RequestFailure) => error,
  );
const hello: RequestListener = (_, response) => response.end('hello');

describe('connections', () => {
  test('many requests share a few kept connections', async () => {
    const { url, seen } = await serve((request, response) => response.end(request.url));
    const client = clientOf({ url, concurrency: 2 });
    const paths = Array.from({ length: 30 }, (_, at) => `/${at}`);
    const answers = await Promise.all(paths.map((path) => client.request({ path })));
    expect(answers.map(({ body }) => String(body))).toEqual(paths);
    expect(seen.connections).toBe(2);
  });

  test('a GET is sent again when its kept connection is dead, and a POST is not', async () => {
    const used = new WeakSet();
    const { url, seen } = await serve(({ socket }, response) => {
      if (used.has(socket)) return socket.destroy();
      used.add(socket);
      return response.end();
    });
    const client = clientOf({ url });
    await client.request();
    expect((await client.request()).status).toBe(200);
    const failure = await failureOf(client.request({ method: 'POST', path: '/once', body: 'x' }));
    expect(failure.kind).toBe('interrupted');
    expect(seen.paths.filter((path) => path === '/once')).toHaveLength(1);
  });

  test('closing settles running and waiting requests', async () => {
    const { url, seen } = await serve(() => {});
    const client = clientOf({ url, concurrency: 1 });
    const failures = [client.request(), client.request()].map(failureOf);
    await vi.waitFor(() => expect(seen.paths).toHaveLength(1));
    client.close();
    expect((await Promise.all(failures)).map(({ kind }) => kind)).toEqual(['aborted', 'aborted']);
  });

  test('an error names the server and no secret', async () => {
    const { url, server } = await serve(hello);
    const client = clientOf({ url: `${url}/hook/s3cret` });
    const bad = await failureOf(client.request({ headers: { Authorization: 's3cret\r\nX: y' } }));
    await once(server.close(), 'close');
    const refused = await failureOf(client.request());
    expect([bad.kind, refused.kind]).toEqual(['malformed', 'unreachable']);
    expect(refused.message).toContain(`${new URL(url).host} refused the connection`);
    expect(bad.message + refused.message).not.toContain('s3cret');
  });
});

describe('limits', () => {
  const flood = (response: ServerResponse): void => {
    response.write(Buffer.alloc(4096), (error) => error || setImmediate(flood, response));
  };
  const cases: [string, string, (response: ServerResponse) => unknown][] = [
    ['no answer', 'timeout', () => {}],
    ['a body that stalls', 'timeout', (response) => response.write('a')],
    ['a body without end', 'too-large', flood],
    [
      'a body that unpacks hugely',
      'too-large',
      (response) =>
        response.setHeader('Content-Encoding', 'gzip').end(gzipSync(Buffer.alloc(1 << 20))),
    ],
    [
      'a body cut short',
      'interrupted',
      (response) => response.socket?.end('HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nab'),
    ],
    ['another protocol', 'malformed', (response) => response.socket?.end('SSH-2.0-OpenSSH\r\n')],
    [
      'a circle of redirects',
      'redirect',
      (response) => response.writeHead(302, { Location: '/bad' }).end(),
    ],
  ];
  test.each(cases)('%s is %s, and the next request works', async (_, kind, answer) => {
    const { url } = await serve((request, response) =>
      request.url === '/bad' ? answer(response) : response.end(),
    );
    const client = clientOf({ url, concurrency: 1, maxBytes: 20_000 });
    const timeout = kind === 'timeout' ? 500 : undefined;
    expect((await failureOf(client.request({ path: '/bad', timeout }))).kind).toBe(kind);
    expect((await client.request()).status).toBe(200);
  });
});

describe('redirects', () => {
  test('are followed on the same server, and a POST never turns into a GET', async () => {
    const { url } = await serve((request, response) =>
      request.url === '/a'
        ? response.writeHead(301, { Location: '/a/' }).end()
        : response.end(request.headers.authorization),
    );
    const client = clientOf({ url });
    const { body } = await client.request({ path: '/a', headers: { Authorization: 'mine' } });
    expect(String(body)).toBe('mine');
    expect((await client.request({ method: 'POST', path: '/a' })).status).toBe(301);
  });

  test('neither a redirect nor a link reaches another server', async () => {
    const other = await serve(hello);
    const { url } = await serve((_, response) =>
      response.writeHead(307, { Location: other.url }).end(),
    );
    const client = clientOf({ url });
    for (const path of ['/', other.url, other.url.slice(5), other.url.replace('http://', '/\\')]) {
      expect((await failureOf(client.request({ path }))).kind).toBe('redirect');
    }
    expect(other.seen.connections).toBe(0);
  });
});

describe('TLS', () => {
  test('a certificate passes by ca, by fingerprint or with insecure', async () => {
    const { ca, fingerprint, cert, key } = testCertificate();
    const { url } = await serve(hello, { cert, key });
    for (const trust of [{ ca }, { fingerprint }, { insecure: true }]) {
      expect(String((await clientOf({ url, ...trust }).request()).body)).toBe('hello');
    }
  });

  test('nothing is sent to one that does not, and the error has its fingerprint', async () => {
    const { fingerprint, cert, key } = testCertificate();
    const other = testCertificate();
    const { url, seen } = await serve(hello, { cert, key });
    for (const trust of [{}, { ca: other.ca }, { fingerprint: other.fingerprint }]) {
      const failure = await failureOf(clientOf({ url, ...trust }).request());
      expect(failure).toMatchObject({ kind: 'certificate', fingerprint });
      expect(failure.message).toContain(`fingerprint: "${fingerprint}"`);
    }
    expect(seen.paths).toEqual([]);
  });

  test.each([
    ['is for another name', '127.0.0.9', undefined],
    ['has expired', '127.0.0.1', Date.now() - 5000],
  ])('one that %s fails by ca and passes by fingerprint', async (why, address, expires) => {
    const { ca, fingerprint, cert, key } = testCertificate(address, expires);
    const { url } = await serve(hello, { cert, key });
    expect((await failureOf(clientOf({ url, ca }).request())).message).toContain(why);
    expect((await clientOf({ url, fingerprint }).request()).status).toBe(200);
  });

  test('TLS 1.0 needs legacyTls', async () => {
    const { fingerprint, cert, key } = testCertificate();
    const old = {
      minVersion: 'TLSv1',
      maxVersion: 'TLSv1',
      ciphers: 'DEFAULT:@SECLEVEL=0',
    } as const;
    const { url } = await serve(hello, { cert, key, ...old });
    expect((await failureOf(clientOf({ url, fingerprint }).request())).kind).toBe('handshake');
    expect((await clientOf({ url, fingerprint, legacyTls: true }).request()).status).toBe(200);
  });

  test('a ca file may be UTF-16, and one without a certificate is named', async () => {
    const { ca, cert, key } = testCertificate();
    const { url } = await serve(hello, { cert, key });
    writeFileSync(ca, `\ufeff${cert.replaceAll('\n', '\r\n')}`, 'utf16le');
    expect((await clientOf({ url, ca }).request()).status).toBe(200);
    writeFileSync(ca, key);
    await expect(clientOf({ url, ca }).request()).rejects.toThrow(`${ca} holds no certificate`);
  });
});

test('settings take a fingerprint as OpenSSL prints it, and no login in a url', () => {
  const { cert, fingerprint } = testCertificate();
  const printed = `sha256 Fingerprint=${new X509Certificate(cert).fingerprint256}`;
  expect(parseFingerprint(printed)).toBe(fingerprint);
  expect(parseFingerprint('sha256:ab')).toBeUndefined();
  expect(() => parseHttpUrl('https://me:s3cret@bmc')).toThrow(/^must hold no login/);
});

describe('server-sent events', () => {
  const collect = async (chunks: Buffer[], longest?: number) => {
    const events = [];
    const body = (async function* () {
      yield* chunks;
    })();
    for await (const event of serverEvents(body, longest)) events.push(event);
    return events;
  };

  test('are the same however the bytes are cut', async () => {
    const bytes = Buffer.from(
      ': hi\r\nevent: a\r\ndata: é\r\ndata:2\r\n\r\nid: 1\rdata: x\r\rdata: cut',
    );
    const property = fc.asyncProperty(fc.array(fc.nat(bytes.length)), async (cuts) => {
      const ends = [...cuts.sort((a, b) => a - b), bytes.length];
      expect(await collect(ends.map((end, at) => bytes.subarray(ends[at - 1] ?? 0, end)))).toEqual([
        { type: 'a', data: 'é\n2' },
        { type: 'message', data: 'x' },
      ]);
    });
    await fc.assert(property, { seed: 1 });
  });

  test('have a limit', async () => {
    await expect(collect([Buffer.alloc(200, 'a')], 100)).rejects.toThrow('longer than 100');
  });
});
