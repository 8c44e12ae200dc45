import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Store } from '../../../src/journal/store.ts';
import { HistoryIndex, SPAN } from '../../../src/manager/fleet/history-index.ts';
import { HistorySearch } from '../../../src/manager/fleet/history-search.ts';
import { Top } from '../../../src/manager/fleet/top.ts';
import { EmittedHistory } from '../../../src/manager/history.ts';
import type { ManagerNotification } from '../../../src/manager/notification.ts';
import { MIGRATIONS, STORE_FILE } from '../../../src/manager/schema.ts';
import type { Site } from '../../../src/manager/site.ts';
import { systemClock as clock } from '../../../src/model/clock.ts';
import { silentLogger as log } from '../../../src/model/logger.ts';
import { clear, raise } from '../../support/delivery.ts';
import { until } from '../../support/process.ts';
import { tempDir } from '../../support/scope.ts';
import { drained, gatewayFor } from '../manager-fixtures.ts';
import { managerWithApi } from '../operate/rig.ts';

test('Top gives what a whole sort would', () => {
  const sorts = fc.property(
    fc.array(fc.integer()),
    fc.integer({ min: 1, max: 6 }),
    (items, size) => {
      const top = new Top<number>(size, (a, b) => a - b);
      for (const item of items) top.add(item);
      expect(top.sorted()).toEqual(items.toSorted((a, b) => a - b).slice(0, size));
    },
  );
  fc.assert(sorts, { seed: 20 });
});

test('a search finds what a plain filter finds, whether the index is behind, in memory or on disk', async () => {
  const store = new Store({ dir: tempDir(), file: STORE_FILE, migrations: MIGRATIONS, clock, log });
  onTestFinished(() => store.close());
  const history = new EmittedHistory(store);
  const timeOf = (seq: number) => new Date(1.7e12 + seq * 1000).toISOString();
  const texts = ['Fan 50% slow', 'TÜR "offen"', 'a_b \\ c'];
  const all: ManagerNotification[] = [];
  const append = (count: number) =>
    store.commit((tx) => {
      for (let n = 0; n < count; n++) {
        const seq = history.last + 1;
        const site = seq % 1000 === 0 || seq % SPAN < 2 ? 'rare' : `site-${seq % 7}`;
        // A site that was cut off states old times.
        const time = timeOf(seq % 5000 === 0 ? 5 : seq);
        all.push({ seq, site, time, text: texts[seq % 3] } as ManagerNotification);
        history.append(tx, { id: 1 } as Site, all.at(-1)!);
      }
    });
  await append(SPAN + 100);
  const queries = [
    { sites: ['rare'] },
    { sites: ['rare', 'nowhere'], words: ['tür', '"offen"'] },
    { sites: ['rare'], words: ['a_b', '\\'], since: timeOf(SPAN - 5000) },
    { words: ['50%'], until: timeOf(30) },
  ];
  const compare = async (index: HistoryIndex) => {
    const search = new HistorySearch(store, history, index);
    for (const [at, query] of queries.entries()) {
      const { sites, words = [], since = '', until = 'z' } = query;
      const expected = all.filter(
        ({ site, text, time }) =>
          (sites?.includes(site) ?? true) &&
          time >= since &&
          time < until &&
          words.every((word) => text.toLowerCase().includes(word)),
      );
      const newestFirst = at % 2 === 0;
      const found: ManagerNotification[] = [];
      for (let from: number | undefined, more = true; more; more = from !== undefined) {
        const bound = newestFirst ? { before: from } : { after: from };
        const page = await search.find({ ...query, ...bound, newestFirst, limit: 7, patience: 0 });
        found.push(...page.notifications);
        from = page.next;
      }
      expect(expected.length).toBeGreaterThan(1);
      expect(newestFirst ? found.reverse() : found).toEqual(expected);
    }
  };
  const stalled = new HistoryIndex(store, history, clock);
  await stalled.stop();
  await compare(stalled);
  const index = new HistoryIndex(store, history, clock);
  await until(() => index.through === history.last);
  await append(SPAN);
  await compare(index);
  await until(() => store.sql('SELECT * FROM history_spans').all().length === 2);
  await index.stop();
  const reopened = new HistoryIndex(store, history, clock);
  expect(reopened.through).toBe(2 * SPAN - 1);
  await compare(reopened);
  await reopened.stop();
});

test('the fleet’s lists are searched, filtered by label and grouped, and follow changes', async () => {
  const noc = await managerWithApi();
  const topology = [
    { name: 'mains', match: { resource: 'mains' } },
    { name: 'tx', match: { resource: 'tx' }, dependsOn: 'mains' },
  ];
  const alpha = await gatewayFor(noc.address, {}, undefined, {
    site: 'alpha',
    correlation: { topology, hold: '10ms' },
  });
  const beta = await gatewayFor(noc.address, {}, undefined, { site: 'beta' });
  await alpha.observe(
    'plant',
    raise('mains'),
    raise('tx', { severity: 'critical' }),
    raise('door', { severity: 'warning' }),
  );
  await beta.observe('radio', raise('tx', { severity: 'minor' }));
  await until(() => noc.manager.alarmsOf('alpha').length === 3);
  await drained(beta);
  await noc.json('/sites/beta/labels', { region: 'south' });
  const names = (alarms: { site: string; resource: string }[]) =>
    alarms.map(({ site, resource }) => `${site}/${resource}`).join(' ');
  const found = async (query: string) => names((await noc.json(`/fleet/alarms?${query}`)).alarms);
  const grouped = async (by: string) =>
    (await noc.json(`/fleet/alarms?group=${by}`)).groups.map(({ alarms }: { alarms: [] }) =>
      names(alarms),
    );

  expect(await found('')).toBe('alpha/tx alpha/mains beta/tx alpha/door');
  expect(await found('offset=1&limit=2')).toBe('alpha/mains beta/tx');
  expect(await found('search=TX+alp')).toBe('alpha/tx');
  expect(await found('label=region%3Dsouth')).toBe('beta/tx');
  expect(await found('site=alpha&rootCause=1')).toBe('alpha/tx alpha/mains');
  expect(await grouped('site')).toEqual(['alpha/tx alpha/mains alpha/door', 'beta/tx']);
  expect(await grouped('cause')).toEqual(['alpha/mains alpha/tx', 'beta/tx', 'alpha/door']);
  expect(await noc.json('/fleet/sites?search=south')).toMatchObject({
    conditions: { minor: 1, critical: 0 },
    sites: [{ site: 'beta' }],
  });
  expect(names(await noc.json('/notifications?site=beta&kind=raised'))).toBe('beta/tx');
  expect(names(await noc.json('/alarms?source=radio'))).toBe('beta/tx');

  expect(noc.manager.status()).toMatchObject({
    alarms: { minor: 1, warning: 1 },
    siteCounts: { up: 2 },
  });
  expect(await (await noc.call('/sites/beta/labels', { Region: 'x' })).text()).toContain(
    'Region: is no key',
  );

  await alpha.observe('plant', clear('door'));
  await drained(alpha);
  await beta.gateway.stop();
  await noc.json('/sites/beta/forget', {});
  expect(await found('')).toBe('alpha/tx alpha/mains');
  expect(noc.manager.status()).toMatchObject({
    alarms: { major: 1, minor: 0, warning: 0 },
    siteCounts: { up: 1 },
  });
  expect(await noc.json('/fleet/labels')).toEqual({});
  expect((await noc.json('/fleet/history?site=beta&search=tx')).records).toMatchObject([
    { kind: 'cleared' },
    { kind: 'raised' },
  ]);
  expect(
    (await noc.trapline('log', '--search', 'door', '--csv')).stdout.trim().split('\n'),
  ).toHaveLength(3);
});
