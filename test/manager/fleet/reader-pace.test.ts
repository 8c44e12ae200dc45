import { expect, test } from 'vitest';
import { ReaderPace } from '../../../src/manager/fleet/reader-pace.ts';
import type { Emitted } from '../../../src/manager/history.ts';
import { sleep } from '../../../src/model/clock.ts';
import { Listeners } from '../../../src/model/listeners.ts';
import { ManualClock } from '../../support/clock.ts';

test('a reader who asks again at once waits only while traps arrive', async () => {
  const [clock, committed] = [new ManualClock(), new Listeners<[readonly Emitted[]]>()];
  const pace = new ReaderPace({ committed }, clock);
  const twoLists = async () => {
    const start = clock.monotonic();
    const list = () => pace.run(() => sleep(clock, 10));
    const took = list()
      .then(list)
      .then(() => clock.monotonic() - start);
    await clock.advance(1000);
    return took;
  };
  expect(await twoLists()).toBe(20);
  committed.emit([]);
  expect(await twoLists()).toBe(60);
});
