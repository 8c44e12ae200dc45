import * as z from 'zod';
import type { Api } from '../http/registry.ts';
import { summarySchema } from './json.ts';
import type { AlarmList } from './list.ts';
import type { ObservationJudge } from './observation-judge.ts';
import type { Views } from './views.ts';

const logStatus = z.object({
  records: z.int(),
  bytes: z.int(),
  maxBytes: z.int(),
  whenFull: z.enum(['wrap', 'halt']),
  halted: z.boolean(),
  refused: z.int().describe('Records that a halted log has refused since the gateway started'),
});

/** Adds this area's status fields and metrics. Returns how to take each away. */
export function addStatus(
  api: Api,
  list: AlarmList,
  intake: ObservationJudge,
  views: Views,
): (() => void)[] {
  const { log, context } = list;
  return [
    api.addStatus('alarmSummary', summarySchema, () => views.summary({})),
    api.addStatus('log', logStatus, () => ({
      records: log.records,
      bytes: log.bytes,
      maxBytes: context.config.log.maxSize,
      whenFull: context.config.log.whenFull,
      halted: log.halted,
      refused: log.refused,
    })),
    api.addMetrics([
      {
        name: 'trapline_observations_dropped_total',
        help: "Observations that could not be read, or did not fit their source's limit",
        type: 'counter',
        labelNames: ['reason'],
        collect: () => [
          [{ reason: 'malformed' }, intake.dropped.malformed],
          [{ reason: 'limit' }, intake.dropped.overLimit],
        ],
      },
      {
        name: 'trapline_log_bytes',
        help: 'The size of the alarm log',
        type: 'gauge',
        labelNames: [],
        collect: () => [[{}, log.bytes]],
      },
      {
        name: 'trapline_log_refused_total',
        help: 'Records that the halted alarm log did not take',
        type: 'counter',
        labelNames: [],
        collect: () => [[{}, log.refused]],
      },
    ]),
  ];
}
