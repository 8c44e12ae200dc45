import { setFlagsFromString } from 'node:v8';

/** Changes in one commit that make a storm. */
const STORM = 256;
const CALM_AFTER = 2000;
/** From this many sources on, a gateway is near its memory budget. */
const MANY_SOURCES = 8;
/** The share of one core, over `LOOK_EVERY`, from which optimised code repays its memory. */
const BUSY = 0.3;
const LOOK_EVERY = 10_000;

export interface SmallHeap {
  /** Tell it how many changes each commit has, and when an output drains a backlog. */
  note(changes: number | 'backlog'): void;
  /** Tell it how many sources the configuration has, before they start. */
  fit(sources: number): void;
}

/**
 * V8's compilers take about 13 MB once they have run, and make polling no cheaper. So
 * they wait until there is heavy work. Returns how to let them in.
 */
function holdCompilersBack(): () => void {
  // Earlier versions have Maglev's flag, but do not use that compiler.
  const maglev = Number.parseInt(process.versions.node, 10) > 22 ? ['maglev'] : [];
  const compilers = ['sparkplug', ...maglev, 'opt'];
  setFlagsFromString(compilers.map((name) => `--no-${name}`).join(' '));
  let before = process.cpuUsage();
  let held = true;
  let busyLooks = 0;
  const release = (): void => {
    if (!held) return;
    held = false;
    clearInterval(watch);
    setFlagsFromString(compilers.map((name) => `--${name}`).join(' '));
  };
  const watch = setInterval(() => {
    const { user, system } = process.cpuUsage(before);
    before = process.cpuUsage();
    busyLooks = (user + system) / 1000 > BUSY * LOOK_EVERY ? busyLooks + 1 : 0;
    // The first poll of every source alone can fill one look.
    if (busyLooks > 1) release();
  }, LOOK_EVERY).unref();
  return release;
}

/**
 * V8 sizes its heap by the machine's memory and lets garbage pile up to match, which triples what a
 * gateway adds to bare Node.js. These flags are read at each use, so setting them late is safe.
 * An operator's own heap flag turns this off.
 *
 * A tight heap costs a storm a quarter of its speed, so it is loosened until the storm has passed.
 * An output's backlog is all short-lived garbage, so for that the young generation may grow too.
 */
export function keepHeapSmall(): SmallHeap {
  const given = [...process.execArgv, process.env.NODE_OPTIONS ?? ''].join(' ');
  if (/semi[-_]space[-_]size/.test(given)) return { note(): void {}, fit(): void {} };
  let calm: NodeJS.Timeout | undefined;
  const releaseCompilers = holdCompilersBack();
  const tighten = (): void => {
    calm = undefined;
    setFlagsFromString('--optimize-for-size --heap-growing-percent=0 --semi-space-growth-factor=1');
  };
  tighten();
  return {
    note(changes: number | 'backlog'): void {
      if (changes === 'backlog') setFlagsFromString('--semi-space-growth-factor=16');
      else if (changes < STORM) return;
      releaseCompilers();
      if (!calm) setFlagsFromString('--no-optimize-for-size --heap-growing-percent=100');
      calm = calm?.refresh() ?? setTimeout(tighten, CALM_AFTER).unref();
    },
    fit(sources: number): void {
      if (sources < MANY_SOURCES) releaseCompilers();
    },
  };
}
