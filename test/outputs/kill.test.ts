import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gatewayFor } from '../manager/manager-fixtures.ts';
import { testGateway } from '../support/core.ts';
import { COMMUNITIES, clear, raise } from '../support/delivery.ts';
import { freePort, until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';
import { httpReceiver, ROLES } from './fixtures.ts';

const CHANGES = Array.from({ length: 600 }, (_, at) =>
  (at % 20 < 10 ? raise : clear)(`port${at % 10}`),
);

interface Seen {
  id: string;
  kind: string;
  resource: string;
}

test.each(ROLES)(
  'through outages and kills of a %s, a webhook and VES get every change in order',
  async (role) => {
    const dir = tempDir();
    const receivers = [await httpReceiver(), await httpReceiver(), await httpReceiver()];
    const outputs = [
      { type: 'webhook' },
      { type: 'webhook', filter: { type: 'los' } },
      { type: 'ves', heartbeat: 'off' },
    ].map((own, at) => ({
      name: `output${at}`,
      url: receivers[at]!.url,
      batch: 20,
      alarmAfter: 'off',
      ...own,
    }));
    const listen = `127.0.0.1:${await freePort()}`;
    const config = role === 'manager' ? { listen, ...COMMUNITIES } : { site: 'test-site' };
    writeFileSync(join(dir, 'config.yaml'), JSON.stringify({ ...config, state: 'state', outputs }));
    const launch = async () => {
      const command = role === 'manager' ? ['manager', '--quiet'] : ['run'];
      const child = start('trapline', [...command, '--config', join(dir, 'config.yaml')]);
      await child.printed(/ is running/);
      return child;
    };
    for (const receiver of receivers) receiver.answer = () => 503;
    let sender = role === 'manager' ? await launch() : undefined;
    const site = await (sender ? gatewayFor(listen) : testGateway({ outputs }, { dir }));
    await site.observe('radio', ...CHANGES);
    if (!sender) await site.gateway.stop();
    sender ??= await launch();

    for (const allowed of [5, 12]) {
      // Each takes a few batches, and then one whose answer never comes.
      for (const receiver of receivers) {
        receiver.answer = (request) => {
          if (receiver.taken.length < allowed) return 202;
          return void receiver.taken.push(request);
        };
      }
      await until(() => receivers.every(({ taken }) => taken.length > allowed));
      await sender.stop('SIGKILL');
      for (const receiver of receivers) receiver.answer = () => 503;
      sender = await launch();
    }
    for (const receiver of receivers) receiver.answer = () => 202;

    for (const receiver of receivers) {
      const seen = (): Seen[] =>
        receiver.taken
          .flatMap(({ body }) => {
            const { notifications, event, eventList = [event] } = JSON.parse(body);
            return (
              notifications ??
              eventList.map(
                (each: { faultFields: Record<string, Seen> }) =>
                  each.faultFields.alarmAdditionalInformation,
              )
            );
          })
          .filter(({ kind }) => kind !== 'listRebuilt');
      const once = () => [...new Map(seen().map((each) => [each.id, each])).values()];
      await until(() => once().length >= CHANGES.length);
      expect(once().map(({ kind, resource }) => `${kind.slice(0, 5)} ${resource}`)).toEqual(
        CHANGES.map(({ kind, resource }) => `${kind} ${resource}`),
      );
      expect(seen().length).toBeGreaterThan(CHANGES.length);
      expect(new Set(seen().map((each) => JSON.stringify(each))).size).toBe(CHANGES.length);
    }
  },
);
