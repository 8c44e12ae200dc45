import { expect, test } from 'vitest';
import { plainEntry, textOf } from '../../drivers/ipmi/sel/entry.ts';
import { Vendor } from '../../drivers/ipmi/vendors/vendor.ts';
import { startBmc } from '../support/bmc.ts';
import { interop } from '../support/interop.ts';
import { selRecord } from '../support/ipmi-driver.ts';
import { run } from '../support/process.ts';

/** A record as FreeIPMI and Trapline tell it, from a BMC of this make. */
async function told(manufacturer: number, product: number, record: Buffer) {
  const bmc = await startBmc();
  const identity = [0, 32, 1, 2, 0x14, 2, 0x9f, manufacturer & 0xff, manufacturer >> 8, 0];
  bmc.intercept(({ netFn, command }) =>
    netFn === 6 && command === 1 ? [...identity, product & 0xff, product >> 8] : undefined,
  );
  bmc.sel.add(record);
  const login = ['-h', `127.0.0.1:${bmc.port}`, '-u', 'monitor', '-p', 'secret', '-D', 'LAN_2_0'];
  const { stdout } = await run('ipmi-sel', [
    ...login,
    '--interpret-oem-data',
    '--ignore-sdr-cache',
  ]);
  return [stdout, textOf(plainEntry(record, new Vendor({ manufacturer, product })))];
}

const ecc = (...data: number[]) => selRecord(0x0c, 2, 0x6f, [0xa0, ...data], [0x33, 0]);

interop("vendors' records against FreeIPMI", { programs: { 'ipmi-sel': 'freeipmi-tools' } }, () => {
  test.each([
    [674, 256, ecc(0xc0, 0x04), 'DIMM A3', 'DIMM A3'],
    [674, 256, ecc(0xc2, 0x80), 'DIMM B12', 'DIMM B12'],
    [674, 256, ecc(0xb1, 0x02), 'DIMM B1', 'DIMM B1'],
    [343, 62, ecc(0x12, 0x29), 'DIMM = E2', 'DIMM E2 of CPU 2'],
    [343, 111, ecc(0x01, 0x3a), 'CPU 2, Channel H, DIMM 3', 'DIMM H3 of CPU 2'],
    [7244, 21401, selRecord(0x0c, 0x60, 0x6f, [0xa0, 0, 0x0e], [1, 0]), 'DIMM E1', 'DIMM E1'],
    [10368, 0x218, selRecord(0xe8, 0xa0, 0x6f, [3]), 'AC failed', 'Its input has failed'],
    [10368, 0x218, selRecord(0xe6, 0xa0, 0x6f, [2]), 'FAN prefailure', 'About to fail'],
  ])('maker %i, product %i: %#', async (manufacturer, product, record, theirs, ours) => {
    expect(await told(manufacturer, product, record)).toEqual([
      expect.stringContaining(theirs),
      expect.stringContaining(ours),
    ]);
  });
});
