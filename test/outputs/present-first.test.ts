import { Kvm } from '@nats-io/kv';
import { connect } from '@nats-io/transport-node';
import { expect, onTestFinished, test } from 'vitest';
import type { SiteEntry } from '../../src/outputs/nats/bucket.ts';
import { drained, gatewayFor, linkTo } from '../manager/manager-fixtures.ts';
import { clear, raise, testManager } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { NatsNode, readKey, withNats } from '../support/nats.ts';
import { freePort, until } from '../support/process.ts';
import { tempDir } from '../support/scope.ts';
import { httpReceiver } from './fixtures.ts';
import { AIOSMTPD, mailEntry, mailServer } from './mail-server.ts';

const ROUNDS = 400;
const PRESENT = 'mains critical, flapping major, eased minor';

interop(
  "after a site's outage",
  { programs: { 'nats-server': 'nats-server' }, other: AIOSMTPD },
  () => {
    test('the bucket, Alertmanager and mail have the present first, and the history takes nothing back', async () => {
      const [am, port, nats] = [
        await httpReceiver(),
        await freePort(),
        await NatsNode.prepare(tempDir()),
      ];
      onTestFinished(() => nats.kill());
      const [mail] = await Promise.all([mailServer(port), nats.start()]);
      const noc = await testManager({
        outputs: [
          { name: 'am', type: 'alertmanager', url: am.url },
          { name: 'bus', type: 'nats', servers: nats.url },
          mailEntry(port),
        ],
      });
      const settled = () =>
        until(() => noc.manager.status().outputs.every(({ backlog }) => backlog === 0));
      const { link, address } = await linkTo(noc);
      const site = await gatewayFor(address);
      await site.observe('radio', raise('mended'), raise('shelved'));
      await drained(site);
      await mail.message(0);
      await until(async () => {
        const entry = await withNats({ servers: nats.url }, (admin) => readKey(admin, 'test-site'));
        return entry?.alarms.length === 2;
      });
      await settled();
      const before = { alerts: am.alerts().length, mails: mail.all().length };

      const connection = await connect({ servers: nats.url });
      onTestFinished(() => connection.close());
      const values: string[] = [];
      const changes = await (await new Kvm(connection).open('trapline-alarms')).watch({
        key: 'test-site',
        include: 'updates',
      });
      void (async () => {
        for await (const entry of changes) {
          const { alarms } = entry.json<SiteEntry>();
          values.push(alarms.map(({ resource, severity }) => `${resource} ${severity}`).join(', '));
        }
      })().catch(() => {});

      link.impair({ cut: ['up', 'down'] });
      const start = Date.now() - ROUNDS * 1000;
      const history = Array.from({ length: ROUNDS }, (_, at) => {
        const own = { text: `${(at * 2654435761) % 2 ** 32}`, time: start + at * 1000 };
        return [
          ...[clear('flapping', own), raise('flapping', own)],
          ...[raise('mended', own), clear('mended', own)],
          ...[raise('brief', own), clear('brief', own)],
          raise('eased', { ...own, severity: at < ROUNDS - 1 ? 'critical' : 'minor' }),
        ];
      }).flat();
      await site.observe('radio', ...history);
      const withdrawn = clear('shelved', { text: 'Withdrawn by shelf works: lost' });
      await site.observe('radio', withdrawn, raise('mains', { severity: 'critical' }));
      link.impair({ cut: [], rate: 32_000 });
      const told = () =>
        mail
          .all()
          .slice(before.mails)
          .flatMap(({ subject, text }) => text.match(/(?<=^ {2}\d\S+ ).*/gm) ?? [subject])
          .map((line) => line.replace(/ test-site| los:.*/gs, ''));
      await until(() => values.at(-1) === PRESENT && am.alerts().length - before.alerts >= 5);
      await until(() => told().length >= 5);
      expect(noc.emitted.length).toBeLessThan(history.length);

      link.impair({ rate: undefined });
      await drained(site);
      await settled();
      expect(new Set(values.slice(values.indexOf(PRESENT)))).toEqual(new Set([PRESENT]));
      expect(values.join()).not.toMatch(/brief|eased critical/);
      expect(am.alerts().slice(before.alerts).sort()).toEqual([
        ...['eased fires', 'flapping fires', 'mains fires', 'mended ends', 'shelved ends'],
      ]);
      expect(told().sort()).toEqual([
        ...['CLEARED (WAS MAJOR) brief', 'CLEARED mended', 'CRITICAL mains'],
        ...['MAJOR flapping', 'MINOR eased', 'WITHDRAWN shelved'],
      ]);
    });
  },
);
