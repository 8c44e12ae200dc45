import { expect, test } from 'vitest';
import { SnmpNames } from '../../../drivers/snmp/names.ts';
import { shippedProfiles } from '../../../src/profiles/alarm-types.ts';
import { formatOid } from '../../../src/snmp/oid.ts';
import { interop } from '../../support/interop.ts';
import { until } from '../../support/process.ts';
import {
  FAMILIES,
  type Fault,
  interpreter,
  mibObjects,
  recording,
  SIBLINGS,
  snmpProfile,
} from './recordings.ts';
import { startAgent, startSource } from './source.ts';

/** Objects whose MIB is not in the test data. Each profile's `checked` says so. */
const WITHOUT_MIB =
  /^(vortex|tl(Env|Ups)|xups|mge|ifextLos|aviat(Capacity|Snr|TxPower)|f(Perform|Event|Mfg)|optixBoard)/;
const STANDARD = ['standard-mibs/ENTITY-MIB', 'standard-mibs/IF-MIB'];

test('every SNMP profile for a vendor is a family that is tested', () => {
  const untested = shippedProfiles()
    .filter(({ name, protocol }) => protocol === 'snmp' && !(name in FAMILIES))
    .filter(({ name }) => !SIBLINGS.some(({ profile }) => profile === name))
    .map(({ name }) => name);
  expect(untested).toEqual(['site-equipment', 'snmp-device', 'trapline']);
});

async function tryFault(name: string, device: string | undefined, fault: Fault) {
  const { alarm, set, good, trap, clear } = fault;
  const read = await interpreter(name);
  const healthy = device ? recording(device) : [];
  const agent = await startAgent(healthy);
  const source = await startSource(agent, { profile: name, poll: '1h', timeout: '30s' });
  await source.link(true);
  const before = source.active();
  const added = () => source.active().filter((key) => !before.includes(key));
  const poll = async () => {
    const lists = () => source.seen.observations.filter(({ kind }) => kind === 'snapshot').length;
    const from = lists();
    await source.trap('1.3.6.1.6.3.1.1.5.1');
    await until(() => lists() > from);
  };
  const send = (line: string) => {
    const { trapOid, varbinds } = read(line);
    return source.trap(formatOid(trapOid!), varbinds);
  };
  const expectRaised = () => {
    const [type, severity, ...words] = alarm.split(' ');
    const text = expect.stringMatching(new RegExp(words.join(' '), 'i'));
    const probableCause = expect.any(String);
    const raised = added().map((key) => source.seen.active.get(key));
    expect(raised).toMatchObject([{ type, severity, text, probableCause }]);
    return added();
  };

  let polled: string[] | undefined;
  if (set) {
    for (const { oid, ...value } of read(set).varbinds) agent.set(formatOid(oid), value);
    await poll();
    polled = expectRaised();
  }
  if (trap && clear) {
    await send(clear);
    expect(added()).toEqual([]);
    await send(trap);
    expect(expectRaised()).toEqual(polled ?? added());
  }
  // The trap that ends it is lost.
  agent.load(healthy);
  // A state that the recording lacks cannot just vanish, which clears nothing.
  for (const { oid, ...value } of good ? read(good).varbinds : []) agent.set(formatOid(oid), value);
  if (!set) await send(clear!);
  await poll();
  expect(source.active()).toEqual(before);
  expect(source.seen.rejected).toEqual([]);
}

interop('the library of SNMP profiles', { data: true }, () => {
  test.each(Object.keys(FAMILIES))('%s states OIDs and labels as its MIB does', async (name) => {
    const profile = await snmpProfile(name);
    const names = await SnmpNames.load(profile);
    const known = [...mibObjects(STANDARD), ...mibObjects(FAMILIES[name]!.mibs)];
    const own = Object.keys((profile.document.data as { objects?: object }).objects ?? {});
    for (const object of own.filter((each) => !WITHOUT_MIB.test(each))) {
      const { labels, bits } = profile.objects![object]!;
      const declared = known.filter((each) => each.name === object);
      const same = declared.filter(({ oid }) => oid === names.oidOf(object));
      expect(same.length, `${object} is ${declared[0]?.oid} in the MIB`).toBeGreaterThan(0);
      if (labels)
        expect(
          same.map((each) => each.labels),
          object,
        ).toContainEqual(labels);
      if (bits && same[0]!.bits)
        expect(
          same.map((each) => each.bits),
          object,
        ).toContainEqual(bits);
    }

    // A misspelt label would be a fault that is never raised.
    const mentions = profile.rules.flatMap(
      ({ definition: { raise = [], where, unless, once } }) => [
        ...[where, unless, once].flatMap((tests) => Object.entries(tests ?? {})),
        ...raise.map(({ state, good = [], fault = [] }): [string, string[]] => {
          const [reference] = state?.references ?? [];
          return [reference?.map ? '' : (reference?.path[0] ?? ''), [...good, ...fault]];
        }),
      ],
    );
    for (const [object, words] of mentions) {
      const { labels, bits, mask } = profile.objects![object] ?? {};
      const all = labels ?? bits ?? mask;
      if (all) expect(Object.values(all), object).toEqual(expect.arrayContaining(words));
    }
  });

  // A source pauses between polls, so the families take their turns together.
  test('each fault is raised by a poll and by a trap under one key, and clears', async () => {
    const tries = Object.entries(FAMILIES).flatMap(([name, { faults = [], recordings }]) =>
      faults.map((fault) =>
        tryFault(name, recordings?.[0], fault).then(
          () => [],
          (error: Error) => [`${name}, ${fault.alarm}: ${error.stack}`],
        ),
      ),
    );
    expect(tries.length).toBeGreaterThan(50);
    expect((await Promise.all(tries)).flat()).toEqual([]);
  }, 120_000);
});
