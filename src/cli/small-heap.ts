import { setFlagsFromString } from 'node:v8';

/**
 * V8 sizes its heap by the machine's memory and lets garbage pile up to match, which triples what a
 * gateway adds to bare Node.js. Both flags are read at each collection, so setting them late is safe.
 * An operator's own heap flag turns this off.
 */
export function keepHeapSmall(): void {
  const given = [...process.execArgv, process.env.NODE_OPTIONS ?? ''].join(' ');
  if (/semi[-_]space[-_]size/.test(given)) return;
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--optimize-for-size');
}
