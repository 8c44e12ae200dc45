import { expect, test } from 'vitest';
import { drained } from '../../../manager/manager-fixtures.ts';
import { testGateway } from '../../../support/core.ts';
import { COMMUNITIES, clear, raise, testManager } from '../../../support/delivery.ts';
import { freePort, until } from '../../../support/process.ts';

type Gateway = Awaited<ReturnType<typeof testGateway>>;
const ownAlarms = ({ core }: Gateway) => core.alarms.activeOf('trapline').map(({ type }) => type);

async function withBacklog() {
  const address = `127.0.0.1:${await freePort()}`;
  const entry = { name: 'noc', address, ...COMMUNITIES, timeout: '10ms', tries: 1, probe: '50ms' };
  const gateway = await testGateway({ managers: [entry] });
  await gateway.observe('radio', raise('port1'), clear('port1'));
  await until(() => ownAlarms(gateway).length > 0);
  return { gateway, entry };
}

async function change(how: string, gateway: Gateway, config: object) {
  if (how === 'a reload') return gateway.reload(config).then(() => gateway);
  await gateway.gateway.stop();
  return testGateway(config, { dir: gateway.dir });
}

test.each(['a reload', 'a restart'])(
  'an entry that is renamed by %s keeps its backlog',
  async (how) => {
    const { gateway, entry } = await withBacklog();
    const renamed = await change(how, gateway, { managers: [{ ...entry, name: 'oss' }] });
    const noc = await testManager({ listen: entry.address });
    await drained(renamed);
    expect(noc.emitted.filter(({ source }) => source === 'radio').map(({ kind }) => kind)).toEqual([
      'raised',
      'cleared',
    ]);
    await until(() => ownAlarms(renamed).length === 0);
  },
);

test.each(['a reload', 'a restart'])(
  'removing the last entry by %s tells of its backlog, until it is back',
  async (how) => {
    const { gateway, entry } = await withBacklog();
    const without = await change(how, gateway, {});
    expect(ownAlarms(without)).toEqual(['backlog-stranded']);
    expect(without.core.api.status()).toMatchObject({ stranded: [{ name: 'noc', backlog: 3 }] });
    const noc = await testManager();
    await without.reload({ managers: [{ ...entry, address: noc.address }] });
    await drained(without);
    await until(() => ownAlarms(without).length === 0);
    expect(noc.emitted.filter(({ source }) => source === 'radio')).toHaveLength(2);
  },
);
