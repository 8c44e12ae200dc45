import * as z from 'zod';
import { type Route, route } from '../../http/route.ts';
import { type SeverityProfile, severityProfileSchema } from '../config.ts';
import { type Named, refuseTaken } from '../control/control.ts';
import { writtenProfile } from '../control/severities.ts';
import { severityProfileJsonSchema as result, type SeverityProfileJson } from '../json.ts';
import type { RouteContext } from './context.ts';
import { controlRoutes } from './control.ts';

function json(profile: SeverityProfile & Named): SeverityProfileJson {
  return { name: profile.name, origin: profile.origin, ...writtenProfile(profile) };
}

export function severityRoutes({ list, controls, change }: RouteContext): Route[] {
  const control = controls.severities;
  return [
    route({
      method: 'GET',
      path: '/severities',
      summary: 'The severity profiles, in the order in which they are tried',
      result: z.array(result),
      handle: () => control.all().map(json),
    }),
    route({
      method: 'POST',
      path: '/severities',
      summary: 'Add a severity profile, written as in the configuration',
      body: severityProfileSchema,
      result,
      handle: ({ body, actor }) =>
        change((tx) => {
          const { name = list.severities.freeName() } = body;
          refuseTaken(control, name);
          return json(control.put(tx, actor, name, body));
        }),
    }),
    ...controlRoutes({ path: '/severities', control, result, json, change }),
  ];
}
