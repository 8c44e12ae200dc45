// The console with a long list, and what open consoles and event streams cost the intake.
import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Browser, Page } from 'playwright-core';
import { launchChromium } from '../../test/support/browser.ts';
import { Child } from '../../test/support/process.ts';
import { ROOT } from '../../test/support/programs.ts';
import { openConsole, TOKEN, timeToUsable } from '../console-timing.ts';
import { alternate, type Row, type Suite } from '../harness.ts';

const READERS = 10;
// Long enough to span several of the console's refreshes.
const STORM = 150_000;

// Raises its alarms at the start, and on SIGUSR2 changes them as fast as the gateway commits.
const DRIVER = `
const SEVERITIES = ['critical', 'major', 'minor', 'warning'];
export function createDriver(settings, context) {
  const alarms = Number(settings.alarms);
  let made = 0;
  const next = () => {
    const n = made++ % alarms;
    const severity = SEVERITIES[(n + Math.floor(made / alarms)) % 4];
    return { kind: 'raise', resource: 'trx/' + n, type: 'vswr', severity, text: 'Antenna mismatch ' + made };
  };
  const report = async (count) => {
    for (let left = count; left > 0; left -= 250) {
      await context.report(Array.from({ length: Math.min(left, 250) }, next));
    }
  };
  let storms = 0;
  process.on('SIGUSR2', async () => {
    const [start, before] = [performance.now(), process.cpuUsage()];
    await report(${STORM});
    const { user, system } = process.cpuUsage(before);
    console.log('storm', ++storms, performance.now() - start, (user + system) / 1000, 'ms');
  });
  return { start: () => void report(alarms).then(() => console.log('filled')), stop: async () => {} };
}
`;

/** Alarm changes in a second of the clock, and in a second of the gateway's CPU time. */
interface Intake {
  wall: number;
  cpu: number;
}

type Load = 'browsers' | 'replay' | 'streams';

interface Site {
  url: string;
  gateway: Child;
  storm(): Promise<Intake>;
}

async function startSite(parent: string, alarms: number): Promise<Site> {
  const dir = join(parent, String(alarms));
  mkdirSync(dir);
  const config = {
    site: 'bench',
    state: 'state',
    http: { listen: '127.0.0.1:0', token: TOKEN },
    sources: [{ name: 'radio', type: 'external', driver: './storm.mjs', alarms }],
  };
  writeFileSync(join(dir, 'storm.mjs'), DRIVER);
  writeFileSync(join(dir, 'trapline.yaml'), JSON.stringify(config));
  const gateway = new Child('trapline', ['run', '--config', join(dir, 'trapline.yaml')]);
  const [url] = await gateway.printed(/http:\/\/127\.0\.0\.1:\d+\//);
  await gateway.printed(/filled/);
  let storms = 0;
  const storm = async (): Promise<Intake> => {
    gateway.process.kill('SIGUSR2');
    const [, wall, cpu] = await gateway.printed(new RegExp(`storm ${++storms} (\\S+) (\\S+) ms`));
    return { wall: (STORM / Number(wall)) * 1000, cpu: (STORM / Number(cpu)) * 1000 };
  };
  return { url, gateway, storm };
}

/** A request of a real console, and how long after the storm's start it was made. */
interface Asked {
  after: number;
  url: string;
}

async function stormWithConsoles(browser: Browser, site: Site): Promise<[Intake, Asked[]]> {
  const pages: Page[] = [];
  while (pages.length < READERS) pages.push((await openConsole(browser, site))[0]);
  const asked: Asked[] = [];
  const start = performance.now();
  for (const page of pages) {
    page.on('request', (call) => asked.push({ after: performance.now() - start, url: call.url() }));
  }
  const rate = await site.storm();
  for (const page of pages) await page.close();
  if (asked.length < READERS) throw new Error('the consoles did not follow the storm');
  return [rate, asked];
}

/** Resolves when the answer begins, with a way to hang up. The body is read and dropped. */
function fetchLightly(url: string, agent: Agent | false): Promise<() => void> {
  const headers = { authorization: `Bearer ${TOKEN}`, 'accept-encoding': 'gzip, deflate, br' };
  return new Promise((resolve, reject) => {
    const call = get(url, { headers, agent }, (response) => {
      response.on('error', () => {}).resume();
      if (response.statusCode === 200) resolve(() => call.destroy());
      else reject(new Error(`${url} answered ${response.statusCode}`));
    }).on('error', reject);
  });
}

async function withStreams(url: string, work: () => Promise<Intake>): Promise<Intake> {
  const opening = Array.from({ length: READERS }, () => fetchLightly(url, false));
  const closers = await Promise.all(opening);
  const rate = await work();
  for (const close of closers) close();
  return rate;
}

/** What the gateway meets when the browsers run on other machines. */
async function stormWithReplay(site: Site, asked: readonly Asked[]): Promise<Intake> {
  const agent = new Agent({ keepAlive: true });
  const over = new AbortController();
  const replay = async (): Promise<void> => {
    const answers: Promise<unknown>[] = [];
    // A storm that outlasts the record hears it again.
    for (let at = 0; !over.signal.aborted; at = (at + 1) % asked.length) {
      const { after, url } = asked[at] as Asked;
      const pause = delay(after - (asked[at - 1]?.after ?? 0), true, { signal: over.signal });
      if (await pause.catch(() => false)) answers.push(fetchLightly(url, agent));
    }
    await Promise.all(answers);
  };
  const rate = await withStreams(`${site.url}api/v1/events?digest=true`, async () => {
    const [intake] = await Promise.all([site.storm().finally(() => over.abort()), replay()]);
    return intake;
  });
  agent.destroy();
  return rate;
}

function assetsRow(): Row {
  const dir = join(ROOT, 'dist/console');
  const packed = readdirSync(dir).filter((file) => file.endsWith('.gz'));
  const bytes = packed.reduce((sum, file) => sum + statSync(join(dir, file)).size, 0);
  const work = "The console's files, compressed";
  return {
    work,
    unit: 'kB',
    ours: [bytes / 1000],
    peerName: 'the limit',
    peer: [150],
    target: { atMost: 1 },
  };
}

export const run: Suite = async ({ rounds, dir }): Promise<Row[]> => {
  const [few, many] = [await startSite(dir, 10), await startSite(dir, 10_000)];
  const browser = await launchChromium();
  try {
    for (const site of [few, many]) await timeToUsable(browser, site);
    const usable = await alternate(
      rounds,
      () => timeToUsable(browser, many),
      () => timeToUsable(browser, few),
    );
    await many.storm();
    const intakes: Record<'none' | Load, Intake>[] = [];
    while (intakes.length < rounds) {
      const [browsers, asked] = await stormWithConsoles(browser, many);
      intakes.push({
        browsers,
        streams: await withStreams(`${many.url}api/v1/events`, many.storm),
        none: await many.storm(),
        replay: await stormWithReplay(many, asked),
      });
    }
    const intake = (work: string, load: Load, by: keyof Intake): Row => ({
      work,
      unit: by === 'cpu' ? 'changes/CPU s' : 'changes/s',
      ours: intakes.map((round) => round[load][by]),
      peerName: 'with none',
      peer: intakes.map((round) => round.none[by]),
    });
    return [
      {
        work: 'The console is usable, with 10,000 alarms',
        unit: 'ms',
        ...usable,
        peerName: 'with 10',
        target: { atMost: 2 },
      },
      assetsRow(),
      {
        ...intake('Intake with ten consoles open', 'replay', 'wall'),
        target: { atLeast: 0.9 },
        note: "ten browsers' requests, recorded and replayed by a light client",
      },
      intake("The same by the gateway's CPU time", 'replay', 'cpu'),
      {
        ...intake("Intake with the ten browsers on the gateway's own cores", 'browsers', 'wall'),
        target: { atLeast: 0.9 },
      },
      intake('Intake with ten readers of every event', 'streams', 'cpu'),
    ];
  } finally {
    await browser.close();
    await Promise.all([few, many].map(({ gateway }) => gateway.stop()));
  }
};
