import { createSocket } from 'node:dgram';
import { createServer, isIPv6 } from 'node:net';
import { formatPath } from '../config/issues.ts';
import type { ManagerStatus, SiteJson } from '../manager/api.ts';
import type { ManagerConfig } from '../manager/config.ts';
import { EARLIEST_PLAUSIBLE_TIME } from '../model/clock.ts';
import type { Finding } from '../model/driver.ts';
import { type Endpoint, formatEndpoint } from '../model/endpoint.ts';
import { listenError } from '../model/errors.ts';
import { timestamp } from '../model/text.ts';
import { diagnoseOutput } from '../outputs/diagnose.ts';
import { about, type Diagnosis, diagnoseState } from './doctor.ts';
import { reviewManager } from './review.ts';

const MOST_NAMED = 5;

const ok = (text: string): Finding => ({ level: 'ok', text });
const warning = (text: string): Finding => ({ level: 'warning', text });
const failed = (text: string): Finding => ({ level: 'failed', text });

/** Binds the port for a moment, as the manager would. */
function tryPort(transport: 'UDP' | 'TCP', at: Endpoint, setting: string): Promise<Finding[]> {
  return new Promise((resolve) => {
    const socket =
      transport === 'TCP' ? createServer() : createSocket(isIPv6(at.host) ? 'udp6' : 'udp4');
    const finish = (finding: Finding): void => void socket.close(() => resolve([finding]));
    socket.once('error', (error: Error) =>
      finish(failed(listenError(error, formatEndpoint(at), setting).message)),
    );
    socket.once('listening', () => finish(ok(`${transport} ${formatEndpoint(at)} is free`)));
    if ('bind' in socket) socket.bind(at.port, at.host);
    else socket.listen(at);
  });
}

function diagnoseProcess(running: ManagerStatus | undefined): Finding[] {
  const findings = [
    ok(
      running
        ? `is running on ${running.listen}`
        : 'the configuration is valid; the manager is not running',
    ),
  ];
  if (Date.now() < EARLIEST_PLAUSIBLE_TIME)
    findings.push(warning(`the clock says ${timestamp(Date.now())}; set it`));
  if (!running) return findings;
  const { storage, reloadError, counters } = running;
  if (storage.reason) findings.push(failed(storage.reason));
  if (reloadError)
    findings.push(warning('the last reload was refused; run "trapline reload" again'));
  if (counters.unauthorised > 0) {
    const text = `${counters.unauthorised} packet(s) had a wrong community, user or address; the log names the sender`;
    findings.push(warning(text));
  }
  if (counters.deferred > 0)
    findings.push(
      warning(`${counters.deferred} notification(s) had to wait at their sites; the log says why`),
    );
  return findings;
}

function diagnoseSites({ sites }: ManagerStatus): Finding[] {
  if (sites.length === 0)
    return [warning('none has been heard from; add one with "trapline manager add-site"')];
  const those = (
    test: (site: SiteJson) => unknown,
    finding: typeof ok,
    what: string,
  ): Finding[] => {
    const names = sites.filter(test).map(({ site }) => site);
    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
    return names.length > 0
      ? [finding(`${names.slice(0, MOST_NAMED).join(', ')}${more}: ${what}`)]
      : [];
  };
  const up = sites.filter(({ state }) => state === 'up');
  return [
    ...(up.length > 0 ? [ok(`${up.length} of ${sites.length} in contact`)] : []),
    ...those(
      ({ state }) => state === 'unreachable',
      failed,
      'out of contact; check the power and the link',
    ),
    ...those(
      ({ storageFailed }) => storageFailed,
      failed,
      "cannot store alarms; check the gateway's disk",
    ),
    ...those(
      ({ state, problem }) => state === 'up' && problem,
      failed,
      'heard, but the last request went unanswered; check ackCommunity and ackFrom there',
    ),
    ...those(
      ({ pendingActions }) => pendingActions > 0,
      warning,
      'actions are pending; see "trapline manager actions"',
    ),
  ];
}

/** Tries what a manager's configuration names. `running` is the manager's status. */
export async function diagnoseManager(
  config: ManagerConfig,
  running: ManagerStatus | undefined,
): Promise<Diagnosis[]> {
  const { listen, http, state } = config;
  const groups = await Promise.all([
    about('manager', () => diagnoseProcess(running)),
    about('configuration', async () =>
      (await reviewManager(config))
        .filter(({ path }) => path[0] !== 'state')
        .map((remark) =>
          (remark.warning ? warning : failed)(`${formatPath(remark.path)}: ${remark.message}`),
        ),
    ),
    about('state', () => diagnoseState(state)),
    about('listen', () => (running ? [] : tryPort('UDP', listen, 'listen'))),
    about('http', () => (running || !http ? [] : tryPort('TCP', http.listen, 'http.listen'))),
    about('sites', () => (running ? diagnoseSites(running) : [])),
    ...config.outputs.map((entry) => {
      const live = running?.outputs.find(({ name }) => name === entry.name);
      return about(entry.name, () => diagnoseOutput(entry, config.name ?? 'manager', live));
    }),
  ]);
  return groups.flat();
}
