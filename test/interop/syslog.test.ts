import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { interop } from '../support/interop.ts';
import { freePort, run, until } from '../support/process.ts';
import { startDriver } from '../support/radio.ts';
import { start, tempDir } from '../support/scope.ts';

async function listening() {
  const port = await freePort();
  const running = await startDriver({ type: 'syslog', listen: `127.0.0.1:${port}` });
  await running.link(true);
  const events = () => running.seen.observations.filter(({ kind }) => kind === 'event');
  return { ...running, port, events };
}

const logger = (port: number, flags: string, text: string) =>
  run('logger', ['-n', '127.0.0.1', '-P', `${port}`, '-t', 'plant', ...flags.split(' '), text]);

interop(
  'syslog from other programs',
  { programs: { logger: 'bsdutils', rsyslogd: 'rsyslog', socat: 'socat' } },
  () => {
    test.each([
      '-d --rfc3164',
      '-d --rfc5424',
      '-T --rfc3164',
      '-T --rfc5424',
      '-T --rfc5424 --octet-count',
    ])('logger %s', async (flags) => {
      const { port, events, seen } = await listening();
      await logger(port, `${flags} -p daemon.warning`, 'Only a warning');
      await logger(port, `${flags} -p daemon.crit -i`, 'Rectifier 2: Überlast');
      await until(() => seen.counters.messages === 2 && events().length > 0, 'both messages');
      expect(events()).toMatchObject([
        { type: 'syslog', qualifier: 'plant', severity: 'major', text: 'Rectifier 2: Überlast' },
      ]);
    });

    test("rsyslog relays in each of its forms, RFC 5674's alarms too", async () => {
      const { port, events, becomes, seen } = await listening();
      const [dir, relay] = [tempDir(), await freePort()];
      const forward = (options: string) =>
        `action(type="omfwd" target="127.0.0.1" port="${port}" ${options})`;
      writeFileSync(
        join(dir, 'rsyslog.conf'),
        `global(workDirectory="${dir}")
module(load="imtcp")
input(type="imtcp" address="127.0.0.1" port="${relay}")
if $programname == "plant" then {
  ${forward('protocol="tcp" TCP_Framing="octet-counted" template="RSYSLOG_SyslogProtocol23Format"')}
  if $syslogseverity <= 3 then {
    ${forward('protocol="udp"')}
    ${forward('protocol="tcp" template="RSYSLOG_ForwardFormat"')}
  }
}
`,
      );
      start('rsyslogd', ['-n', '-f', join(dir, 'rsyslog.conf'), '-i', join(dir, 'pid')]);
      await until(
        async () => (await logger(relay, '-T --rfc3164 -p local0.err', 'Fuse blown')).status === 0,
        'rsyslog',
      );
      await until(() => events().length === 3, 'three copies');
      expect(events()).toMatchObject(
        Array(3).fill({ qualifier: 'plant', severity: 'minor', text: 'Fuse blown' }),
      );
      // logger writes no element without an enterprise number, so the alarm's header is given as text.
      const alarm = (severity: string) =>
        run('socat', ['-', `TCP:127.0.0.1:${relay}`], {
          input: `<165>1 2003-10-11T22:14:15.003Z site7 plant - ID47 [origin ip="192.0.2.1"][alarm resource="su root" probableCause="unauthorizedAccessAttempt" perceivedSeverity="${severity}" eventType="operationalViolation"] \ufeffAn entry\n`,
        });
      await alarm('major');
      await becomes('su root|unauthorizedAccessAttempt|site7');
      expect([...seen.active.values()]).toMatchObject([
        {
          severity: 'major',
          text: 'An entry',
          probableCause: 'unauthorizedAccessAttempt',
          eventType: 'operationalViolation',
        },
      ]);
      await alarm('cleared');
      await becomes();
    });
  },
);
