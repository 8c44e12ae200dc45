// Saves V8's compiled code for bmc.cjs, for the Node.js that runs this. See src/cli/launcher.cjs.
// Usage: node scripts/compile-bmc-bundle.mjs DIST
import { readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const [dist] = process.argv.slice(2);
// V8 takes compiled code only under the flags that it was saved with, so the flag is put back first.
setFlagsFromString('--no-lazy');
const script = new Script(readFileSync(`${dist}/bmc.cjs`, 'utf8'));
setFlagsFromString('--lazy');
writeFileSync(`${dist}/bmc-${process.arch}-${process.version}.bin`, script.createCachedData());
