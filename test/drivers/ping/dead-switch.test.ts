// What a manager is sent when a switch dies. The pings are real sources, and the links are set by hand.
import { expect, test, vi } from 'vitest';
import { parseConfig } from '../../../src/gateway/config.ts';
import { alarmSite, HOUR, MINUTE, raise, SECOND } from '../../support/alarm-site.ts';

vi.mock('../../../drivers/ping/index.ts', () => ({
  createDriver: () => ({ start() {}, async stop() {} }),
}));

const ping = (name: string, ...leadsTo: string[]) => ({
  name,
  type: 'ping',
  host: '127.0.0.1',
  leadsTo,
});
const PLAIN = [ping('switch'), ping('genset'), ping('plant')];
const LEADS = { sources: [ping('switch', 'genset', 'plant'), ...PLAIN.slice(1)] };
const node = (name: string, ...dependsOn: string[]) => ({
  name,
  match: { source: name },
  dependsOn,
});

async function siteWith(config: object) {
  const site = await alarmSite(config);
  const observe = (source: string, observation: object) =>
    site.core.journal.commit((tx) => site.core.alarms.observe(tx, source, [observation as never]));
  const set = (up: boolean) => async (source: string) => observe(source, { kind: 'link', up });
  return { site, observe, down: set(false), up: set(true) };
}

test.each([
  ['leadsTo', LEADS],
  [
    'a topology',
    {
      sources: PLAIN,
      correlation: {
        topology: [node('switch'), node('genset', 'switch'), node('plant', 'switch')],
      },
    },
  ],
  [
    'a chain of switches',
    { sources: [ping('switch', 'genset'), ping('genset', 'plant'), ping('plant')] },
  ],
  [
    'a switch that leads to its own generator',
    { ...LEADS, correlation: { topology: [node('genset'), node('switch', 'genset')] } },
  ],
])('with %s, a dead switch is one alarm, whoever notices first', async (_, config) => {
  const { site, down, up } = await siteWith(config);
  await down('genset');
  await site.at(8 * SECOND);
  await down('switch');
  await site.at(MINUTE);
  await down('plant');
  await site.restart();
  await site.at(HOUR);
  expect(site.sent()).toEqual(['raised switch']);
  const alarms = await site.alarms();
  const root = alarms.find(({ source }) => source === 'switch')?.id;
  const genset = alarms.find(({ source }) => source === 'genset')?.id as number;
  expect(await site.show(genset)).toMatchObject({ rootCause: root });

  // One comes back with the switch, and the other has a fault of its own.
  await up('switch');
  await site.at(HOUR + 20 * SECOND);
  await up('plant');
  expect(site.sent()).toEqual(['cleared switch']);
  await site.at(HOUR + 31 * SECOND);
  expect(site.sent()).toEqual(['raised genset']);
});

test('behind a switch that answers, lost contact is sent after the verdict, and all else at once', async () => {
  const { site, down, observe } = await siteWith(LEADS);
  await down('genset');
  await observe('plant', raise('rectifier'));
  expect(site.sent()).toEqual(['raised rectifier']);
  await site.at(9 * SECOND);
  expect(site.sent()).toEqual(['raised genset']);
});

test.each([
  ['shelved', { shelves: [{ name: 'work', match: { source: 'switch' } }] }],
  ['less severe', { severities: [{ match: { source: 'switch' }, severity: 'minor' }] }],
])('a switch whose alarm is %s hides nothing', async (_, more) => {
  const { site, down } = await siteWith(LEADS);
  await down('switch');
  await down('genset');
  await site.at(MINUTE);
  await site.reload({ ...LEADS, ...more });
  await site.at(2 * MINUTE);
  expect(site.sent()).toContain('raised genset');
});

test.each([
  [[ping('switch', 'gensett'), ping('genset')], /sources\[0\].leadsTo.*did you mean "genset"/],
  [[ping('a', 'b'), ping('b', 'a')], /leads back to a/],
])('a wrong leadsTo is refused', (sources, message) => {
  expect(() => parseConfig({ site: 's', state: 'state', sources })).toThrow(message);
});
