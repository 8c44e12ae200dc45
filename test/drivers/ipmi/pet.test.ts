import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createStrayPetDecoder } from '../../../drivers/ipmi/stray-pet.ts';
import type { Quirks } from '../../../src/demo/bmc/index.ts';
import { decodePet, encodePet, PET_ENTERPRISE, PET_VARBIND } from '../../../src/model/pet.ts';
import type { ReceivedTrap } from '../../../src/model/trap.ts';
import { startBmc } from '../../support/bmc.ts';
import { ManualClock } from '../../support/clock.ts';
import { testGateway } from '../../support/core.ts';
import { runIpmiDriver, selRecord } from '../../support/ipmi-driver.ts';
import { freePort, until } from '../../support/process.ts';

const NOW = Date.UTC(2026, 2, 14, 9);
const HOT = selRecord(1, 1, 1, [0x59, 50, 45]);
const envelope = {
  sequence: 7,
  time: NOW,
  severity: 'major',
  manufacturer: 10876,
  product: 0x1234,
} as const;

function trapOf(record: Buffer, more = {}, address = '127.0.0.1'): ReceivedTrap {
  const { specific, bytes } = encodePet(record, { ...envelope, ...more })!;
  const varbinds = [{ oid: PET_VARBIND, type: 'octets', value: bytes.toString('hex') }] as const;
  return { address, port: 623, version: '1', trapOid: `${PET_ENTERPRISE}.0.${specific}`, varbinds };
}

test('a record comes back from its trap', () => {
  const byte = fc.nat(255);
  const property = fc.property(
    fc.array(byte, { minLength: 7, maxLength: 7 }),
    ([owner, type, number, kind, ...data]) => {
      const record = selRecord(type!, number!, kind!, data, [owner!, 0]);
      const { specific, bytes } = encodePet(record, envelope)!;
      expect(decodePet(specific, bytes, NOW)).toMatchObject({
        record,
        sequence: 7,
        time: NOW,
        manufacturer: 10876,
      });
    },
  );
  fc.assert(property, { seed: 3 });
  expect(encodePet(Buffer.alloc(16, 0xc0), envelope)).toBeUndefined();
});

test('little-endian fields are recognised, and 46 bytes are enough', () => {
  const { specific, bytes } = encodePet(HOT, envelope)!;
  for (const [at, length] of [
    [16, 2],
    [18, 4],
    [40, 4],
    [44, 2],
  ] as const)
    bytes.subarray(at, at + length).reverse();
  expect(decodePet(specific, bytes.subarray(0, 46), NOW)).toMatchObject({
    sequence: 7,
    time: NOW,
    manufacturer: 10876,
    product: 0x1234,
  });
  expect(decodePet(specific, bytes.subarray(0, 45), NOW)).toBeUndefined();
});

test("an unknown sender's trap is an event, once", () => {
  const decode = createStrayPetDecoder(new ManualClock(NOW));
  expect(decode(trapOf(HOT))).toMatchObject([
    {
      kind: 'event',
      resource: '127.0.0.1/Temperature sensor 01h',
      type: 'temperature',
      severity: 'major',
    },
  ]);
  expect(decode(trapOf(HOT, { sequence: 8 }))).toEqual([]);
  expect(decode(trapOf(HOT, { time: NOW + 1000 }))).toHaveLength(1);
  expect(decode(trapOf(HOT, {}, '127.0.0.2'))).toHaveLength(1);
  expect(decode({ ...trapOf(HOT), trapOid: `${PET_ENTERPRISE}.0.0` })).toMatchObject([
    { type: 'pet-test' },
  ]);
  expect(decode({ ...trapOf(HOT), trapOid: '1.3.6.1.6.3.1.1.5.1' })).toBeUndefined();
});

describe("a configured BMC's trap", () => {
  test.each<Quirks>([{ doublePets: true }, { littleEndianPets: true }])(
    'has the log read at once, with %j',
    async (quirks) => {
      const port = await freePort();
      const bmc = await startBmc({ quirks, pet: { host: '127.0.0.1', port, community: 'pets' } });
      const { core } = await testGateway({
        sources: [{ name: 'srv', type: 'ipmi', ...bmc.options, poll: '1h', selPoll: '1h' }],
        snmp: { receive: { listen: `127.0.0.1:${port}`, community: 'pets' } },
      });
      await until(() => core.sources.get('srv')?.parts.length);
      bmc.setState('Intrusion', 0, true);
      const alarm = await until(() => core.alarms.activeOf('srv')[0]);
      expect(alarm.resource).toBe('srv/Intrusion');
    },
  );

  test('never doubles its record, whichever comes first', async () => {
    const bmc = await startBmc();
    const { seen, story } = await runIpmiDriver(bmc, { poll: '1h', selPoll: '1h' });
    const offer = seen.trapHandlers[0]!;
    bmc.setState('Intrusion', 0, true);
    bmc.setState('PSU1 Status', 3, true);
    for (const record of bmc.sel.records) await offer(trapOf(record));
    const early = offer(trapOf(selRecord(0x0d, 0x70, 0x6f, [1])));
    bmc.setState('Drive 0', 1, true);
    await early;
    expect(story()).toEqual([
      'raise major Intrusion',
      'raise major PSU1 Status',
      'raise major Drive 0',
    ]);
    expect(offer(trapOf(HOT, {}, '127.0.0.9'))).toBeUndefined();
  });

  test('is an event if the log lacks its record', async () => {
    const { seen, told } = await runIpmiDriver(await startBmc());
    await Promise.all([1, 2].map((sequence) => seen.trapHandlers[0]!(trapOf(HOT, { sequence }))));
    expect(told()).toMatchObject([
      {
        kind: 'event',
        text: 'Inlet Temp: Upper critical going high (reading 50 degrees C, threshold 45 degrees C)',
      },
    ]);
  });
});
