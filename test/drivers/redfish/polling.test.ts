import type { ServerResponse } from 'node:http';
import { describe, expect, test } from 'vitest';
import { type Body, ROOT } from '../../../src/demo/redfish/resources.ts';
import { until } from '../../support/process.ts';
import { serveRedfish, watch, watched } from '../../support/redfish.ts';

const POWER = '/Chassis/1/Power';
const json = (response: ServerResponse, body: unknown) => response.end(JSON.stringify(body));

describe('a bad resource spoils only itself, shows in status and clears nothing', () => {
  const flood = (response: ServerResponse): void => {
    response.write(Buffer.alloc(1 << 16, ' '), (error) => error || setImmediate(flood, response));
  };
  const cases: [string, string, (response: ServerResponse) => unknown][] = [
    ['CR 14: it always fails', '500', (response) => response.writeHead(500).end()],
    ['CR 74: it wants a licence', '403', (response) => response.writeHead(403).end()],
    ['it is gone', '404', (response) => response.writeHead(404).end()],
    ['it never answers', 'did not answer', () => {}],
    ['it never ends', 'more than', flood],
    ['it drops the connection', 'ended the connection', (response) => response.destroy()],
    ['it is not JSON', 'not a JSON object', (response) => response.end('{"PowerSupplies": [')],
    [
      'it is nested without end',
      'not a JSON object',
      (response) => response.end('['.repeat(100_000)),
    ],
    [
      'it is an error with the status 200',
      'Busy',
      (response) => json(response, { error: { message: 'Busy' } }),
    ],
    ['it is empty', 'it is empty', (response) => json(response, {})],
    ['its list is no list', 'not a list', (response) => json(response, { PowerSupplies: 'none' })],
  ];
  test.each(cases)('%s', async (_, reason, answer) => {
    const { bmc, seen, alarms, alarmsBecome, polls, reading, skip, everRaised } = await watched(
      {},
      { timeout: reason === 'did not answer' ? '400ms' : '30s' },
    );
    bmc.at(POWER).PowerSupplies[0].Status.Health = bmc.at('/Systems/1').Status.Health = 'Critical';
    await alarmsBecome('PSU1|power-supply|failure major');
    bmc.options.intercept = ({ url }, response) => {
      if (url === ROOT + POWER) answer(response);
      return url === ROOT + POWER;
    };
    await polls();
    bmc.at('/Chassis/1/Thermal').Fans[0].Reading = 7000;
    skip(10 * 60_000);
    await polls();
    expect(alarms()).toEqual(['PSU1|power-supply|failure major']);
    expect([
      reading('12V')?.status,
      reading('12V')?.value,
      reading('Fan 1')?.value,
      seen.linkUp,
    ]).toEqual(['unknown', null, 7000, true]);
    expect(seen.rejected.map(({ input }) => input)).toContainEqual(
      expect.stringMatching(`${POWER}: .*${reason}`),
    );
    bmc.options.intercept = undefined;
    bmc.at(POWER).PowerSupplies[0].Status.Health = bmc.at('/Systems/1').Status.Health = 'OK';
    await alarmsBecome();
    expect(everRaised()).toEqual(['PSU1']);
  });

  test('an alarm outlives a restart in which its resource cannot be read', async () => {
    const { bmc, driver, create, alarmsBecome, alarms, polls, skip } = await watched();
    bmc.at(POWER).PowerSupplies[0].Status.Health = bmc.at('/Systems/1').Status.Health = 'Critical';
    await alarmsBecome('PSU1|power-supply|failure major');
    await driver.stop();
    bmc.options.intercept = ({ url }, response) =>
      url === ROOT + POWER && response.writeHead(500).end();
    create();
    await polls();
    skip(10 * 60_000);
    await polls(3);
    expect(alarms()).toEqual(['PSU1|power-supply|failure major']);
  });

  test('one that hangs does not hold back a failed supply', async () => {
    const bmc = await serveRedfish({ intercept: ({ url }) => url?.includes('/Memory') });
    bmc.at(POWER).PowerSupplies[0].Status.Health = 'Critical';
    const { alarmsBecome, seen } = watch(bmc, { timeout: '10m' });
    await alarmsBecome('PSU1|power-supply|failure major');
    expect(seen.counters.polls).toBeUndefined();
  });

  test.each([
    ['go round in a circle', () => 1],
    ['more than 250 pages', (page: number) => page],
  ])('pages that %s are left', async (reason, next) => {
    let pages = 0;
    const Members = [{ '@odata.id': `${ROOT}/Systems/1/Memory/1` }];
    const { seen, reading } = await watched({
      intercept: ({ url = '' }, response) =>
        /Memory(\?|$)/.test(url) &&
        json(response, {
          Members,
          'Members@odata.nextLink': `${ROOT}/Systems/1/Memory?p=${next(++pages)}`,
        }),
    });
    expect(seen.rejected[0]?.input).toContain(reason);
    expect(reading('DIMM A1')?.status).toBe('ok');
  });

  test('a collection of 20,000 members is cut at the limit, and the rest is read', async () => {
    const Members = Array.from({ length: 20_000 }, (_, id) => ({
      '@odata.id': `${ROOT}/Systems/1/Memory/${id}`,
      Status: { Health: 'OK' },
    }));
    const { seen, reading } = await watched(
      {
        intercept: ({ url }, response) => url?.includes('/Memory?') && json(response, { Members }),
      },
      { poll: '1h' },
    );
    expect(seen.rejected.map(({ input }) => input)).toEqual([
      expect.stringContaining('more than 2048 members'),
    ]);
    expect(seen.parts.filter((part) => part.class === 'memory')).toHaveLength(2048);
    expect(reading('Drive 1')?.status).toBe('ok');
  });
});

describe('requests', () => {
  test.each<[string, (response: ServerResponse) => unknown]>([
    ['refused', (response) => response.writeHead(400).end()],
    ['answered with HTML', (response) => response.end('<html>')],
  ])('CR 20, 151: where $expand is %s, it is done without', async (_, answer) => {
    let asked = 0;
    const { seen, polls, reading } = await watched({
      pageSize: 3,
      intercept: ({ url }, response) =>
        url?.includes('Memory?$expand') && ++asked && answer(response),
    });
    await polls(35);
    expect([asked, reading('DIMM B2')?.status, seen.rejected]).toEqual([1, 'ok', []]);
  });

  test('IE 79, 109: polls that take longer than poll do not overlap', async () => {
    const open = new Set<string>();
    const twice: string[] = [];
    const { bmc, polls } = await watched(
      {
        delay: 30,
        intercept({ url = '' }, response) {
          if (open.has(url)) twice.push(url);
          open.add(url);
          response.once('finish', () => open.delete(url));
        },
      },
      { poll: '10ms', eventStream: false },
    );
    await polls(4);
    expect([twice, bmc.counts.mostAtOnce]).toEqual([[], 3]);
  });

  test('a lost BMC is one link alarm, and its faults are found when it is back', async () => {
    const { bmc, seen, alarmsBecome } = await watched();
    const { resources } = bmc.options;
    bmc.options.intercept = (_, response) => response.writeHead(503).end();
    await until(() => seen.linkUp === false);
    (resources[`${ROOT}/Systems/1/Memory/1`] as Body).Status.Health = 'Warning';
    bmc.sessions.clear();
    bmc.options.intercept = undefined;
    await alarmsBecome('DIMM A1|memory| warning');
    expect(
      seen.observations
        .filter(({ kind }) => kind === 'link')
        .map((each) => 'up' in each && each.up),
    ).toEqual([true, false, true]);
    expect(bmc.sessions.size).toBe(1);
  });

  test('an account that may read nothing is a lost link', async () => {
    const bmc = await serveRedfish({
      intercept: ({ method, headers }, response) =>
        method === 'GET' && headers['x-auth-token'] && response.writeHead(403).end(),
    });
    const { seen, failures } = watch(bmc);
    await until(() => seen.linkUp === false);
    await failures(8);
    expect(seen.logged).toEqual([expect.stringContaining("check the account's role")]);
    expect(bmc.sessions.size).toBeLessThanOrEqual(1);
  });

  test('iDRAC-Telemetry 141: an event prompts a poll, and a stream that ends is opened again', async () => {
    const { bmc, alarmsBecome } = await watched({}, { poll: '1h' });
    const first = await until(() => [...bmc.streams][0]);
    first.end('data: not json\n\n');
    await until(() => [...bmc.streams].some((each) => each !== first));
    bmc.at('/Systems/1/Memory/2').Status.Health = 'Critical';
    bmc.announce({ MessageId: 'ResourceEvent.1.0.ResourceStatusChangedCritical' });
    await alarmsBecome('DIMM A2|memory| major');
  });
});

describe('the identify light', () => {
  test('is refused without allowWrites', async () => {
    const { driver } = await watched();
    expect(() => driver.prepareWrite?.({ kind: 'identify', seconds: 5 })).toThrow('allowWrites');
  });

  test('goes off after its time, and after a restart within that time', async () => {
    const { bmc, driver, create } = await watched({}, { allowWrites: true });
    const isOn = () => bmc.at('/Chassis/1').LocationIndicatorActive;
    const patches: unknown[] = [];
    bmc.options.intercept = ({ method }) => void (method === 'PATCH' && patches.push(isOn()));
    await driver.prepareWrite?.({ kind: 'identify', seconds: 1 }).apply();
    await until(() => patches.length === 2 && !isOn());
    expect(patches).toEqual([false, true]);
    await driver.prepareWrite?.({ kind: 'identify', seconds: 255 }).apply();
    await driver.stop();
    expect(isOn()).toBe(true);
    create();
    await until(() => !isOn());
  });

  test('uses IndicatorLED and an ETag on older firmware, and tells of a change that was ignored', async () => {
    const bmc = await serveRedfish();
    Object.assign(bmc.at('/Chassis/1'), {
      LocationIndicatorActive: undefined,
      IndicatorLED: 'Off',
      '@odata.etag': 'W/"1"',
    });
    bmc.options.intercept = ({ method, headers }, response) =>
      method === 'PATCH' && headers['if-match'] !== 'W/"1"' && response.writeHead(428).end();
    const { driver, polls } = watch(bmc, { allowWrites: true });
    await polls();
    const write = driver.prepareWrite?.({ kind: 'identify', seconds: 'on' });
    await write?.apply();
    expect(bmc.at('/Chassis/1').IndicatorLED).toBe('Blinking');
    await write?.undo();
    expect(bmc.at('/Chassis/1').IndicatorLED).toBe('Off');
    bmc.options.intercept = ({ method }, response) => method === 'PATCH' && response.end('{}');
    await expect(write?.apply()).rejects.toThrow('its identify light is Off');
  });
});
