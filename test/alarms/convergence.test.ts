import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Severity } from '../../src/model/severity.ts';
import { type AlarmSite, alarmSite, clear, MINUTE, raise, SECOND } from '../support/alarm-site.ts';

// The oracle here knows the faults, shelves and filters, and shares no code with the product.
const RESOURCES = ['mains', 'link', 'cell/1', 'cell/2', 'door'];
const PARENTS: Record<string, string[]> = {
  link: ['mains'],
  'cell/1': ['mains', 'link'],
  'cell/2': ['mains', 'link'],
};
const correlation = {
  hold: '20s',
  smoothing: '2m',
  recovery: '1m',
  topology: [
    { name: 'power', match: { resource: 'mains' } },
    { name: 'link', match: { resource: 'link' }, dependsOn: 'power' },
    { name: 'cells', match: { resource: 'cell/*' }, dependsOn: 'link' },
  ],
  layers: [{ match: { resource: 'cell/2' }, layer: 'predictive' }],
};

interface Selector {
  resource?: string[];
  severity?: Severity[];
}
const selects = ({ resource, severity }: Selector, name: string, level: Severity) =>
  (resource?.includes(name) ?? true) && (severity?.includes(level) ?? true);

const resource = fc.constantFrom(...RESOURCES);
const severity = fc.constantFrom<Severity>('critical', 'minor');
const selector: fc.Arbitrary<Selector> = fc.record(
  {
    resource: fc.subarray(RESOURCES, { minLength: 1 }),
    severity: severity.map((level) => [level]),
  },
  { requiredKeys: [] },
);
const rule = fc
  .tuple(
    selector,
    fc.constantFrom<object>(
      { transient: { activeFor: '30s' } },
      { threshold: { count: 2, window: '1m' } },
      { toggle: { count: 2, startWindow: '2m', settleWindow: '40s' } },
    ),
  )
  .map(([match, behaviour]) => ({ match, ...behaviour }));
const slot = fc.constantFrom('one', 'two');
const op = <const Name extends string, T>(name: Name, weight: number, value: fc.Arbitrary<T>) => ({
  weight,
  arbitrary: value.map((each) => ({ name, value: each })),
});
const none = fc.constant(null);
const step = fc.oneof(
  op('raise', 12, fc.tuple(resource, severity)),
  op('clear', 8, resource),
  op('wait', 6, fc.nat(50)),
  op('rule', 2, fc.tuple(slot, fc.option(rule, { freq: 3 }))),
  op('shelf', 2, fc.tuple(slot, fc.option(selector, { freq: 2 }))),
  op('ack', 2, fc.nat(4)),
  op('suspend', 1, fc.boolean()),
  op('purge', 1, none),
  op('restart', 1, fc.nat(40)),
  op('reload', 1, fc.boolean()),
  op('rollback', 2, resource),
  op('stepClock', 1, fc.integer({ min: -1000, max: 1000 })),
);

/** What a manager knows from its feed alone. A notification that makes no sense to it fails. */
function viewOf(site: AlarmSite, manager: string): Map<string, string> {
  const view = new Map<string, string>();
  for (const { notification } of site.feed(manager).read(2, 10_000)) {
    if (!('alarm' in notification)) throw new Error(`unexpected ${notification.kind}`);
    const { kind, alarm } = notification;
    if (kind === 'operatorState' && alarm.cleared) continue;
    expect(view.has(alarm.resource), `${manager}: ${kind} ${alarm.resource}`).toBe(
      kind !== 'raised',
    );
    // Of the traps, only `operatorState` carries that state.
    const told = view.get(alarm.resource)?.split(' ')[1] ?? 'none';
    const state = kind === 'operatorState' ? alarm.operatorState : told;
    if (kind === 'cleared') view.delete(alarm.resource);
    else view.set(alarm.resource, `${alarm.severity} ${state}`);
  }
  return view;
}

test('once timers have run out, each manager has the alarms that it should', {
  timeout: 120_000,
}, async () => {
  const seen = { shelved: 0, counted: 0, filtered: 0, explained: 0, delivered: 0 };
  const scenario = fc.tuple(
    fc.array(rule, { maxLength: 2 }),
    selector,
    fc.array(step, { minLength: 15, maxLength: 70, size: 'max' }),
  );
  const property = fc.asyncProperty(scenario, async ([configured, filter, steps]) => {
    const managers = { noc: {}, pager: { filter }, roots: { rootCausesOnly: true } };
    const site = await alarmSite({ rules: configured, correlation }, managers);
    const faults = new Map<string, Severity>();
    const added = {
      rules: new Map<string, { match: Selector }>(),
      shelves: new Map<string, { match: Selector }>(),
    };
    const set = async (
      kind: keyof typeof added,
      name: string,
      value: { match: Selector } | null,
    ) => {
      if (added[kind].delete(name)) await site.post(`/${kind}/${name}/remove`);
      if (!value) return;
      await site.post(`/${kind}`, { name, ...value }).then(
        () => added[kind].set(name, value),
        (error: Error) => expect(error.message).toContain('already active'),
      );
    };

    for (const { name, value } of steps) {
      if (name === 'raise') {
        faults.set(...value);
        await site.observe(raise(value[0], { severity: value[1] }));
      } else if (name === 'clear') {
        faults.delete(value);
        await site.observe(clear(value));
      } else if (name === 'wait') await site.clock.advance(value * SECOND);
      else if (name === 'rule') await set('rules', ...value);
      else if (name === 'shelf') await set('shelves', value[0], value[1] && { match: value[1] });
      else if (name === 'suspend')
        await site.post(`/forwarding/noc/${value ? 'suspend' : 'resume'}`);
      else if (name === 'purge') await site.post('/alarms/purge');
      else if (name === 'restart') await site.restart(() => site.clock.advance(value * SECOND));
      else if (name === 'reload')
        await site.reload({ rules: configured, ...(value && { correlation }) });
      else if (name === 'stepClock') site.clock.setWall(site.clock.now() + value * MINUTE);
      else if (name === 'ack') {
        const alarm = [...site.core.alarms.all.values()][value];
        if (alarm) await site.post(`/alarms/${alarm.id}/ack`);
      } else {
        const doomed = site.core.journal.commit((tx) => {
          site.core.alarms.observe(tx, 'radio1', [clear(value), raise(value), clear('mains')]);
          throw new Error('planted');
        });
        await expect(doomed).rejects.toThrow('planted');
      }
    }
    await site.post('/forwarding/noc/resume');
    await site.clock.advance(6 * MINUTE);

    const listed = await site.alarms();
    expect(new Map(listed.map((alarm) => [alarm.resource, alarm.severity]))).toEqual(faults);
    const kept = await site.get('/alarms/summary');
    expect(kept).toEqual(await site.get('/alarms/summary', { resource: '*' }));
    expect(kept).toMatchObject({ active: faults.size });
    expect(
      site.core.alarms
        .groupsOf('radio1')
        .flatMap((group) => Array(group.count).fill(group.severity))
        .sort(),
    ).toEqual([...faults.values()].sort());
    const due = new Map<string, string>();
    for (const { resource: name, severity: level, operatorState, held } of listed) {
      const picks = ({ match }: { match: Selector }) => selects(match, name, level);
      const first = [...added.rules.values(), ...configured].find(picks);
      if ([...added.shelves.values()].some(picks)) seen.shelved++;
      else if (held?.by === 'threshold' && first && 'threshold' in first) seen.counted++;
      else due.set(name, `${level} ${operatorState}`);
    }
    expect(viewOf(site, 'noc')).toEqual(due);
    seen.delivered += due.size;

    const excuses = {
      pager: (name: string) => !selects(filter, name, faults.get(name) as Severity),
      roots: (name: string) => PARENTS[name]?.some((parent) => viewOf(site, 'roots').has(parent)),
    };
    for (const [manager, excused] of Object.entries(excuses)) {
      const view = viewOf(site, manager);
      for (const [name, state] of view) expect(state, `${manager} on ${name}`).toBe(due.get(name));
      for (const name of [...due.keys()].filter((each) => !view.has(each))) {
        expect(excused(name), `${manager} lacks ${name}`).toBe(true);
        seen[manager === 'pager' ? 'filtered' : 'explained']++;
      }
    }
    for (const { id } of await site.alarms({ all: true })) {
      expect((await site.show(id)).handling?.state ?? 'closed').toBe('closed');
    }
    await site.stop();
  });
  await fc.assert(property, {
    seed: Number(process.env.TRAPLINE_SEED ?? 8632),
    numRuns: Number(process.env.TRAPLINE_RUNS ?? 80),
  });
  for (const [outcome, count] of Object.entries(seen)) expect(count, outcome).toBeGreaterThan(0);
});
