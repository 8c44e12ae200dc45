import * as z from 'zod';
import { route } from '../http/route.ts';
import { type ManagerHistory, managerHistory } from '../http/status.ts';
import { every, type Timer } from '../model/clock.ts';
import type { GatewayCore } from './context.ts';

const SAMPLE_EVERY = 5000;
const POINTS = 720;

/** Keeps an hour of each manager's backlog and round trip in memory, for the console. */
export function recordManagerHistory(core: GatewayCore): Timer {
  let histories = new Map<string, ManagerHistory>();
  const sample = (): void => {
    const next = new Map<string, ManagerHistory>();
    for (const [key, consumer] of core.consumers) {
      const history = histories.get(key) ?? { name: consumer.name, points: [] };
      const roundTrip = consumer.state().roundTrip ?? null;
      history.points.push([core.clock.now(), consumer.feed.backlog, roundTrip]);
      if (history.points.length > POINTS) history.points.shift();
      next.set(key, history);
    }
    histories = next;
  };
  core.api.addRoutes([
    route({
      method: 'GET',
      path: '/managers/history',
      summary: "Each manager's backlog and round trip over the last hour",
      result: z.array(managerHistory),
      handle: () => [...histories.values()],
    }),
  ]);
  sample();
  return every(core.clock, SAMPLE_EVERY, sample);
}
