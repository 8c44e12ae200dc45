import * as z from 'zod';
import { type Route, route } from '../../http/route.ts';
import { TraplineError } from '../../model/errors.ts';
import { timestamp } from '../../model/text.ts';
import type { Agent } from './agent.ts';
import type { Subscription } from './subscription.ts';
import type { Subscriptions } from './subscriptions.ts';

const subscriptionView = z.object({
  id: z.string(),
  address: z.string(),
  state: z.enum(['active', 'idle']),
  reason: z.string().nullable(),
  backlog: z.number(),
  filter: z.string().nullable(),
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
    leaseEnds:
      leaseEnds === undefined
        ? null
        : timestamp(core.clock.now() + leaseEnds - core.journal.steady()),
  };
}

export function subscriptionRoutes(agent: Agent, subscriptions: Subscriptions): Route[] {
  return [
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
