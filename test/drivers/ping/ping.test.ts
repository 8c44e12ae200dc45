import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { ManualClock } from '../../support/clock.ts';
import { recordingContext } from '../../support/driver-context.ts';
import { freePort, until } from '../../support/process.ts';
import { makeDriver, startDriver } from '../../support/radio.ts';

async function host() {
  const port = await freePort();
  const server = createServer((socket) => socket.on('error', () => {}).resume());
  onTestFinished(() => void server.close());
  const open = () => once(server.listen(port, '127.0.0.1'), 'listening');
  await open();
  return {
    source: { type: 'ping', host: 'localhost', port },
    open,
    shut: () => void server.close(),
  };
}

test('misses are loss, several in a row one alarm, and two answers end it', async () => {
  const { source, open, shut } = await host();
  const clock = new ManualClock();
  const settings = {
    ...source,
    poll: '1s',
    timeout: '1m',
    window: 4,
    loss: { severity: 'minor', high: 25 },
  };
  const { seen, value, active, link, reason } = await startDriver(
    settings,
    recordingContext('source1', clock),
  );
  const tries = async (count: number) => {
    for (let left = count; left > 0; left--) {
      const polls = seen.counters.polls;
      await clock.advance(1000);
      await until(() => seen.counters.polls !== polls, 'a try');
    }
    await clock.advance(0);
  };
  await link(true);
  await tries(3);
  expect([value('loss'), typeof value('rtt')]).toEqual([0, 'number']);
  shut();
  await tries(2);
  expect([seen.linkUp, value('loss'), value('rtt'), active()]).toEqual([
    true,
    50,
    null,
    ['source1|packet-loss|'],
  ]);
  await tries(1);
  expect([seen.linkUp, value('loss')]).toEqual([false, 100]);
  expect(reason()).toMatch(
    /^localhost:\d+ refused the connection; check .*sources\[0\].host and port/,
  );
  await open();
  await tries(1);
  expect(seen.linkUp).toBe(false);
  await tries(1);
  expect([seen.linkUp, value('loss'), active()]).toEqual([true, 0, []]);
});

test('doctor tries the port', async () => {
  const { source, shut } = await host();
  const driver = await makeDriver({ ...source, timeout: '20s' });
  expect(await driver.diagnose!()).toMatchObject([
    { level: 'ok', text: expect.stringMatching(/answers in [\d.]+ ms/) },
  ]);
  shut();
  expect(await driver.diagnose!()).toMatchObject([{ level: 'failed' }]);
});

test('it tries before its time when another source has lost contact', async () => {
  const { source, shut } = await host();
  const { driver, link } = await startDriver({ ...source, poll: '1h', tries: 1, timeout: '20s' });
  await link(true);
  shut();
  driver.recheck?.();
  await link(false);
});
