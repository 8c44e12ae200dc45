import { test } from 'vitest';
import { clear, raises, site } from '../north/corba/site.ts';
import { buildExample } from '../support/corba.ts';
import { freePort } from '../support/process.ts';
import { start } from '../support/scope.ts';

/** contrib/corba, built as the manual says. */
export function exampleManagerTests(buildDir: () => string) {
  test('serve the example manager', async () => {
    const example = await buildExample(buildDir());
    const { port, observe, gateway } = await site({ heartbeat: '1s' });
    await observe('plant', ...raises(501));
    const irps = ['AlarmIRP', 'NotificationIRP'].map((irp) => `corbaloc::127.0.0.1:${port}/${irp}`);
    const args = [...irps, '-ORBendPoint', `giop:tcp:127.0.0.1:${await freePort()}`];
    const first = start(example, args);
    await first.printed(/listed 501 major \S+Resource=r500 No signal on r500\nsynchronised/);
    await first.stop();
    await observe('plant', clear('r0'));
    await start(example, args).printed(/^x5 1 cleared /m);

    const entered = start(example, [
      `corbaloc::127.0.0.1:${port}/EPIRP`,
      '-ORBendPoint',
      `giop:tcp:127.0.0.1:${await freePort()}`,
    ]);
    await entered.printed(/synchronised/);
    await observe('plant', {
      kind: 'event',
      resource: 'door',
      type: 'knock',
      severity: 'minor',
      text: 'Knock',
    });
    await entered.printed(/^knock .*Resource=door Knock/m);
    await gateway.stop();
    await entered.printed(/the gateway is silent/);
  });
}
