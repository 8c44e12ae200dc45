import * as z from 'zod';
import { type Route, route } from '../../http/route.ts';
import { TraplineError } from '../../model/errors.ts';
import { timestamp } from '../../model/text.ts';
import type { Agent } from './agent.ts';
import { corbaSection } from './config.ts';
import type { Heartbeats } from './heartbeat.ts';
import { CATEGORIES, categoriesOf, type Subscription } from './subscription.ts';
import type { Subscriptions } from './subscriptions.ts';

const subscriptionView = z.object({
  id: z.string(),
  address: z.string(),
  state: z.enum(['active', 'idle']),
  reason: z.string().nullable(),
  backlog: z.number(),
  filter: z.string().nullable(),
  categories: z.array(z.enum(CATEGORIES)),
  leaseEnds: z.string().nullable(),
});
export type SubscriptionView = z.infer<typeof subscriptionView>;

function viewOf({ core }: Agent, subscription: Subscription): SubscriptionView {
  const { stored, address, feed, leaseEnds } = subscription;
  const { state, reason = null } = subscription.state();
  return {
    id: stored.id,
    address,
    state,
    reason,
    backlog: feed.backlog,
    filter: stored.filter ?? null,
    categories: [...categoriesOf(stored)],
    leaseEnds:
      leaseEnds === undefined
        ? null
        : timestamp(core.clock.now() + leaseEnds - core.journal.steady()),
  };
}

export function subscriptionRoutes(
  agent: Agent,
  subscriptions: Subscriptions,
  heartbeats: Heartbeats,
): Route[] {
  const heartbeat = z.object({ period: z.int().describe('In seconds; 0 for none') });
  return [
    route({
      method: 'GET',
      path: '/subscriptions/heartbeat',
      summary: "The CORBA heartbeat's period",
      result: heartbeat,
      handle: () => ({ period: heartbeats.period }),
    }),
    route({
      method: 'POST',
      path: '/subscriptions/heartbeat',
      summary: "Set the CORBA heartbeat's period, as a duration or off",
      body: z.strictObject({ period: corbaSection.shape.heartbeat.unwrap() }),
      result: heartbeat,
      handle: async ({ body, actor }) => {
        await heartbeats.setPeriod((body.period ?? 0) / 1000, actor);
        return { period: heartbeats.period };
      },
    }),
    route({
      method: 'GET',
      path: '/subscriptions',
      summary: 'The CORBA subscriptions',
      result: z.array(subscriptionView),
      handle: () => subscriptions.all().map((subscription) => viewOf(agent, subscription)),
    }),
    route({
      method: 'POST',
      path: '/subscriptions/:id/detach',
      summary: 'End a CORBA subscription and discard its backlog',
      params: z.object({ id: z.string().max(64) }),
      result: subscriptionView,
      handle: async ({ params, actor }) => {
        // `trapline status` shows it as corba:ID.
        const subscription = subscriptions.get(params.id.replace(/^corba:/, ''));
        if (subscription === undefined) {
          const message = `there is no subscription ${params.id}; "trapline subscriptions" lists them`;
          throw new TraplineError('not-found', message);
        }
        const view = viewOf(agent, subscription);
        await subscriptions.detach([view.id], actor);
        return view;
      },
    }),
  ];
}
