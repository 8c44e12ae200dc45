import * as z from 'zod';
import { describeSchedule } from '../../filters/schedule.ts';
import { type Route, route } from '../../http/route.ts';
import type { Outlet } from '../forwarder.ts';
import { type ForwardingJson, forwardingSchema } from '../json.ts';
import { nameParameter, type RouteContext } from './context.ts';

function forwardingJson({
  subscription: { name, forwarding },
  state,
  feed,
}: Outlet): ForwardingJson {
  return {
    name,
    state,
    filter: forwarding?.filter?.map((match) => ({ ...match })),
    schedule: forwarding?.schedule && describeSchedule(forwarding.schedule),
    rootCausesOnly: forwarding?.rootCausesOnly === true,
    alarms: feed.reported.size,
  };
}

export function forwardingRoutes({
  list: { forwarder },
  operations,
  change,
}: RouteContext): Route[] {
  const toggle = (verb: 'suspend' | 'resume', summary: string, done: string): Route =>
    route({
      method: 'POST',
      path: `/forwarding/:name/${verb}`,
      summary,
      params: nameParameter,
      result: forwardingSchema,
      handle: ({ params: { name }, actor }) =>
        change((tx) => {
          const outlet = forwarder.setSuspended(tx, name, verb === 'suspend');
          operations.audit(tx, actor, `${done} forwarding to ${name}`);
          return forwardingJson(outlet);
        }),
    });
  return [
    route({
      method: 'GET',
      path: '/forwarding',
      summary: "Each manager's filter, schedule and state",
      result: z.array(forwardingSchema),
      handle: () => forwarder.outlets.map(forwardingJson),
    }),
    toggle('suspend', 'Send a manager nothing but the clears of what it has', 'Suspended'),
    toggle('resume', 'Bring a suspended manager up to date and go on', 'Resumed'),
  ];
}
