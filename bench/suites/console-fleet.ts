// The manager's console and history at fleet size, and what their use costs the confirmation of traps.
import { mkdirSync, writeFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { openDatabase } from '../../src/journal/database.ts';
import { openSqlite } from '../../src/journal/sqlite.ts';
import { spanOf } from '../../src/manager/fleet/history-index.ts';
import { MIGRATIONS, STORE_FILE } from '../../src/manager/schema.ts';
import { launchChromium } from '../../test/support/browser.ts';
import { Child, freePort, until } from '../../test/support/process.ts';
import { TOKEN, timeToUsable } from '../console-timing.ts';
import { steady } from '../fleet-rig.ts';
import { Fleet, Traffic } from '../fleet-sites.ts';
import { alternate, median, type Row, type Suite, timed } from '../harness.ts';
import { COMMUNITIES } from '../site.ts';

interface Size {
  sites: number;
  /** Active ones, at each of the first `alarmedSites`. */
  alarms: number;
  alarmedSites: number;
}

/** In both, a site's history has this many notifications, mixed in with every other site's. */
const OF_ONE_SITE = 1000;
const LARGE: Size = { sites: 5000, alarms: 20, alarmedSites: 5000 };
const SMALL: Size = { sites: 50, alarms: 1, alarmedSites: 10 };

const nameOf = (n: number): string => `site-${String(n).padStart(5, '0')}`;

/** Sending five million traps would take minutes, so the past is written straight to the store. */
function writeHistory(file: string, sites: number): void {
  const { db } = openDatabase(file, MIGRATIONS, Date.now());
  const body = `{"seq":%d,"id":"k3v9x0q2m7-%d","site":"site-%05d","epoch":1000000000,"managerIndex":1,"trapNum":%d,"source":"radio","qualifier":"","kind":"event","alarmId":0,"resource":"radio/port-%d","type":"los","severity":"major","time":"2026-03-14T09:00:00.000Z","text":"Loss of %s on the receive side of the link","eventType":"communicationsAlarm","probableCause":"lossOfSignal","address":"127.0.0.1"}`;
  db.exec(`
    PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${sites * OF_ONE_SITE})
    INSERT INTO notifications SELECT i, 0, 9e15, printf('${body}', i, i, i * 7919 % ${sites},
      i / ${sites}, i % 20, iif(i / ${sites} % 100 = 0, 'frame', 'signal')) FROM n;
    INSERT INTO records VALUES ('saved', 'through', '${sites * OF_ONE_SITE}');
  `);
  db.close();
}

interface Manager {
  url: string;
  size: Size;
  fleet: Fleet;
}

async function startManager(
  parent: string,
  size: Size,
  stops: (() => Promise<unknown>)[],
): Promise<Manager> {
  const dir = join(parent, String(size.sites));
  const file = join(dir, 'state', STORE_FILE);
  mkdirSync(join(dir, 'state'), { recursive: true });
  writeHistory(file, size.sites);
  const port = await freePort();
  const http = { listen: '127.0.0.1:0', token: TOKEN };
  writeFileSync(
    join(dir, 'manager.yaml'),
    JSON.stringify({ listen: `127.0.0.1:${port}`, state: 'state', ...COMMUNITIES, http }),
  );
  const child = new Child('trapline', ['manager', '--quiet', '--config', 'manager.yaml'], {
    cwd: dir,
  });
  stops.push(() => child.stop());
  const [url] = await until(() => /http:\/\/\S+/.exec(child.stderr), 'the manager', 300_000);
  const fleet = await Fleet.open(size.alarmedSites, port);
  stops.push(() => fleet.close());
  for (let first = 0; first < fleet.sites.length; first += 100) {
    for (const site of fleet.sites.slice(first, first + 100))
      site.give(size.alarms, performance.now());
    await until(() => fleet.backlog === 0, 'confirmations');
  }
  const db = openSqlite(file, { readonly: true });
  const spans = spanOf(size.sites * OF_ONE_SITE + size.alarms * size.alarmedSites);
  const indexed = (): boolean =>
    db.prepare('SELECT count(*) FROM history_spans').pluck().get() === spans;
  await until(indexed, 'the index of the history', 300_000).finally(() => db.close());
  return { url, size, fleet };
}

const agent = new Agent({ keepAlive: true });

function ask({ url }: Manager, path: string): Promise<string> {
  const options = { agent, headers: { authorization: `Bearer ${TOKEN}` } };
  return new Promise((resolve, reject) => {
    get(`${url}api/v1${path}`, options, async (response) => {
      const text = (await response.setEncoding('utf8').toArray()).join('');
      if (response.statusCode === 200) resolve(text);
      else reject(new Error(`${path}: ${text}`));
    }).on('error', reject);
  });
}

let searches = 0;

/** A word that one in a hundred has, so that all of the site's history is read. Each time another site. */
async function search(manager: Manager): Promise<void> {
  const site = nameOf((++searches * 37) % manager.size.sites);
  const { records } = JSON.parse(await ask(manager, `/fleet/history?site=${site}&search=frame`));
  if (records.length !== OF_ONE_SITE / 100) throw new Error(`found ${records.length} at ${site}`);
}

async function searchTime(manager: Manager): Promise<number> {
  const times: number[] = [];
  while (times.length < 21) times.push(await timed(() => search(manager)));
  return median(times);
}

/** What one console asks for at each change. */
async function refresh(manager: Manager): Promise<void> {
  await Promise.all([ask(manager, '/status?without=sites'), ask(manager, '/fleet/alarms')]);
}

/** The median, at 200 traps a second, while `load` is repeated without a pause. */
async function confirmationTime(manager: Manager, load?: typeof search): Promise<number> {
  const { fleet } = manager;
  let loading = true;
  const loaded = (async (): Promise<void> => {
    while (load && loading) await load(manager);
  })();
  fleet.traffic = new Traffic();
  await steady(200, 1)(fleet);
  await until(() => fleet.backlog === 0, 'confirmations');
  loading = false;
  await loaded;
  return median(fleet.traffic.latencies);
}

export const run: Suite = async ({ rounds, dir }) => {
  const stops: (() => Promise<unknown>)[] = [];
  try {
    const [small, large] = [
      await startManager(dir, SMALL, stops),
      await startManager(dir, LARGE, stops),
    ];
    const { total } = JSON.parse(await ask(large, '/fleet/alarms'));
    if (total !== LARGE.alarms * LARGE.alarmedSites) throw new Error(`${total} alarms are active`);
    const browser = await launchChromium();
    stops.push(() => browser.close());
    await timeToUsable(browser, small);
    const row = async (
      work: string,
      peerName: string,
      ours: () => Promise<number>,
      peer: typeof ours,
    ): Promise<Row> => ({
      ...{ work, unit: 'ms', peerName, target: { atMost: 2 } },
      ...(await alternate(rounds, ours, peer)),
    });
    const quiet = (): Promise<number> => confirmationTime(large);
    return [
      await row(
        "The manager's console is usable, with 5,000 sites and 100,000 alarms",
        'with 10 alarms',
        () => timeToUsable(browser, large),
        () => timeToUsable(browser, small),
      ),
      await row(
        "A search of one site's 1,000 notifications, among 5 million",
        'among 50,000',
        () => searchTime(large),
        () => searchTime(small),
      ),
      await row(
        'A trap is confirmed while that console refreshes without a pause',
        'with no reader',
        () => confirmationTime(large, refresh),
        quiet,
      ),
      await row(
        'A trap is confirmed while such searches run without a pause',
        'with no reader',
        () => confirmationTime(large, search),
        quiet,
      ),
    ];
  } finally {
    agent.destroy();
    for (const stop of stops.reverse()) await stop();
  }
};
