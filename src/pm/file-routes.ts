import * as z from 'zod';
import { choice } from '../config/values.ts';
import { instant } from '../filters/schedule.ts';
import { Download, type Route, route } from '../http/route.ts';
import type { Actor } from '../model/alarm.ts';
import { jobSchema } from './config.ts';
import type { PmContext } from './context.ts';
import { inventoryCsv } from './csv.ts';
import type { Files } from './files.ts';
import type { Jobs } from './jobs.ts';
import { fileJson, fileSchema, jobJson, jobJsonSchema } from './json.ts';

const params = z.object({ name: z.string() });

export function jobRoutes(jobs: Jobs): Route[] {
  const setState = (verb: string, state: 'active' | 'suspended', summary: string): Route =>
    route({
      method: 'POST',
      path: `/pm/jobs/:name/${verb}`,
      summary,
      params,
      result: jobJsonSchema,
      handle: async ({ params }) => jobJson(await jobs.setState(params.name, state)),
    });
  return [
    route({
      method: 'GET',
      path: '/pm/jobs',
      summary: 'Measurement jobs',
      result: z.array(jobJsonSchema),
      handle: () => jobs.list().map(jobJson),
    }),
    route({
      method: 'POST',
      path: '/pm/jobs',
      summary: 'Add a measurement job',
      body: jobSchema,
      result: jobJsonSchema,
      handle: async ({ body }) => jobJson(await jobs.add(body)),
    }),
    setState('suspend', 'suspended', 'Write no files for now'),
    setState('resume', 'active', 'Write files again, from the present window'),
    route({
      method: 'POST',
      path: '/pm/jobs/:name/stop',
      summary: 'End a job; its files stay',
      params,
      result: params,
      handle: ({ params }) => jobs.stop(params.name).then(() => params),
    }),
  ];
}

/** The same text as `trapline log --csv`. */
async function logCsv(
  core: PmContext,
  range: object,
  actor: Actor,
): Promise<AsyncIterable<string>> {
  const log = core.api.routes().find(({ method, path }) => method === 'GET' && path === '/log');
  const query = { ...range, format: 'csv' };
  const answer = await log?.handle({ params: {}, query, body: {}, actor });
  return (answer as Download).body as AsyncIterable<string>;
}

export function fileRoutes(core: PmContext, files: Files): Route[] {
  return [
    route({
      method: 'GET',
      path: '/files',
      summary: 'The files that wait to be fetched',
      result: z.array(fileSchema),
      handle: () => files.list().map(fileJson),
    }),
    route({
      method: 'POST',
      path: '/files',
      summary: 'Ask for the log or the inventory as a file',
      body: z.strictObject({
        content: choice(['log', 'inventory']),
        since: instant.optional(),
        until: instant.optional(),
      }),
      result: fileSchema,
      handle: async ({ body: { content, ...range }, actor }) => {
        const text =
          content === 'log'
            ? await logCsv(core, range, actor)
            : inventoryCsv([...core.sources.all.values()]);
        return fileJson(await files.publish(content, core.clock.now(), text));
      },
    }),
    route({
      method: 'GET',
      path: '/files/:name',
      summary: 'Download a file',
      params,
      result: z.never(),
      downloads: ['application/gzip'],
      handle: ({ params }) =>
        new Download('application/gzip', files.read(params.name), params.name),
    }),
    route({
      method: 'POST',
      path: '/files/:name/confirm',
      summary: 'Confirm that a file has arrived, which deletes it',
      params,
      result: params,
      handle: ({ params }) => files.confirm(params.name).then(() => params),
    }),
  ];
}
