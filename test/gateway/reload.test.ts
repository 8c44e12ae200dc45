import { createSocket } from 'node:dgram';
import { expect, onTestFinished, test } from 'vitest';
import {
  type ManagerNotification,
  parseManagerConfig,
  startManager,
} from '../../src/manager/index.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { COMMUNITIES, event, raise } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';
import { contextOf, played, playedGateway } from '../support/scripted-source.ts';

async function oss(name: string) {
  const manager = await startManager(
    parseManagerConfig({ listen: '127.0.0.1:0', state: tempDir(), ...COMMUNITIES }),
  );
  onTestFinished(() => manager.stop());
  const got: ManagerNotification[] = [];
  manager.onNotification((each) => got.push(each));
  return { got, entry: { name, address: formatEndpoint(manager.address), ...COMMUNITIES } };
}

test('reloads during a stream of alarms lose and repeat none', async () => {
  const [noc, extra] = [await oss('noc'), await oss('extra')];
  const base = { sources: [played('steady')], managers: [noc.entry] };
  const { reload } = await playedGateway(base);
  const steady = contextOf('steady');
  let sent = 0;
  let streaming = true;
  const stream = (async () => {
    while (streaming) await steady.report([event(`n${++sent}`)]);
  })();
  for (let round = 0; round < 12; round++) {
    await reload({
      sources: round % 2 ? base.sources : [played('other'), ...base.sources],
      managers: [...(round % 3 ? [] : [extra.entry]), { ...noc.entry, window: 8 + round }],
      rules: round % 2 ? [{ match: { type: 'other' }, transient: { activeFor: '1s' } }] : [],
    });
    const before = sent;
    await until(() => sent > before + 5);
  }
  streaming = false;
  await stream;
  expect(contextOf('steady')).toBe(steady);
  await until(() => noc.got.some(({ text }) => text === `n${sent}`));
  expect(noc.got.filter(({ kind }) => kind === 'event').map(({ text }) => text)).toEqual(
    Array.from({ length: sent }, (_, n) => `n${n + 1}`),
  );
  expect(noc.got.map(({ trapNum }) => trapNum)).toEqual(noc.got.map((_, at) => at + 1));
});

test.each(['reload', 'restart'])(
  "a removed source's alarms are cleared with that reason, at a %s",
  async (how) => {
    const noc = await oss('noc');
    const first = await playedGateway({ sources: [played('old')], managers: [noc.entry] });
    await contextOf('old').report([raise('psu')]);
    if (how === 'reload') await first.reload({ managers: [noc.entry] });
    else {
      await first.gateway.stop();
      await playedGateway({ managers: [noc.entry] }, { dir: first.dir });
    }
    const cleared = await until(() => noc.got.find(({ kind }) => kind === 'cleared'));
    expect(cleared.text).toMatch(/removed from the configuration/);
  },
);

test('a changed source restarts with its alarms and positions, and its old driver is cut off', async () => {
  const { reload, core } = await playedGateway({ sources: [played('a')] });
  const old = contextOf('a');
  await old.report([raise('psu')], { cursor: 5 });
  await reload({ sources: [played('a', { poll: '1s' })] });
  expect([
    contextOf('a') === old,
    contextOf('a').position('cursor'),
    core.alarms.active.size,
  ]).toEqual([false, 5, 1]);
  await expect(old.report([raise('late')])).rejects.toThrow(/has been stopped/);
});

test('a reload that cannot work keeps the old configuration and says why', async () => {
  const taken = createSocket('udp4');
  await new Promise<void>((resolve) => taken.bind(0, '127.0.0.1', resolve));
  onTestFinished(() => void taken.close());
  const { reload, core, api } = await playedGateway({ sources: [played('a')] });
  const before = contextOf('a');
  await expect(
    reload({ snmp: { listen: `127.0.0.1:${taken.address().port}`, community: 'r' } }),
  ).rejects.toThrow(/already in use/);
  await expect(reload({ site: 'renamed' })).rejects.toThrow(/"site" cannot change/);
  expect([contextOf('a') === before, core.config.snmp]).toEqual([true, undefined]);
  expect(await api.get('/status')).toMatchObject({
    reloadError: expect.stringMatching(/cannot change/),
    sources: [{ name: 'a' }],
  });
});

test('a manager that is removed and added again goes on with its numbering', async () => {
  const noc = await oss('noc');
  const sources = [played('a')];
  const { reload, core } = await playedGateway({ sources, managers: [noc.entry] });
  await until(() => noc.got.length === 1);
  await reload({ sources });
  await contextOf('a').report([event('unseen'), raise('psu')]);
  expect(core.consumers.size).toBe(0);
  await reload({ sources, managers: [noc.entry] });
  await until(() => noc.got.length === 2);
  expect(noc.got).toMatchObject([{ trapNum: 1 }, { trapNum: 2, kind: 'raised', resource: 'psu' }]);
});
