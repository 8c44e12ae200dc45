import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/demo/lossy-link.ts';
import { reportOf } from '../../src/manager/report.ts';
import { TrapForms } from '../../src/snmp/delivery/trap-forms.ts';
import { decodeMessage, encodeMessage } from '../../src/snmp/message.ts';
import { notificationPdu, trapOf } from '../../src/snmp/notification.ts';
import { content } from './ledger-fixtures.ts';

test('any notification fits 1,400 bytes, reads back, and no mutation of it makes the reader throw', () => {
  const words = (maxLength: number) => fc.string({ unit: 'grapheme', maxLength, size: 'max' });
  const roots = fc
    .array(fc.nat(2 ** 32 - 1), { maxLength: 6 })
    .map((arcs) => [1, 3, 6, 1, 4, 1, ...arcs]);
  const property = fc.property(
    roots,
    words(100),
    words(600),
    fc.option(words(600)),
    fc.nat(),
    (root, resource, text, own, noise) => {
      const forms = new TrapForms(root, 33 + 6);
      const numbering = {
        trapNum: 2 ** 32 - 1,
        managerIndex: 3,
        epoch: noise,
        ackedThrough: noise,
        site: 'hilltop',
      };
      const about = { ...content(4), resource, text, time: 0 };
      const dressed = {
        trapOid: [1, 3, 6, 1, 4, 1, 9, 0, 1],
        varbinds: [{ oid: [1, 3, 6, 1, 4, 1, 9, 1], type: 'octets' as const, value: own ?? '' }],
      };
      const form =
        own === null
          ? forms.generic('raised', numbering, about)
          : forms.own(dressed, 'raised', numbering, about);
      const pdu = notificationPdu('inform', 2 ** 31 - 1, {
        ...(form ?? forms.standIn('raised', numbering, about)),
        upTime: 2 ** 32 - 1,
      });
      const bytes = encodeMessage('2c', 'secret', pdu);
      const read = () => {
        const message = decodeMessage(bytes);
        const trap = message.version === '2c' ? trapOf(message.pdu) : undefined;
        return trap && reportOf(trap, 0);
      };
      expect(bytes.length).toBeLessThanOrEqual(1400);
      expect(read()).toMatchObject({
        ...numbering,
        root: root.join('.'),
        kind: form ? 'raised' : 'event',
      });
      if (form) expect(text.startsWith(read()!.items[0]!.content.text)).toBe(true);
      const random = seededRandom(noise);
      for (let n = 0; n < 20; n++) {
        const at = Math.floor(random() * bytes.length);
        const before = bytes[at]!;
        bytes[at] = random() * 256;
        expect(read).not.toThrow();
        bytes[at] = before;
      }
    },
  );
  fc.assert(property, { seed: 2, numRuns: 300 });
});
