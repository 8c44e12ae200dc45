import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testCertificate } from '../http/client/certificates.ts';
import { HOSTILE, siteWith } from '../outputs/fixtures.ts';
import { clear, raise } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { freePort, until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';

const RSYSLOG = { programs: { rsyslogd: 'rsyslog' } };
const hasTls = () =>
  existsSync('/usr/lib') &&
  readdirSync('/usr/lib').some((each) => existsSync(`/usr/lib/${each}/rsyslog/lmnsd_gtls.so`));

/** It writes what it has understood of each message as a line of JSON. */
function rsyslog(scheme: string, port: number, tls?: { ca: string; key: string }) {
  const dir = tempDir();
  if (tls) writeFileSync(join(dir, 'key.pem'), tls.key);
  const files =
    tls &&
    `defaultNetstreamDriverCertFile="${tls.ca}" defaultNetstreamDriverKeyFile="${dir}/key.pem"`;
  const driver =
    tls && 'StreamDriver.Name="gtls" StreamDriver.Mode="1" StreamDriver.AuthMode="anon"';
  const fields = ['hostname', 'msgid', 'syslogseverity', 'syslogfacility-text', 'msg'];
  writeFileSync(
    join(dir, 'rsyslog.conf'),
    `global(workDirectory="${dir}" ${files ?? ''})
module(load="im${scheme}" ${driver ?? ''}) module(load="mmpstrucdata")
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

interop('rsyslog', RSYSLOG, () => {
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

interop(
  'rsyslog over TLS',
  { ...RSYSLOG, other: { 'the Debian package rsyslog-gnutls': hasTls() } },
  () => {
    test('only the server that ca names is sent anything', async () => {
      const [own, other] = [testCertificate('127.0.0.1'), testCertificate('127.0.0.1')];
      const port = await freePort();
      const server = rsyslog('tcp', port, own);
      const output = { type: 'syslog', url: `tls://127.0.0.1:${port}` };
      const site = await siteWith('gateway', [
        { ...output, name: 'right', ca: own.ca, facility: 'local7' },
        { ...output, name: 'wrong', ca: other.ca },
      ]);
      await site.observe(raise('port1'));
      expect(await server.line(0)).toMatchObject({
        'syslogfacility-text': 'local7',
        data: { alarm: { resource: 'port1' } },
      });
      await until(() => site.status(1).error?.includes('certificate'));
      expect(site.status(1).sent).toBe(0);
    });
  },
);
