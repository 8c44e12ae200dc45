import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SETTINGS, served } from '../north/http/served.ts';
import { TOKEN } from '../support/http.ts';
import { interop } from '../support/interop.ts';
import { run } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';

async function certificate(protection = '-nodes') {
  const dir = tempDir();
  const files = { cert: join(dir, 'cert.pem'), key: join(dir, 'key.pem') };
  const flags = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=site -addext subjectAltName=IP:127.0.0.1 ${protection}`;
  const made = await run('openssl', [
    ...flags.split(' '),
    '-keyout',
    files.key,
    '-out',
    files.cert,
  ]);
  expect(made.status, made.stderr).toBe(0);
  return files;
}

async function askWithOpenssl(url: string, trusted: string) {
  const flags = [
    '-quiet',
    '-verify_return_error',
    '-CAfile',
    trusted,
    '-connect',
    new URL(url).host,
  ];
  const input = `GET /api/v1/status HTTP/1.0\r\nAuthorization: Bearer ${TOKEN}\r\n\r\n`;
  return (await run('openssl', ['s_client', ...flags], { input })).stdout;
}

interop('HTTPS against OpenSSL', { programs: { openssl: 'openssl' } }, () => {
  test('a reload turns TLS on and takes a renewed certificate', async () => {
    const { server, reload } = await served();
    const [tls, renewed] = [await certificate(), await certificate()];
    await reload({ ...SETTINGS, tls });
    expect(server.url).toMatch(/^https:/);
    expect(await askWithOpenssl(server.url!, tls.cert)).toMatch(/^HTTP\/1.1 200/);
    expect(await askWithOpenssl(server.url!, renewed.cert)).toBe('');
    // As Windows PowerShell saves text.
    writeFileSync(
      tls.cert,
      `\ufeff${readFileSync(renewed.cert, 'utf8').replaceAll('\n', '\r\n')}`,
      'utf16le',
    );
    copyFileSync(renewed.key, tls.key);
    await reload({ ...SETTINGS, tls });
    expect(await askWithOpenssl(server.url!, renewed.cert)).toMatch(/^HTTP\/1.1 200/);
  });

  test('bad files are named, and the good certificate stays', async () => {
    const { server, reload } = await served();
    const [tls, other, locked] = [
      await certificate(),
      await certificate(),
      await certificate('-passout pass:abcd'),
    ];
    await reload({ ...SETTINGS, tls });
    writeFileSync(other.cert, 'not a certificate');
    const cases = [
      [{ ...tls, key: other.key }, /is not the key of/],
      [{ ...tls, cert: other.cert }, /http.tls.cert: .* holds no certificate/],
      [{ ...tls, key: `${tls.key}.gone` }, /http.tls.key: cannot read .*ENOENT/],
      [locked, /is encrypted/],
    ] as const;
    for (const [bad, message] of cases)
      await expect(reload({ ...SETTINGS, tls: bad })).rejects.toThrow(message);
    expect(await askWithOpenssl(server.url!, tls.cert)).toMatch(/^HTTP\/1.1 200/);
  });

  test('stopping closes a connection that never began its handshake', async () => {
    const { server, reload } = await served();
    const tls = await certificate();
    await reload({ ...SETTINGS, tls });
    const silent = connect(Number(new URL(server.url!).port), '127.0.0.1').on('error', () => {});
    const closed = new Promise((resolve) => silent.on('close', resolve));
    await askWithOpenssl(server.url!, tls.cert);
    await server.stop();
    await closed;
    expect(silent.destroyed).toBe(true);
  });
});
