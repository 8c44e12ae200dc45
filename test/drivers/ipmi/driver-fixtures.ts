import { startBmc } from '../../support/bmc.ts';
import { runIpmiDriver } from '../../support/ipmi-driver.ts';

export const hex = (records: Buffer[]) => records.map((record) => record.toString('hex'));

export async function rig(settings = {}) {
  const bmc = await startBmc();
  return { bmc, ...(await runIpmiDriver(bmc, settings)) };
}
