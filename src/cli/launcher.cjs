#!/usr/bin/env node
// Dumping a BMC takes less time than Node.js needs to set up ES modules and link their chunks, so
// those commands have a bundle of their own, which the build has already compiled.
const [command = '', ...rest] = process.argv.slice(2);
const direct =
  /^(sensors?|sdr|sel|fru)$/.test(command) &&
  rest.some((word) => /^-[HI]/.test(word)) &&
  !rest.some((word) => /redfish$/i.test(word));

function runBmcBundle() {
  const { existsSync, readFileSync } = require('node:fs');
  const { Script } = require('node:vm');
  const filename = `${__dirname}/bmc.cjs`;
  // Without code for this very engine, the source is compiled as usual.
  const compiled = `${__dirname}/bmc-${process.arch}-${process.version}.bin`;
  const cachedData = existsSync(compiled) ? readFileSync(compiled) : undefined;
  const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
  // Commander loads that module for a feature that these commands do not use.
  const load = (name) => (name === 'node:child_process' ? {} : require(name));
  script.runInThisContext()(load, filename);
  // The dump is over before optimised code has repaid its making. Node.js's own modules load
  // slowly once a flag has changed, so this waits until they are in.
  setImmediate(() => require('node:v8').setFlagsFromString('--no-opt'));
}

if (direct) runBmcBundle();
else void import('./trapline.js');
