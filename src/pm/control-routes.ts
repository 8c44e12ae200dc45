import * as z from 'zod';
import { refuseTaken } from '../alarms/control/control.ts';
import { controlRoutes } from '../alarms/routes/control.ts';
import { type Route, route } from '../http/route.ts';
import type { Job as Work } from '../model/storage.ts';
import { jobSchema, monitorSchema } from './config.ts';
import type { PmContext } from './context.ts';
import type { Jobs } from './jobs.ts';
import {
  type JobJson,
  jobJson,
  jobJsonSchema,
  type MonitorJson,
  monitorJsonSchema,
} from './json.ts';
import type { Monitors } from './monitors.ts';
import type { Job, Monitor } from './service.ts';

export function jobRoutes({ journal, clock }: PmContext, jobs: Jobs): Route[] {
  const change = <T>(work: Work<T>): Promise<T> => journal.attempt(work);
  const json = ({ record }: Job): JobJson => jobJson(record, clock.now());
  const params = z.object({ name: z.string() });
  return [
    route({
      method: 'GET',
      path: '/pm/jobs',
      summary: 'Measurement jobs',
      result: z.array(jobJsonSchema),
      handle: () => jobs.all().map(json),
    }),
    route({
      method: 'POST',
      path: '/pm/jobs',
      summary: 'Add a measurement job',
      body: jobSchema,
      result: jobJsonSchema,
      handle: ({ body, actor }) =>
        change((tx) => {
          refuseTaken(jobs, body.name);
          return json(jobs.put(tx, actor, body.name, body));
        }),
    }),
    route({
      method: 'POST',
      path: '/pm/jobs/:name/stop',
      summary: 'End a job; its files stay',
      params,
      result: params,
      handle: ({ params, actor }) =>
        change((tx) => jobs.remove(tx, actor, params.name)).then(() => params),
    }),
    ...controlRoutes({ path: '/pm/jobs', control: jobs, result: jobJsonSchema, json, change }),
  ];
}

export function monitorRoutes({ journal }: PmContext, monitors: Monitors): Route[] {
  const change = <T>(work: Work<T>): Promise<T> => journal.attempt(work);
  const result = monitorJsonSchema;
  const json = (monitor: Monitor): MonitorJson =>
    result.parse({ ...monitor, suspended: monitors.suspension.isSuspended(monitor) });
  return [
    route({
      method: 'GET',
      path: '/pm/monitors',
      summary: 'Threshold monitors',
      result: z.array(result),
      handle: () => monitors.all().map(json),
    }),
    route({
      method: 'POST',
      path: '/pm/monitors',
      summary: 'Add a threshold monitor, written as in the configuration',
      body: monitorSchema,
      result,
      handle: ({ body, actor }) =>
        change((tx) => {
          const { name = monitors.freeName() } = body;
          refuseTaken(monitors, name);
          return json(monitors.put(tx, actor, name, body));
        }),
    }),
    ...controlRoutes({ path: '/pm/monitors', control: monitors, result, json, change }),
  ];
}
