import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Fleet } from '../../bench/fleet-sites.ts';
import { COMMUNITIES as OF_FLEET } from '../../bench/site.ts';
import { drained, gatewayFor, linkTo } from '../manager/manager-fixtures.ts';
import { managerWithApi } from '../manager/operate/rig.ts';
import { consumer, site as corbaSite } from '../north/corba/site.ts';
import { puppet, puppetSource, reading } from '../north/http/site.ts';
import { CHROMIUM, useChromium } from '../support/browser-pages.ts';
import { COMMUNITIES, raise } from '../support/delivery.ts';
import { READ_TOKEN, TOKEN } from '../support/http.ts';
import { interop } from '../support/interop.ts';
import { until } from '../support/process.ts';
import { NEEDS_RELEASED, startReleased } from '../support/released.ts';
import { tempDir } from '../support/scope.ts';

const needs = { ...CHROMIUM, other: { ...CHROMIUM.other, ...NEEDS_RELEASED.other } };

interop("the manager's console in Chromium", needs, () => {
  const open = useChromium();

  test('an operator finds a critical among 200 sites, reads its sensor and acknowledges it', async () => {
    const noc = await managerWithApi(OF_FLEET);
    await noc.json('/users', { name: 'maria', role: 'operator', password: 'correct horse' });
    const fleet = await Fleet.open(199, noc.manager.address.port);
    onTestFinished(() => fleet.close());
    for (const site of fleet.sites) site.give(2, performance.now());
    const managers = [{ name: 'noc', address: noc.address, ...OF_FLEET, operate: true }];
    const hill = await corbaSite(
      {},
      { more: { site: 'hill', managers, sources: [puppetSource('bmc')] } },
    );
    const oss = await consumer();
    await hill.attach(oss.reference);
    (await puppet('bmc')).readings([
      reading('Inlet', 58, 'degrees C', { thresholds: { upperCritical: 47 } }),
    ]);
    const markup = '<img src=x onerror="document.title=1"><b>Hot</b>';
    await hill.observe(
      'bmc',
      raise('bmc/Inlet', { severity: 'critical', text: markup, sensor: 'Inlet' }),
    );

    const page = await open(noc.manager.url!);
    await page.getByLabel('Name').fill('maria');
    await page.getByLabel('Password').fill('wrong horse');
    await page.keyboard.press('Enter');
    await page.getByText('The name or the password is wrong').waitFor();
    await page.getByLabel('Password').fill('correct horse');
    await page.keyboard.press('Enter');
    await page.getByText('200 sites in contact').waitFor();
    await page.getByText('1–50 of 399').waitFor();
    await page.getByRole('button', { name: /^Critical/ }).click();
    await expect.poll(() => page.locator('tbody tr').count(), { timeout: 60_000 }).toBe(1);
    expect(page.url()).toContain('severity=critical');
    await page.getByRole('link', { name: markup }).click();
    const panel = page.getByRole('dialog');
    await panel.getByText('58 °C').waitFor();
    expect(await page.locator('main img, main b').count()).toBe(0);
    await panel.getByLabel('Comment or reason').fill('Cooling crew called');
    await panel.getByRole('button', { name: 'Acknowledge' }).click();
    await panel.getByText('Acknowledged by maria').first().waitFor();

    expect(hill.core.alarms.all.get(1)?.operator).toMatchObject({
      user: 'maria',
      text: 'Cooling crew called',
    });
    expect(await until(() => oss.events.find(({ l }) => l))).toMatchObject({
      l: 'maria',
      m: 'manager noc',
    });
  });

  test('a site that is out of contact is stale, and actions on many alarms wait for it', async () => {
    const noc = await managerWithApi({ heartbeat: '100ms', missed: 1 });
    const { link, address } = await linkTo(noc);
    const gateway = await gatewayFor(address, { operate: true, heartbeat: '100ms' });
    await gateway.observe('radio', raise('tx'), raise('rx'));
    await drained(gateway);
    link.impair({ cut: ['up', 'down'] });
    const page = await open(`${noc.manager.url}#token=${TOKEN}`);
    await page.getByRole('link', { name: '1 out of contact' }).click();
    await page.getByRole('link', { name: 'test-site' }).click();
    await page.getByText('What you see is stale').waitFor();
    await page.getByText('Stale', { exact: true }).nth(1).waitFor();
    await page.getByLabel('Choose all on this page').check();
    const bar = page.getByRole('region', { name: 'Act on the chosen alarms' });
    await bar.getByRole('button', { name: 'Acknowledge' }).click();
    await page.getByText('1 applied, 2 pending').waitFor();
    await page.getByRole('row').getByText('Pending').nth(1).waitFor();
    link.impair({ cut: [] });
    await page.getByText('What you see is stale').waitFor({ state: 'detached' });
    await page.getByRole('row').getByText('Acknowledged').nth(1).waitFor();
    await until(() =>
      [...gateway.core.alarms.active.values()].every(
        ({ operatorState }) => operatorState === 'ack',
      ),
    );
  });

  test('on a phone each view fits and offers a viewer no action, and says what an old gateway cannot do', async () => {
    const dir = tempDir();
    const noc = await managerWithApi({
      outputs: [{ name: 'archive', type: 'file', path: join(dir, 'out') }],
    });
    const site = 'a-site-with-a-very-long-name-that-goes-on-and-on';
    const gateway = await gatewayFor(noc.address, { operate: true }, undefined, {
      site,
      sources: [puppetSource('bmc')],
    });
    (await puppet('bmc')).readings([reading('Inlet', 21, 'degrees C')]);
    await gateway.observe('bmc', raise('x'.repeat(200)));
    await drained(gateway);
    await noc.json(`/sites/${site}/labels`, { region: 'n'.repeat(64) });
    const sources = [{ name: 'dead', type: 'serial', path: join(dir, 'absent'), profile: 'tl1' }];
    const managers = [{ name: 'noc', address: noc.address, ...COMMUNITIES }];
    writeFileSync(
      join(dir, 'old.yaml'),
      JSON.stringify({ site: 'old', state: 'old', sources, managers }),
    );
    const old = startReleased(['run', '--config', join(dir, 'old.yaml')]);
    onTestFinished(async () => void (await old.stop()));
    await until(() => noc.manager.alarmsOf('old').length > 0);

    const page = await open(`${noc.manager.url}#token=${READ_TOKEN}`, {
      viewport: { width: 360, height: 700 },
    });
    const views = {
      'alarms?group=site': 'xx is lost',
      [`alarms?alarm=1&at=${site}`]: 'may only read',
      fleet: '2 of 2 sites',
      'history?q=xxx': 'xx is lost',
      actions: 'Set the labels',
      outputs: 'archive',
      [`sites/${site}/equipment?source=bmc`]: '21 °C',
      [`sites/${site}/links`]: 'No link is monitored',
      [`sites/${site}/shelves`]: 'No shelves',
      [`sites/${site}/log`]: 'xx is lost',
      [`sites/${site}/delivery`]: 'acknowledged traps',
      'sites/old/equipment': 'gateway is too old',
      'alarms?alarm=1&at=old': 'gateway is too old',
    };
    for (const [view, text] of Object.entries(views)) {
      await page.goto(`${noc.manager.url}#/${view}`);
      await page.getByText(text).filter({ visible: true }).first().waitFor();
      expect(await page.evaluate('document.documentElement.scrollWidth'), view).toBe(360);
      const actions = page.getByRole('button', { name: /Acknowledge$|Shelve$|Line up|test alarm/ });
      expect(await actions.or(page.getByRole('checkbox')).count(), view).toBe(0);
    }
  });
});
