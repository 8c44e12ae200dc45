// Free of vitest, so that benchmarks use it too.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { type Browser, chromium } from 'playwright-core';
import { findProgram } from './programs.ts';

/** Debian's Chromium, kept to loopback. */
export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: findProgram('chromium'),
    // Its sandbox refuses to run as root.
    chromiumSandbox: process.getuid?.() !== 0,
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-gpu',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}

/** False for a plain user on a machine where Chromium has no way to make its sandbox. */
export function chromiumCanStart(): boolean {
  if (process.getuid?.() === 0 || existsSync('/usr/lib/chromium/chrome-sandbox')) return true;
  return spawnSync('unshare', ['--user', '--map-root-user', 'true']).status === 0;
}
