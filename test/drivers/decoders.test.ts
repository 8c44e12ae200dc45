import fc from 'fast-check';
import sparkplug from 'sparkplug-payload';
import { describe, expect, test } from 'vitest';
import { LineSplitter } from '../../drivers/kit/line-splitter.ts';
import { Reporter } from '../../drivers/kit/reporter.ts';
import { payloadDecoder } from '../../drivers/mqtt/decoder.ts';
import { encodeControl, FrameReader } from '../../drivers/osmocom/ipa.ts';
import { AtDecoder } from '../../drivers/serial/at.ts';
import { parseRecord, tl1CaptureDecoder } from '../../drivers/serial/tl1.ts';
import { textOfOctets } from '../../drivers/snmp/values.ts';
import { LimitTracker } from '../../src/profiles/limits.ts';
import type { Profile } from '../../src/profiles/profile.ts';
import { ManualClock } from '../support/clock.ts';
import { recordingContext } from '../support/driver-context.ts';
import { loadProfile } from '../support/radio-profiles.ts';

const seeded = { seed: 3, numRuns: 100 };

/** Gives a function that feeds a stream to a new decoder, and returns all that came of it. */
function streamOf(profile: Profile) {
  const { context } = recordingContext();
  return (chunks: Iterable<Uint8Array>) => {
    const results: unknown[] = [];
    const keep = (items: readonly unknown[]) => void results.push(...items);
    const reporter = new Reporter(profile, {
      ...context,
      readings: keep,
      report: async (items) => keep(items),
    });
    const { engine } = reporter;
    const splitter = new LineSplitter(
      engine,
      profile.protocol === 'at' ? new AtDecoder(engine) : tl1CaptureDecoder(engine),
    );
    for (const chunk of chunks) splitter.push(chunk);
    void reporter.flush();
    return results;
  };
}

describe.each(['at-modem', 'tl1'])('%s', (name) => {
  test('every example means the same a byte at a time, with any line ending', async () => {
    const profile = await loadProfile(name);
    const feed = streamOf(profile);
    for (const { input } of profile.examples!) {
      const whole = feed([Buffer.from(`${input}\n`)]);
      expect(whole).not.toEqual([]);
      for (const ending of ['\r', '\r\n', '\n\r', '\r\0']) {
        const bytes = Buffer.from(`${input}\n`.replaceAll('\n', ending));
        expect(feed([...bytes].map((byte) => Buffer.of(byte)))).toEqual(whole);
      }
    }
  });

  test('no noise stops the next good message', async () => {
    const feed = streamOf(await loadProfile(name));
    const good =
      name === 'tl1'
        ? '\r\n\n   NE 26-03-14 09:26:53\r\n** 41 REPT ALM EQPT\r\n   "R:MJ,LOS,SA"\r\n;'
        : '\r\n+CPIN: SIM PIN\r\n';
    const pieces = fc.constantFrom(
      '"',
      '\\"',
      '/*',
      '*/',
      ';',
      '>',
      '\r\n',
      'M  1 COMPLD\n',
      '** 1 REPT ALM\n',
      '+CREG:',
      ',',
      'OK',
      'x'.repeat(5000),
    );
    const noise = fc.array(
      fc.oneof(
        pieces.map((text) => Buffer.from(text)),
        fc.uint8Array(),
      ),
    );
    fc.assert(
      fc.property(noise, (chunks) => {
        expect(feed([...chunks, Buffer.from(good)])).toContainEqual(
          expect.objectContaining({ kind: 'raise', type: name === 'tl1' ? 'LOS' : 'sim' }),
        );
      }),
      { ...seeded, numRuns: 300 },
    );
  });
});

test.each([
  ['"A,EQPT:MJ,LOS,SA,03-14,09:26:53,FEND,RCV:\\"a: b, c\\",OC3"', 'A', 'FEND', 'a: b, c'],
  ['"A:MJ,LOS,SA,03-14,09:26:53,NEND,RCV" /* "quoted" */', 'A', 'NEND', ''],
  ['"A:MJ,LOS,SA,,,NEND:"Loss""', 'A', 'NEND', 'Loss'],
  ['":MJ,LOS,SA,,,NEND:Loss"', '', 'NEND', 'Loss'],
  ['"A:MJ,LOS,SA,,,NEND /* near */:\\"Loss\\""', 'A', 'NEND', 'Loss'],
])('the TL1 record %s', (line, aid, location, description) => {
  const record = parseRecord(line)!;
  expect([record.aid, record.values[1], record.values[5], record.description]).toEqual([
    aid,
    'LOS',
    location,
    description,
  ]);
});

test('IPA frames are found however they are split, and after noise', () => {
  expect(encodeControl('GET 1 a').toString('hex')).toBe('0008ee00' + '47455420312061');
  fc.assert(
    fc.property(
      fc.array(fc.string({ minLength: 1 })),
      fc.integer({ min: 1, max: 9 }),
      fc.string(),
      (texts, size, noise) => {
        const bytes = Buffer.concat([Buffer.from(noise), ...texts.map(encodeControl)]);
        const reader = new FrameReader();
        const frames = [];
        for (let at = 0; at < bytes.length; at += size)
          frames.push(...reader.push(bytes.subarray(at, at + size)));
        expect(frames.flatMap((frame) => (frame.kind === 'control' ? frame.text : []))).toEqual(
          texts,
        );
      },
    ),
    seeded,
  );
});

test.each([
  ['07ea030e0a1a35002b0100', '2026-03-14T09:26:53.000Z'],
  ['4c4f530000', 'LOS'],
  ['54fc72', 'Tür'],
  ['001122aabbcc', '001122aabbcc'],
])('the octets %s', (hex, text) => {
  expect(textOfOctets(Buffer.from(hex, 'hex'))).toBe(text);
});

describe('limits', () => {
  const minor = { severity: 'minor', high: 50, hysteresis: 3, samples: 2 } as const;
  const major = { severity: 'major', high: 60, hysteresis: 3, samples: 1 } as const;
  const follow = (tracker: LimitTracker, values: number[]) =>
    values.map((value) => tracker.sample(value)?.severity ?? '-').join(' ');

  test('count consecutive samples, and end only beyond the hysteresis', () => {
    expect(
      follow(new LimitTracker([minor, major]), [50, 49, 50, 50, 60, 57, 56, 47, 46, 47, 46, 46]),
    ).toBe('- - - minor major major minor minor minor minor minor -');
  });

  test('continue after a restart', () => {
    expect(follow(new LimitTracker([minor, major], { active: 'major' }), [58, 55])).toBe(
      'major minor',
    );
    expect(follow(new LimitTracker([minor, major], { active: 'minor' }), [20, 20])).toBe('minor -');
  });

  test('an unknown value breaks a run', () => {
    const tracker = new LimitTracker([minor]);
    tracker.sample(55);
    tracker.interrupt();
    expect(follow(tracker, [55, 55])).toBe('- minor');
  });
});

describe('Sparkplug B', () => {
  const codec = sparkplug.get('spBv1.0')!;
  const bdSeq = (value: number, type = 'UInt64') => ({ name: 'bdSeq', type, value });
  const volts = (value: number | null, more = {}) => ({ alias: 1, type: 'Int16', value, ...more });
  const door = (value: boolean) => ({ name: 'Alarms/Door', alias: 2, type: 'Boolean', value });
  const birth = [
    bdSeq(0, 'Int64'),
    volts(-48, { name: 'Volts', properties: { engUnit: { type: 'String', value: 'V' } } }),
  ];

  async function setUp() {
    const profile = await loadProfile('sparkplug');
    const clock = new ManualClock();
    const { context, seen } = recordingContext('s', clock);
    const reporter = new Reporter(profile, context);
    const asked: string[] = [];
    const decoder = (await payloadDecoder(profile))(reporter.engine, (topic) => asked.push(topic));
    return {
      seen,
      asked,
      clock,
      decoder,
      value: (id = 'g/n/Volts') => seen.readings.get(id)?.value,
      active: () => [...seen.active.keys()],
      async send(where: string, seq: number | undefined, metrics: object[] = []) {
        decoder.decode(
          `spBv1.0/g/${where}`,
          Buffer.from(codec.encodePayload({ seq, metrics } as never)),
          'all',
        );
        await reporter.flush();
      },
    };
  }

  test('aliases, signs, nulls and history; seq wraps without a gap', async () => {
    const { send, value, seen, asked } = await setUp();
    await send('NBIRTH/n', 254, [...birth, { name: 'Load', type: 'Float', value: 0.1 }]);
    expect(seen.readings.get('g/n/Volts')).toMatchObject({ value: -48, unit: 'V' });
    expect(value('g/n/Load')).toBe(0.1);
    await send('NDATA/n', 255, [volts(-47)]);
    await send('NDATA/n', 0, [volts(-10, { isHistorical: true })]);
    expect(value()).toBe(-47);
    await send('NDATA/n', 1, [volts(null)]);
    expect([value(), asked]).toEqual([null, []]);
  });

  test('a birth replaces state and aliases', async () => {
    const { send, seen, active, asked, clock } = await setUp();
    await send('NBIRTH/n', 0, [...birth, door(true)]);
    await send('DBIRTH/n/d', 1, [{ ...door(true), alias: 3 }]);
    await send('NBIRTH/n', 0, [bdSeq(1), { name: 'Amps', alias: 1, type: 'Int8', value: -3 }]);
    expect(active()).toEqual(['g/n/d|Door|']);
    expect([...seen.readings.keys()].sort()).toEqual(['g/n/Amps', 'g/n/d/Alarms/Door']);
    const unknown = [{ alias: 2, type: 'Boolean', value: true }];
    await send('NDATA/n', 1, unknown);
    await send('NDATA/n', 2, unknown);
    expect(asked).toEqual(['spBv1.0/g/NCMD/n']);
    await clock.advance(5000);
    await send('NDATA/n', 3, unknown);
    expect([asked.length, seen.counters['unknown-alias']]).toEqual([2, 3]);
  });

  test("a death counts only with its birth's bdSeq, and clears nothing", async () => {
    const { send, value, active } = await setUp();
    await send('NBIRTH/n', 0, [...birth, door(true)]);
    await send('NDEATH/n', undefined, [bdSeq(255)]);
    expect([active(), value()]).toEqual([['g/n|Door|'], -48]);
    await send('NDEATH/n', undefined, [bdSeq(0)]);
    expect([active(), value()]).toEqual([['g/n|Door|', 'g/n|offline|'], null]);
    await send('NBIRTH/n', 0, [bdSeq(1), door(false)]);
    expect(active()).toEqual([]);
  });

  test('nodes without end meet a limit and raise one alarm', async () => {
    const { send, decoder, active } = await setUp();
    for (let node = 0; node < 2100; node++)
      decoder.decode(`spBv1.0/g/NBIRTH/n${node}`, Buffer.alloc(0), 'all');
    await send('NBIRTH/n1', 0, [door(true)]);
    expect(active()).toEqual(['s|sparkplug-limit|', 'g/n1|Door|']);
  });

  test('any bytes are survived', async () => {
    const { decoder, send, value } = await setUp();
    const verbs = fc.constantFrom(
      'NBIRTH/n',
      'NDATA/n',
      'NDEATH/n',
      'DBIRTH/n/d',
      'DDATA/n/d',
      'X',
    );
    fc.assert(
      fc.property(verbs, fc.uint8Array(), (verb, bytes) =>
        decoder.decode(`spBv1.0/g/${verb}`, Buffer.from(bytes), 'all'),
      ),
      seeded,
    );
    await send('NBIRTH/n', 0, birth);
    expect(value()).toBe(-48);
  });
});
