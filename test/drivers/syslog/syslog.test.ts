import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { FrameReader, LONGEST_MESSAGE } from '../../../drivers/syslog/frames.ts';
import { levelOf, parseSyslog } from '../../../drivers/syslog/parse.ts';
import { wordsOf } from '../../../drivers/syslog/sieve.ts';
import { compilePattern } from '../../../src/profiles/patterns.ts';
import { ManualClock } from '../../support/clock.ts';
import { recordingContext } from '../../support/driver-context.ts';
import { freePort, until } from '../../support/process.ts';
import { makeDriver, startDriver, writeProfile } from '../../support/radio.ts';

const seeded = { seed: 5424, numRuns: 200 };

describe('headers', () => {
  test.each([
    [
      "<34>Oct 11 22:14:15 mymachine su: 'su root' failed",
      { facility: 4, level: 2, host: 'mymachine', app: 'su', text: "'su root' failed" },
    ],
    ['Use the BFG!', { facility: 1, level: 5, host: undefined, text: 'Use the BFG!' }],
    [
      '<13>Feb  5 17:32:18 10.0.0.99 Use the BFG!',
      { host: '10.0.0.99', app: undefined, text: 'Use the BFG!' },
    ],
    [
      '<27>Feb  5 17:32:18 dropbear[41]: no host',
      { host: undefined, app: 'dropbear', procid: '41', text: 'no host' },
    ],
    ['<27>Feb  5 17:32:18 kernel: oops', { host: undefined, app: 'kernel', text: 'oops' }],
    [
      '<27>2026-03-14T09:26:53.1+01:00 fe80::1 app: relayed',
      { host: 'fe80::1', app: 'app', text: 'relayed' },
    ],
    [
      '<187>41: *Mar  1 00:21:00.551: %LINK-3-UPDOWN: down',
      { host: undefined, text: '%LINK-3-UPDOWN: down' },
    ],
    [
      '<187>41: sw1: 000040: Mar  1 2026 00:21:00 UTC: %A-3-B: c',
      { host: 'sw1', text: '%A-3-B: c' },
    ],
    [
      '<187>Mar  1 00:21:01 192.0.2.4 41: *Mar  1 00:21:00: %A-3-B: c',
      { host: '192.0.2.4', text: '%A-3-B: c' },
    ],
    ['<999>nonsense', { level: 5, text: '<999>nonsense' }],
    [
      "<165>1 2003-08-24T05:14:15.000003-07:00 192.0.2.1 myproc 8710 - - %% It's time",
      { host: '192.0.2.1', app: 'myproc', procid: '8710', msgid: undefined, text: "%% It's time" },
    ],
    [
      '<165>1 - h a - ID47 [x@1 a="q\\"\\]\\\\" b=""][y@1] \ufefftext',
      { msgid: 'ID47', data: { 'x@1': { a: 'q"]\\', b: '' }, 'y@1': {} }, text: 'text' },
    ],
    ['<187>54: sw9: 00:00:46: %LINK-3-X: y', { host: 'sw9', text: '%LINK-3-X: y' }],
    ['<187>54: sw9: 1d02h: %LINK-3-X: y', { host: 'sw9', text: '%LINK-3-X: y' }],
    [
      '<187>56: 192.0.2.1: Mar  1 00:01:02.003: %A-3-B: y',
      { host: '192.0.2.1', text: '%A-3-B: y' },
    ],
    ['<187>: 2016 Mar 18 12:34:56 UTC: %A-3-B: y', { host: undefined, text: '%A-3-B: y' }],
    ['<187>2016 Mar 18 12:34:56 nexus1 %A-3-B: y', { host: 'nexus1', text: '%A-3-B: y' }],
    [
      '<187>26: r1 RP/0/RSP1/CPU0:Mar 28 15:08:30.941 UTC: ifmgr[402]: %A-B-3-C : y',
      { host: 'r1', app: 'ifmgr', text: '%A-B-3-C : y' },
    ],
    ['<187>Jan  5 10:00:00 eos1 Ebra: %A-3-B: y', { host: 'eos1', app: 'Ebra', text: '%A-3-B: y' }],
    ['<187>2647599: a count is no program', { app: undefined }],
    ['<27>Jan  5 10:00:00 h app[12] no colon', { app: 'app', procid: '12', text: 'no colon' }],
    ['<165>1 - h a - - [x@1 a="1"]', { data: { 'x@1': { a: '1' } }, text: '' }],
    ['<165>1 - h a - - [x@1 a="1] text', { text: '[x@1 a="1] text' }],
  ])('%s', (line, expected) => {
    expect(parseSyslog(line)).toMatchObject(expected);
  });

  test('any text is a message, and the quick level is the true one', () => {
    const piece = fc.constantFrom(
      '<',
      '>',
      '1',
      '19',
      '2',
      ' ',
      '-',
      '[',
      ']',
      '"',
      '\\',
      '=',
      ':',
      'a',
      '__proto__',
      'Mar  1 00:21:00',
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
        const line = pieces.join('');
        expect(parseSyslog(line).level).toBe(levelOf(line));
      }),
      { ...seeded, numRuns: 2000 },
    );
  });
});

test('TCP frames of both kinds survive any split, and a long one is cut', () => {
  const body = fc.oneof(
    fc.stringMatching(/^[ -~]{0,40}$/),
    fc.constant('x'.repeat(LONGEST_MESSAGE + 50)),
  );
  const frame = fc.tuple(body, fc.constantFrom('counted', '\n', '\0'));
  fc.assert(
    fc.property(
      fc.array(frame, { maxLength: 6 }),
      fc.integer({ min: 1, max: 9000 }),
      (frames, size) => {
        const messages = frames.map(
          ([text, kind]) => `<13>${kind === 'counted' ? 'a\nb' : ''}${text}`,
        );
        const stream = messages
          .map((each, at) =>
            frames[at]![1] === 'counted' ? `${each.length} ${each}` : each + frames[at]![1],
          )
          .join('');
        const taken: string[] = [];
        const reader = new FrameReader((message) => taken.push(message));
        for (let at = 0; at < stream.length; at += size) reader.push(stream.slice(at, at + size));
        expect(taken).toEqual(messages.map((each) => each.slice(0, LONGEST_MESSAGE)));
      },
    ),
    { ...seeded, numRuns: 80 },
  );
});

test('the sieve keeps every message that a pattern fits', () => {
  expect(wordsOf(String.raw`%LINK-\d-(?:UP|DOWN): Port (?P<port>\S+) fell|^fans?\(`)).toEqual([
    '%LINK-',
    'fan',
  ]);
  const pieces =
    'a b ab ( (?: ) | * + ? {0} {1,2} {a [a|(] []b] [[:alpha:]] \\( \\| \\d \\x61 \\141 \\pL . ^ $ (?i)'.split(
      ' ',
    );
  const pattern = fc
    .array(fc.constantFrom(...pieces), { maxLength: 6 })
    .map((each) => each.join(''));
  const text = fc
    .array(fc.constantFrom(...'aab(|1{'), { maxLength: 5 })
    .map((each) => each.join(''));
  let fitted = 0;
  fc.assert(
    fc.property(pattern, fc.array(text, { minLength: 20, maxLength: 20 }), (source, texts) => {
      let find: ReturnType<typeof compilePattern>;
      try {
        find = compilePattern(source);
      } catch {
        return;
      }
      const words = wordsOf(source);
      for (const each of words ? texts.filter((one) => find(one)) : []) {
        fitted++;
        expect(words?.some((word) => each.includes(word))).toBe(true);
      }
    }),
    { ...seeded, numRuns: 3000 },
  );
  expect(fitted).toBeGreaterThan(300);
});

async function listening(settings: object = {}, recording = recordingContext(), given?: number) {
  const port = given ?? (await freePort());
  const running = await startDriver(
    { type: 'syslog', listen: `127.0.0.1:${port}`, ...settings },
    recording,
  );
  await running.link(true);
  const counted = () => running.seen.counters.messages ?? 0;
  const say = async (...lines: (string | Buffer)[]) => {
    const expected = counted() + lines.length;
    connect(port, '127.0.0.1').end(
      Buffer.concat(lines.flatMap((line) => [Buffer.from(line), Buffer.of(10)])),
    );
    await until(() => counted() >= expected, 'the messages');
    for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
  };
  return { ...running, port, say };
}

const alarm = (resource: string, severity: string) =>
  `<165>1 - hop1 radio - - [alarm resource="${resource}" probableCause="lossOfSignal" perceivedSeverity="${severity}"]`;

test('with no profile, only what is severe is an event, in any encoding', async () => {
  const { say, seen } = await listening();
  await say(
    '<28>Feb  5 17:32:18 h a: warning',
    '<27>Feb  5 17:32:18 h a: Tür',
    Buffer.from('<26>Tür auf', 'latin1'),
  );
  expect(seen.observations.slice(1)).toMatchObject([
    { kind: 'event', resource: 'h', qualifier: 'a', severity: 'minor', text: 'Tür' },
    { kind: 'event', resource: '127.0.0.1', severity: 'major', text: 'Tür auf' },
  ]);
  expect(seen.counters).toMatchObject({ messages: 3, unmatched: 1 });
});

test("a console's line profile raises and clears, and a severe stranger is still an event", async () => {
  const { say, history } = await listening({ profile: 'gsm-console' });
  await say('<14>Feb  5 17:32:18 h bts: ALARM 501 PSU ON', '<14>ALARM 501 PSU OFF', '<11>other');
  expect(history()).toEqual(['raise mains', 'clear mains', 'event syslog']);
  const profile = writeProfile(
    "protocol: lines\nmessages: [{ line: '^DOOR: open', raise: { type: door } }]\n",
  );
  const tagged = await listening({ profile });
  await tagged.say('<14>DOOR: open');
  expect(tagged.history()).toEqual(['raise door']);
});

test('sources share a port by their senders, and others are ignored', async () => {
  const first = await listening({ from: '127.0.0.2' });
  const second = await listening({ from: '127.0.0.4/31' }, recordingContext(), first.port);
  for (const address of ['127.0.0.3', '127.0.0.2', '127.0.0.5']) {
    const socket = createSocket('udp4').bind(0, address);
    await new Promise((resolve) => socket.send('<11>fault', first.port, '127.0.0.1', resolve));
    socket.close();
  }
  const stranger = connect(first.port, '127.0.0.1').on('error', () => {});
  await new Promise((resolve) => stranger.end('<11>fault\n').resume().on('close', resolve));
  const senders = ({ seen }: typeof first) =>
    seen.observations.flatMap((each) => (each.kind === 'event' ? each.resource : []));
  await until(() => senders(second).length > 0, 'the last event');
  expect([senders(first), senders(second)]).toEqual([['127.0.0.2'], ['127.0.0.5']]);
  expect(first.seen.counters['unlisted-sender']).toBe(2);
});

test('a flood is limited, counted and reported once, and the alarms end up true', async () => {
  const clock = new ManualClock();
  const { say, seen, history, active } = await listening(
    { burst: 5, rate: 6 },
    recordingContext('source1', clock),
  );
  await say(...Array<string>(20_000).fill('<11>again'), alarm('early', 'major'));
  expect(active()).toEqual(['early|lossOfSignal|hop1', 'source1|syslog-flood|']);
  expect(seen.counters.dropped).toBe(19_995);
  const flapping = Array.from({ length: 5000 }, (_, at) =>
    alarm('flap', at % 2 ? 'cleared' : 'major'),
  );
  await say(...flapping, alarm('late', 'critical'), alarm('early', 'cleared'));
  await clock.advance(5000);
  expect(active()).toEqual(['late|lossOfSignal|hop1', 'source1|syslog-flood|']);
  await clock.advance(60_000);
  expect(active()).toEqual(['late|lossOfSignal|hop1']);
  expect(history().filter((each) => each.endsWith('flood'))).toEqual([
    'raise syslog-flood',
    'clear syslog-flood',
  ]);
  expect(history().length).toBeLessThan(65);
  expect(seen.observations.at(-1)).toMatchObject({
    text: expect.stringContaining(`${seen.counters.dropped} message(s)`),
  });
});

test('a wild host silences no other, and forged hosts get only the reserve', async () => {
  const clock = new ManualClock();
  const { say, seen } = await listening({ burst: 10, rate: 1 }, recordingContext('source1', clock));
  const from = (host: string) => `<11>1 - ${host} a - - - trouble`;
  const heard = (prefix: string) =>
    seen.observations.filter((each) => each.kind === 'event' && each.resource.startsWith(prefix));
  await say(...Array<string>(500).fill(from('wild')), from('calm'));
  await clock.advance(60_000);
  await say(...Array<string>(500).fill(from('wild')), from('calm'));
  expect([heard('wild').length, heard('calm').length]).toEqual([11, 2]);
  await say(...Array.from({ length: 3000 }, (_, at) => from(`forged${at}`)));
  expect(heard('forged')).toHaveLength(9);
});

test('a port that is taken is a lost link and a finding, until it is free', async () => {
  const port = await freePort();
  const other = createServer().listen(port, '127.0.0.1');
  onTestFinished(() => void other.close());
  await once(other, 'listening');
  const source = { type: 'syslog', listen: `127.0.0.1:${port}` };
  expect(await (await makeDriver(source)).diagnose!()).toEqual([
    { level: 'failed', text: expect.stringMatching(/already in use.*sources\[0\].listen/) },
  ]);
  const clock = new ManualClock();
  const running = await startDriver(
    { ...source, silence: '1m' },
    recordingContext('source1', clock),
  );
  await running.link(false);
  await new Promise((resolve) => other.close(resolve));
  await clock.advance(2000);
  await running.link(true);
  await clock.advance(60_000);
  expect(running.reason()).toMatch(/^no syslog has come for 1/);
});
