import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { parseConfig } from '../gateway/config.ts';
import { type RunningGateway, startGateway } from '../gateway/gateway.ts';
import {
  type ManagerNotification,
  parseManagerConfig,
  type RunningManager,
  startManager,
} from '../manager/index.ts';
import { sleep, systemClock } from '../model/clock.ts';
import type { Consumer } from '../model/consumer.ts';
import { formatEndpoint } from '../model/endpoint.ts';
import { DeliveryAudit, type Totals } from './delivery-audit.ts';
import { LossyLink } from './lossy-link.ts';
import { startSite } from './site.ts';
import { playStory, STORIES, type Stage, type Story } from './story.ts';

export interface DemoOptions {
  /** An empty folder for the gateways' and the manager's state. */
  dir: string;
  /** The share of packets that each link drops, each way. */
  loss: number;
  /** The address of the manager's console. */
  listen: string;
  /** How long to wait at the end for the last resends, in ms. */
  patience: number;
  ended: AbortSignal;
  ready(where: {
    console: string;
    managerState: string;
    site: string;
    siteConsole: string;
    gatewayState: string;
  }): void;
  happened(site: string, caption: string): void;
  /** Of the first site's link alone, so that the output can be followed. */
  onLink(caption: string): void;
  delivered(notification: ManagerNotification): void;
}

interface RunningSite extends Stage {
  story: Story;
  gateway: RunningGateway;
  audit: DeliveryAudit;
}

interface Shared {
  manager: RunningManager;
  secrets: { community: string; ackCommunity: string; token: string };
  stops: (() => Promise<void>)[];
}

const CONNECT_WITHIN = 20_000;
const secret = (): string => randomBytes(10).toString('hex');

async function waitFor(condition: () => boolean, patience: number): Promise<void> {
  const deadline = systemClock.monotonic() + patience;
  while (!condition() && systemClock.monotonic() < deadline) await sleep(systemClock, 50);
}

async function runSite(
  options: DemoOptions,
  { manager, secrets, stops }: Shared,
  story: Story,
): Promise<RunningSite> {
  const { token, ...communities } = secrets;
  const first = story === STORIES[0];
  const audit = new DeliveryAudit();
  manager.onNotification((notification) => {
    if (notification.site === story.site) audit.arrived(notification);
  });
  const site = await startSite(secret());
  stops.push(site.stop);
  const link = await LossyLink.start({
    target: manager.address,
    loss: options.loss,
    delay: 20,
    seed: STORIES.indexOf(story) + 1,
    onPacket(packet): void {
      const caption = audit.packet(packet);
      if (caption && first) options.onLink(caption);
    },
  });
  stops.push(() => link.close());
  const noc = { name: 'noc', address: formatEndpoint(link.address), version: 1, ...communities };
  const pace = { reorders: true, timeout: '300ms', tries: 20, probe: '1s', heartbeat: '2s' };
  const gateway = await startGateway(
    parseConfig({
      site: story.site,
      state: join(options.dir, story.site),
      ...site.settings,
      snmp: { listen: '127.0.0.1:0', community: secret() },
      managers: [{ ...noc, ...pace, operate: true, rootCausesOnly: first }],
      ...(first && { http: { listen: '127.0.0.1:0', token } }),
    }),
  );
  stops.push(() => gateway.stop());
  return { ...site, link, story, gateway, audit };
}

function isWatching({ gateway }: RunningSite): boolean {
  const { sources } = gateway.core;
  const up = [...sources.all.values()].every(({ state }) => state === 'up');
  return up && !!sources.get('server1')?.sensors.size;
}

function totalsOf({ gateway, audit }: RunningSite): Totals & { backlog: number } {
  const { feed } = [...gateway.core.consumers.values()][0] as Consumer;
  return { ...audit.totals(feed), backlog: feed.backlog };
}

/** A site can be given labels once the manager has heard from it. */
function labelWhenHeard(manager: RunningManager): void {
  const waiting = new Map(STORIES.map(({ site, labels }) => [site, labels]));
  const route = manager.api.routes().find(({ path }) => path === '/sites/:site/labels');
  manager.onNotification(({ site }) => {
    const body = waiting.get(site);
    if (!waiting.delete(site)) return;
    const request = { params: { site }, query: {}, body, actor: { user: 'demo', system: 'cli' } };
    // It fails only if the demo is ending.
    Promise.resolve(route?.handle(request)).catch(() => {});
  });
}

/** Runs the real manager and a real gateway for each simulated site, with lossy links between. */
export async function runDemo(options: DemoOptions): Promise<Totals> {
  const secrets = { community: secret(), ackCommunity: secret(), token: secret() };
  const { token, ...communities } = secrets;
  const managerState = join(options.dir, 'manager');
  const stops: Shared['stops'] = [];
  try {
    const manager = await startManager(
      parseManagerConfig({
        ...{ name: 'noc', listen: '127.0.0.1:0', state: managerState, ...communities },
        outputs: [{ name: 'archive', type: 'file', path: join(options.dir, 'alarms.json') }],
        http: { listen: options.listen, token },
      }),
    );
    stops.push(() => manager.stop());
    manager.onNotification(options.delivered);
    const shared = { manager, secrets, stops };
    labelWhenHeard(manager);
    const sites: RunningSite[] = [];
    for (const story of STORIES) sites.push(await runSite(options, shared, story));
    const { story, gateway } = sites[0] as RunningSite;
    options.ready({
      console: `${manager.url}#token=${token}`,
      managerState,
      site: story.site,
      siteConsole: `${gateway.consoleUrl}#token=${token}`,
      gatewayState: gateway.core.config.state,
    });

    await waitFor(() => sites.every(isWatching), CONNECT_WITHIN);
    await Promise.all(
      sites.map((site) => playStory(site.story, site, options.happened, options.ended)),
    );
    for (const { link } of sites) link.impair({ cut: [] });
    const settled = (): boolean =>
      sites.map(totalsOf).every(({ backlog, lost }) => backlog + lost === 0);
    await waitFor(settled, options.patience);
    const sum: Record<string, number> = {};
    for (const { backlog: _, ...totals } of sites.map(totalsOf))
      for (const [key, count] of Object.entries(totals)) sum[key] = (sum[key] ?? 0) + count;
    return sum as unknown as Totals;
  } finally {
    for (const stop of stops.reverse()) await stop();
  }
}
