import { describe, expect, test } from 'vitest';
import { EPIRP } from '../../../src/north/corba/idl/entry-point-irp.ts';
import { AlarmSynchronization, CATEGORY, Heartbeat } from '../../../src/north/corba/idl/itu.ts';
import { NIL } from '../../../src/north/corba/orb/ior.ts';
import { until } from '../../support/process.ts';
import { consumer, flatten, raise, remote, site } from './site.ts';

describe('the examples of Q.821.1, Appendix I', () => {
  const ELEMENT = 'ManagedElement=test-site,Equipment=plant,Resource=me1';
  const [ONE, TWO] = [`${ELEMENT}/eq1`, `${ELEMENT}/eq1/eq2`];

  /** A managed element with alarm A holds equipment 1 with B, which holds equipment 2 with C. */
  async function example() {
    const running = await site();
    const alarms = { A: 'me1', B: 'me1/eq1', C: 'me1/eq1/eq2' };
    await running.observe(
      'plant',
      ...Object.entries(alarms).map(([text, resource]) => raise(resource, { text })),
    );
    return running;
  }

  test('1: all objects, by alarmSynchronization', async () => {
    const { iorOf } = await example();
    const { result, resultsIterator } = await remote(
      AlarmSynchronization,
      iorOf('AlarmSynchronization'),
    ).call('alarmSynchronization', {
      alarmSynchronizationInfo: 'allObjectsRelativeToSuperiorChoice',
      howMany: 10,
    });
    expect([flatten(result).map(({ additionalText }) => additionalText), resultsIterator]).toEqual([
      ['A', 'B', 'C'],
      NIL,
    ]);
  });

  // alarmSynchronization takes no selection, so the others are asked of get_alarm_list.
  test.each([
    ['2: the whole subtree', ELEMENT, undefined, 'ABC'],
    ['3: level 1 alone', ELEMENT, `$e != '${ELEMENT}' and not ('${ONE}/' ~ $e)`, 'B'],
    ['4: the base object alone', ONE, `$e == '${ONE}'`, 'B'],
    ['5: down to level 1', ELEMENT, `not ('${ONE}/' ~ $e)`, 'AB'],
    ['6: a list of objects', undefined, `$e == '${ONE}' or $e == '${TWO}'`, 'BC'],
    ['6: as a subtree', ONE, undefined, 'BC'],
  ])('%s', async (_, base, filter, expected) => {
    const { list } = await example();
    expect(
      flatten((await list(filter, base)).result)
        .map(({ j }) => j)
        .join(''),
    ).toBe(expected);
  });

  test('7: an unknown object is an error, and a known one without alarms is not', async () => {
    const { list } = await example();
    for (const unknown of [
      'ManagedElement=another-site',
      'ManagedElement=test-site,Equipment=other,Resource=eq1',
      'ManagedElement=test-site,Equipment=other',
    ]) {
      await expect(list(undefined, unknown)).rejects.toThrow('base_object: no such object');
    }
    const healthy = [
      `${ELEMENT}/eq3`,
      `${ELEMENT}/eq`,
      'ManagedElement=test-site,Equipment=trapline',
    ];
    for (const base of healthy) expect((await list(undefined, base)).result).toEqual([]);
  });
});

test('a heartbeat period and the categories survive a restart, until the configuration gives another period', async () => {
  const [first, oss] = [await site(), await consumer()];
  await first.attach(oss.reference, undefined, 0, [CATEGORY.HEARTBEAT]);
  await remote(Heartbeat, first.iorOf('Heartbeat')).call('periodSet', { period: 300 });
  await oss.got(2);
  await first.gateway.stop();
  const { reload, settings, iorOf } = await site({}, { dir: first.dir });
  await oss.got(3);
  expect(oss.events.map(({ period }) => period)).toEqual([60, 300, 300]);
  await reload({ corba: { ...settings, heartbeat: '10s' } });
  expect(await remote(Heartbeat, iorOf('Heartbeat')).call('periodGet', {})).toEqual({ result: 10 });
});

test('events wait for their consumer, and pass its filter', async () => {
  const [{ attach, observe }, oss] = [await site(), await consumer()];
  await attach(oss.reference, "$type_name != 'noise'", 0, [CATEGORY.EVENTS]);
  oss.down();
  const event = { kind: 'event', resource: 'door', severity: 'minor', text: 'Heard' } as const;
  await observe(
    'plant',
    raise('a'),
    { ...event, type: 'noise' },
    { ...event, type: 'alarm-list-faulty' },
  );
  await oss.up();
  await until(() => oss.events.length > 0);
  expect(oss.events).toMatchObject([{ type: 'alarm-list-faulty', h: 4, j: 'Heard' }]);
});

test("the entry point answers to a later release's spelling", async () => {
  const { iorOf } = await site();
  const later = { ...EPIRP, operations: { get_irp_outline: EPIRP.operations.get_IRP_outline } };
  expect(
    await remote(later, iorOf('EPIRP')).call('get_irp_outline', { iRPVersion: '' }),
  ).toMatchObject({ result: 'OK' });
});
