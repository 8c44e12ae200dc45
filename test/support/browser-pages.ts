import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { chromiumCanStart, launchChromium } from './browser.ts';

/** For `interop`. */
export const CHROMIUM = {
  programs: { chromium: 'chromium' },
  other: { 'the Debian package chromium-sandbox': chromiumCanStart() },
};

/**
 * Starts Chromium for the present suite, and returns how to open a page. A page fails its test on
 * a script error, a breach of the content policy or a request to elsewhere.
 */
export function useChromium(): (url: string, options?: BrowserContextOptions) => Promise<Page> {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  }, 120_000);
  afterAll(() => browser?.close(), 60_000);
  return async (url, options = {}) => {
    const context = await browser.newContext(options);
    const page = await context.newPage();
    const faults: string[] = [];
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (line) => /Content Security/.test(line.text()) && faults.push(line.text()));
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}
