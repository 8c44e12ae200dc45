import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AddressFilter } from '../../src/snmp/address-filter.ts';
import { decodeDateAndTime, encodeDateAndTime } from '../../src/snmp/date-and-time.ts';
import { communityOverhead, decodeMessage, encodeMessage } from '../../src/snmp/message.ts';
import { COLD_START, trapOf, trapV1Pdu } from '../../src/snmp/notification.ts';
import { parseOid, tryParseOid } from '../../src/snmp/oid.ts';
import { makePdu } from '../../src/snmp/pdu.ts';
import {
  fromStored,
  isException,
  toStored,
  unbound,
  type Varbind,
  varbindSize,
} from '../../src/snmp/varbind.ts';
import { anyPdu, anyVarbind, mutation } from './arbitraries.ts';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const GET =
  '3026 020101 0406 7075626c6963 a019 020101 020100 020100 300e 300c 0608 2b06010201010300 0500';

test('a GET of sysUpTime.0 has the usual bytes', () => {
  const pdu = makePdu('get', 1, [unbound(parseOid('1.3.6.1.2.1.1.3.0'))]);
  expect(encodeMessage('2c', 'public', pdu)).toEqual(hex(GET));
});

test.each([
  ['integer', -129, '02 02 ff7f'],
  ['integer', -128, '02 01 80'],
  ['integer', 128, '02 02 0080'],
  ['integer', -(2 ** 31), '02 04 80000000'],
  ['gauge32', 2 ** 32 - 1, '42 05 00ffffffff'],
  ['counter32', 2 ** 32 + 1, '41 01 01'],
  ['counter64', 2n ** 64n - 1n, '46 09 00ffffffffffffffff'],
  ['counter64', 0n, '46 01 00'],
  ['octets', 'é', '04 02 c3a9'],
  ['oid', [2, 999, 3], '06 03 883703'],
  ['oid', [1, 3, 2 ** 32 - 1], '06 06 2b8fffffff7f'],
])('%s %s is %s', (type, value, bytes) => {
  const message = encodeMessage(
    '2c',
    '',
    makePdu('set', 1, [{ oid: [1, 3], type, value } as Varbind]),
  );
  expect(message.subarray(-hex(bytes).length)).toEqual(hex(bytes));
});

test('every message reads back, within its predicted size', () => {
  const property = fc.property(anyPdu, fc.string({ unit: 'grapheme' }), (pdu, community) => {
    const bytes = encodeMessage('2c', community, pdu);
    expect(decodeMessage(bytes)).toEqual({ version: '2c', community, pdu });
    const spare =
      pdu.varbinds.reduce((sum, each) => sum + varbindSize(each), communityOverhead(community)) -
      bytes.length;
    expect(spare).toBeGreaterThanOrEqual(0);
    expect(spare).toBeLessThan(24);
  });
  fc.assert(property, { seed: 1, numRuns: 200, endOnFailure: true });
});

test('the stored form keeps every value', () => {
  const property = fc.property(anyVarbind, (varbind) => {
    fc.pre(!isException(varbind));
    expect(fromStored(JSON.parse(JSON.stringify(toStored(varbind))))).toEqual(varbind);
  });
  fc.assert(property, { seed: 2 });
});

test('a mutated message is refused, or reads as one that can be written again', () => {
  const samples = fc
    .sample(anyPdu, { seed: 3, numRuns: 40 })
    .map((pdu) => encodeMessage('2c', 'c', pdu));
  samples.push(
    encodeMessage('1', 'c', trapV1Pdu({ trapOid: [1, 3, 6, 0, 1], upTime: 1, varbinds: [] })),
  );
  const outcomes = new Set();
  const property = fc.property(fc.constantFrom(...samples), mutation, (bytes, mutate) => {
    const message = decodeMessage(mutate(bytes));
    outcomes.add(message.version);
    if (!('pdu' in message)) return;
    expect(decodeMessage(encodeMessage(message.version, message.community, message.pdu))).toEqual(
      message,
    );
  });
  fc.assert(property, { seed: 4, numRuns: 10_000 });
  expect([...outcomes]).toEqual(expect.arrayContaining(['2c', undefined]));
});

test.each([
  ['an empty datagram', '', 'malformed'],
  ['an indefinite length', '3080 020101 0000', 'malformed'],
  ['a length of 4 GiB', '3084 ffffffff 020101', 'malformed'],
  ['version 2', GET.replace('020101', '020102'), 'badVersion'],
  ['GETBULK in SNMPv1', GET.replace('020101', '020100').replace('a019', 'a519'), 'malformed'],
  ['an arc above 32 bits', GET.replace('2b06010201010300', '2b06 9080808000 00'), 'malformed'],
])('%s is refused', (_, bytes, problem) => {
  expect(decodeMessage(hex(bytes))).toMatchObject({ problem });
});

test('an OID of 129 numbers is refused', () => {
  const message = (arcs: number) =>
    encodeMessage('2c', 'c', makePdu('get', 1, [unbound(Array(arcs).fill(1))]));
  expect(decodeMessage(message(128)).version).toBe('2c');
  expect(decodeMessage(message(129)).version).toBeUndefined();
  expect(['1', '3.1', '1.40', '1.3.4294967296', '1..3'].map(tryParseOid)).toEqual(
    Array(5).fill(undefined),
  );
});

test('long forms of length and padding after the message are accepted', () => {
  expect(decodeMessage(hex(`${GET.replace('3026', '30820026')} 0000`)).version).toBe('2c');
});

test('a message that no datagram holds cannot be written', () => {
  const big: Varbind = { oid: [1, 3], type: 'octets', value: 'x'.repeat(40_000) };
  expect(() => encodeMessage('2c', 'c', makePdu('set', 1, [big, big]))).toThrow(RangeError);
});

test('SNMPv1 traps translate as RFC 3584 says', () => {
  const counter: Varbind = { oid: [1, 3], type: 'counter64', value: 1n };
  const own = trapV1Pdu({ trapOid: [1, 3, 6, 9, 0, 7], upTime: 5, varbinds: [counter] });
  expect(own).toMatchObject({ enterprise: [1, 3, 6, 9], generic: 6, specific: 7, varbinds: [] });
  expect(trapOf(own)?.trapOid).toEqual([1, 3, 6, 9, 0, 7]);
  const cold = trapV1Pdu({ trapOid: COLD_START, upTime: 0, varbinds: [] });
  expect(cold).toMatchObject({ generic: 0, specific: 0 });
  expect(trapOf(cold)?.trapOid).toEqual(COLD_START);
});

test('DateAndTime has tenths and a zone', () => {
  expect(encodeDateAndTime(Date.UTC(2026, 2, 14, 9, 5, 7, 890))).toEqual(
    hex('07ea 03 0e 09 05 07 08 2b 00 00'),
  );
  expect(decodeDateAndTime(hex('07c8 05 1a 0d 1e 0f 00 2d 04 00'))).toBe(
    Date.UTC(1992, 4, 26, 17, 30, 15),
  );
  expect(decodeDateAndTime(Buffer.alloc(8))).toBeUndefined();
});

test('an address filter takes addresses and networks of both families', () => {
  const filter = new AddressFilter(['192.0.2.0/25', '2001:db8::/32', '198.51.100.7']);
  const allowed = ['192.0.2.127', '2001:db8::1%eth0', '198.51.100.7'];
  expect([...allowed, '192.0.2.128', '::1'].filter((each) => filter.allows(each))).toEqual(allowed);
});
