import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Alarm } from '../../../src/model/alarm.ts';
import { PROBABLE_CAUSES, type ProbableCause } from '../../../src/model/cause.ts';
import { batchOf } from '../../../src/north/corba/batch.ts';
import { causeNumber } from '../../../src/north/corba/causes.ts';
import type { Report } from '../../../src/north/corba/events.ts';
import { EventBatch } from '../../../src/north/corba/idl/omg.ts';
import { type Any, any, DEEPEST_NESTING } from '../../../src/north/corba/orb/any.ts';
import {
  CdrReader,
  CdrWriter,
  type Charset,
  encapsulate,
} from '../../../src/north/corba/orb/cdr.ts';
import { SystemException } from '../../../src/north/corba/orb/exceptions.ts';
import { Framer } from '../../../src/north/corba/orb/framer.ts';
import { encodeRequest, readRequestHeader } from '../../../src/north/corba/orb/giop.ts';
import {
  makeIor,
  parseReference,
  stringifyIor,
  targetsOf,
} from '../../../src/north/corba/orb/ior.ts';
import * as t from '../../../src/north/corba/orb/types.ts';
import { flatten } from './site.ts';

const seeded = { seed: 20260314, numRuns: 300 };
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const name = { id: 'IDL:x/T:1.0', module: 'x', name: 'T' };

function encode<T>(type: t.Codec<T>, value: T, littleEndian = true, charset: Charset = 'utf8') {
  const out = new CdrWriter(littleEndian);
  out.charset = charset;
  type.write(out, value);
  return out.bytes();
}

function decode<T>(type: t.Codec<T>, bytes: Buffer, littleEndian = true) {
  const input = new CdrReader(bytes, littleEndian);
  input.charset = 'utf8';
  return type.read(input);
}

const mutations = (original: Buffer) =>
  fc
    .tuple(
      fc.array(
        fc.tuple(fc.nat(original.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(0, 255))),
        { minLength: 1, maxLength: 6 },
      ),
      fc.option(fc.nat(original.length), { freq: 2, nil: undefined }),
    )
    .map(([changes, length]) => {
      const bytes = Buffer.from(original.subarray(0, length));
      for (const [at, value] of changes) bytes[at] = value;
      return bytes;
    });

/** Every mutation is read or refused with a system exception, and both happen. */
function fuzz(original: Buffer, parse: (bytes: Buffer) => unknown) {
  const outcomes = new Set<string>();
  const property = fc.property(mutations(original), (bytes) => {
    try {
      parse(bytes);
      outcomes.add('read');
    } catch (error) {
      if (!(error instanceof SystemException)) throw error;
      outcomes.add('refused');
    }
  });
  fc.assert(property, { ...seeded, numRuns: 3000 });
  expect(outcomes.size).toBe(2);
}

describe('CDR', () => {
  const mixed = t.record({ a: t.octet, b: t.short, c: t.string, d: t.ulongLong, e: t.long });
  const value = { a: 1, b: -2, c: 'é', d: 3n, e: -4 };

  test.each([
    [false, '01 00 fffe 00000003 c3a900 0000000000 0000000000000003 fffffffc'],
    [true, '01 00 feff 03000000 c3a900 0000000000 0300000000000000 fcffffff'],
  ])('aligns and orders bytes (little-endian: %s)', (little, bytes) => {
    expect(encode(mixed, value, little)).toEqual(hex(bytes));
    expect(decode(mixed, hex(bytes), little)).toEqual(value);
  });

  test('replaces what Latin-1 or a C string cannot hold', () => {
    expect(encode(t.string, 'é€📡\0', false, 'latin1')).toEqual(hex('00000005 e93f3f3f00'));
  });

  test.each([
    ['an absurd length', t.sequence(t.string), 'ffffffff 00000000', 'MARSHAL'],
    ['a string without its NUL', t.string, '02000000 6162', 'MARSHAL'],
    ['a NUL inside a string', t.string, '03000000 006100', 'MARSHAL'],
    ['broken UTF-8', t.string, '02000000 e900', 'DATA_CONVERSION'],
    ['a boolean of 2', t.boolean, '02', 'MARSHAL'],
    ['an unknown label', t.enumeration(name, ['A']), '01000000', 'MARSHAL'],
  ] as [string, t.Type, string, string][])('refuses %s', (_, type, bytes, kind) => {
    expect(() => decode(type, hex(bytes))).toThrow(kind);
  });
});

describe('any', () => {
  const leaf = <T>(type: t.Type<T>, values: fc.Arbitrary<T>) =>
    values.map((value): Any => ({ type, value }));
  const { typed } = fc.letrec<{ typed: Any }>((tie) => ({
    typed: fc.oneof(
      { maxDepth: 5 },
      leaf(t.string, fc.string({ unit: 'grapheme' })),
      leaf(t.short, fc.integer({ min: -32768, max: 32767 })),
      leaf(t.double, fc.double()),
      leaf(t.longLong, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
      leaf(t.enumeration(name, ['A', 'B']), fc.constantFrom('A', 'B')),
      tie('typed').map(({ type, value }) => ({ type: t.sequence(type), value: [value, value] })),
      tie('typed').map(({ type, value }) => ({
        type: t.optional(name, t.alias(name, type)),
        value,
      })),
      fc.tuple(tie('typed'), tie('typed')).map(([a, b]) => ({
        type: t.struct(name, { o: t.octet, a: a.type, b: b.type }),
        value: { o: 7, a: a.value, b: b.value },
      })),
    ),
  }));

  test('any value of any type survives either byte order', () => {
    const property = fc.property(typed, fc.boolean(), (original, little) => {
      const bytes = encode(any, original, little);
      const copy = decode(any, bytes, little);
      expect(copy.value).toEqual(original.value);
      expect(encode(any, copy, little)).toEqual(bytes);
    });
    fc.assert(property, seeded);
  });

  test('refuses deep TypeCodes and deep values', () => {
    const nested = (depth: number): t.Type => (depth ? t.sequence(nested(depth - 1)) : t.long);
    const read = (depth: number) => decode(any, encode(any, { type: nested(depth), value: [] }));
    expect(read(DEEPEST_NESTING).value).toEqual([]);
    expect(() => read(DEEPEST_NESTING + 1)).toThrow('nest deeper');
    expect(() => decode(any, hex('0b000000'.repeat(100_000)))).toThrow('nest deeper');
  });

  test('follows an indirection to an earlier TypeCode, but not to an enclosing one', () => {
    const withOffset = (offset: number) => {
      const out = new CdrWriter();
      out.long(15);
      out.octets(
        encapsulate((struct) => {
          struct.string('');
          struct.string('');
          struct.long(2);
          struct.string('a');
          struct.long(3);
          struct.string('b');
          struct.long(-1);
          struct.long(offset);
        }),
      );
      out.long(5);
      out.long(6);
      return out.bytes();
    };
    expect(decode(any, withOffset(-16)).value).toEqual({ a: 5, b: 6 });
    expect(() => decode(any, withOffset(-56))).toThrow('recursive');
  });
});

describe('events', () => {
  const origin = { systemDn: 'ManagedElement=s', version: '32.111 V6.2' };
  const reportOf = (text: string, name = text): Report => {
    const operator = { user: name, system: name, time: 5, text };
    const alarm: Alarm = {
      ...{
        id: 7,
        source: 'p',
        resource: text,
        type: 'los',
        qualifier: '',
        text,
        repairAdvice: text,
      },
      ...{ severity: 'major', eventType: 'other', probableCause: 'fire', cleared: true },
      ...{ raisedAt: 1, changedAt: 2, operatorState: 'ack', operator, clearedBy: operator },
      ...{ trend: 'lessSevere', sensor: name, backUp: { backedUp: true, object: name } },
      threshold: { observed: 1, threshold: 2, direction: 'down', clearsAt: 3 },
    };
    return {
      type: 'x4',
      id: 9,
      time: 1000,
      alarm,
      comment: operator,
      root: { alarm, notified: 1 },
    };
  };

  test('the direct marshalling is what the declared type gives', () => {
    const texts = fc.array(fc.string({ unit: 'grapheme' }), { maxLength: 4 });
    const property = fc.property(texts, fc.boolean(), (all, little) => {
      const { events } = batchOf(
        all.map((text) => reportOf(text)),
        origin,
      );
      const bytes = encode(EventBatch, events, little);
      const decoded = decode(EventBatch, bytes, little);
      expect(flatten(decoded).map(({ j }) => j)).toEqual(all);
      expect(encode(EventBatch, decoded, little)).toEqual(bytes);
    });
    fc.assert(property, { ...seeded, numRuns: 100 });
  });

  test('a batch prepared for another place is marshalled anew', () => {
    const fresh = () => batchOf([reportOf('é')], origin).events;
    const place = { littleEndian: true, charset: 'utf8', offset: 0 } as const;
    for (const other of [
      {},
      { littleEndian: false },
      { charset: 'latin1' },
      { offset: 4 },
    ] as const) {
      const events = fresh();
      events.prepare({ ...place, ...other });
      expect(encode(EventBatch, events)).toEqual(encode(EventBatch, fresh()));
    }
  });

  test('the largest events stay within what omniORB accepts', () => {
    for (const length of [0, 200, 1024]) {
      const reports = Array(500).fill(reportOf('€'.repeat(length), 'x'.repeat(128)));
      expect(encode(EventBatch, batchOf(reports, origin).events).length).toBeLessThan(
        2 ** 21 - 100,
      );
    }
  });

  test('causes have their 3GPP numbers', () => {
    const known = {
      lossOfSignal: 8,
      powerProblem: 58,
      processorProblem: 59,
      coolingFanFailure: 107,
      enclosureDoorOpen: 118,
      highTemperature: 123,
      thresholdCrossed: 351,
      antennaFailure: 503,
      lossOfRedundancy: 519,
      powerSupplyFailure: 522,
      transceiverFailure: 529,
      other: 0,
    };
    for (const [cause, number] of Object.entries(known)) {
      expect(causeNumber({ type: 'any', probableCause: cause as ProbableCause })).toBe(number);
    }
    expect(causeNumber({ type: 'abis-link', probableCause: 'lossOfSignal' })).toBe(501);
    expect(causeNumber({ type: 'source-unreachable', probableCause: 'other' })).toBe(517);
    // Above 203, and in these gaps, an IANA number would mean something else or nothing.
    const gaps = [
      [10, 10],
      [21, 50],
      [71, 80],
      [134, 135],
      [158, 202],
      [204, 1024],
    ] as const;
    for (const [cause, iana] of Object.entries(PROBABLE_CAUSES)) {
      const inGap = gaps.some(([from, to]) => iana >= from && iana <= to);
      expect(
        causeNumber({ type: 'any', probableCause: cause as ProbableCause }) !== iana,
        cause,
      ).toBe(inGap);
    }
  });

  test('mutated batches are read or refused', () => {
    fuzz(encode(EventBatch, batchOf([reportOf('text')], origin).events), (bytes) =>
      decode(EventBatch, bytes),
    );
  });
});

describe('references', () => {
  const target = {
    host: 'oss.example',
    port: 2809,
    minor: 2,
    key: Buffer.from('K'),
    charset: 'utf8',
  } as const;
  const ior = stringifyIor(makeIor('IDL:x/T:1.0', [target]));

  test('an IOR survives as text', () => {
    expect(targetsOf(parseReference(` ${ior.toUpperCase()}\r\n`))).toEqual([target]);
  });

  test('corbaloc has defaults, versions, escapes and several addresses', () => {
    expect(targetsOf(parseReference('corbaloc::a,iiop:1.2@[::1]:7/K%2f'))).toEqual([
      { host: 'a', port: 2809, minor: 0, key: Buffer.from('K/') },
      { host: '::1', port: 7, minor: 2, key: Buffer.from('K/') },
    ]);
  });

  test.each([
    '',
    'IOR:0',
    'IOR:zz',
    'corbaloc:rir:/K',
    'corbaloc::a',
    'file:/x',
    `IOR:${'0'.repeat(20_000)}`,
  ])('refuses bad reference %#', (text) =>
    expect(() => parseReference(text)).toThrow('INV_OBJREF'),
  );

  test('mutated IORs are read or refused', () => {
    fuzz(hex(ior.slice(4)), (bytes) => targetsOf(parseReference(`IOR:${bytes.toString('hex')}`)));
  });
});

describe('framing', () => {
  const request = (minor: number, littleEndian: boolean, text: string) =>
    encodeRequest(
      { minor, littleEndian },
      { id: 5, responseExpected: true, key: Buffer.from('K'), operation: 'op', contexts: [] },
      (out) => out.string(text),
    );

  function textsOf(chunks: Buffer[]) {
    const framer = new Framer();
    const texts: string[] = [];
    for (const chunk of chunks) {
      framer.push(chunk);
      for (let message = framer.next(); message; message = framer.next()) {
        readRequestHeader(message);
        texts.push(message.body.string());
      }
    }
    return texts;
  }

  test('messages of mixed versions arrive whole however the stream is cut', () => {
    const messages = fc.array(
      fc.tuple(fc.nat(2), fc.boolean(), fc.string({ maxLength: 300, size: 'max' })),
    );
    const property = fc.property(messages, fc.array(fc.nat(1500)), (all, cuts) => {
      const stream = Buffer.concat(all.map((each) => request(...each)));
      const edges = [0, ...cuts.sort((a, b) => a - b), stream.length];
      const chunks = edges.slice(1).map((end, at) => stream.subarray(edges[at], end));
      expect(textsOf(chunks)).toEqual(all.map(([, , text]) => text));
    });
    fc.assert(property, seeded);
  });

  const interleaved = hex(
    '47494f50 01020200 0000000c 00000001 00000006 61626364' +
      '47494f50 01020200 0000000c 00000002 00000006 41424344' +
      '47494f50 01020007 00000006 00000002 4500' +
      '47494f50 01020007 00000006 00000001 6500',
  );
  const readAll = (bytes: Buffer) => {
    const framer = new Framer();
    framer.push(bytes);
    const read = [];
    for (let message = framer.next(); message; message = framer.next()) {
      read.push([message.body.ulong(), message.body.string()]);
    }
    return { read, held: framer.held };
  };

  test('GIOP 1.2 fragments of different requests may interleave', () => {
    expect(readAll(interleaved)).toEqual({
      read: [
        [2, 'ABCDE'],
        [1, 'abcde'],
      ],
      held: 0,
    });
  });

  test('a GIOP 1.1 fragment aligns from its own header', () => {
    const framer = new Framer();
    framer.push(hex('47494f50 01010200 00000005 00000003 61'));
    framer.push(hex('47494f50 01010007 0000000c 6200 0000 0000000000000009'));
    const { body } = framer.next()!;
    expect([body.string(), body.ulongLong()]).toEqual(['ab', 9n]);
  });

  test('mutated streams are read or refused', () => {
    fuzz(Buffer.concat([0, 1, 2].map((minor) => request(minor, minor === 1, 'text'))), (bytes) =>
      textsOf([bytes]),
    );
    fuzz(interleaved, readAll);
  });
});
