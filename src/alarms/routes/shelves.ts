import * as z from 'zod';
import { duration, integer } from '../../config/values.ts';
import { describeMatch, literal } from '../../filters/match.ts';
import { type Route, route } from '../../http/route.ts';
import type { Actor } from '../../model/alarm.ts';
import { TraplineError } from '../../model/errors.ts';
import type { Match } from '../../model/match.ts';
import type { Transaction } from '../../model/storage.ts';
import { shelfKeys } from '../config.ts';
import type { KnownSource } from '../context.ts';
import {
  optionalTime,
  type ServiceStateJson,
  type ShelfJson,
  serviceStateSchema,
  shelfSchema,
} from '../json.ts';
import { boundedActor } from '../operations.ts';
import { outOfServiceShelf, type Shelf } from '../shelves.ts';
import { nameParameter, type RouteContext } from './context.ts';

const { name, match, ...optionalKeys } = shelfKeys;
const termKeys = { ...optionalKeys, for: duration().optional().describe('How long it holds') };
const terms = z.strictObject(termKeys);
type Terms = z.output<typeof terms>;

/** Shelves, and the two things that are shelves under another name: one alarm's, and a source's. */
export function shelfRoutes({ core, list, operations, views, change }: RouteContext): Route[] {
  const { shelves } = list;
  const json = (shelf: Shelf): ShelfJson => views.shelves([shelf])[0] as ShelfJson;

  const add = (
    tx: Transaction,
    actor: Actor,
    wanted: Terms & { name: string; match: Match },
  ): Shelf => {
    const { for: length, ...settings } = wanted;
    let shelf: Shelf = { ...settings, origin: 'operator', user: boundedActor(actor).user };
    if (length !== undefined) {
      if (settings.until !== undefined) {
        throw new TraplineError('invalid', 'a shelf has one end; give either "for" or "until"');
      }
      shelf =
        settings.from === undefined
          ? { ...shelf, untilSteady: core.journal.steady() + length }
          : { ...shelf, until: settings.from + length };
    }
    shelves.add(tx, shelf);
    const end = optionalTime(shelves.endOf(shelf));
    const words = [`Added shelf ${shelf.name} for ${describeMatch(shelf.match)}`];
    if (end) words.push(` until ${end}`);
    if (shelf.reason) words.push(`: ${shelf.reason}`);
    operations.audit(tx, actor, words.join(''));
    list.reviewAll(tx);
    return shelves.get(shelf.name) as Shelf;
  };
  const replace: typeof add = (tx, actor, wanted) => {
    if (shelves.get(wanted.name)) shelves.remove(tx, wanted.name);
    return add(tx, actor, wanted);
  };
  const remove = (tx: Transaction, actor: Actor, shelfName: string): ShelfJson => {
    const shelf = json(shelves.remove(tx, shelfName));
    operations.audit(tx, actor, `Removed shelf ${shelfName}`);
    list.reviewAll(tx);
    return shelf;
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
      handle: ({ body, actor }) =>
        change((tx) => json(add(tx, actor, { ...body, name: body.name ?? freeName() }))),
    }),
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
          return json(replace(tx, actor, { ...body, name: `alarm/${id}`, match: own }));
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
          replace(tx, actor, { ...body, name: outOfServiceShelf(source.name), match: own });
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
