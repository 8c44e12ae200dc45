import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { testCertificate } from '../http/client/certificates.ts';
import { HOSTILE, siteWith } from '../outputs/fixtures.ts';
import { clear, raise } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { freePort, until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';

/** It writes what it has understood of each message as a line of JSON. */
function rsyslog(scheme: string, port: number) {
  const dir = tempDir();
  const fields = ['hostname', 'msgid', 'syslogseverity', 'syslogfacility-text', 'msg'];
  writeFileSync(
    join(dir, 'rsyslog.conf'),
    `global(workDirectory="${dir}")
module(load="im${scheme}") module(load="mmpstrucdata")
input(type="im${scheme}" address="127.0.0.1" port="${port}")
template(name="json" type="string" string="{${fields.map((each) => `%${each}:::jsonf%`).join()},\\"data\\":%$!rfc5424-sd%}\\n")
action(type="mmpstrucdata" sd_name.lowercase="off")
if $msgid == ["raised", "cleared"] then action(type="omfile" file="${dir}/log" template="json")
`,
  );
  const child = start('rsyslogd', ['-n', '-f', join(dir, 'rsyslog.conf'), '-i', join(dir, 'pid')]);
  const lines = () =>
    existsSync(join(dir, 'log'))
      ? readFileSync(join(dir, 'log'), 'utf8').split('\n').slice(0, -1)
      : [];
  return {
    child,
    line: async (at: number) =>
      JSON.parse(
        await until(
          () => lines()[at],
          () => child.stderr,
        ),
      ),
  };
}

interop('rsyslog', { programs: { rsyslogd: 'rsyslog' } }, () => {
  test.each([
    ['manager', 'tcp', 'length'],
    ['gateway', 'tcp', 'newline'],
    ['gateway', 'udp', 'length'],
  ] as const)(
    'reads the alarm data of a %s over %s by %s, also after it was down',
    async (role, scheme, framing) => {
      const port = await freePort();
      const site = await siteWith(role, [
        { name: 'siem', type: 'syslog', url: `${scheme}://127.0.0.1:${port}`, framing },
      ]);
      const resource = 'a"]\\b';
      await site.observe(raise(resource, { text: HOSTILE, severity: 'critical' }));
      expect(await until(() => site.status().error)).toContain('refused the connection');
      const first = rsyslog(scheme, port);
      expect(await first.line(0)).toMatchObject({
        ...{
          hostname: 'test-site',
          msgid: 'raised',
          syslogseverity: '1',
          'syslogfacility-text': 'daemon',
        },
        msg: expect.stringContaining('é😀\\x0d\\x0aBcc: x@example.net'),
        data: {
          alarm: { resource, perceivedSeverity: 'critical' },
          'trapline@32473': { type: 'los' },
        },
      });
      await site.settled();
      await first.child.stop();
      await site.observe(clear(resource));
      await until(() => site.status().error);
      expect(await rsyslog(scheme, port).line(0)).toMatchObject({
        msgid: 'cleared',
        syslogseverity: '5',
      });
    },
  );
});

test('syslog over TLS goes only to the server that ca names', async () => {
  const [own, other] = [testCertificate('127.0.0.1'), testCertificate('127.0.0.1')];
  let received = '';
  const server = createServer({ cert: own.cert, key: own.key }, (socket) =>
    socket.on('error', () => {}).on('data', (bytes) => (received += bytes)),
  );
  const port = await freePort();
  server.listen(port, '127.0.0.1');
  onTestFinished(() => void server.close());
  const output = { type: 'syslog', url: `tls://127.0.0.1:${port}` };
  const site = await siteWith('gateway', [
    { ...output, name: 'right', ca: own.ca },
    { ...output, name: 'wrong', ca: other.ca, facility: 'local7' },
  ]);
  expect(await until(() => site.status(1).error)).toContain('certificate');
  const [, length, message] = await until(() => /^(\d+) (<29>1 .*follow)$/.exec(received));
  expect(message).toHaveLength(Number(length));
});
