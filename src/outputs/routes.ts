import * as z from 'zod';
import { choice } from '../config/values.ts';
import type { Api, MetricFamily } from '../http/registry.ts';
import { route } from '../http/route.ts';
import { SEVERITIES } from '../model/severity.ts';
import type { Outputs } from './outputs.ts';
import { type OutputStatus, refusal, removedOutput, testOutcome } from './status.ts';
import { sendSample, testAlarmOf } from './trial.ts';

const params = z.object({ name: z.string() });

/** Adds the routes and metrics of outputs, which are the same at a gateway and at a manager. */
export function addOutputsApi(api: Api, outputs: Outputs): void {
  api.addRoutes([
    route({
      method: 'GET',
      path: '/outputs/:name/refused',
      summary: 'What the receiver refused for good, oldest first',
      params,
      result: z.array(refusal),
      handle: ({ params }) => outputs.named(params.name).running.refusals(),
    }),
    route({
      method: 'POST',
      path: '/outputs/:name/test',
      summary: 'Send one output a test alarm, whatever it selects',
      params,
      body: z.strictObject({ severity: choice(SEVERITIES).prefault('warning') }),
      result: testOutcome,
      handle: ({ params, body, actor }) =>
        sendSample(outputs, params.name, testAlarmOf(outputs, body.severity, actor.user)),
    }),
    route({
      method: 'POST',
      path: '/outputs/:name/forget',
      summary: 'Discard what a removed output had not sent',
      params,
      result: removedOutput,
      handle: ({ params }) => outputs.forget(params.name),
    }),
  ]);
  const { role } = outputs.host;
  const metric = (
    name: string,
    help: string,
    read: (status: OutputStatus) => number,
  ): MetricFamily => ({
    name: `trapline_${role === 'manager' ? 'manager_' : ''}output_${name}`,
    help,
    type: name.endsWith('_total') ? 'counter' : 'gauge',
    labelNames: ['output'],
    collect: () => outputs.status().map((status) => [{ output: status.name }, read(status)]),
  });
  api.addMetrics([
    metric('up', 'Whether an output works', ({ error }) => Number(error === null)),
    metric('sent_total', 'What an output has delivered', ({ sent }) => sent),
    metric('refused_total', 'What an output has set aside', ({ refused }) => refused),
    // A manager has this one among its own.
    ...(role === 'gateway'
      ? [
          metric(
            'backlog',
            'Notifications that an output has yet to take',
            ({ backlog }) => backlog,
          ),
        ]
      : []),
  ]);
}
