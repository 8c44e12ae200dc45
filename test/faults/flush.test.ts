// A kill leaves the kernel's cache intact, so it cannot show what a power cut would take.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OMNIORB } from '../support/corba.ts';
import { interop } from '../support/interop.ts';
import { until } from '../support/process.ts';
import { testRig } from './fixtures.ts';
import { isClean } from './oracle.ts';
import type { RigOptions } from './rig.ts';
import { type Exits, judgeTrace, strace } from './trace.ts';

async function tracedRig(options: Partial<RigOptions>, extra = (_: string): string[] => []) {
  const fileOf = (name: string): string => join(rig.options.dir, `${name}.trace`);
  const prefix = (name: string) => [...strace(fileOf(name)), ...extra(name)];
  const rig = testRig({ prefix, ...options });
  await rig.start();
  const exitsOf = (name: string) =>
    judgeTrace(readFileSync(fileOf(name), 'latin1'), rig.brokerLink.port);
  /** For each process, how many messages there are under each way out that has any. */
  const count = (which: keyof Exits) =>
    Object.fromEntries(
      rig.services.map(({ name }) => {
        const exits = exitsOf(name)[which];
        const sizes = Object.entries(exits).map(([exit, messages]) => [exit, messages.size]);
        return [name, Object.fromEntries(sizes.filter(([, size]) => size))];
      }),
    );
  return { rig, count, exitsOf };
}

const programs = { strace: 'strace', mosquitto: 'mosquitto', ...OMNIORB.programs };

interop('the system calls', { programs, other: OMNIORB.other }, () => {
  test('show nothing leaving before its flush, even after a death between write and flush', async () => {
    const lived = new Set<string>();
    const dieInFlush = (name: string) =>
      lived.has(name) || !lived.add(name)
        ? []
        : ['-e', 'inject=fsync:error=EIO:signal=KILL:when=50'];
    const { rig, count, exitsOf } = await tracedRig({ corba: true }, dieInFlush);
    for (const { link } of rig.managers) link.weather = { loss: 0.1, duplication: 0.1 };
    const dice = rig.dice('bursts');
    await until(async () => {
      for (let burst = 0; burst < 3; burst++) await rig.plant.say(dice.between(1, 3));
      await Promise.all(rig.services.map((service) => service.pid ?? service.start()));
      return rig.problems.length >= 3;
    }, 'each process to die');
    await Promise.all(rig.services.map((service) => service.pid ?? service.start()));
    await rig.plant.say(200);
    await rig.drain();
    const verdicts = await rig.judge();

    expect(rig.problems).toEqual(Array(3).fill(expect.stringContaining('(SIGKILL)')));
    expect(Object.values(verdicts).filter((verdict) => !isClean(verdict))).toEqual([]);
    expect(count('early')).toEqual({ gateway: {}, traps: {}, informs: {} });
    const all = rig.said;
    expect(count('seen')).toMatchObject({
      gateway: { datagram: all, PUBACK: all, stream: verdicts.corba?.expected },
      traps: { SET: all, stream: all },
      informs: { stream: all },
    });
    // An inform that was stored just before a death can be confirmed by a SET before it is resent.
    const { datagram, SET } = exitsOf('informs').seen;
    expect(new Set([...datagram, ...SET]).size).toBe(all);
    expect(datagram.size).toBeGreaterThan(all / 2);
  });

  const some = expect.any(Number);
  test.each([
    ['early-puback', { gateway: { PUBACK: 50 }, traps: {}, informs: {} }],
    [
      'send-before-commit',
      {
        gateway: { datagram: some },
        traps: expect.objectContaining({ SET: some }),
        informs: expect.objectContaining({ datagram: some }),
      },
    ],
    [
      'no-flush',
      {
        gateway: { datagram: 50, PUBACK: 50 },
        traps: { SET: 50, stream: 50 },
        informs: expect.objectContaining({ datagram: 50, stream: 50 }),
      },
    ],
  ] as const)('show the planted bug %s', async (plant, early) => {
    const { rig, count } = await tracedRig({ plant });
    await rig.plant.say(50);
    await rig.drain();
    await rig.judge();
    expect(count('early')).toEqual(early);
  });
});
