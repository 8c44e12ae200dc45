import fc from 'fast-check';
import type { Pdu } from '../../src/snmp/pdu.ts';
import type { Varbind } from '../../src/snmp/varbind.ts';

const unsigned = fc.integer({ min: 0, max: 0xffff_ffff });

export const anyOid = fc
  .tuple(fc.nat(2), fc.nat(39), fc.array(fc.oneof(fc.nat(200), unsigned), { maxLength: 126 }))
  .map(([first, second, rest]) => [first, second, ...rest]);

const typed = (types: string[], value: fc.Arbitrary<unknown>) =>
  fc.record({ oid: anyOid, type: fc.constantFrom(...types), value }, { noNullPrototype: true });

export const anyVarbind = fc.oneof(
  typed(['integer'], fc.integer()),
  typed(['counter32', 'gauge32', 'timeticks'], unsigned),
  typed(['octets', 'opaque'], fc.uint8Array({ maxLength: 300, size: 'max' }).map(Buffer.from)),
  typed(['oid'], anyOid),
  typed(['ipAddress'], fc.ipV4()),
  typed(['counter64'], fc.bigInt(0n, 2n ** 64n - 1n)),
  typed(['null', 'noSuchObject', 'noSuchInstance', 'endOfMibView'], fc.constant(null)),
) as fc.Arbitrary<Varbind>;

export const anyPdu: fc.Arbitrary<Pdu> = fc.record({
  type: fc.constantFrom('get', 'getNext', 'getBulk', 'set', 'response', 'inform', 'trap'),
  requestId: fc.integer(),
  errorStatus: fc.integer(),
  errorIndex: fc.integer(),
  varbinds: fc.array(anyVarbind),
});

/** Overwrites, inserts and cuts bytes, favouring those that mean something to BER. */
export const mutation = fc
  .array(
    fc.tuple(
      fc.nat(2),
      fc.nat(),
      fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0x80, 0x81, 0x84, 0xff)),
    ),
    { minLength: 1, maxLength: 3 },
  )
  .map((edits) => (original: Buffer) => {
    const bytes = [...original];
    for (const [kind, at, byte] of edits)
      bytes.splice(at % bytes.length, kind === 1 ? 0 : 1, ...(kind === 2 ? [] : [byte]));
    return Buffer.from(bytes);
  });
