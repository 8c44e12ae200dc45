// The routes that every kind of run-time setting has.
import * as z from 'zod';
import { type Route, route } from '../../http/route.ts';
import type { Actor } from '../../model/alarm.ts';
import type { Job, Transaction } from '../../model/storage.ts';
import { type Control, itemNamed, type Named, parseWritten, patched } from '../control/control.ts';
import { nameParameter } from './context.ts';

export interface ControlRoutes<Settings, Item extends Named, Json> {
  path: string;
  control: Control<Settings, Item>;
  result: z.ZodType<Json>;
  json(item: Item): Json;
  change<T>(job: Job<T>): Promise<T>;
}

export function changeRoute<Settings, Item extends Named, Json>({
  path,
  control,
  result,
  json,
  change,
}: ControlRoutes<Settings, Item, Json>): Route {
  return route({
    method: 'POST',
    path: `${path}/:name/change`,
    summary: `Change some keys of an added ${control.noun}; null removes a key`,
    params: nameParameter,
    body: z.record(z.string(), z.unknown()),
    result,
    handle: ({ params: { name }, body, actor }) =>
      change((tx) => {
        const written = patched(control.written(itemNamed(control, name)), body);
        return json(control.put(tx, actor, name, parseWritten(control.schema, written)));
      }),
  });
}

/** `change` and `remove` below `PATH/:name`, and `suspend` and `resume` where they apply. */
export function controlRoutes<Settings, Item extends Named, Json>(
  options: ControlRoutes<Settings, Item, Json>,
): Route[] {
  const { path, control, result, json, change } = options;
  const { noun, suspension } = control;
  const action = (
    verb: string,
    summary: string,
    act: (tx: Transaction, actor: Actor, name: string) => Item,
  ): Route =>
    route({
      method: 'POST',
      path: `${path}/:name/${verb}`,
      summary,
      params: nameParameter,
      result,
      handle: ({ params, actor }) => change((tx) => json(act(tx, actor, params.name))),
    });
  const routes = [
    changeRoute(options),
    action('remove', `Remove an added ${noun}`, (...which) => control.remove(...which)),
  ];
  if (!suspension) return routes;
  return [
    ...routes,
    action('suspend', `Suspend a ${noun}`, (...which) => suspension.set(...which, true)),
    action('resume', `Resume a ${noun}`, (...which) => suspension.set(...which, false)),
  ];
}
