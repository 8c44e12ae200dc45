import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ParseError, PduParser } from '../../src/snmp/agentx/decode.ts';
import { encodePdu } from '../../src/snmp/agentx/encode.ts';
import {
  type AgentxPdu,
  type Body,
  CLOSE_REASONS,
  WITHOUT_CONTEXT,
} from '../../src/snmp/agentx/pdu.ts';
import { anyOid, anyVarbind, mutation } from './arbitraries.ts';

const hex = (text: string) => Buffer.from(text.replace(/\s/g, ''), 'hex');
const encode = ({ header, body, context }: AgentxPdu) => encodePdu(header, body, context);

function parse(...chunks: Buffer[]): AgentxPdu[] {
  const pdus: AgentxPdu[] = [];
  const parser = new PduParser((pdu) => pdus.push(pdu));
  for (const chunk of chunks) {
    // The subagent reads into one buffer again and again.
    const lent = Buffer.concat([chunk, Buffer.alloc(30, 0xee)]);
    parser.push(lent, chunk.length);
    lent.fill(0xee);
  }
  return pdus;
}

test.each<[string, string, Body, string?]>([
  [
    'a row of ifTable, whose range counts the arcs of the prefix',
    '01031000 00000001 00000002 00000003 00000024 007f0a00 06020000 00000001 00000002 00000002 00000001 00000001 00000007 00000016',
    {
      type: 'register',
      subtree: [1, 3, 6, 1, 2, 1, 2, 2, 1, 1, 7],
      priority: 127,
      rangeArc: 10,
      upperBound: 22,
      timeout: 0,
      instance: false,
    },
  ],
  [
    'a GetBulk in a context, little-endian',
    '01070800 01000000 02000000 03000000 20000000 03000000 63747800 01000500 03020100 01000000 19000000 02000000 00000000',
    {
      type: 'getBulk',
      nonRepeaters: 1,
      repetitions: 5,
      ranges: [{ start: [1, 3, 6, 1, 2, 1, 25, 2], include: true, end: [] }],
    },
    'ctx',
  ],
  [
    'a Counter64, little-endian',
    '01120000 01000000 02000000 03000000 20000000 09000000 07010100 46000000 02000000 01000000 02000000 08070605 04030201',
    {
      type: 'response',
      upTime: 9,
      error: 263,
      index: 1,
      varbinds: [{ oid: [1, 2], type: 'counter64', value: 0x0102030405060708n }],
    },
  ],
  [
    'a Counter64, big-endian',
    '01081000 00000001 00000002 00000003 00000018 00460000 02000000 00000001 00000002 01020304 05060708',
    { type: 'testSet', varbinds: [{ oid: [1, 2], type: 'counter64', value: 0x0102030405060708n }] },
  ],
])('the bytes of %s', (title, bytes, body, context = '') => {
  const header = {
    sessionId: 1,
    transactionId: 2,
    packetId: 3,
    bigEndian: !title.includes('little'),
  };
  expect(parse(hex(bytes))).toEqual([{ header, context, body }]);
  expect(encodePdu(header, body, context)).toEqual(hex(bytes));
});

const word = fc.integer({ min: 0, max: 0xffff_ffff });
const [byte, short] = [fc.nat(255), fc.nat(0xffff)];
const oid = fc.oneof(
  anyOid,
  fc.array(fc.nat(300), { maxLength: 4 }).map((rest) => [1, 3, 6, 1, ...rest]),
);
const description = fc.string({ unit: 'grapheme' });
const varbinds = fc.array(anyVarbind, { maxLength: 4 });
const ranges = fc.array(
  fc.record({ start: oid, include: fc.boolean(), end: fc.oneof(oid, fc.constant([])) }),
  { maxLength: 3 },
);
const body = (types: string[], fields: Record<string, fc.Arbitrary<unknown>> = {}) =>
  fc.record({ type: fc.constantFrom(...types), ...fields });
const regions = [
  { subtree: oid, priority: byte, rangeArc: fc.constant(0), upperBound: fc.constant(0) },
  { subtree: oid, priority: byte, rangeArc: fc.constantFrom(1, 2), upperBound: word },
];
const anyBody = fc.oneof(
  body(['open'], { timeout: byte, id: oid, description }),
  body(['close'], { reason: fc.constantFrom(...CLOSE_REASONS) }),
  ...regions.map((region) =>
    body(['register'], { ...region, timeout: byte, instance: fc.boolean() }),
  ),
  ...regions.map((region) => body(['unregister'], region)),
  body(['get', 'getNext'], { ranges }),
  body(['getBulk'], { ranges, nonRepeaters: short, repetitions: short }),
  body(['testSet', 'notify', 'indexDeallocate'], { varbinds }),
  body(['indexAllocate'], { varbinds, choice: fc.constantFrom('given', 'new', 'any') }),
  body(['commitSet', 'undoSet', 'cleanupSet', 'ping']),
  body(['addAgentCaps'], { id: oid, description }),
  body(['removeAgentCaps'], { id: oid }),
  body(['response'], { upTime: word, error: short, index: short, varbinds }),
) as fc.Arbitrary<Body>;
const anyPdu: fc.Arbitrary<AgentxPdu> = fc
  .record({
    header: fc.record({
      sessionId: word,
      transactionId: word,
      packetId: word,
      bigEndian: fc.boolean(),
    }),
    context: fc.constantFrom('', 'vrf-1'),
    body: anyBody,
  })
  .map((pdu) => (WITHOUT_CONTEXT.has(pdu.body.type) ? { ...pdu, context: '' } : pdu));

test('any PDUs, in either byte order and cut anywhere, read back as they were written', () => {
  const property = fc.property(
    fc.array(anyPdu, { maxLength: 4 }),
    fc.array(fc.nat()),
    (pdus, places) => {
      const stream = Buffer.concat(pdus.map(encode));
      const cuts = [0, ...places.map((at) => at % (stream.length + 1))].sort((a, b) => a - b);
      expect(parse(...cuts.map((at, n) => stream.subarray(at, cuts[n + 1])))).toEqual(pdus);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a damaged PDU is a ParseError, or reads as something that can be written again', () => {
  const outcomes = { refused: 0, read: 0 };
  const property = fc.property(anyPdu, mutation, (pdu, mutate) => {
    let pdus: AgentxPdu[];
    try {
      pdus = parse(mutate(encode(pdu)));
    } catch (error) {
      outcomes.refused++;
      return void expect(error).toBeInstanceOf(ParseError);
    }
    outcomes.read += pdus.length;
    expect(parse(...pdus.map(encode))).toEqual(pdus);
  });
  fc.assert(property, { seed: 2, numRuns: 4000 });
  expect(Math.min(outcomes.refused, outcomes.read)).toBeGreaterThan(300);
});

test.each([
  ['020d1000', '00000000', 'version is 2'],
  ['01131000', '00000000', 'type 19 is unknown'],
  ['010d1000', '00000002', 'not a multiple of 4'],
  ['010c1000', '00100004', 'over 1048576 bytes'],
  ['010d1000', '00000004 00000000', 'bytes after its last field'],
  ['01111000', '00000004 01000000', 'runs past the end'],
  ['01111000', '00000004 7c010000', 'over 128 arcs'],
  ['01101000', '00000008 00000000 ffffffff', 'runs past the end'],
  ['010c1000', '00000008 00030000 00000000', 'unknown type 3'],
  ['010c1000', '0000000c 00400000 00000000 00000000', 'not 4 bytes'],
  ['01031000', '00000010 007f0200 01000000 00000001 00000009', 'range lies beyond'],
])('%s … %s is refused: %s', (start, rest, reason) => {
  expect(() => parse(hex(`${start} ${'00'.repeat(12)} ${rest}`))).toThrow(reason);
});
