// The short form of `npm run faults`.
import { expect, test } from 'vitest';
import { OMNIORB } from '../support/corba.ts';
import { interop } from '../support/interop.ts';
import { tempDir } from '../support/scope.ts';
import { canMountTmpfs } from './disks.ts';
import { testRig } from './fixtures.ts';
import { copyProduct, PLANTS, type PlantName } from './product.ts';
import { passed, runFaults } from './runs.ts';

const programs = { mosquitto: 'mosquitto', prlimit: 'util-linux', ...OMNIORB.programs };
const pace = { rate: 300, lead: 2000, calm: 400 };

interop('under a seeded schedule of faults', { programs, other: OMNIORB.other }, () => {
  test('each manager stores all that the equipment said, once and in order', async () => {
    const rig = testRig({ corba: true, tmpfs: canMountTmpfs(), loss: 0.1 });
    const outcome = await runFaults(rig, {
      pace,
      enough: (schedule) => schedule.complete && rig.delivered >= 1000,
    });
    const { problems, verdicts, said, kills } = outcome;
    expect(problems).toEqual([]);
    expect(Object.values(verdicts).flatMap(({ examples }) => examples)).toEqual([]);
    expect(verdicts).toMatchObject({ traps: { stored: said }, informs: { stored: said } });
    expect(verdicts.corba?.stored).toBeGreaterThan(said / 2);
    expect(kills).toBeGreaterThanOrEqual(12);
  }, 240_000);

  test('a planted bug fails the run', async () => {
    const rig = testRig({ corba: true, plant: 'reversed-batch' });
    const outcome = await runFaults(rig, { pace, enough: () => rig.said >= 200 });
    expect(passed(outcome)).toBe(false);
    for (const name of ['traps', 'informs', 'corba']) {
      expect(outcome.verdicts[name]?.outOfOrder).toBeGreaterThan(0);
    }
  });
});

test.each(Object.keys(PLANTS) as PlantName[])('the bug %s can still be planted', (plant) => {
  expect(() => copyProduct(tempDir(), plant)).not.toThrow();
});
