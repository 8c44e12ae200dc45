import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../src/gateway/config.ts';
import { timestamp } from '../../src/model/text.ts';
import { alarmIn } from '../../src/outputs/cursors/restate.ts';
import { below } from '../../src/outputs/http-receiver.ts';
import { compose } from '../../src/outputs/mail/message.ts';
import { MailPace } from '../../src/outputs/mail/pace.ts';
import type { AlarmChange } from '../../src/outputs/output.ts';
import { syslogMessage } from '../../src/outputs/syslog/message.ts';
import { compileTemplate } from '../../src/outputs/webhook/template.ts';
import { HOSTILE, sample } from './fixtures.ts';

const anyText = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 300 }),
  fc.constant(HOSTILE.repeat(40)),
);
const forAll = (check: (text: string) => void) =>
  fc.assert(fc.property(anyText, check), { seed: 21 });

describe('a template', () => {
  test('keeps any text as text, in JSON and in a form', () => {
    const json = compileTemplate('{"a": {"text": "{{ text }}"}, "n": {{seq}}}', 'application/json');
    const form = compileTemplate('a={{text}}&b=1', 'application/x-www-form-urlencoded');
    forAll((text) => {
      expect(JSON.parse(json(sample({ text })))).toEqual({ a: { text }, n: 7 });
      expect([...new URLSearchParams(form(sample({ text })))]).toEqual([
        ['a', text],
        ['b', '1'],
      ]);
    });
  });

  test.each([
    ['{{summary}}', 'CRITICAL hilltop server1/PS1 power-supply: <a>\\x0a😀😀'],
    ['{{text | html}}', '&lt;a&gt;\\x0a😀😀'],
    ['{{text | max 5 | upper}}', '<A>\\x0a😀'],
    [
      '{{severity | map major=2 critical=1}} {{kind | map cleared=resolve *=trigger}} {{key}}',
      '1 trigger hilltop/3',
    ],
  ])('%s', (written, result) => {
    expect(compileTemplate(written, 'text/plain')(sample({ text: '<a>\n😀😀' }))).toBe(result);
  });
});

describe('a syslog message', () => {
  test("has RFC 5674's data and severity", () => {
    expect(syslogMessage(sample(), 3, 8000)).toBe(
      '<25>1 2026-03-14T22:00:00.000Z hilltop trapline - raised [alarm resource="server1/PS1" probableCause="powerProblem" perceivedSeverity="critical" eventType="equipmentAlarm"][trapline@32473 id="id-7" seq="7" site="hilltop" source="server1" type="power-supply" alarmId="3"] CRITICAL hilltop server1/PS1 power-supply: AC lost',
    );
  });

  test.each([480, 1180])(
    "is one line of RFC 5424's grammar in %d bytes, whatever it holds",
    (room) => {
      const grammar =
        /^<\d+>1 \S+ [!-~]+ trapline - raised (-|(\[[\w@]+( \w+="([^"\\\]]|\\["\\\]])*")*\])+)( \P{Cc}*)?$/u;
      forAll((text) => {
        const message = syslogMessage(
          sample({ text, resource: text, site: text.slice(0, 64) }),
          3,
          room,
        );
        expect(message).toMatch(grammar);
        expect(Buffer.byteLength(message)).toBeLessThanOrEqual(room);
      });
    },
  );
});

describe('mail', () => {
  const alarm = alarmIn(sample());
  const change = (more: Partial<AlarmChange>): AlarmChange => ({
    id: '',
    state: 'active',
    alarm,
    offered: [],
    ...more,
  });
  const ended = (text?: string) =>
    ({ state: 'cleared', ending: { time: alarm.raisedAt, text } }) as const;

  test.each([
    [change({}), 'CRITICAL'],
    [change({ told: { ...alarm, severity: 'minor' } }), 'NOW CRITICAL'],
    [change({ ...ended(), told: alarm }), 'CLEARED'],
    [change(ended()), 'CLEARED (WAS CRITICAL)'],
    [change({ ...ended('Withdrawn by shelf works: AC lost'), told: alarm }), 'WITHDRAWN'],
    [change({ state: 'event' }), 'CRITICAL EVENT'],
  ])('has a subject that says it all: %#', (one, lead) => {
    expect(compose([one], '[NOC]').subject).toBe(
      `[NOC] ${lead} hilltop server1/PS1 power-supply: AC lost`,
    );
  });

  test('a digest counts everything, and lists the worst', () => {
    const minor = change({ alarm: { ...alarm, site: 'vale', severity: 'minor' } });
    const { subject, text } = compose([
      change({}),
      change({ ...ended(), told: alarm }),
      ...Array(5000).fill(minor),
    ]);
    expect(subject).toBe(
      '1 CRITICAL, 5000 MINOR, 1 cleared at 2 sites: hilltop server1/PS1 power-supply and 5001 more',
    );
    expect(text).toMatch(
      /^Active \(5001\)\r\n.*CRITICAL hilltop.*and 4801 more.*Cleared \(1\)\r\n.*CLEARED/s,
    );
  });

  test('an alarm that flaps all day makes about a hundred messages, and a new critical waits a minute at most', () => {
    const pace = new MailPace(60_000);
    const sent: number[] = [];
    for (let now = 0; now < 86_400_000; now += 1000) {
      if (pace.delay(now, ['flapping']) > 0) continue;
      pace.sent(now, ['flapping']);
      sent.push(now);
    }
    expect([sent[0], sent.length]).toEqual([1000, 98]);
    expect(pace.delay(sent.at(-1)! + 60_000, ['new'])).toBeLessThanOrEqual(0);
    pace.sent(86_400_000, []);
    expect(pace.delay(90_000_000, [])).toBe(1000);
  });
});

test.each([
  ['/', '/api/v2/alerts'],
  ['/am/', '/am/api/v2/alerts'],
  ['/api/v2/alerts?tenant=1', '/api/v2/alerts?tenant=1'],
])('the path %s leads to %s', (base, path) => expect(below(base, '/api/v2/alerts')).toBe(path));

const mail = { type: 'mail', url: 'smtp://m', from: 'a@b', to: 'c@d' };

test.each([
  [{ url: 'hooks.example.net/s3cret' }, 'url: must be https://HOST[:PORT] or http://HOST[:PORT]'],
  [{ url: 'https://a:s3cret@h', user: 'a' }, 'user: is in the url too'],
  [{ headers: { Key: 's3cret\r\nX: 1' } }, 'headers.Key: must be one line of ASCII'],
  [{ headers: { 'Content-Length': 1 } }, 'is set by Trapline'],
  [{ template: '{"text": {{text}} }' }, 'put each {{field}} within double quotes'],
  [{ template: '{"text": "{{txt}}"}' }, '{{txt}} is not known'],
  [{ template: '{"text": "{{text | constructor}}"}' }, '"constructor" is not known'],
  [{ template: '"{{text"' }, 'is not closed'],
  [{ url: 'http://h', ca: 'ca.pem' }, 'ca: needs a url that uses TLS'],
  [{ type: 'alertmanager', labels: { site: 'x' } }, 'labels.site: is set by Trapline'],
  [{ type: 'syslog' }, 'must be tls://HOST[:PORT] or tcp://'],
  [{ ...mail, to: 'a@b, c@d' }, 'must be one address'],
  [{ ...mail, from: 'a@b\r\nBcc: c@d' }, 'must be one address'],
  [{ type: 'snmp', url: undefined, address: 'h', community: 'c' }, 'move this entry to "managers"'],
])('refuses %j', (more, message) => {
  const outputs = [{ name: 'o', type: 'webhook', url: 'https://h', ...more }];
  const parse = () => parseConfig({ site: 's', state: 's', outputs });
  expect(parse).toThrow(message);
  expect(parse).not.toThrow('s3cret');
});

test('a time is written as Date writes it, whatever came before', () => {
  const steps = fc.array(fc.integer({ min: -90_000_000, max: 90_000_000 }));
  const check = (start: number, offsets: number[]) => {
    for (const ms of offsets.map((each) => start + each))
      expect(timestamp(ms)).toBe(new Date(ms).toISOString());
  };
  fc.assert(fc.property(fc.constantFrom(0, 1_773_532_800_000, 3e14), steps, check), { seed: 21 });
});
