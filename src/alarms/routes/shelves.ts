import * as z from 'zod';
import { integer } from '../../config/values.ts';
import { literal } from '../../filters/match.ts';
import { type Route, route } from '../../http/route.ts';
import type { Actor } from '../../model/alarm.ts';
import { TraplineError } from '../../model/errors.ts';
import type { Transaction } from '../../model/storage.ts';
import { shelfKeys, termKeys } from '../config.ts';
import type { KnownSource } from '../context.ts';
import { refuseTaken } from '../control/control.ts';
import {
  optionalTime,
  type ServiceStateJson,
  type ShelfJson,
  serviceStateSchema,
  shelfSchema,
} from '../json.ts';
import { outOfServiceShelf, type Shelf } from '../shelves.ts';
import { nameParameter, type RouteContext } from './context.ts';
import { changeRoute } from './control.ts';

const { name, match } = shelfKeys;
const terms = z.strictObject(termKeys);

/** Shelves, and the two things that are shelves under another name: one alarm's, and a source's. */
export function shelfRoutes(context: RouteContext): Route[] {
  const { core, list, operations, views, change } = context;
  const { shelves } = list;
  const control = context.controls.shelves;
  const json = (shelf: Shelf): ShelfJson => views.shelves([shelf])[0] as ShelfJson;
  /** The answer says how many alarms the shelf held. */
  const remove = (tx: Transaction, actor: Actor, shelfName: string): ShelfJson => {
    const shelf = shelves.get(shelfName);
    const before = shelf && { ...json(shelf), holding: false };
    control.remove(tx, actor, shelfName);
    return before as ShelfJson;
  };
  const freeName = (): string => {
    let number = 1;
    while (shelves.get(`shelf-${number}`)) number++;
    return `shelf-${number}`;
  };

  const sourceNamed = (sourceName: string): KnownSource => {
    const source = [...core.knownSources()].find(({ name }) => name === sourceName);
    if (source) return source;
    throw new TraplineError(
      'not-found',
      `there is no source "${sourceName}"; see "trapline sources"`,
    );
  };
  const serviceState = (source: KnownSource): ServiceStateJson => {
    const shelf = shelves.get(outOfServiceShelf(source.name));
    return {
      name: source.name,
      type: source.type,
      administrativeState: shelf && shelves.isHolding(shelf) ? 'out-of-service' : 'in-service',
      operationalState: source.state,
      reason: shelf?.reason,
      until: optionalTime(shelf && shelves.endOf(shelf)),
      alarms: list.store.activeOf(source.name).length,
    };
  };
  const idParameter = z.object({ id: integer({ min: 0 }) });

  return [
    route({
      method: 'GET',
      path: '/shelves',
      summary: 'The shelves',
      result: z.array(shelfSchema),
      handle: () => views.shelves(),
    }),
    route({
      method: 'POST',
      path: '/shelves',
      summary: 'Hold matching alarms and events back',
      body: z.strictObject({ name: name.optional(), match, ...termKeys }),
      result: shelfSchema,
      handle: ({ body: { name: given, ...request }, actor }) =>
        change((tx) => {
          const chosen = given ?? freeName();
          refuseTaken(control, chosen);
          return json(control.put(tx, actor, chosen, request));
        }),
    }),
    changeRoute({ path: '/shelves', control, result: shelfSchema, json, change }),
    route({
      method: 'POST',
      path: '/shelves/:name/remove',
      summary: 'Remove an added shelf, and report what is still active',
      params: nameParameter,
      result: shelfSchema,
      handle: ({ params, actor }) => change((tx) => remove(tx, actor, params.name)),
    }),
    route({
      method: 'POST',
      path: '/alarms/:id/shelve',
      summary: 'Put one alarm on a shelf of its own',
      params: idParameter,
      body: terms,
      result: shelfSchema,
      handle: ({ params: { id }, body, actor }) =>
        change((tx) => {
          const { source, resource, type, qualifier } = operations.entry(id).alarm;
          const own = {
            source: [literal(source)],
            resource: [literal(resource)],
            type: [literal(type)],
            qualifier: [literal(qualifier)],
          };
          return json(control.put(tx, actor, `alarm/${id}`, { ...body, match: own }));
        }),
    }),
    route({
      method: 'POST',
      path: '/alarms/:id/unshelve',
      summary: "Remove an alarm's own shelf",
      params: idParameter,
      result: shelfSchema,
      handle: ({ params: { id }, actor }) =>
        change((tx) => {
          if (shelves.get(`alarm/${id}`)) return remove(tx, actor, `alarm/${id}`);
          const { shelf } = operations.entry(id);
          const why = shelf ? `is on shelf "${shelf}"; remove that` : 'is not shelved';
          throw new TraplineError('conflict', `alarm ${id} ${why}`);
        }),
    }),
    route({
      method: 'GET',
      path: '/service-states',
      summary: "Each source's administrative and operational state",
      result: z.array(serviceStateSchema),
      handle: () => [...core.knownSources()].map(serviceState),
    }),
    route({
      method: 'POST',
      path: '/sources/:name/out-of-service',
      summary: "Hold back all of a source's alarms and events. It is still read",
      params: nameParameter,
      body: terms,
      result: serviceStateSchema,
      handle: ({ params, body, actor }) =>
        change((tx) => {
          const source = sourceNamed(params.name);
          const own = { source: [literal(source.name)] };
          control.put(tx, actor, outOfServiceShelf(source.name), { ...body, match: own });
          return serviceState(source);
        }),
    }),
    route({
      method: 'POST',
      path: '/sources/:name/in-service',
      summary: 'Put a source back in service, and report what is still active',
      params: nameParameter,
      result: serviceStateSchema,
      handle: ({ params, actor }) =>
        change((tx) => {
          const source = sourceNamed(params.name);
          const shelf = outOfServiceShelf(source.name);
          if (shelves.get(shelf)) remove(tx, actor, shelf);
          return serviceState(source);
        }),
    }),
  ];
}
