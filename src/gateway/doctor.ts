import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { formatPath } from '../config/issues.ts';
import type { GatewayStatus } from '../http/status.ts';
import { loadSqlite } from '../journal/sqlite.ts';
import { EARLIEST_PLAUSIBLE_TIME, sleep, systemClock } from '../model/clock.ts';
import type { Finding } from '../model/driver.ts';
import { messageOf } from '../model/errors.ts';
import { formatDuration, timestamp } from '../model/text.ts';
import { diagnoseOutput } from '../outputs/diagnose.ts';
import type { OutputStatus } from '../outputs/status.ts';
import { detachedDriver } from '../sources/detached.ts';
import type { GatewayConfig } from './config.ts';
import { DEFINITIONS, definitionOf } from './drivers.ts';
import { reviewGateway } from './review.ts';
import type { SourceConfig } from './sources-config.ts';

export interface Diagnosis extends Finding {
  subject: string;
}

const PATIENCE = 45_000;
const LITTLE_ROOM = 100e6;

export function diagnoseState(dir: string): Finding[] {
  loadSqlite();
  let existing = dir;
  while (!existsSync(existing)) existing = dirname(existing);
  try {
    if (!statSync(existing).isDirectory()) throw new Error('not a folder');
    accessSync(existing, constants.W_OK | constants.X_OK);
  } catch {
    return [
      {
        level: 'failed',
        text: `cannot write to ${existing}; give this user the folder, or change "state"`,
      },
    ];
  }
  const { bavail, bsize } = statfsSync(existing);
  const free = `${Math.round((bavail * bsize) / 1e6)} MB free`;
  if (bavail * bsize >= LITTLE_ROOM)
    return [{ level: 'ok', text: `${dir} can be written, with ${free}` }];
  return [
    {
      level: bavail === 0 ? 'failed' : 'warning',
      text: `${dir} has only ${free}; make room for an outage's backlog`,
    },
  ];
}

function diagnoseGateway(config: GatewayConfig, running: GatewayStatus | undefined): Finding[] {
  const findings: Finding[] = [
    {
      level: 'ok',
      text: running ? 'is running' : 'the configuration is valid; the gateway is not running',
    },
  ];
  if (Date.now() < EARLIEST_PLAUSIBLE_TIME) {
    findings.push({
      level: 'warning',
      text: `the clock says ${timestamp(Date.now())}; set it, or alarms carry wrong times`,
    });
  }
  if (running?.storage.reason) findings.push({ level: 'failed', text: running.storage.reason });
  if (running?.reloadError)
    findings.push({
      level: 'warning',
      text: 'the last reload was refused; run "trapline reload" again',
    });
  if (config.managers.length + config.outputs.length === 0 && !config.corba) {
    findings.push({
      level: 'warning',
      text: 'no manager is configured, so alarms stay on this site; add one under "managers"',
    });
  }
  return findings;
}

async function diagnoseSource(
  source: SourceConfig,
  at: number,
  state: string,
  running: GatewayStatus | undefined,
): Promise<Finding[]> {
  const live = running?.sources.find(({ name }) => name === source.name);
  if (live && definitionOf(source)?.isExclusive?.(source)) {
    if (live.state === 'up') return [{ level: 'ok', text: 'the running gateway is reading it' }];
    if (live.reason) return [{ level: 'failed', text: live.reason }];
    return [{ level: 'warning', text: 'the running gateway has heard nothing from it yet' }];
  }
  const driver = await detachedDriver(DEFINITIONS, source, at, state);
  if (driver.diagnose) return driver.diagnose(live);
  if (live?.state === 'down')
    return [{ level: 'failed', text: live.reason ?? 'it does not answer' }];
  return [{ level: 'ok', text: 'its driver loads, and has no test of its own' }];
}

async function diagnoseManagerEntry(
  config: GatewayConfig,
  at: number,
  running: GatewayStatus | undefined,
): Promise<Finding[]> {
  const entry = config.managers[at] as GatewayConfig['managers'][number];
  const { diagnoseManager } = await import('../north/snmp/managers/diagnose.ts');
  const live = running?.managers.find(({ name }) => name === entry.name);
  const confirms = Boolean(live?.lastConfirmed) && live?.backlog === 0;
  const findings = await diagnoseManager(entry, config, confirms);
  if (live?.state === 'idle') {
    findings.push({
      level: 'failed',
      text: `${live.backlog} notification(s) wait: ${live.reason ?? 'it confirms nothing'}`,
    });
  }
  return findings;
}

export async function about(
  subject: string,
  diagnose: () => Finding[] | Promise<Finding[]>,
): Promise<Diagnosis[]> {
  const done = new AbortController();
  const failed = (text: string): Finding[] => [{ level: 'failed', text }];
  const findings = await Promise.race([
    (async (): Promise<Finding[]> => diagnose())().catch((error: unknown) =>
      failed(messageOf(error)),
    ),
    sleep(systemClock, PATIENCE, done.signal).then(() =>
      failed(`no answer in ${formatDuration(PATIENCE)}`),
    ),
  ]);
  done.abort();
  return findings.map(({ level, text }) => ({
    subject,
    level,
    text: text.startsWith(`${subject}: `) ? text.slice(subject.length + 2) : text,
  }));
}

/** Tries everything that a configuration names, all at once. `running` is the gateway's status. */
export async function diagnose(
  config: GatewayConfig,
  running: GatewayStatus | undefined,
): Promise<Diagnosis[]> {
  const groups = await Promise.all([
    about('gateway', () => diagnoseGateway(config, running)),
    about('configuration', async () =>
      (await reviewGateway(config))
        .filter(({ path }) => path[0] !== 'state')
        .map(({ path, message, warning }) => ({
          level: warning ? 'warning' : 'failed',
          text: `${formatPath(path)}: ${message}`,
        })),
    ),
    about('state', () => diagnoseState(config.state)),
    ...config.sources.map((source, at) =>
      about(source.name, () => diagnoseSource(source, at, config.state, running)),
    ),
    ...config.managers.map(({ name }, at) =>
      about(name, () => diagnoseManagerEntry(config, at, running)),
    ),
    ...config.outputs.map((entry) => {
      const { outputs } = (running ?? {}) as { outputs?: OutputStatus[] };
      const live = outputs?.find(({ name }) => name === entry.name);
      return about(entry.name, () => diagnoseOutput(entry, config.site, live));
    }),
  ]);
  return groups.flat();
}
