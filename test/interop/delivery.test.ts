import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LossyLink } from '../../src/demo/lossy-link.ts';
import { parseConfig } from '../../src/gateway/config.ts';
import { reportOf } from '../../src/manager/report.ts';
import { diagnoseManager } from '../../src/north/snmp/managers/diagnose.ts';
import { decodeMessage } from '../../src/snmp/message.ts';
import { trapOf } from '../../src/snmp/notification.ts';
import { ManualClock } from '../support/clock.ts';
import { testGateway } from '../support/core.ts';
import { COMMUNITIES, clear, event, R, raise, testManager } from '../support/delivery.ts';
import { interop } from '../support/interop.ts';
import { freePort, run, until } from '../support/process.ts';
import { dataPath, ROOT } from '../support/programs.ts';
import { runGateway, tempDir } from '../support/scope.ts';
import { startReceiver } from '../support/snmptrapd-receiver.ts';

const HANDLER = join(ROOT, 'contrib/snmptrapd/trapline-confirm');
const USER = {
  name: 'noc',
  auth: 'sha256',
  authKey: 'auth-secret',
  priv: 'aes',
  privKey: 'priv-secret',
};
const NET_SNMP = { programs: { snmptrapd: 'snmptrapd', snmpset: 'snmp' } };
const upTo = (last: number) => Array.from({ length: last }, (_, n) => n + 1);
const distinct = (numbers: number[]) => [...new Set(numbers)].sort((a, b) => a - b);

/** The shipped snmptrapd.conf, with the handler's place and further options. */
function shippedConf(options = '') {
  const conf = readFileSync(join(ROOT, 'contrib/snmptrapd/snmptrapd.conf'), 'utf8');
  return conf.replace('/usr/local/bin/trapline-confirm', `${HANDLER} ${options}`);
}

async function siteFor(address: string, settings: object = {}) {
  const managers = [
    { name: 'noc', address, ...COMMUNITIES, timeout: '500ms', probe: '300ms', ...settings },
  ];
  const gateway = await testGateway({ snmp: { listen: '127.0.0.1:0', users: [USER] }, managers });
  return { ...gateway, feed: gateway.core.journal.feed('manager:noc')! };
}

interop('snmptrapd with the handler', NET_SNMP, () => {
  test('confirms every trap that it gets, and none that was lost', async () => {
    const port = await freePort();
    // A stock receiver confirms from another socket, which the relay, like a NAT, would not let in.
    const receiver = await startReceiver(shippedConf(`--port ${port}`), { args: [] });
    const passed = new Set<number>();
    const lost = new Set<number>();
    const link = await LossyLink.start({
      target: { host: '127.0.0.1', port: receiver.port },
      loss: 0.3,
      seed: 4,
      onPacket({ data, fate }) {
        const message = decodeMessage(data);
        const report = message.version === '1' ? reportOf(trapOf(message.pdu)!, 0) : undefined;
        if (report?.items.length) (fate === 'dropped' ? lost : passed).add(report.trapNum);
      },
    });
    onTestFinished(() => link.close());
    const clock = new ManualClock();
    const managers = [{ name: 'noc', address: `127.0.0.1:${link.address.port}`, ...COMMUNITIES }];
    const { core, observe } = await testGateway(
      { snmp: { listen: `127.0.0.1:${port}` }, managers },
      { clock },
    );
    const feed = core.journal.feed('manager:noc')!;
    const forged = `x\n${R}.1.5.1.0 20\n.${R}.1.5.1.0 20\niso.3.6.1.4.1.32473.1.1.5.1.0 20\n"`;
    await observe('radio', ...upTo(19).map((n) => event(n % 2 ? forged : `${n}`)));
    await until(
      () => new Set([...passed, ...lost]).size === 20 && feed.backlog === 20 - passed.size,
    );
    expect(upTo(20).filter((n) => feed.isConfirmed(n))).toEqual(distinct([...passed]));
    expect(lost.size).toBeGreaterThan(2);
    link.impair({ loss: 0 });
    await clock.advance(1300);
    await until(() => feed.backlog === 0);
  });

  test('runs a program once for each trap, never for a stale one, and confirms only if it succeeds', async () => {
    const dir = tempDir();
    writeFileSync(
      join(dir, 'act'),
      `#!/bin/sh\n[ -e ${dir}/ready ] || { touch ${dir}/refused; exit 1; }\ngrep '1.5.1.0 ' >>${dir}/seen\n`,
      { mode: 0o755 },
    );
    const receiver = await startReceiver(shippedConf(`--run ${dir}/act --state ${dir}/state`));
    const { feed, observe, core } = await siteFor(receiver.address, { version: '2c' });
    await until(() => existsSync(join(dir, 'refused')));
    expect(feed.backlog).toBe(1);
    writeFileSync(join(dir, 'ready'), '');
    await observe('radio', raise('port1'), clear('port1'), event('x'));
    await until(() => feed.backlog === 0);
    (core.consumers.get('manager:noc') as unknown as { replayFrom(n: number): void }).replayFrom(1);
    await until(() => receiver.trapNums().filter((n) => n === 4).length >= 2);
    await observe('radio', raise('port1'));
    await until(() => feed.backlog === 0);
    const seen = [...readFileSync(join(dir, 'seen'), 'utf8').matchAll(/ (\d+)\n/g)].map((found) =>
      Number(found[1]),
    );
    expect(seen.sort()).toEqual(upTo(5));
  });

  test('sets an idle row active on a heartbeat', async () => {
    const port = await freePort();
    const { feed, core } = await siteFor(`127.0.0.1:${port}`, {
      tries: 1,
      timeout: '50ms',
      probe: 'off',
      heartbeat: '200ms',
    });
    await until(() => core.consumers.get('manager:noc')!.state().state === 'idle');
    await startReceiver(shippedConf(), { port });
    await until(() => feed.backlog === 0);
  });
});

interop('snmptrapd with the handler and the MIB', { ...NET_SNMP, data: true }, () => {
  test('confirms in SNMPv3', async () => {
    const dir = tempDir();
    writeFileSync(join(dir, 'TRAPLINE-MIB.txt'), (await run('trapline', ['mib'])).stdout);
    const port = await freePort();
    const { feed, observe, core } = await siteFor(`127.0.0.1:${port}`, {
      user: 'noc',
      community: undefined,
      ackCommunity: undefined,
    });
    const { engineId } = core.api.status().snmp as { engineId: string };
    const conf = `createUser -e 0x${engineId.replace(/^0x/, '')} noc SHA-256 auth-secret AES priv-secret
authUser log,execute noc priv
[snmp] noDisplayHint yes
traphandle default ${HANDLER} -v 3 -u noc -l authPriv -a SHA-256 -A auth-secret -x AES -X priv-secret`;
    const receiver = await startReceiver(conf, {
      port,
      args: ['-M', `${dataPath('mibs')}:${dir}`],
      mibs: 'TRAPLINE-MIB',
    });
    await observe('radio', raise('port1'));
    await until(
      () => feed.backlog === 0,
      () => receiver.child.stdout + receiver.child.stderr,
    );
    expect(receiver.records().join()).toMatch(
      /traplineRaised.*traplineTrapSeverity\.0 = INTEGER: major/,
    );
    expect(receiver.child.stdout).not.toContain('Wrong Type');
  });
});

interop('informs to snmptrapd', NET_SNMP, () => {
  test('those raised while it is down all arrive, with the gateway killed in between', async () => {
    const dir = tempDir();
    const port = await freePort();
    const managers = [
      {
        name: 'noc',
        address: `127.0.0.1:${port}`,
        delivery: 'inform',
        community: 'c',
        timeout: '100ms',
        probe: '200ms',
      },
    ];
    const filling = await testGateway({ managers }, { dir });
    await filling.observe('radio', ...upTo(99).map((n) => raise(`port${n}`)));
    await filling.gateway.stop();
    writeFileSync(
      join(dir, 'trapline.yaml'),
      JSON.stringify({ site: 'test-site', state: 'state', managers }),
    );
    const first = await runGateway(join(dir, 'trapline.yaml'));
    await first.printed(/noc .* is unreachable/);
    await first.stop('SIGKILL');
    await runGateway(join(dir, 'trapline.yaml'));
    const receiver = await startReceiver('authCommunity log c', { port });
    await until(() => distinct(receiver.trapNums()).length >= 100);
    expect(distinct(receiver.trapNums())).toEqual(upTo(100));
  });

  test.each([
    ['md5', 'MD5', 'aes', 'AES'],
    ['sha1', 'SHA', 'aes256', 'AES-256'],
    ['sha512', 'SHA-512', 'aes', 'AES'],
  ])(
    'in SNMPv3 with %s, across a restart of the receiver',
    async (auth, theirAuth, priv, theirPriv) => {
      const conf = `createUser noc ${theirAuth} auth-secret ${theirPriv} priv-secret\nauthUser log noc priv`;
      const first = await startReceiver(conf);
      const managers = [
        {
          name: 'noc',
          address: first.address,
          delivery: 'inform',
          user: 'noc',
          timeout: '100ms',
          probe: '200ms',
        },
      ];
      const { core, observe } = await testGateway({
        snmp: { users: [{ ...USER, auth, priv }] },
        managers,
      });
      const feed = core.journal.feed('manager:noc')!;
      await until(() => feed.backlog === 0);
      await first.child.stop();
      await observe('radio', raise('port1'), clear('port1'));
      const second = await startReceiver(conf, { port: first.port });
      await until(() => feed.backlog === 0 && second.trapNums().includes(3));
      expect(distinct(second.trapNums())).toEqual([2, 3]);
    },
  );

  test('the manager forwards to it', async () => {
    const receiver = await startReceiver(
      'createUser noc SHA-256 auth-secret AES priv-secret\nauthUser log noc priv',
    );
    const { manager, address } = await testManager({
      outputs: [{ name: 'nms', type: 'snmp', address: receiver.address, user: USER }],
    });
    await (await siteFor(address)).observe('radio', raise('port1'), clear('port1'));
    await until(() => manager.status().outputs[0]!.cursor === 3 && receiver.trapNums().includes(3));
    expect(distinct(receiver.trapNums())).toEqual([1, 2, 3]);
  });

  test('the doctor tells a receiver from a closed port and a wrong key, and sends no notification', async () => {
    const receiver = await startReceiver(
      'authCommunity log c\ncreateUser noc SHA-256 auth-secret AES priv-secret\nauthUser log noc priv',
    );
    const diagnose = async (entry: object, user: object = USER) => {
      const managers = [{ name: 'noc', address: receiver.address, delivery: 'inform', ...entry }];
      const config = parseConfig({ site: 's', state: 'x', snmp: { users: [user] }, managers });
      return (await diagnoseManager(config.managers[0]!, config))
        .map(({ level, text }) => `${level}: ${text}`)
        .join();
    };
    expect(
      await Promise.all([
        diagnose({ community: 'c' }),
        diagnose({ user: 'noc' }),
        diagnose({ user: 'noc' }, { ...USER, authKey: 'wrong-secret' }),
        diagnose({ community: 'c', address: `127.0.0.1:${await freePort()}` }),
      ]),
    ).toEqual(
      [
        /^warning.*does not tell whether it takes this community/,
        /^ok/,
        /^failed.*check auth/,
        /^failed: nothing listens/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    expect(receiver.records()).toEqual([]);
  });
});

interop("Net-SNMP's snmpinform to the manager", { programs: { snmpinform: 'snmp' } }, () => {
  test.each([
    ['-v 2c -c trap-secret'],
    ['-v 3 -u noc -l authPriv -a SHA-256 -A auth-secret -x AES -X priv-secret'],
  ])('%s is answered once it is stored', async (options) => {
    const { address, emitted, dir } = await testManager({ users: [USER] });
    const fields = [
      '1 u 1',
      '2 i 1',
      '3 u 77',
      '4 u 0',
      '5 s far',
      '6 u 9',
      '7 s mast',
      '8 s tilt',
      '9 i 3',
    ];
    const varbinds = fields.flatMap((field) => field.replace(/^\d+/, `${R}.1.5.$&.0`).split(' '));
    const env = { MIBS: '', SNMP_PERSISTENT_DIR: dir };
    const { status } = await run(
      'snmpinform',
      [...options.split(' '), address, '', `${R}.0.1`, ...varbinds],
      { env },
    );
    expect([status, emitted]).toMatchObject([
      0,
      [{ site: 'far', trapNum: 1, kind: 'raised', alarmId: 9, severity: 'critical' }],
    ]);
  });
});
