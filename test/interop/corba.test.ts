import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import type { SqliteJournal } from '../../src/journal/journal.ts';
import { batchOf } from '../../src/north/corba/batch.ts';
import { listEntry } from '../../src/north/corba/events.ts';
import { SequencePushConsumer } from '../../src/north/corba/idl/omg.ts';
import { makeIor, parseReference, targetsOf } from '../../src/north/corba/orb/ior.ts';
import { limitPages } from '../journal/fixtures.ts';
import { clear, raise, raises, remote, site } from '../north/corba/site.ts';
import { buildOss, OMNIORB, Oss, type OssOptions } from '../support/corba.ts';
import { interop } from '../support/interop.ts';
import { freePort, until } from '../support/process.ts';
import { start, tempDir } from '../support/scope.ts';
import { entryPointTests } from './corba-entry-point.ts';
import { exampleManagerTests } from './corba-example.ts';
import { OK, pushed, VERSION } from './corba-fixture.ts';
import { wholeSiteTests } from './corba-whole-site.ts';

const programs = {
  ...OMNIORB.programs,
  omniNames: 'omniorb-nameserver',
  make: 'make',
  mosquitto: 'mosquitto',
  snmptrapd: 'snmptrapd',
};

interop('the IRPs against omniORB', { ...OMNIORB, programs }, () => {
  let buildDir: string;
  let program: string;
  beforeAll(async () => {
    buildDir = mkdtempSync(join(tmpdir(), 'trapline-oss-'));
    program = await buildOss(buildDir);
  });
  afterAll(() => rmSync(buildDir, { recursive: true, force: true }));

  async function manager(stateDir?: string, options?: OssOptions) {
    const oss = await Oss.start(program, options);
    onTestFinished(async () => void (await oss.stop()));
    if (stateDir) await oss.connect(stateDir);
    return oss;
  }

  test.each(['1.0', '1.1', '1.2'])(
    'are found by IOR, corbaloc and name on GIOP %s',
    async (giop) => {
      const namesPort = await freePort();
      const naming = { service: `corbaloc::${giop}@127.0.0.1:${namesPort}` };
      const { stateDir, port, core, observe, reload, settings } = await site({ naming });
      const status = () => (core.api.status().corba as { naming: Record<string, unknown> }).naming;
      await until(() => String(status().reason).includes('ECONNREFUSED'));
      const endPoint = ['-ORBendPoint', `giop:tcp:127.0.0.1:${namesPort}`];
      start('omniNames', ['-start', String(namesPort), '-datadir', tempDir(), ...endPoint]);
      await until(() => status().registered);
      // The contexts exist already when the references change.
      await reload({ corba: { ...settings, naming, advertise: 'localhost' } });
      await until(() => status().registered);
      await observe('plant', ...raises(600));

      const ways = [
        (irp: string) => readFileSync(join(stateDir, `${irp}.ior`), 'utf8'),
        (irp: string) => `corbaloc::${giop}@127.0.0.1:${port}/${irp}`,
        (irp: string) => `corbaname::127.0.0.1:${namesPort}#trapline/test-site/${irp}`,
      ];
      for (const [at, referenceTo] of ways.entries()) {
        // Held to GIOP 1.0 with UTF-8 as its native code set, omniORB 4.2 crashes on any string in an `any`.
        const oss = await manager(undefined, { orb: ['-ORBmaxGIOPVersion', giop], latin1: true });
        expect(
          await oss.call('connect', referenceTo('AlarmIRP'), referenceTo('NotificationIRP')),
        ).toBe(true);
        expect(await oss.list()).toHaveLength(600 + at);
        // Large enough to arrive in fragments.
        const unknown = Array.from({ length: 3000 }, (_, n) => `x${n}`);
        const { bad } = await oss.call<{ bad: string[][] }>('unack', unknown.join(), 'ann', '-');
        expect(bad.map(([id]) => id)).toEqual(unknown);
        await oss.attach();
        await observe('plant', raise(`new${at}`));
        expect(await pushed(oss, 1)).toMatchObject([{ type: 'x1', j: `No signal on new${at}` }]);
      }
    },
  );

  test('answer what they are and can do', async () => {
    const { stateDir, port } = await site();
    const oss = await manager(stateDir);
    const profile = async (...words: string[]) =>
      Object.fromEntries(await oss.call<[string, string[]][]>(...words));
    expect(await oss.call('alarm-versions')).toEqual([VERSION]);
    expect(await oss.call('notification-versions')).toEqual(['32.303 V6.3']);
    expect(await oss.call('categories')).toEqual([
      [VERSION, 'Trapline events V1', 'telecommunications'],
      [
        ['x1', 'x2', 'x3', 'x4', 'x5', 'x6', 'x7'],
        expect.arrayContaining(['file-ready']),
        ['itut_q816::Notifications::heartbeat'],
      ],
    ]);
    expect(await profile('alarm-operations', VERSION)).toMatchObject({
      get_alarm_list: ['filter', 'base_object', 'flag', 'iter'],
      acknowledge_alarms: [
        'alarm_information_id_and_sev_list',
        'ack_user_id',
        'ack_system_id',
        'bad_ack_alarm_info_list',
      ],
    });
    expect((await profile('alarm-notifications', VERSION)).x6).toEqual([
      'a',
      'b',
      'c',
      'd',
      'e',
      'x',
    ]);
    const operations = await profile('notification-operations', '32.303 V6.3');
    expect(['attach_push' in operations, 'attach_pull' in operations]).toEqual([true, false]);
    expect(await profile('notification-notifications', '32.303 V6.3')).toEqual({});
    for (const asked of ['alarm-operations', 'alarm-notifications', 'notification-operations']) {
      await expect(oss.call(asked, 'V9')).rejects.toThrow('InvalidParameter: version');
    }
    const at = (key: string) => `corbaloc::127.0.0.1:${port}/${key}`;
    expect(await oss.call('non-existent', at('AlarmIRP'))).toBe(false);
    expect(await oss.call('non-existent', at('Other'))).toBe(true);
    expect(await oss.call('connect', at('NotificationIRP'))).toBe(false);
  });

  test('list, count and act on alarms, and push each action', async () => {
    const { stateDir, observe } = await site();
    const oss = await manager(stateDir);
    const time = Date.now() - 5000;
    const details = {
      eventType: 'environmentalAlarm',
      probableCause: 'thresholdCrossed',
      time,
    } as const;
    const hot = raise('cpu', {
      ...details,
      severity: 'critical',
      specificProblem: 'Hot',
      repairAdvice: 'Cool it',
    });
    await observe('server1', hot, raise('door', { operatorClears: true }));
    const c = 'ManagedElement=test-site';
    expect(await oss.call('list', '$h == 2', '-')).toEqual({
      flag: true,
      events: [
        {
          domain: VERSION,
          type: 'x1',
          name: 'x3',
          a: 0,
          b: time,
          c,
          d: 'Resource',
          e: `${c},Equipment=server1,Resource=cpu`,
          f: '1',
          g: 351,
          h: 2,
          i: 'Hot',
          j: 'No signal on cpu',
          n: 2,
          v: 'Cool it',
        },
      ],
    });
    expect(await oss.call('count', '-')).toEqual([1, 1, 0, 0, 0, 0]);
    await expect(oss.call('list', '$qz == 1', '-')).rejects.toThrow('InvalidParameter: filter');
    await expect(oss.call('count', '('.repeat(5000))).rejects.toThrow('InvalidParameter: filter');
    await expect(oss.call('ack', '1', '', '-')).rejects.toThrow('InvalidParameter: user');

    await oss.attach();
    expect(await oss.call('ack', '1:2,2:5,9', 'ann', 'oss1')).toMatchObject({
      signal: 'PARTIALFAILURE',
      bad: [
        ['2', 1, 'its severity is now 3'],
        ['9', 0, expect.any(String)],
      ],
    });
    expect(await oss.call('unack', '1', 'bob', '-')).toEqual(OK);
    expect(await oss.call('comment', '1', 'ann', 'oss1', 'On my way')).toEqual(OK);
    expect(await oss.call('clear', '1', 'ann', '-')).toMatchObject({ signal: 'FAILURE' });
    expect(await oss.call('clear', '2', 'ann', 'oss1')).toEqual(OK);
    expect(await oss.call('count', '$h != 2')).toEqual([0, 0, 0, 0, 0, 1]);
    expect(await oss.call('ack', '2', 'ann', '-')).toEqual(OK);
    const events = await pushed(oss, 5);
    expect(events).toMatchObject([
      { a: 1, type: 'x3', f: '1', n: 1, l: 'ann', m: 'oss1', k: events[0]!.b },
      { a: 2, type: 'x3', f: '1', n: 2, l: 'bob', m: 'corba 127.0.0.1' },
      { a: 3, type: 'x4', f: '1', j: 'On my way', o: [[events[2]!.b, 'On my way', 'ann', 'oss1']] },
      { a: 4, type: 'x5', f: '2', h: 6, y: 'ann', z: 'oss1' },
      { a: 5, type: 'x3', f: '2', h: 6, n: 1 },
    ]);

    await observe('plant', ...raises(600));
    expect(await oss.call('list', '-', '-')).toEqual({ flag: false, events: [] });
    await expect(oss.call('next', 0)).rejects.toThrow('InvalidParameter: how_many');
    expect(await oss.call('next', 2)).toMatchObject({
      flag: true,
      events: [{ f: '1' }, { f: '3' }],
    });
    await oss.call('destroy');
    await expect(oss.call('next', 1)).rejects.toThrow('OBJECT_NOT_EXIST');
  });

  test('manage subscriptions', async () => {
    const { stateDir } = await site({ allow: '127.0.0.1' });
    const [oss, outside] = [
      await manager(stateDir),
      await manager(undefined, { host: '127.0.0.2' }),
    ];
    const self = oss.reference;
    const refusals = [
      [['attach', 'IOR:00', 0, '', '-'], 'InvalidParameter: manager_reference'],
      [['attach', self, 0, '', '$h =='], 'InvalidParameter: filter'],
      [
        ['attach', self, 0, `${VERSION},32.602 V6.0`, '-'],
        'AtLeastOneNotificationCategoryNotSupported',
      ],
      [['attach', outside.reference, 0, '', '-'], 'Attach: 127.0.0.2 is not an allowed address'],
      [['attach-b', self], 'OperationNotSupported'],
      [['attach-pull', self], 'OperationNotSupported'],
      [['detach', self, 'none'], 'InvalidParameter: subscription_id'],
      [['filter', 'none', ''], 'InvalidParameter: id'],
    ] as const;
    for (const [words, raised] of refusals)
      await expect(oss.call(...words)).rejects.toThrow(raised);

    const id = await oss.call<string>('attach', self, 5, VERSION, '-');
    await expect(oss.attach()).rejects.toThrow('AlreadySubscribed');
    expect(await oss.call('status', id)).toEqual({
      categories: [VERSION],
      filter: null,
      state: 'ACTIVE',
      tick: 15,
    });
    await oss.call('filter', id, '$h == 2');
    await expect(oss.call('filter', id, '$h')).rejects.toThrow('InvalidParameter: filter');
    expect(await oss.call('status', id)).toMatchObject({ filter: '$h == 2' });
    await expect(oss.call('detach', outside.reference, id)).rejects.toThrow('InvalidParameter');
    expect(await oss.call('ids', self)).toEqual([id]);
    await oss.call('detach', self, id);
    expect(await oss.call('ids', self)).toEqual([]);
    await expect(oss.call('status', id)).rejects.toThrow('InvalidParameter: id');
  });

  test("raise each operation's own exception while the disk is full, and say x7 and x6", async () => {
    const { stateDir, observe, core } = await site();
    const [oss, other] = [await manager(stateDir), await manager(stateDir)];
    await observe('plant', raise('a', { operatorClears: true }));
    const id = await oss.attach();
    limitPages(core.journal as SqliteJournal, 1);
    const waiting = observe('plant', ...raises(300));
    expect(await pushed(oss, 1)).toMatchObject([{ type: 'x7', a: 0, x: 'Indeterminate' }]);
    const failures = [
      [['ack', '1', 'ann', '-'], 'AcknowledgeAlarms'],
      [['unack', '1', 'ann', '-'], 'UnacknowledgeAlarms'],
      [['clear', '1', 'ann', '-'], 'ClearAlarms'],
      [['comment', '1', 'ann', '-', 'text'], 'CommentAlarms'],
      [['attach', other.reference, 0, '', '-'], 'Attach'],
      [['filter', id, '$h == 2'], 'ChangeSubscriptionFilter'],
      [['detach', oss.reference, id], 'DetachException'],
    ] as const;
    for (const [words, raised] of failures) {
      await expect(oss.call(...words)).rejects.toThrow(new RegExp(`^${raised}: .*full`));
    }
    expect(await oss.list()).toHaveLength(1);
    limitPages(core.journal as SqliteJournal, 0);
    await waiting;
    await until(() => oss.pushed.some(({ type }) => type === 'x6'));
    expect(oss.pushed.filter(({ type, i }) => type === 'x1' && i === 'los')).toHaveLength(300);
  });

  test('carry text outside ASCII in the code set of each manager', async () => {
    const { stateDir, observe, core, port, reload, settings } = await site();
    const [utf8, latin1, plain] = [
      await manager(stateDir),
      await manager(stateDir, { latin1: true }),
      await manager(),
    ];
    await utf8.attach();
    await latin1.attach();
    const [text, reduced] = ['Tür offen 基站 📡', 'Tür offen ?? ?'];
    await observe('plant', raise('a', { text }));
    expect([(await pushed(utf8, 1))[0]!.j, (await pushed(latin1, 1))[0]!.j]).toEqual([
      text,
      reduced,
    ]);
    expect(await utf8.list("'基站' ~ $j")).toMatchObject([{ j: text }]);
    await utf8.call('ack', '1', 'Łukasz', '-');
    expect(core.alarms.all.get(1)!.operator!.user).toBe('Łukasz');
    // A corbaloc URL advertises no code sets.
    for (const version of ['', '1.2@']) {
      await plain.call('connect', `corbaloc::${version}127.0.0.1:${port}/AlarmIRP`);
      expect(await plain.list("'Tür' ~ $j")).toMatchObject([{ j: reduced }]);
    }
    await expect(latin1.list()).rejects.toThrow('DATA_CONVERSION');
    await reload({ corba: { ...settings, codeSet: 'latin1' } });
    expect(await (await manager(stateDir, { latin1: true })).list()).toMatchObject([
      { j: reduced },
    ]);
  });

  test.each([0, 1, 2])(
    'marshal events that omniORB reads in either byte order on GIOP 1.%i',
    async (minor) => {
      const { observe, core } = await site();
      const oss = await manager();
      await observe('plant', raise('a', { text: 'Tür' }));
      const alarm = core.alarms.all.get(1)!;
      const [target] = targetsOf(parseReference(oss.reference));
      for (const littleEndian of [false, true]) {
        const { events } = batchOf([listEntry(alarm)], { systemDn: 'A=1', version: VERSION });
        const consumer = remote(
          SequencePushConsumer,
          makeIor('', [{ ...target, minor }]),
          littleEndian,
        );
        await consumer.call('push_structured_events', { notifications: events });
      }
      const expected = { b: alarm.changedAt, h: 3, j: 'Tür' };
      expect(await pushed(oss, 2)).toMatchObject([expected, expected]);
    },
  );

  test('follow a forward, outlast an idle close, and wait for no hung consumer', async () => {
    const { stateDir, observe, core } = await site();
    const impatient = [
      '-ORBinConScanPeriod',
      '1',
      '-ORBscanGranularity',
      '1',
      '-ORBtraceLevel',
      '25',
    ];
    const [front, hung] = [await manager(stateDir), await manager(stateDir)];
    const behind = await manager(undefined, { orb: impatient });
    await front.call('forward', behind.reference);
    await hung.call('hang', true);
    await hung.attach();
    const id = await front.attach();
    await observe('plant', raise('a'));
    await pushed(behind, 1);
    await behind.child.printed(/sendCloseConnection/);
    await observe('plant', raise('b'));
    expect(await pushed(behind, 2)).toMatchObject([{ f: '1' }, { f: '2' }]);
    expect(core.consumers.get(`corba:${id}`)!.state().resent).toBe(0);
    expect([front.pushed, hung.pushed]).toEqual([[], []]);
    await hung.call('hang', false);
    expect(await pushed(hung, 2)).toMatchObject([{ f: '1' }, { f: '2' }]);
  });

  test('synchronise 10,000 alarms while they change', async () => {
    const { stateDir, observe, core } = await site();
    const [oss, operator] = [await manager(stateDir), await manager(stateDir)];
    await observe('plant', ...raises(10_000));
    const { feed } = core.consumers.get(`corba:${await oss.attach()}`)!;
    let round = 0;
    const listed = await oss.list('-', async () => {
      // Both in what was read already and in what is still to come.
      const spread = (offset: number) =>
        Array.from({ length: 10 }, (_, n) => n * 1000 + round * 10 + offset);
      await observe(
        'plant',
        ...spread(0).map((n) => raise(`r${n}`, { severity: 'critical' })),
        ...[...spread(1), ...spread(2), ...spread(3)].map((n) => clear(`r${n}`)),
        ...spread(3).map((n) => raise(`r${n}`, { text: 'Again' })),
        raise(`new${round}`),
      );
      await operator.call('ack', [...spread(2), ...spread(4)].map((n) => n + 1).join(), 'ann', '-');
      round++;
    });
    expect([listed.length, round]).toEqual([10_000, 20]);
    expect(listed.every(({ h, n }) => h === 3 && n === 2)).toBe(true);
    await until(() => feed.backlog === 0);
    const events = await pushed(oss, 20 * 71);

    const picture = new Map<string, string>();
    for (const { f, h, n, j } of [...listed, ...events]) {
      if (h === 6 && n === 1) picture.delete(f!);
      else picture.set(f!, `${h} ${n} ${j}`);
    }
    const truth = [...core.alarms.all.values()]
      .filter(({ cleared, operatorState }) => !cleared || operatorState === 'none')
      .map(({ id, cleared, severity, operatorState, text }) => {
        const h = cleared ? 6 : severity === 'critical' ? 2 : 3;
        return `${id} ${h} ${operatorState === 'ack' ? 1 : 2} ${text}`;
      });
    expect(truth).toHaveLength(10_000 + 20 - 200);
    expect([...picture].map((entry) => entry.join(' ')).sort()).toEqual(truth.sort());
  });

  wholeSiteTests(manager);
  entryPointTests(manager);
  exampleManagerTests(() => buildDir);
});
