import type { Browser, Page } from 'playwright-core';

export const TOKEN = 'bench-0123456789abcdef';

/** A console with an empty cache, and the page's own time from its request to its first row. */
export async function openConsole(
  browser: Browser,
  { url }: { url: string },
): Promise<[Page, number]> {
  const page = await browser.newPage();
  await page.addInitScript(`window.usable = new Promise((resolve) => {
    const drawn = () => setTimeout(() => resolve(performance.now()));
    new MutationObserver(() => document.querySelector('tbody button') && requestAnimationFrame(drawn))
      .observe(document, { childList: true, subtree: true });
  })`);
  await page.goto(`${url}#token=${TOKEN}`);
  return [page, await page.evaluate<number>('window.usable')];
}

export async function timeToUsable(browser: Browser, server: { url: string }): Promise<number> {
  const [page, ms] = await openConsole(browser, server);
  await page.close();
  return ms;
}
