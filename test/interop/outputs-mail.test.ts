import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { diagnoseOutput } from '../../src/outputs/diagnose.ts';
import { testCertificate } from '../http/client/certificates.ts';
import { HOSTILE, ROLES, siteWith } from '../outputs/fixtures.ts';
import { clear, event, raise } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { freePort, until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';

const PYTHON = '/usr/bin/python3';
/** aiosmtpd, printing each message as Python's own parser reads it. */
const SERVER = `
import email, email.policy, json, signal, ssl, sys
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
port, mode, pem = int(sys.argv[1]), sys.argv[2], sys.argv[3]
class Handler:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith('gone@'): return '550 no such user'
        envelope.rcpt_tos.append(address)
        return '250 OK'
    async def handle_DATA(self, server, session, envelope):
        m = email.message_from_bytes(envelope.content, policy=email.policy.default)
        if 'spam' in m.get_content(): return '554 looks like spam'
        print(json.dumps(dict(subject=m['subject'], headers=m.keys(), to=envelope.rcpt_tos, text=m.get_content())), flush=True)
        return '250 OK'
options = {}
if mode != 'plain':
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(pem)
    check = lambda server, session, envelope, way, login: AuthResult(success=login.password == b's3cret', handled=False)
    options = dict(ssl_context=context) if mode == 'smtps' else dict(tls_context=context, require_starttls=True, authenticator=check, auth_required=True)
Controller(Handler(), hostname='127.0.0.1', port=port, server_hostname='mail', ready_timeout=60, **options).start()
print('ready', file=sys.stderr, flush=True)
signal.pause()
`;

interface Message {
  subject: string;
  headers: string[];
  to: string[];
  text: string;
}

async function mailServer(port: number, mode = 'plain') {
  const { ca, cert, key } = testCertificate('127.0.0.1');
  const pem = join(tempDir(), 'server.pem');
  writeFileSync(pem, `${cert}\n${key}`);
  const child = start(PYTHON, ['-c', SERVER, String(port), mode, pem]);
  await child.printed(/^ready/m);
  const all = (): Message[] =>
    child.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return {
    child,
    ca,
    all,
    message: (at: number) =>
      until(
        () => all()[at],
        () => `message ${at} in ${child.stdout}`,
      ),
  };
}

const entry = (port: number, more: object = {}) => ({
  ...{ name: 'on-call', type: 'mail', url: `smtp://127.0.0.1:${port}`, digest: '100ms' },
  ...{ from: 'Trapline <trapline@example.net>', to: ['noc@example.net'], ...more },
});

const found = spawnSync(PYTHON, ['-c', 'import aiosmtpd']).status === 0;

interop('mail', { other: { 'the Debian package python3-aiosmtpd': found } }, () => {
  test.each(ROLES)(
    'from a %s: one alarm, its clear, and after an outage one digest of the present',
    async (role) => {
      const port = await freePort();
      const first = await mailServer(port);
      const site = await siteWith(role, [entry(port)]);
      await site.observe(raise('port1', { text: HOSTILE }));
      const { subject, headers, to } = await first.message(0);
      expect(subject).toMatch(
        /^MAJOR test-site port1 los: a "b" .* = \?utf-8\?q\?x\?= é😀 Bcc: x@example.net/,
      );
      expect([to, headers.includes('Bcc')]).toEqual([['noc@example.net'], false]);
      await site.observe(raise('port1', { text: 'Other words' }));
      await site.acknowledge('port1');
      await site.settled();
      await site.observe(clear('port1'));
      expect((await first.message(1)).subject).toBe('CLEARED test-site port1 los: Other words');
      await site.settled();

      await first.child.stop();
      await site.observe(raise('brief'), clear('brief'), event('Door open'));
      await site.observe(...Array.from({ length: 300 }, (_, at) => raise(`port${at}`)));
      await site.observe(raise('mains', { severity: 'critical' }));
      await until(() => site.status().error);
      await site.restart();
      const second = await mailServer(port);
      expect((await second.message(0)).subject).toBe(
        '1 CRITICAL, 300 MAJOR, 1 came and went, 1 event at test-site: mains los and 302 more',
      );
      await site.settled();
      expect(second.all()).toHaveLength(1);
    },
  );

  test('people are told that the disk has failed, and that it works again after a restart', async () => {
    const port = await freePort();
    const server = await mailServer(port);
    const site = await siteWith('gateway', [entry(port, { filter: { severity: 'critical' } })]);
    await site.breakDisk(true);
    expect((await server.message(0)).subject).toMatch(
      /^CRITICAL test-site storage-failed: The gateway cannot write to its disk/,
    );
    await site.settled();
    await site.restart();
    expect((await server.message(1)).subject).toMatch(/^CLEARED test-site storage-failed/);
  });

  test('over STARTTLS with a login, and over TLS; a stranger or a wrong password is explained', async () => {
    const [port, tlsPort] = [await freePort(), await freePort()];
    const [server, tls] = await Promise.all([
      mailServer(port, 'starttls'),
      mailServer(tlsPort, 'smtps'),
    ]);
    const login = { user: 'site', password: 's3cret', ca: server.ca };
    const site = await siteWith('gateway', [
      entry(port, login),
      entry(tlsPort, { name: 'tls', url: `smtps://127.0.0.1:${tlsPort}`, ca: tls.ca }),
      entry(port, { ...login, name: 'wrong', password: 'not-s3cret' }),
      entry(port, { ...login, name: 'stranger', ca: tls.ca }),
    ]);
    await site.observe(raise('port1'));
    await Promise.all([server.message(0), tls.message(0)]);
    expect(await until(() => site.status(2).error)).toContain('refuses the login');
    expect(await until(() => site.status(3).error)).toMatch(/certificate.*check ca/);
    const findings = site.gateway().core.config.outputs.map((each) => diagnoseOutput(each, 'site'));
    expect((await Promise.all(findings)).flat().map(({ level }) => level)).toEqual([
      'ok',
      'ok',
      'failed',
      'failed',
    ]);
    expect(JSON.stringify([site.whole(), site.logged()])).not.toContain('s3cret');
    expect(server.all()).toHaveLength(1);
  });

  test('a refused message is set aside, and a refused address is a setting to mend', async () => {
    const port = await freePort();
    const server = await mailServer(port);
    const site = await siteWith('gateway', [
      entry(port, { filter: { type: 'los' } }),
      entry(port, { name: 'nobody', to: 'gone@example.net' }),
      entry(port, {
        name: 'some',
        to: ['gone@example.net', 'b@example.net'],
        filter: { resource: 'b' },
      }),
    ]);
    await site.observe(raise('a', { text: 'spam' }), raise('b'));
    await until(() => site.status().refused === 1 && site.status().backlog === 0);
    expect(await until(() => site.status(1).error)).toMatch(/550 no such user.*check from, to/);
    expect(await until(() => site.status(2).error)).toContain('all but gone@example.net');
    await server.message(1);
    expect(
      server
        .all()
        .map(({ to }) => to.join())
        .sort(),
    ).toEqual(['b@example.net', 'noc@example.net']);
    expect(site.status(1).refused).toBe(0);
  });
});

test.each<[string, (socket: Socket) => void]>([
  ['says nothing', () => {}],
  [
    'greets without end',
    (socket) => void socket.on('drain', () => socket.write('220-x\r\n'.repeat(1e5))).emit('drain'),
  ],
])('a mail server that %s is given up', async (_, behave) => {
  let closed = false;
  const server = createServer((socket) =>
    behave(socket.on('error', () => {}).on('close', () => (closed = true))),
  );
  const port = await freePort();
  server.listen(port, '127.0.0.1');
  onTestFinished(() => void server.close());
  const site = await siteWith('gateway', [entry(port, { timeout: '300ms' })]);
  await site.observe(raise('a'));
  await until(() => closed && site.status().error);
  expect(site.status()).toMatchObject({ backlog: 1, refused: 0 });
});
