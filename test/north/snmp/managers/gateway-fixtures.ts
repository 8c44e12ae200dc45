import { ManualClock } from '../../../support/clock.ts';
import { testGateway } from '../../../support/core.ts';
import { COMMUNITIES, scriptedManager } from '../../../support/delivery.ts';
import { freePort } from '../../../support/process.ts';

export async function site(settings: object = {}, dir?: string) {
  const clock = new ManualClock();
  const noc = await scriptedManager();
  const snmp = { listen: `127.0.0.1:${await freePort()}`, community: 'read-secret' };
  const entry = { name: 'noc', address: noc.address, ...COMMUNITIES, ...settings };
  const gateway = await testGateway({ snmp, managers: [entry] }, { clock, dir });
  return { ...gateway, clock, noc, snmp, entry, say: gateway.observe.bind(null, 'radio') };
}
