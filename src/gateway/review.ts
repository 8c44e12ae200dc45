/** What is wrong with a valid configuration, given the machine and the files that it names. */
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { formatPath, type Path, type Problem } from '../config/issues.ts';
import { nearest } from '../config/nearest.ts';
import { compileMatch } from '../filters/match.ts';
import { type HttpSettings, weakTokenWarnings } from '../http/config.ts';
import type { ManagerConfig } from '../manager/config.ts';
import { GATEWAY_SOURCE } from '../model/alarm.ts';
import { type Endpoint, formatEndpoint } from '../model/endpoint.ts';
import { TraplineError } from '../model/errors.ts';
import type { Match } from '../model/match.ts';
import { reviewOutputs } from '../outputs/diagnose.ts';
import type { GatewayConfig } from './config.ts';
import { definitionOf } from './drivers.ts';

/** A warning lets the service start, or holds only for this machine and this user. */
export interface Remark extends Problem {
  warning?: true;
}

const warn = (path: Path, message: string): Remark => ({ path, message, warning: true });

function may(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

function* stateRemarks(dir: string): Iterable<Remark> {
  let existing = dir;
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) {
    yield { path: ['state'], message: `${existing} is not a folder; choose another` };
  } else if (!may(existing, constants.W_OK | constants.X_OK)) {
    yield warn(['state'], `this user cannot write to ${existing}; the service's user must`);
  }
}

type Listener = [path: Path, endpoint: Endpoint | undefined];

function overlap(a: string, b: string): boolean {
  const covers = (any: string, host: string): boolean => any === '0.0.0.0' && isIP(host) === 4;
  return a === b || covers(a, b) || covers(b, a);
}

function isLocal(host: string): boolean {
  if (isIP(host) !== 4 || host === '0.0.0.0' || host.startsWith('127.')) return true;
  return Object.values(networkInterfaces()).some((all) => all?.some((one) => one.address === host));
}

/** The listeners of one transport. */
function* listenerRemarks(listeners: readonly Listener[]): Iterable<Remark> {
  for (const [at, [path, own]] of listeners.entries()) {
    if (!own) continue;
    const clash = listeners
      .slice(0, at)
      .find(
        ([, other]) => own.port > 0 && other?.port === own.port && overlap(other.host, own.host),
      );
    if (clash) {
      const message = `${formatEndpoint(own)} is also taken by ${formatPath(clash[0])}; give each its own port`;
      yield { path, message };
    } else if (!isLocal(own.host)) {
      yield warn(path, `${own.host} is not an address of this machine; use one, or 0.0.0.0`);
    }
  }
}

function sourceListeners({ sources }: GatewayConfig, transport: 'udp' | 'tcp'): Listener[] {
  const listeners = new Map<string, Listener>();
  for (const [at, source] of sources.entries()) {
    for (const each of definitionOf(source)?.listeners?.(source) ?? []) {
      const shared = `${source.type} ${formatEndpoint(each.endpoint)}`;
      if (each.transport !== transport || listeners.has(shared)) continue;
      listeners.set(shared, [['sources', at, each.key], each.endpoint]);
    }
  }
  return [...listeners.values()];
}

async function tlsRemarks(http: HttpSettings | undefined): Promise<Remark[]> {
  if (!http?.tls) return [];
  try {
    (await import('../http/tls.ts')).readCredentials(http.tls);
    return [];
  } catch (error) {
    if (!(error instanceof TraplineError)) throw error;
    const [, key = 'http.tls', message = error.message] =
      /^(http\.tls[.\w]*): (.*)$/s.exec(error.message) ?? [];
    return [{ path: key.split('.'), message }];
  }
}

/** Sources that would take a line, or a broker's session, from each other. */
function* rivalRemarks({ sources }: GatewayConfig): Iterable<Remark> {
  const owners = new Map<string, string>();
  for (const [at, source] of sources.entries()) {
    const claim = definitionOf(source)?.claim?.(source);
    if (!claim) continue;
    const owner = owners.get(JSON.stringify(claim));
    if (owner === undefined) owners.set(JSON.stringify(claim), source.name);
    else yield warn(['sources', at, claim.key], `is also that of "${owner}"; give each its own`);
  }
}

async function unheardTraps({ sources, snmp }: GatewayConfig): Promise<Remark[]> {
  const remarks: Remark[] = [];
  for (const [at, source] of sources.entries()) {
    if (snmp?.receive || !(await definitionOf(source)?.expectsTraps?.(source))) continue;
    const message = 'expects traps, but nothing listens for them; add snmp.receive';
    remarks.push(warn(['sources', at, 'profile'], message));
  }
  return remarks;
}

/** Whoever can confirm a trap can lose it. */
function* confirmerRemarks({ managers, snmp }: GatewayConfig): Iterable<Remark> {
  for (const [at, { ackCommunity, delivery }] of managers.entries()) {
    if (ackCommunity === undefined || delivery !== 'acknowledged') continue;
    const path = ['managers', at, 'ackCommunity'];
    if (ackCommunity === snmp?.community) {
      yield warn(path, 'is also snmp.community, so any reader can confirm; give it its own value');
    }
  }
}

function* matchesIn(config: GatewayConfig): Iterable<[Path, Match]> {
  for (const key of ['rules', 'shelves', 'severities', 'actions'] as const) {
    for (const [at, { match }] of config[key].entries()) yield [[key, at, 'match'], match];
  }
  for (const [at, { filter = [] }] of config.managers.entries()) {
    for (const [each, match] of filter.entries()) yield [['managers', at, 'filter', each], match];
  }
}

function* strangerRemarks(config: GatewayConfig): Iterable<Remark> {
  const names = [...config.sources.map(({ name }) => name), GATEWAY_SOURCE];
  for (const [path, { source = [] }] of matchesIn(config)) {
    for (const pattern of source) {
      const fits = compileMatch({ source: [pattern] });
      if (names.some((name) => fits({ source: name, resource: '', type: '', qualifier: '' })))
        continue;
      const message = `"${pattern}" fits no source; the nearest is "${nearest(pattern, names)}"`;
      yield warn([...path, 'source'], message);
    }
  }
}

function* actionRemarks({ actions }: GatewayConfig): Iterable<Remark> {
  const folders = (process.env.PATH ?? '').split(delimiter);
  for (const [at, { run }] of actions.entries()) {
    const places = run.program.includes('/')
      ? [run.program]
      : folders.map((folder) => join(folder, run.program));
    if (places.some((place) => may(place, constants.X_OK))) continue;
    yield warn(['actions', at, 'run'], `cannot run ${run.program}; check its path and permissions`);
  }
}

/** Values that look like a variable and were taken as text. Secrets are among them, so none is repeated. */
function* variableRemarks(value: unknown, path: Path = []): Iterable<Remark> {
  if (typeof value === 'string' && /^\$[A-Z][A-Z\d_]*$/.test(value)) {
    yield warn(path, 'is taken as it is written; a variable needs braces, as in ${VARIABLE}');
  }
  // A program's arguments and a trap profile may mean a dollar.
  if (typeof value !== 'object' || !value || path.at(-1) === 'run' || path.at(-1) === 'profile')
    return;
  for (const [key, inner] of Object.entries(value)) {
    yield* variableRemarks(inner, [...path, Array.isArray(value) ? Number(key) : key]);
  }
}

/** It opens no port and contacts nothing. */
export async function reviewGateway(config: GatewayConfig): Promise<Remark[]> {
  const { snmp, http, corba } = config;
  const each = (path: Path, endpoints: readonly Endpoint[] = []): Listener[] =>
    endpoints.map((endpoint, at) => [endpoints.length > 1 ? [...path, at] : path, endpoint]);
  return [
    ...stateRemarks(config.state),
    ...listenerRemarks([
      ...each(['snmp', 'listen'], snmp?.listen),
      ...each(['snmp', 'receive', 'listen'], snmp?.receive?.listen),
      ...sourceListeners(config, 'udp'),
    ]),
    ...listenerRemarks([
      [['corba', 'listen'], corba?.listen],
      [['http', 'listen'], http?.listen],
      ...sourceListeners(config, 'tcp'),
    ]),
    ...(await tlsRemarks(http)),
    ...weakTokenWarnings(http),
    ...rivalRemarks(config),
    ...(await unheardTraps(config)),
    ...confirmerRemarks(config),
    ...strangerRemarks(config),
    ...actionRemarks(config),
    ...(await reviewOutputs(config.outputs, config.state)),
    ...variableRemarks(config),
  ];
}

export async function reviewManager(config: ManagerConfig): Promise<Remark[]> {
  return [
    ...stateRemarks(config.state),
    ...listenerRemarks([[['listen'], config.listen]]),
    ...listenerRemarks([[['http', 'listen'], config.http?.listen]]),
    ...(await tlsRemarks(config.http)),
    ...weakTokenWarnings(config.http),
    ...variableRemarks(config),
    ...(await reviewOutputs(config.outputs, config.state)),
  ];
}
