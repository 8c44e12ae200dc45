/** A region's power comes back, and all its sites send their backlogs to one manager. */
import { join } from 'node:path';
import { releasedRoot } from '../../test/support/released.ts';
import { allAtOnce, measure } from '../fleet-rig.ts';
import type { Row, Suite } from '../harness.ts';

const BACKLOG = 300_000;

/** The released commit runs its own manager under its own sites. */
async function outageRow(dir: string): Promise<Row> {
  const ours = await measure(dir, 5000, allAtOnce(BACKLOG));
  const rig: typeof import('../fleet-rig.ts') = await import(
    join(releasedRoot(), 'bench/fleet-rig.ts')
  );
  const released = await rig.measure(dir, 5000, rig.allAtOnce(BACKLOG));
  return {
    work: '5,000 sites return at once with 300,000 notifications in all: until the last is confirmed',
    unit: 's',
    ours: [ours.seconds],
    peerName: 'the released commit',
    peer: [released.seconds],
    target: { atMost: 1 / 3 },
    note: `${Math.round(100 * ours.resent)} resends for 100 traps, ${Math.round(ours.cpu)} µs of CPU a trap, ${Math.round(ours.megabytes)} MB resident`,
  };
}

export const run: Suite = async ({ dir }) => [await outageRow(dir)];
