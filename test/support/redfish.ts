import { onTestFinished } from 'vitest';
import { redfishSource } from '../../drivers/redfish/config.ts';
import { createDriver } from '../../drivers/redfish/index.ts';
import { builtInServer } from '../../src/demo/redfish/built-in.ts';
import { type Body, type Resources, ROOT } from '../../src/demo/redfish/resources.ts';
import { type ServiceOptions, SimulatedRedfish } from '../../src/demo/redfish/service.ts';
import { type Clock, systemClock } from '../../src/model/clock.ts';
import type { EventObservation } from '../../src/model/observation.ts';
import { recordingContext } from './driver-context.ts';
import { until } from './process.ts';
import { ACCOUNT } from './redfish-recordings.ts';

export const SEL = '/Systems/1/LogServices/SEL/Entries';

/** The built-in server, unless `resources` are given. */
export async function serveRedfish(
  options: Partial<ServiceOptions> = {},
): Promise<SimulatedRedfish> {
  const bmc = await SimulatedRedfish.start({ resources: builtInServer(), ...ACCOUNT, ...options });
  onTestFinished(() => bmc.close());
  return bmc;
}

export const sourceFor = (bmc: SimulatedRedfish, settings: object = {}) => ({
  name: 'server',
  type: 'redfish',
  url: bmc.url,
  ...ACCOUNT,
  ...(bmc.options.tls !== false && { fingerprint: bmc.certificate.fingerprint }),
  poll: '10ms',
  ...settings,
});

export const logEntry = (id: number | string, fields: Body = {}, log = SEL): Body => ({
  '@odata.id': `${ROOT}${log}/${id}`,
  Id: String(id),
  EntryType: 'Event',
  Created: '2025-03-01T10:00:00Z',
  Severity: 'OK',
  Message: `entry ${id}`,
  ...fields,
});

/** Adds a collection under `field` of the resource at `path`. */
export function attach(resources: Resources, path: string, field: string, members?: Body[]): void {
  const uri = `${ROOT}${path}/${field}`;
  (resources[ROOT + path] as Body)[field] = { '@odata.id': uri };
  const links = members?.map((member, index) => {
    const link = { '@odata.id': `${uri}/${member.Id ?? index}` };
    resources[link['@odata.id']] = { ...link, ...member };
    return link;
  });
  resources[uri] = { '@odata.id': uri, ...(links && { Members: links }) };
}

/** Runs the driver on a recording context, whose clock `skip` moves forward. */
export function watch(bmc: SimulatedRedfish, settings: object = {}) {
  let skipped = 0;
  const clock: Clock = {
    now: systemClock.now,
    monotonic: () => systemClock.monotonic() + skipped,
    // The pause before a retry is a second, and that before a prompted or stalled poll up to two.
    after: (ms, callback) =>
      systemClock.after(ms === 1000 || (ms > 1500 && ms <= 2000) ? ms / 20 : ms, callback),
  };
  const { context, seen } = recordingContext('server', clock);
  const create = (changes: object = {}) => {
    const driver = createDriver(
      redfishSource.parse(sourceFor(bmc, { ...settings, ...changes })),
      context,
    );
    onTestFinished(() => driver.stop());
    void driver.start();
    return driver;
  };
  const alarms = () =>
    [...seen.active]
      .map(([key, { severity }]) => `${key.slice('server/'.length)} ${severity}`)
      .sort();
  const events = () =>
    seen.observations.filter((each): each is EventObservation => each.kind === 'event');
  const counted = async (counter: string, more: number) => {
    const wanted = (seen.counters[counter] ?? 0) + more;
    await until(
      () => (seen.counters[counter] ?? 0) >= wanted,
      () => `${wanted} ${counter}: ${seen.logged}`,
      30_000,
    );
  };
  return {
    driver: create(),
    /** A further driver on the same context, as after a restart. */
    create,
    seen,
    context,
    /** As `name|type|qualifier severity`. */
    alarms,
    events,
    texts: () => events().map(({ text }) => text),
    reading: (name: string) => [...seen.readings.values()].find((each) => each.name === name),
    /** Waits until this many polls have begun and ended. */
    polls: (count = 1) => counted('polls', count + Number('polls' in seen.counters)),
    failures: (count: number) => counted('failures', count),
    alarmsBecome: (...wanted: string[]) =>
      until(
        () => alarms().join() === wanted.sort().join(),
        () => `${wanted} in place of ${alarms()}`,
        30_000,
      ),
    /** Every alarm that was ever raised, however briefly. */
    everRaised: () =>
      [
        ...new Set(
          seen.observations.flatMap((each) =>
            each.kind === 'raise' ? each.resource.slice('server/'.length) : [],
          ),
        ),
      ].sort(),
    skip(ms: number) {
      skipped += ms;
    },
  };
}

/** A server that has been read once. It has no TLS, which is slow, unless `tls` is given. */
export async function watched(options: Partial<ServiceOptions> = {}, settings: object = {}) {
  const bmc = await serveRedfish({ tls: false, ...options });
  const source = watch(bmc, settings);
  await source.polls();
  return { bmc, ...source };
}
