import { expect, test } from 'vitest';
import { Client } from '../../src/cli/client.ts';
import type { Observation } from '../../src/model/observation.ts';
import { testGateway } from '../support/core.ts';
import { freePort, until } from '../support/process.ts';

const raise = (type: string): Observation => ({
  kind: 'raise',
  resource: 'r',
  type,
  severity: 'major',
  text: type,
  probableCause: 'lossOfSignal',
});
const clear = (type: string): Observation => ({ kind: 'clear', resource: 'r', type });

test('one gateway is the source of another, through an outage', async () => {
  const [agent, receiver] = [await freePort(), await freePort()];
  const manager = {
    name: 'hub',
    address: `127.0.0.1:${receiver}`,
    delivery: 'acknowledged',
    community: 'trap',
    ackCommunity: 'ack',
  };
  const site = await testGateway({
    snmp: { listen: `127.0.0.1:${agent}`, community: 'read' },
    managers: [
      { ...manager, version: 1, timeout: '200ms', tries: 1, probe: 'off', heartbeat: '1s' },
    ],
  });
  const hubConfig = {
    sources: [
      {
        name: 'hill',
        type: 'snmp',
        host: '127.0.0.1',
        port: agent,
        community: 'ack',
        profile: 'trapline',
      },
    ],
    snmp: { receive: { listen: `127.0.0.1:${receiver}`, community: 'trap' } },
  };
  const backlog = () =>
    (site.core.api.status().managers as { backlog: number; state: string }[])[0]!;
  let hub = await testGateway(hubConfig);
  const history = async () => {
    const entries = await new Client(hub.stateDir).get<Record<string, string>[]>('/log');
    return entries
      .filter(({ resource }) => resource === 'r')
      .map(({ kind, type }) => `${kind} ${type}`);
  };
  const active = () => hub.core.alarms.activeOf('hill').filter(({ resource }) => resource === 'r');

  await site.observe('radio', raise('a'), raise('b'));
  await until(() => active().length === 2 && backlog().backlog === 0);
  expect(active()[0]).toMatchObject({
    type: 'a',
    severity: 'major',
    probableCause: 'lossOfSignal',
  });

  await hub.gateway.stop();
  await site.observe('radio', clear('a'), raise('c'), clear('c'), raise('c'));
  await site.observe('radio', {
    kind: 'event',
    resource: 'r',
    type: 'e',
    severity: 'warning',
    text: 'e',
  });
  await until(() => backlog().state === 'idle');
  hub = await testGateway(hubConfig, { dir: hub.dir });
  await until(() => backlog().backlog === 0);
  const polls = hub.core.sources.get('hill')!.counters.polls ?? 0;
  await until(() => (hub.core.sources.get('hill')!.counters.polls ?? 0) > polls);

  expect(await history()).toEqual([
    'raised a',
    'raised b',
    'cleared a',
    'raised c',
    'cleared c',
    'raised c',
    'event e',
  ]);
  expect(active().map(({ type }) => type)).toEqual(['b', 'c']);
  expect(hub.core.sources.get('hill')!.rejected).toEqual([]);
});
