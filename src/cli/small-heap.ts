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
 * speed, so it is loosened until the storm has passed.
 */
export function keepHeapSmall(): (changes: number) => void {
  const given = [...process.execArgv, process.env.NODE_OPTIONS ?? ''].join(' ');
  if (/semi[-_]space[-_]size/.test(given)) return (): void => {};
  setFlagsFromString('--semi-space-growth-factor=1');
  let calm: NodeJS.Timeout | undefined;
  const tighten = (): void => {
    calm = undefined;
    setFlagsFromString('--optimize-for-size --heap-growing-percent=0');
  };
  tighten();
  return (changes: number): void => {
    if (changes < STORM) return;
    if (!calm) setFlagsFromString('--no-optimize-for-size --heap-growing-percent=100');
    calm = calm?.refresh() ?? setTimeout(tighten, CALM_AFTER).unref();
  };
}
