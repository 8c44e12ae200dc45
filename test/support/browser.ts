// Free of vitest, so that benchmarks use it too.
import { type Browser, chromium } from 'playwright-core';
import { findProgram } from './programs.ts';

/** Debian's Chromium, kept to loopback. */
export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: findProgram('chromium'),
    // Its sandbox refuses to run as root.
    chromiumSandbox: process.getuid?.() !== 0 && process.env.TRAPLINE_CHROMIUM_SANDBOX !== 'off',
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-gpu',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}
