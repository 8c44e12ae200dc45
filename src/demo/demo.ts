import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { parseConfig } from '../gateway/config.ts';
import { startGateway } from '../gateway/gateway.ts';
import { type ManagerNotification, parseManagerConfig, startManager } from '../manager/index.ts';
import { sleep, systemClock } from '../model/clock.ts';
import type { Consumer } from '../model/consumer.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import { DeliveryAudit, type Totals } from './delivery-audit.ts';
import { LossyLink } from './lossy-link.ts';
import { type Site, startSite } from './site.ts';
import { playStory } from './story.ts';

export interface DemoOptions {
  /** An empty folder for the gateway's and the manager's state. */
  dir: string;
  /** The share of packets that the link drops, each way. */
  loss: number;
  /** The console's address. */
  listen: string;
  /** How long to wait at the end for the last resends, in ms. */
  patience: number;
  ended: AbortSignal;
  ready(where: { console: string; gatewayState: string; managerState: string }): void;
  happened(caption: string): void;
  onLink(caption: string): void;
  delivered(notification: ManagerNotification): void;
}

const CONNECT_WITHIN = 20_000;
const secret = (): string => randomBytes(8).toString('hex');

async function waitFor(condition: () => boolean, patience: number): Promise<void> {
  const deadline = systemClock.monotonic() + patience;
  while (!condition() && systemClock.monotonic() < deadline) await sleep(systemClock, 50);
}

/** Runs the real gateway and the real manager, with a simulated site and a lossy link. */
export async function runDemo(options: DemoOptions): Promise<Totals> {
  const [community, ackCommunity, token] = [secret(), secret(), secret()];
  const [gatewayState, managerState] = [join(options.dir, 'gateway'), join(options.dir, 'manager')];
  const tally = new DeliveryAudit();
  const stops: (() => Promise<void>)[] = [];
  try {
    const site: Site = await startSite(secret());
    stops.push(site.stop);
    const manager = await startManager(
      parseManagerConfig({ listen: '127.0.0.1:0', state: managerState, community, ackCommunity }),
    );
    stops.push(() => manager.stop());
    manager.onNotification((notification) => {
      tally.arrived(notification);
      options.delivered(notification);
    });
    const link = await LossyLink.start({
      target: manager.address,
      loss: options.loss,
      delay: 20,
      onPacket(packet): void {
        const caption = tally.packet(packet);
        if (caption) options.onLink(caption);
      },
    });
    stops.push(() => link.close());
    const noc = {
      name: 'noc',
      address: formatEndpoint(link.address),
      version: 1,
      community,
      ackCommunity,
    };
    const pace = { reorders: true, timeout: '300ms', tries: 20, probe: '1s', heartbeat: '10s' };
    const gateway = await startGateway(
      parseConfig({
        site: 'hilltop-7',
        state: gatewayState,
        ...site.settings,
        snmp: { listen: '127.0.0.1:0', community: secret() },
        managers: [{ ...noc, ...pace, rootCausesOnly: true }],
        http: { listen: options.listen, token },
      }),
    );
    stops.push(() => gateway.stop());
    options.ready({ console: `${gateway.consoleUrl}#token=${token}`, gatewayState, managerState });

    const { sources, consumers } = gateway.core;
    await waitFor(
      () =>
        [...sources.all.values()].every(({ state }) => state === 'up') &&
        !!sources.get('server1')?.sensors.size,
      CONNECT_WITHIN,
    );
    await playStory(site, options.happened, options.ended);
    const { feed } = [...consumers.values()][0] as Consumer;
    await waitFor(() => feed.backlog === 0 && tally.totals(feed).lost === 0, options.patience);
    return tally.totals(feed);
  } finally {
    for (const stop of stops.reverse()) await stop();
  }
}
