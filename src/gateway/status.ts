import type * as z from 'zod';
import {
  type GatewayStatus,
  gatewayStatus,
  type ManagerStatus,
  type SourceStatus,
} from '../http/status.ts';
import type { SqliteJournal } from '../journal/journal.ts';
import type { Consumer } from '../model/consumer.ts';
import { worstFaults } from '../model/health.ts';
import { packageVersion } from '../model/package.ts';
import { SEVERITIES } from '../model/severity.ts';
import { timestamp } from '../model/text.ts';
import type { Source } from '../sources/service.ts';
import type { GatewayCore } from './context.ts';

const timeOrNull = (ms: number | undefined): string | null =>
  ms === undefined ? null : timestamp(ms);

const trapNum = (position: number): number => position && ((position - 1) % (2 ** 32 - 1)) + 1;

function sourceStatus(core: GatewayCore, source: Source): SourceStatus {
  const { overall, subsystems } = source.health();
  return {
    name: source.name,
    type: source.type,
    index: source.index,
    state: source.state,
    reason: source.reason ?? null,
    lastContact: timeOrNull(source.lastContact),
    health: overall,
    subsystems,
    severities: worstFaults(core.alarms.groupsOf(source.name)),
    sensors: source.sensors.size,
    notUnderstood: [...source.sensors.values()].filter(({ reading }) => reading.notUnderstood)
      .length,
    alarms: core.alarms.groupsOf(source.name).reduce((sum, { count }) => sum + count, 0),
    counters: { ...source.counters },
    rejected: source.rejected.map((each) => ({ ...each, time: timestamp(each.time) })),
  };
}

function managerStatus(consumer: Consumer): ManagerStatus {
  const { name, delivery, address, index, feed } = consumer;
  const { state, reason, roundTrip, lastConfirmed, sent, resent } = consumer.state();
  return {
    name,
    delivery,
    address,
    index: index ?? null,
    state,
    reason: reason ?? null,
    lastTrapNum: trapNum(feed.last),
    ackedThrough: trapNum(feed.confirmedThrough),
    backlog: feed.backlog,
    roundTrip: roundTrip === undefined ? null : Math.round(roundTrip * 10) / 10,
    lastConfirmed: timeOrNull(lastConfirmed),
    sent,
    resent,
  };
}

/** Adds the gateway's own fields to `/status`. */
export function addGatewayStatus(
  core: GatewayCore,
  journal: SqliteJournal,
  reloadError: () => string | null,
): void {
  const startedAt = timestamp(core.clock.now());
  const version = packageVersion();
  const fields: { [Key in keyof GatewayStatus]: () => GatewayStatus[Key] } = {
    role: () => 'gateway',
    site: () => core.config.site,
    epoch: () => journal.epoch,
    version: () => version,
    startedAt: () => startedAt,
    health: () => SEVERITIES.find((severity) => core.alarms.counts()[severity] > 0) ?? 'ok',
    alarms: () => core.alarms.counts(),
    storage: () => ({
      state: journal.failure ? 'failed' : 'ok',
      reason: journal.failure?.reason ?? null,
      since: timeOrNull(journal.failure?.since),
      bytes: journal.bytes,
      maxBytes: core.config.journal.maxSize,
      flushes: journal.flushes,
    }),
    reloadError,
    sources: () => Array.from(core.sources.all.values(), (source) => sourceStatus(core, source)),
    managers: () => Array.from(core.consumers.values(), managerStatus),
  };
  for (const key of Object.keys(fields) as (keyof GatewayStatus)[]) {
    core.api.addStatus(key, gatewayStatus.shape[key] as z.ZodType<unknown>, fields[key]);
  }
}
