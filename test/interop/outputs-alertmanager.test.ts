import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { systemClock } from '../../src/model/clock.ts';
import { httpReceiver, ROLES, siteWith } from '../outputs/fixtures.ts';
import { testGateway } from '../support/core.ts';
import { clear, raise } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { freePort, until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';

interface Alert {
  labels: Record<string, string>;
  status: string;
  endsAt: string;
}

async function alertmanager() {
  const [dir, people, port] = [tempDir(), await httpReceiver(), await freePort()];
  const route = {
    receiver: 'people',
    group_by: ['...'],
    group_wait: '1ms',
    group_interval: '100ms',
  };
  const receivers = [{ name: 'people', webhook_configs: [{ url: people.url }] }];
  writeFileSync(join(dir, 'am.yml'), JSON.stringify({ route, receivers }));
  const url = `http://127.0.0.1:${port}`;
  const alerts = async () => (await (await fetch(`${url}/api/v2/alerts`)).json()) as Alert[];
  const brief = ({ labels }: Alert) => `${labels.resource} ${labels.severity}${labels.team ?? ''}`;
  const launch = async () => {
    const flags = [
      `--config.file=${dir}/am.yml`,
      `--storage.path=${dir}`,
      '--cluster.listen-address=',
    ];
    const child = start('prometheus-alertmanager', [
      ...flags,
      `--web.listen-address=127.0.0.1:${port}`,
    ]);
    await until(alerts);
    return child;
  };
  const told = () =>
    people.taken.flatMap(({ body }) =>
      (JSON.parse(body).alerts as Alert[]).map((each) => `${each.status} ${brief(each)}`),
    );
  return {
    ...{ url, alerts, launch, told },
    child: await launch(),
    shows: (...wanted: string[]) =>
      expect
        .poll(async () => (await alerts()).map(brief).sort(), { timeout: 60_000 })
        .toEqual(wanted),
    tells: (what: string) =>
      until(
        () => told().includes(what),
        () => `${what} in ${told()}`,
      ),
  };
}

interop(
  'Alertmanager',
  { programs: { 'prometheus-alertmanager': 'prometheus-alertmanager' } },
  () => {
    test.each(ROLES)(
      'follows the list of a %s through changes, outages and restarts',
      async (role) => {
        const am = await alertmanager();
        const output = { name: 'am', type: 'alertmanager', url: am.url, resend: '200ms' };
        const site = await siteWith(role, [output]);
        await site.observe(raise('a'), raise('b'), raise('b', { qualifier: 'rx' }));
        await am.shows('a major', 'b major', 'b major');
        const [{ labels, endsAt }] = (await am.alerts()) as [Alert];
        expect(labels).toMatchObject({ alertname: 'los', site: 'test-site', source: 'radio' });
        expect(Date.parse(endsAt) - Date.now()).toBeGreaterThan(300 * 86_400_000);
        await am.tells('firing a major');
        await site.observe(raise('a', { severity: 'critical' }), clear('b', { qualifier: 'rx' }));
        await am.shows('a critical', 'b major');
        await am.tells('resolved a major');

        await am.child.stop();
        await site.observe(raise('brief'), raise('c'));
        await until(() => site.status().error);
        await site.observe(clear('brief'), clear('b'));
        await site.restart();
        await am.launch();
        await am.shows('a critical', 'c major');
        await am.tells('firing c major');
        expect(am.told().filter((each) => /brief|resolved a critical/.test(each))).toEqual([]);

        await site.restart([{ ...output, labels: { team: '!' } }]);
        await am.shows('a critical!', 'c major!');
        await site.call('/test-alarm', {});
        await am.tells(`firing ${role} warning!`);
      },
    );

    test.each([0, Date.UTC(2024, 5), Date.UTC(2060, 0)])(
      'fires and resolves though the clock says %d',
      async (time) => {
        const am = await alertmanager();
        const clock = { ...systemClock, now: () => Math.floor(time + performance.now()) };
        const outputs = [{ name: 'am', type: 'alertmanager', url: am.url }];
        const site = await testGateway({ outputs }, { clock });
        await site.observe('radio', raise('a'));
        await am.shows('a major');
        await site.gateway.stop();
        const next = await testGateway({ outputs }, { clock, dir: site.dir });
        await next.observe('radio', clear('a'));
        await am.shows();
      },
    );
  },
);
