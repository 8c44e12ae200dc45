import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { moment } from '../alarms/routes/log.ts';
import { Download, type Route, route } from '../http/route.ts';
import { fileRequestSchema } from './config.ts';
import type { PmContext } from './context.ts';
import type { FileRequests } from './file-requests.ts';
import type { Files } from './files.ts';
import { fileJson, fileSchema } from './json.ts';

const params = z.object({ name: z.string() });

export function fileRoutes(
  { journal, clock }: PmContext,
  files: Files,
  requests: FileRequests,
): Route[] {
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
      summary: 'Ask for the log, the inventory or performance data as a file',
      body: fileRequestSchema.safeExtend({ since: moment(clock), until: moment(clock) }),
      result: fileSchema,
      handle: async ({ body, actor }) => {
        const request = await journal.attempt((tx) => requests.put(tx, actor, randomUUID(), body));
        try {
          return fileJson(await requests.prepared(request));
        } finally {
          // The answer tells the outcome. If this fails, the request expires by itself.
          await journal.attempt((tx) => requests.remove(tx, actor, request.name)).catch(() => {});
        }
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
      handle: ({ params, actor }) =>
        journal.attempt((tx) => files.confirm(tx, actor, params.name)).then(() => params),
    }),
  ];
}
