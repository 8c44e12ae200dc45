import { expect, test } from 'vitest';
import { drained, gatewayFor, linkTo } from '../manager/manager-fixtures.ts';
import { clear, raise, testManager } from '../support/delivery.ts';
import { until } from '../support/process.ts';
import { httpReceiver } from './fixtures.ts';

test("after a site's outage Alertmanager has the present before the history, which takes nothing back", async () => {
  const receiver = await httpReceiver();
  const noc = await testManager({
    outputs: [{ name: 'am', type: 'alertmanager', url: receiver.url }],
  });
  const { link, address } = await linkTo(noc);
  const site = await gatewayFor(address);
  const alerts = () =>
    receiver.taken
      .flatMap(({ body }) => JSON.parse(body))
      .map(
        ({ labels, endsAt }) =>
          `${labels.resource} ${Date.parse(endsAt) > Date.now() ? 'fires' : 'ends'}`,
      );
  await site.observe('radio', raise('mended'));
  await until(() => alerts().length > 0);
  await drained(site);

  link.impair({ cut: ['up', 'down'] });
  const flaps = Array.from({ length: 6001 }, (_, at) =>
    (at % 2 ? clear : raise)('flapping', { text: `${at * at}` }),
  );
  await site.observe('radio', ...flaps, clear('mended'), raise('mains', { severity: 'critical' }));
  link.impair({ cut: [], rate: 32_000 });
  await until(() => alerts().length >= 4);
  expect(noc.emitted.length).toBeLessThan(flaps.length);
  link.impair({ rate: undefined });
  await drained(site);
  await until(
    () => noc.emitted.length > flaps.length && noc.manager.status().outputs[0]!.backlog === 0,
  );
  expect(alerts().sort()).toEqual(['flapping fires', 'mains fires', 'mended ends', 'mended fires']);
});
