import { setFlagsFromString } from 'node:v8';

/** Changes in one commit that make a storm. */
const STORM = 256;
const CALM_AFTER = 2000;

/**
 * V8 sizes its heap by the machine's memory and lets garbage pile up to match, which triples what a
 * gateway adds to bare Node.js. Both flags are read at each collection, so setting them late is safe.
 * An operator's own heap flag turns this off.
 *
 * Tell the result how many changes each commit has. A tight heap costs a storm a quarter of its
 * speed, so it is loosened until the storm has passed. An output's backlog is all
 * short-lived garbage, so for that the young generation may grow too.
 */
export function keepHeapSmall(): (changes: number | 'backlog') => void {
  const given = [...process.execArgv, process.env.NODE_OPTIONS ?? ''].join(' ');
  if (/semi[-_]space[-_]size/.test(given)) return (): void => {};
  let calm: NodeJS.Timeout | undefined;
  const tighten = (): void => {
    calm = undefined;
    setFlagsFromString('--optimize-for-size --heap-growing-percent=0 --semi-space-growth-factor=1');
  };
  tighten();
  return (changes: number | 'backlog'): void => {
    if (changes === 'backlog') setFlagsFromString('--semi-space-growth-factor=2');
    else if (changes < STORM) return;
    if (!calm) setFlagsFromString('--no-optimize-for-size --heap-growing-percent=100');
    calm = calm?.refresh() ?? setTimeout(tighten, CALM_AFTER).unref();
  };
}
