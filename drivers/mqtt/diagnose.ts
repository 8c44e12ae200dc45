import { randomBytes } from 'node:crypto';
import type { Driver, Finding } from '../../src/model/driver.ts';
import { formatEndpoint } from '../../src/model/endpoint.ts';
import { Connection, type Ending } from './connection.ts';
import { describeExpiry } from './losses.ts';
import type { Plan } from './subscriber.ts';

type Running = Parameters<NonNullable<Driver['diagnose']>>[0];

interface Visit {
  plan: Plan;
  configPath: string;
  clientId: string;
  version: 4 | 5;
}

/** It acknowledges no message, so whatever a session holds stays there. */
function enter(
  { plan: { settings, tls }, ...rest }: Visit,
  persistent: boolean,
): Promise<Ending | { connection: Connection; sessionPresent: boolean }> {
  return new Promise((resolve) => {
    const connection: Connection = new Connection({
      ...{ settings, tls, persistent, ...rest },
      connected: (sessionPresent: boolean): void => resolve({ connection, sessionPresent }),
      message: (): void => {},
    });
    void connection.ended.then(resolve);
  });
}

/** Asks for a lasting session as the gateway does, and removes it again unless it was there before. */
async function examine(visit: Visit): Promise<Finding[] | Ending> {
  const { settings, filters } = visit.plan;
  const entered = await enter(visit, true);
  if ('reason' in entered) return entered;
  const { connection, sessionPresent } = entered;
  const { refused, downgraded } = await connection.subscribe(filters);
  if (!connection.open) return connection.ended;
  await connection.close();
  if (!sessionPresent) {
    const again = await enter(visit, false);
    if ('connection' in again) await again.connection.close();
  }
  const version = visit.version === 5 ? 5 : '3.1.1';
  const findings: Finding[] = [
    { level: 'ok', text: `the broker at ${formatEndpoint(settings.url)} speaks MQTT ${version}` },
    refused.length > 0
      ? {
          level: 'failed',
          text: `it refused the subscription to ${refused.join(', ')}; check its access list`,
        }
      : { level: 'ok', text: `subscribed to ${filters.join(', ')}` },
  ];
  if (downgraded.length > 0) {
    const text = `it grants only QoS 0 for ${downgraded.join(', ')}, so messages are lost while the gateway is away; allow QoS 1 at the broker`;
    findings.push({ level: 'warning', text });
  }
  if (connection.sessionExpiry !== undefined) {
    findings.push({ level: 'warning', text: describeExpiry(connection.sessionExpiry) });
  }
  return findings;
}

/** A broker may admit by client id, so the configured one is tried, unless that would evict the gateway. */
export async function diagnose(
  plan: Plan,
  configPath: string,
  running: Running,
): Promise<Finding[]> {
  const own = plan.settings.clientId;
  const clientId = (running ? undefined : own) ?? `trapline${randomBytes(6).toString('hex')}`;
  let findings: Finding[] = [];
  for (const version of plan.versions) {
    const outcome = await examine({ plan, configPath, clientId, version });
    findings = Array.isArray(outcome) ? outcome : [{ level: 'failed', text: outcome.reason }];
    if (Array.isArray(outcome) || !outcome.versionRefused) break;
  }
  if (!running) return findings;
  const failed = findings.some(({ level }) => level === 'failed');
  if (running.state === 'up' && own && failed) {
    return [
      {
        level: 'ok',
        text: `the running gateway is reading it as ${own}; the broker serves no other client id`,
      },
    ];
  }
  if (running.reason && !failed) findings.push({ level: 'failed', text: running.reason });
  const lost = running.counters.sessionsLost;
  if (lost) {
    const text = `it has lost the gateway's session ${lost} time(s), and what was queued in it; make it keep sessions on disk`;
    findings.push({ level: 'warning', text });
  }
  return findings;
}
