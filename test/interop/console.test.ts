import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HTTP, puppet, puppetSource, raise, reading, site } from '../north/http/site.ts';
import { CHROMIUM, useChromium } from '../support/browser-pages.ts';
import { READ_TOKEN, TOKEN } from '../support/http.ts';
import { interop } from '../support/interop.ts';
import { freePort, until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';

const needs = { ...CHROMIUM, programs: { ...CHROMIUM.programs, snmptrapd: 'snmptrapd' } };

interop('the console in Chromium', needs, () => {
  const open = useChromium();

  test('an alarm appears live, and its acknowledgement reaches snmptrapd', async () => {
    const [dir, port] = [tempDir(), await freePort()];
    writeFileSync(join(dir, 'conf'), 'disableAuthorization yes\n');
    const flags = [
      '-f',
      '-n',
      '-Lo',
      '-On',
      '-m',
      '',
      '-C',
      '-c',
      join(dir, 'conf'),
      `udp:127.0.0.1:${port}`,
    ];
    const snmptrapd = start('snmptrapd', flags, { env: { SNMP_PERSISTENT_DIR: dir } });
    await snmptrapd.printed(/NET-SNMP version/);
    const manager = {
      name: 'noc',
      address: `127.0.0.1:${port}`,
      delivery: 'inform',
      version: '2c',
      community: 'c',
    };
    const { url, observe, json } = await site({ managers: [manager] });

    const page = await open(url);
    await page.getByLabel('Token').fill('wrong');
    await page.keyboard.press('Enter');
    await page.getByText('That token was not accepted').waitFor();
    await page.getByLabel('Token').fill(TOKEN);
    await page.getByLabel('Your name').fill('Zoë');
    await page.keyboard.press('Enter');
    await page.getByText('No active alarms').waitFor();

    const markup = '<img src=x onerror="document.title=1"><b>bold</b>';
    await observe('radio', raise('tx/1', { text: markup }));
    const row = page.getByRole('row').filter({ hasText: markup });
    await row.getByText('Major').waitFor();
    expect(await page.locator('main img, main b').count()).toBe(0);
    await row.getByRole('button', { name: 'Acknowledge' }).click();
    await row.getByText('Acknowledged').waitFor();
    await snmptrapd.printed(/\.1\.3\.6\.1\.4\.1\.32473\.1\.0\.7\s.*tx\/1/);
    expect(await json('/api/v1/alarms')).toMatchObject([{ operator: { user: 'Zoë' } }]);

    await page.getByRole('link', { name: 'Managers' }).click();
    await page
      .getByRole('img', { name: 'The backlog of noc over time' })
      .locator('canvas')
      .waitFor();
  });

  test('the keyboard alone filters, opens, comments and shelves', async () => {
    const { url, observe, json } = await site();
    await observe('radio', ...Array.from({ length: 120 }, (_, n) => raise(`trx/${n}`)));
    const page = await open(`${url}#token=${TOKEN}`);
    await page.getByText('1–50 of 120').waitFor();
    expect(page.url()).toBe(url);
    const tabTo = (name: string) =>
      until(async () => {
        await page.keyboard.press('Tab');
        return page.evaluate(
          `(document.activeElement.ariaLabel ?? document.activeElement.textContent) === '${name}'`,
        );
      });

    await page.keyboard.type('/trx/77');
    await page.getByText('1 active').waitFor();
    await tabTo('trx/77 failed');
    await page.keyboard.press('Enter');
    await page.getByLabel('Comment or reason').waitFor();
    await tabTo('Comment or reason');
    await page.keyboard.type('ice on the dish\n');
    await page.getByRole('listitem').getByText('ice on the dish').waitFor();
    await tabTo('Shelve');
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: 'Unshelve' }).waitFor();
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await page.evaluate('document.activeElement.textContent')).toBe('trx/77 failed');
    expect(await json('/api/v1/alarms?held=true')).toMatchObject([{ resource: 'trx/77' }]);
  });

  test('a lost connection is shown, and the list catches up when it is back', async () => {
    const http = { ...HTTP, listen: `127.0.0.1:${await freePort()}` };
    const { url, observe, reload } = await site({ http });
    await observe('radio', raise('before'));
    const page = await open(`${url}#token=${TOKEN}`);
    await page.getByText('before failed').waitFor();
    await reload({});
    await page.getByRole('alert').getByText('Connection lost').waitFor();
    expect(await page.locator('main').evaluate((main) => getComputedStyle(main).filter)).toBe(
      'grayscale(1)',
    );
    expect(await page.getByRole('button', { name: 'Acknowledge' }).isDisabled()).toBe(true);
    await observe('radio', raise('meanwhile'));
    await reload({ http });
    await page.getByText('meanwhile failed').waitFor();
    await page.getByText('Live', { exact: true }).waitFor();
  });

  test('on a phone, with the read-only token, each view fits and offers no action', async () => {
    const { url, observe } = await site({ sources: [puppetSource('bmc')] });
    const bmc = await puppet('bmc');
    bmc.readings([
      reading('Inlet', 21, 'degrees C', { thresholds: { upperCritical: 47 } }),
      reading('PSU', null, '', { status: 'unknown', note: 'OEM state 0x04 is not understood' }),
    ]);
    await observe('bmc', raise('x'.repeat(200)));
    const page = await open(`${url}#token=${READ_TOKEN}`, {
      viewport: { width: 360, height: 700 },
      colorScheme: 'dark',
    });
    const views = {
      alarms: 'xx failed',
      equipment: '1 source',
      'equipment?source=bmc': '21 °C',
      'equipment?source=bmc&q=unknown': 'OEM state 0x04 is not understood',
      'equipment?source=bmc&sensor=Inlet': 'Recent trend',
      links: 'No link is monitored',
      managers: 'Alarms go nowhere',
      log: 'xx failed',
      'alarms?alarm=1': 'may only read',
    };
    for (const [view, text] of Object.entries(views)) {
      await page.goto(`${url}#/${view}`);
      await page.getByText(text).filter({ visible: true }).waitFor();
      expect(await page.evaluate('document.documentElement.scrollWidth'), view).toBe(360);
      expect(await page.getByRole('button', { name: /Acknowledge|Shelve$/ }).count()).toBe(0);
    }
    expect(await page.locator('html').getAttribute('data-theme')).toBe('dark');
  });

  test('a link’s day is drawn, with its outage', async () => {
    const { url } = await site({ sources: [puppetSource('radio')] });
    const first = Math.floor(Date.now() / 1000) - 120;
    const second = (n: number) =>
      ({
        kind: 'second',
        point: 'hop1',
        end: 'near',
        time: (first + n) * 1000,
        blocks: 1000,
        errored: n === 5 ? 3 : 0,
        defect: n >= 20 && n < 45,
      }) as const;
    (await puppet('radio')).samples(Array.from({ length: 100 }, (_, n) => second(n)));
    const page = await open(`${url}#token=${TOKEN}`);
    await page.getByRole('link', { name: 'Links' }).click();
    await page.getByRole('list', { name: 'Outages' }).getByText('25 s').waitFor();
    const canvas = page.getByRole('img', { name: /Errored seconds of hop1/ }).locator('canvas');
    const hasOutageColour = (element: HTMLCanvasElement) =>
      element
        .getContext('2d')!
        .getImageData(0, 0, element.width, element.height)
        .data.some(
          (red, at, pixels) =>
            at % 4 === 0 && red > 190 && pixels[at + 1]! < 40 && pixels[at + 3] === 255,
        );
    await expect.poll(() => canvas.evaluate(hasOutageColour), { timeout: 20_000 }).toBe(true);
  });
});
