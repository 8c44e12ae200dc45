// What the maker of a sample and its test must agree on.
import snmp from 'net-snmp';
import { Client } from '../../../src/cli/client.ts';
import { SimulatedBmc } from '../../../src/demo/bmc/index.ts';
import { ManualClock } from '../../support/clock.ts';

export interface Ports {
  broker: number;
  bmc: number;
  agent: number;
  manager: number;
}

/** What a sample's processes showed just before they ended. */
export interface Expected {
  madeAt: number;
  epoch: number;
  clientId: string;
  lastTrapNum: number;
  rmon: string[];
  gateway: Record<string, unknown>;
  manager: Record<string, unknown>;
}

export const SECRETS = { community: 'traps', ackCommunity: 'ack' };

export const configOf = (ports: Ports) => ({
  site: 'hilltop',
  state: 'state',
  sources: [
    { name: 'plant', type: 'mqtt', url: `mqtt://127.0.0.1:${ports.broker}`, topic: 'site/#' },
    {
      ...{ name: 'server', type: 'ipmi', host: '127.0.0.1', port: ports.bmc },
      ...{ user: 'monitor', password: 'secret', selPoll: '200ms', selStart: 'beginning' },
    },
  ],
  snmp: {
    listen: `127.0.0.1:${ports.agent}`,
    communities: [{ community: 'write', access: 'write' }],
  },
  managers: [
    {
      ...{ name: 'noc', address: `127.0.0.1:${ports.manager}`, ...SECRETS },
      ...{ reorders: true, timeout: '5m', heartbeat: 'off' },
    },
  ],
  corba: { listen: '127.0.0.1:0' },
});

export function logRecord(bmc: SimulatedBmc, mark: number) {
  bmc.sel.add(Buffer.from([0, 0, 0xc0, ...Array(13).fill(mark)]));
}

/** Always with the same event log. */
export async function startBmc(now: number): Promise<SimulatedBmc> {
  const bmc = await SimulatedBmc.start({ clock: new ManualClock(now) });
  bmc.setState('PSU1 Status', 3, true);
  logRecord(bmc, 1);
  return bmc;
}

/** The answers of the API at these paths. */
export async function viewsOf(stateDir: string, paths: readonly string[]) {
  const client = new Client(stateDir);
  return Object.fromEntries(
    await Promise.all(paths.map(async (path) => [path, await client.get(path)])),
  );
}

/** The RMON alarm and event tables, without the columns that a sample changes. */
export function rmonOf(port: number): Promise<string[]> {
  const session = snmp.createSession('127.0.0.1', 'write', { port, version: snmp.Version2c });
  const columns = [
    ...[2, 3, 4, 7, 8, 9, 10, 12].map((each) => `3.1.1.${each}`),
    '9.1.1.3',
    '9.1.1.7',
  ];
  return new Promise<string[]>((resolve, reject) =>
    session.get(
      columns.map((column) => `1.3.6.1.2.1.16.${column}.2`),
      (error, varbinds = []) =>
        error ? reject(error) : resolve(varbinds.map(({ value }) => String(value))),
    ),
  ).finally(() => session.close());
}
