import { SimulatedBmc } from './bmc/index.ts';
import { DcPlant } from './plant/dc-plant.ts';
import { PowerPlant } from './radio/power-plant.ts';
import { Tl1Radio } from './radio/tl1-radio.ts';
import { type RedfishServer, startRedfishServer } from './redfish/server.ts';

/** The link's last 50 minutes: a clear sky, with two passing showers. */
function pastFades(): number[] {
  const shower = (at: number, peak: number, width: number, depth: number): number =>
    depth * Math.exp(-(((at - peak) / width) ** 2));
  return Array.from(
    { length: 3000 },
    (_, at) => shower(at, 700, 60, 28) + shower(at, 1900, 70, 37),
  );
}

/** Two servers, a microwave radio, a site controller and a DC plant, each speaking its real protocol on loopback. */
export interface Site {
  bmc: SimulatedBmc;
  server2: RedfishServer;
  radio: Tl1Radio;
  plant: PowerPlant;
  rectifiers: DcPlant;
  /** The sections of the gateway's configuration that describe the site. */
  settings: object;
  stop(): Promise<void>;
}

export async function startSite(password: string): Promise<Site> {
  const bmc = await SimulatedBmc.start({ user: 'monitor', password });
  const server2 = await startRedfishServer(password);
  const radio = await Tl1Radio.start();
  const plant = await PowerPlant.start({ history: pastFades() });
  const rectifiers = await DcPlant.start(password);
  const settings = {
    sources: [
      {
        name: 'server1',
        type: 'ipmi',
        host: '127.0.0.1',
        port: bmc.port,
        user: 'monitor',
        password,
        poll: '1s',
        selPoll: '250ms',
      },
      { name: 'server2', ...server2.source },
      { name: 'radio1', type: 'serial', path: radio.path, profile: 'tl1' },
      { name: 'plant', type: 'mqtt', url: plant.url, topic: 'site/#', profile: 'json' },
      { name: 'rectifiers', ...rectifiers.source },
    ],
    rules: [
      {
        name: 'flapping-link',
        match: { resource: 'RADIO-1-2' },
        toggle: { count: 2, startWindow: '10s', settleWindow: '4s' },
      },
    ],
    correlation: {
      hold: '1s',
      topology: [
        { name: 'mains', match: { type: 'mains' } },
        { name: 'supply', match: { resource: 'server1/PSU2*' }, dependsOn: 'mains' },
        { name: 'transmitter', match: { resource: 'RADIO-2-*' }, dependsOn: 'mains' },
      ],
    },
    pm: { tidemarks: 'plant/*' },
  };
  const stop = async (): Promise<void> =>
    void (await Promise.all([
      bmc.close(),
      server2.close(),
      radio.stop(),
      plant.stop(),
      rectifiers.stop(),
    ]));
  return { bmc, server2, radio, plant, rectifiers, settings, stop };
}
