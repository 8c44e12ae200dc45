import { expect, onTestFinished, test } from 'vitest';
import { probeSnmp } from '../../../drivers/snmp/probe.ts';
import { DcPlant } from '../../../src/demo/plant/dc-plant.ts';
import { parseOid } from '../../../src/snmp/oid.ts';
import { freePort, until } from '../../support/process.ts';
import { makeDriver, startDriver } from '../../support/radio.ts';
import { varbindsOf } from './recordings.ts';
import { startAgent, startSource } from './source.ts';

const NET_SNMP = '1.3.6.1.2.1.1.2.0|6|1.3.6.1.4.1.8072.3.2.10';
const PLANT = `${NET_SNMP}\n1.3.6.1.4.1.6302.2.1.2.2.0|2|54000\n1.3.6.1.4.1.6302.2.1.2.11.4.1.8.1|2|1`;
const RECTIFIER = 'rectifier/1|rectifier|psRectifierFail';
const UPS = `${NET_SNMP}\n1.3.6.1.2.1.33.1.1.2.0|4|Model 9\n1.3.6.1.2.1.33.1.2.5.0|2|272`;
const LINK_DOWN = '1.3.6.1.6.3.1.1.5.3';
const IF = '1.3.6.1.2.1.2.2.1';

test("the demo's plant is recognised, and its failed rectifier raises and clears", async () => {
  const plant = await DcPlant.start('secret');
  onTestFinished(() => plant.stop());
  const source = await startDriver({ ...plant.source, poll: '50ms' });
  await until(() => source.value('System voltage'));
  expect(source.seen.parts).toMatchObject([
    { manufacturer: 'Vertiv', model: 'Simulated NetSure plant' },
  ]);
  plant.setFailed(true);
  await source.becomes('rectifier/2|rectifier|psRectifierFail');
  plant.setFailed(false);
  await source.becomes();
});

test('what was recognised serves traps after a restart, while the device does not answer', async () => {
  const agent = await startAgent(PLANT);
  const first = await startSource(agent);
  await first.becomes(RECTIFIER);
  await first.driver.stop();
  agent.quirk = () => undefined;
  const second = await startSource(agent, {}, first.recording);
  const alarm = varbindsOf(
    '1.3.6.1.4.1.6302.2.1.4.1.5|4|Mains Failure\n1.3.6.1.4.1.6302.2.1.4.1.6|2|7',
  );
  await second.trap('1.3.6.1.4.1.6302.2.1.5.2', alarm);
  expect(second.active()).toEqual([RECTIFIER, 'source1|mains|7']);
});

test('a swap is noticed although both give the same sysObjectID', async () => {
  const agent = await startAgent(PLANT);
  const source = await startSource(agent);
  await source.becomes(RECTIFIER);
  agent.load(varbindsOf(UPS));
  await until(() => source.value('Battery voltage') === 27.2);
  expect(source.active()).toEqual([]);
  expect([...source.seen.readings.keys()].sort()).toEqual(['Battery voltage', 'Model']);
  expect(source.events()).toMatchObject([
    { type: 'device-changed', text: expect.stringMatching(/was vertiv-netsure.*now ups/) },
  ]);
});

test('a spare of the same model is noticed once, also across a restart', async () => {
  const plant = (serial: string) => `${PLANT}\n1.3.6.1.4.1.6302.2.1.1.6.0|4|${serial}`;
  const agent = await startAgent(plant('A1'));
  const first = await startSource(agent);
  await first.polled();
  expect(first.events()).toEqual([]);
  await first.driver.stop();
  agent.load(varbindsOf(plant('B2')));
  const second = await startSource(agent, {}, first.recording);
  await second.polled();
  await second.polled();
  expect(second.events()).toMatchObject([
    { type: 'device-changed', text: expect.stringMatching(/was A1, and is now B2/) },
  ]);
  expect(second.active()).toEqual([RECTIFIER]);
});

test('an agent that starts with only its system group is no other device', async () => {
  const agent = await startAgent(PLANT);
  const source = await startSource(agent);
  await source.becomes(RECTIFIER);
  let searches = 0;
  agent.load(varbindsOf(NET_SNMP));
  agent.quirk = (answer, { varbinds }) => {
    const searching = varbinds.some(
      ({ oid }) => String(oid) === String(parseOid('1.3.6.1.2.1.1.1.0')),
    );
    if (searching && ++searches === 3) agent.load(varbindsOf(PLANT));
    return answer;
  };
  await until(() => searches >= 3);
  await source.polled();
  expect(source.seen.counters.missing).toBeGreaterThan(0);
  expect(source.history().filter((each) => !each.startsWith('raise'))).toEqual([]);
  expect(source.value('System voltage')).toBe(54);
});

test('an unknown device gets one hint, and alarms for ports that have been up', async () => {
  const ports = [1, 2].map(
    (port) => `${IF}.2.${port}|4|eth${port}\n${IF}.7.${port}|2|1\n${IF}.8.${port}|2|${port}`,
  );
  const agent = await startAgent([NET_SNMP, ...ports].join('\n'));
  const first = await startSource(agent);
  await first.polled();
  expect(first.active()).toEqual([]);
  await first.driver.stop();

  agent.set(`${IF}.8.1`, { type: 'integer', value: 2 });
  const source = await startSource(agent, {}, first.recording);
  await source.becomes('interface/1|link-down|');
  expect(source.events()).toMatchObject([
    { type: 'unknown-device', text: expect.stringContaining('trapline profile new') },
  ]);
  // An operator says that the cable has gone for good.
  await source.polled();
  source.seen.active.clear();
  await source.polled();
  expect(source.active()).toEqual([]);

  await source.trap(LINK_DOWN, varbindsOf(`${IF}.1.2|2|2`));
  await source.polled();
  expect(source.seen.active.get('interface/2|link-down|')?.text).toBe('eth2: The link is down');
  agent.set(`${IF}.8.2`, { type: 'integer', value: 1 });
  await source.becomes();
});

test('doctor and the probe say what a device is, and that it speaks only SNMPv1', async () => {
  const agent = await startAgent(UPS);
  agent.quirk = (answer, _, version) => (version === '1' ? answer : undefined);
  const where = { host: '127.0.0.1', port: agent.port, community: 'public' };
  expect(await probeSnmp({ ...where, timeout: 300, tries: 2 })).toMatchObject({
    version: '1',
    profile: 'ups',
    recognised: true,
  });
  expect(await probeSnmp({ ...where, port: await freePort(), timeout: 50 })).toBeUndefined();
  const driver = await makeDriver({ type: 'snmp', ...where, timeout: '300ms', tries: 2 });
  expect((await driver.diagnose!()).map(({ text }) => text)).toEqual(
    ['answers', 'only SNMPv1', 'recognised as ups', 'gives 2 value(s)'].map((words) =>
      expect.stringContaining(words),
    ),
  );
});
