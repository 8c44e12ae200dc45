import * as z from 'zod';
import { shelfKeys } from '../../alarms/config.ts';
import { choice, duration, integer, list, text } from '../../config/values.ts';
import { checkedWhole } from '../../http/dispatch.ts';
import { REMOTE_ACTIONS, type RemoteAction } from '../../http/remote.ts';
import { Reply, type Route, route } from '../../http/route.ts';
import type { Actor } from '../../model/alarm.ts';
import { TraplineError } from '../../model/errors.ts';
import { timestamp } from '../../model/text.ts';
import type { SiteAlarm } from '../alarm-table.ts';
import { type Site, streamFor } from '../site.ts';
import { type ApiSources, isManagers, siteNamed } from '../views.ts';
import { ACTION_STATES, actionSchema } from './action-log.ts';
import type { Outcome, Wish } from './action-queue.ts';
import { takesNoRequests } from './remote-sites.ts';

/** How long a request waits for the site before it answers "pending". */
const PATIENCE = 5000;
const MOST_AT_ONCE = 500;
const ON_ALARMS = ['ack', 'unack', 'close', 'clear', 'comment', 'shelve', 'unshelve'] as const;
const STATES = { ack: 'ack', unack: 'none', close: 'closed' } as const;

const { name, match, ...optionalKeys } = shelfKeys;
const terms = z.strictObject({
  ...optionalKeys,
  for: duration().optional().describe('How long it holds'),
});
const note = z.strictObject({ text: text({ min: 0 }).optional() });
const nothing = z.strictObject({});

/** The site checks each body again; this keeps a mistake from waiting for days to be refused. */
const ACTIONS: Record<RemoteAction, [summary: string, body: z.ZodType]> = {
  ack: ['Acknowledge an alarm', note],
  unack: ['Take an acknowledgement back', note],
  close: ['Mark an alarm as dealt with', note],
  clear: ['Clear an alarm that its equipment never will', note],
  comment: [
    'Add a comment to an alarm',
    z.strictObject({ text: text().refine((typed) => typed.trim() !== '', 'is empty') }),
  ],
  shelve: ['Put one alarm on a shelf of its own', terms],
  unshelve: ["Remove an alarm's own shelf", nothing],
  'add-shelf': [
    'Hold matching alarms and events back',
    terms.extend({ name: name.optional(), match }),
  ],
  'remove-shelf': ['Remove an added shelf', nothing],
  'out-of-service': ["Hold back all of a source's alarms and events", terms],
  'in-service': ['Put a source back in service', nothing],
};

type Order = Pick<Wish, 'action' | 'params' | 'body'>;

/** The manager's own alarms are at no site, so it is their authority. */
function actHere(
  sources: ApiSources,
  site: Site,
  alarm: SiteAlarm,
  actor: Actor,
  order: Order,
): Promise<Outcome> {
  const { ledger, actions, clock } = sources;
  const state = STATES[order.action as keyof typeof STATES];
  if (!state && order.action !== 'comment') {
    const message = `${alarm.type} is the manager's own alarm, which clears when its cause is gone; acknowledge, close or comment on it instead`;
    throw new TraplineError('conflict', message);
  }
  const text = String(order.body.text ?? '');
  return ledger.change((tx) => {
    const now = ledger.alarms.get(site, alarm.id) ?? alarm;
    if (state && state !== now.operatorState)
      ledger.setOperatorState(tx, site, now, state, {
        ...actor,
        time: timestamp(clock.now()),
        text,
      });
    const action = actions.add(tx, {
      ...{ ...actor, site: site.name, action: order.action, alarmId: alarm.id, text },
      subject: `${alarm.resource} ${alarm.type}`,
      state: 'applied',
    });
    return { action, result: ledger.alarms.get(site, alarm.id) };
  });
}

async function act(sources: ApiSources, site: Site, actor: Actor, order: Order): Promise<Outcome> {
  const { action, params, body } = order;
  const alarmId = params.id === undefined ? undefined : Number(params.id);
  const copy = alarmId === undefined ? undefined : sources.ledger.alarms.get(site, alarmId);
  const { unreachable, conflict } = site.record;
  const own = isManagers(site, alarmId);
  if (own && copy) return actHere(sources, site, copy, actor, order);
  if (own || (alarmId !== undefined && !copy && unreachable)) {
    const message = `the manager knows no such alarm at ${site.name}; see "trapline alarms --all --site ${site.name}"`;
    throw new TraplineError('not-found', message);
  }
  if (unreachable && sources.remote.accessOf(site) === 'none') throw takesNoRequests(site);
  if (conflict && alarmId === undefined) {
    const message = `two gateways use the name ${site.name}, so it is unclear which is meant; rename one, or do this at the site`;
    throw new TraplineError('conflict', message);
  }
  const kind = action.endsWith('service') ? 'source' : 'shelf';
  const wish: Wish = {
    ...order,
    alarmId,
    subject: `${kind} ${params.name ?? body.name ?? ''}`.trim(),
  };
  if (alarmId !== undefined) {
    // A copy that is cleared may be on a shelf at the site, where it comes and goes unreported.
    const known = copy && (!copy.cleared || unreachable);
    wish.seen = {
      epoch: streamFor(site, alarmId).epoch,
      raisedAt: known ? Date.parse(copy.raisedAt) : undefined,
    };
    wish.subject = copy ? `${copy.resource} ${copy.type}` : `alarm ${alarmId}`;
  }
  const outcome = await sources.queue.submit(site, actor, wish, PATIENCE);
  return { ...outcome, result: outcome.result ?? copy };
}

function siteRoute(sources: ApiSources, action: RemoteAction): Route {
  const [summary, body] = ACTIONS[action];
  const path = REMOTE_ACTIONS[action];
  const params = z.object({
    site: text(),
    ...(path.includes(':id') && {
      id: z.string().regex(/^[1-9]\d{0,9}$/, 'must be the id of an alarm'),
    }),
    ...(path.includes(':name') && { name: text({ max: 255 }) }),
  });
  return route({
    method: 'POST',
    path: `/sites/:site${path}`,
    summary: `${summary}, at a site. The status is 202 while the action is pending`,
    params: params as z.ZodType<Record<string, string>>,
    body,
    result: z.looseObject({ site: z.string(), action: actionSchema }),
    async handle({ params: { site: name, ...params }, sentBody, actor }) {
      const site = siteNamed(sources, name as string);
      const order = { action, params, body: sentBody as Wish['body'] };
      const { error, result, action: record } = await act(sources, site, actor, order);
      // The site's own code may be one that reads as a failure of this server.
      if (error)
        throw new TraplineError(
          record.state === 'outdated' ? 'conflict' : error.code,
          error.message,
        );
      const answer = { ...(result as object), site: site.name, action: record };
      return new Reply(answer, record.state === 'pending' ? 202 : 200);
    },
  });
}

const outcomeSchema = actionSchema.pick({ site: true, alarmId: true, state: true, reason: true });
export type OutcomeJson = z.output<typeof outcomeSchema>;

export function actionRoutes(sources: ApiSources): Route[] {
  const { actions, queue } = sources;
  return [
    ...(Object.keys(ACTIONS) as RemoteAction[]).map((action) => siteRoute(sources, action)),
    route({
      method: 'POST',
      path: '/actions',
      summary: 'One action on many alarms, at any sites. Each has its own outcome',
      role: 'operator',
      body: z.strictObject({
        action: choice(ON_ALARMS),
        alarms: z
          .array(
            z.strictObject({
              site: text(),
              id: z
                .int()
                .min(1)
                .max(2 ** 32 - 1),
            }),
          )
          .min(1)
          .max(MOST_AT_ONCE),
        text: z.string().optional(),
        reason: z.string().optional(),
        for: z.string().optional(),
      }),
      result: z.array(outcomeSchema),
      handle({ body: { action, alarms, ...body }, actor }) {
        checkedWhole(ACTIONS[action][1], body, 'the body');
        const one = async ({ site, id }: (typeof alarms)[number]): Promise<OutcomeJson> => {
          try {
            const order = { action, params: { id: String(id) }, body };
            const { state, reason } = (await act(sources, siteNamed(sources, site), actor, order))
              .action;
            return { site, alarmId: id, state, reason };
          } catch (error) {
            if (!(error instanceof TraplineError)) throw error;
            return { site, alarmId: id, state: 'refused', reason: error.message };
          }
        };
        return Promise.all(alarms.map(one));
      },
    }),
    route({
      method: 'GET',
      path: '/actions',
      summary: 'Who did what at the manager, and what came of it, newest first',
      query: z.strictObject({
        site: text().optional(),
        state: list(choice(ACTION_STATES), 5).optional(),
        before: integer({ min: 0 }).optional().describe('Only those with a lower id'),
        limit: integer({ min: 1, max: 10_000 }).prefault(100),
      }),
      result: z.array(actionSchema),
      handle: ({ query }) => actions.list(query).map((action) => queue.describe(action)),
    }),
    route({
      method: 'POST',
      path: '/actions/:id/cancel',
      summary: 'Take back a pending action',
      role: 'operator',
      params: z.object({ id: integer({ min: 1 }) }),
      result: actionSchema,
      handle: ({ params, actor }) => queue.cancel(params.id, actor),
    }),
  ];
}
