#!/usr/bin/env node
// Dumping a BMC takes less time than Node.js needs to set up ES modules and link their chunks, so
// those commands have a CommonJS bundle of their own.
const [command = '', ...rest] = process.argv.slice(2);
const direct = /^(sensors|sel|fru)$/.test(command) && rest.some((word) => /^-[HI]/.test(word));

if (direct) require('./bmc.cjs');
else void import('./trapline.js');
