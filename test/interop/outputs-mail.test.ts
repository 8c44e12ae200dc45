import { createServer, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { diagnoseOutput } from '../../src/outputs/diagnose.ts';
import { HOSTILE, ROLES, siteWith } from '../outputs/fixtures.ts';
import { AIOSMTPD, mailEntry as entry, mailServer } from '../outputs/mail-server.ts';
import { clear, event, raise } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { freePort, until } from '../support/process.ts';

interop('mail', { other: AIOSMTPD }, () => {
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
