import type { GatewayStatus, ManagerStatus, SourceStatus } from '../http/status.ts';
import { SUBSYSTEMS } from '../model/equipment.ts';
import { statusWord } from '../model/health.ts';
import { SEVERITIES } from '../model/severity.ts';
import { formatDuration } from '../model/text.ts';
import type { AgentxStatus } from '../north/snmp/agentx/status.ts';
import type { OutputStatus, RemovedOutput } from '../outputs/status.ts';
import { printAgentxStatus } from './agentx-status.ts';
import { print, printTable, printWrapped, styleOf } from './output.ts';
import { printOutputs } from './outputs-table.ts';

interface Port {
  listen: string[];
  counters: Record<string, number>;
}

/** With what is shown of the fields that other parts add. */
export interface FullStatus extends GatewayStatus {
  snmp?: Port & { engineId: string; receive: Port | null };
  agentx?: AgentxStatus;
  outputs?: OutputStatus[];
  removedOutputs?: RemovedOutput[];
  corba?: { listen: string; connections: number };
  log?: { halted: boolean; refused: number };
  pm?: { points: number; samples: Record<string, number>; files: number };
}

const since = (time: string): string => formatDuration(Date.now() - Date.parse(time));
const ago = (time: string | null): string => (time === null ? 'never' : `${since(time)} ago`);
const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

function counted(counters: object): string {
  return Object.entries(counters)
    .filter(([, value]) => typeof value === 'number' && value > 0)
    .map(([name, value]) => `${name} ${value}`)
    .join(', ');
}

function printSources(sources: SourceStatus[]): void {
  if (sources.length === 0) {
    print('No sources are configured.');
    return;
  }
  printTable(sources, [
    { title: 'SOURCE', value: ({ name }) => name },
    { title: 'TYPE', value: ({ type }) => type },
    { title: 'STATE', value: ({ state }) => state, style: true },
    {
      title: 'HEALTH',
      value: ({ health, severities }) => statusWord(health, severities?.overall),
      style: true,
    },
    { title: 'ALARMS', value: ({ alarms }) => alarms, right: true },
    { title: 'SENSORS', value: ({ sensors }) => sensors, right: true },
    { title: 'CONTACT', value: ({ lastContact }) => ago(lastContact) },
    { title: 'COUNTS', value: ({ counters }) => counted(counters) },
  ]);
  for (const { name, reason, subsystems, severities, notUnderstood, rejected } of sources) {
    if (reason) printWrapped(reason.startsWith(`${name}: `) ? reason : `${name}: ${reason}`, 'red');
    const ailing = SUBSYSTEMS.map((each) => [
      each,
      statusWord(subsystems[each], severities?.[each]),
    ])
      .filter(([, word]) => word !== 'ok' && word !== 'unknown')
      .map((pair) => pair.join(' '));
    if (ailing.length > 0) printWrapped(`${name}: ${ailing.join(', ')}`, 'yellow');
    if (notUnderstood) {
      const sensors = notUnderstood === 1 ? '1 sensor is' : `${notUnderstood} sensors are`;
      printWrapped(
        `${name}: ${sensors} unknown, in a state that is not understood; see "trapline sensors"`,
        'yellow',
      );
    }
    for (const each of rejected)
      printWrapped(`${name}: ${each.reason}, ${ago(each.time)}: ${each.input}`, 'dim');
  }
}

function printManagers(managers: ManagerStatus[]): void {
  if (managers.length === 0) {
    print('No managers are configured: alarms stay on this site.');
    return;
  }
  printTable(managers, [
    { title: 'MANAGER', value: ({ name }) => name },
    { title: 'DELIVERY', value: ({ delivery }) => delivery },
    { title: 'ADDRESS', value: ({ address }) => address },
    { title: 'STATE', value: ({ state }) => state, style: true },
    { title: 'LAST', value: ({ lastTrapNum }) => lastTrapNum, right: true },
    { title: 'BACKLOG', value: ({ backlog }) => backlog, right: true },
    { title: 'RESENT', value: ({ resent }) => resent, right: true },
    {
      title: 'ROUND TRIP',
      value: ({ roundTrip }) => (roundTrip === null ? null : `${roundTrip} ms`),
      right: true,
    },
    { title: 'CONFIRMED', value: ({ lastConfirmed }) => lastConfirmed && ago(lastConfirmed) },
  ]);
  for (const { name, reason } of managers) if (reason) printWrapped(`${name}: ${reason}`, 'yellow');
}

function printServices({ snmp, corba, log, pm }: FullStatus): void {
  const describe = ({ listen, counters }: Port): string =>
    [listen.join(' ') || 'no port configured', counted(counters)].filter(Boolean).join('; ');
  if (snmp) printWrapped(`SNMP agent: ${describe(snmp)}; engine id ${snmp.engineId}`);
  if (snmp?.receive) printWrapped(`Trap receiver: ${describe(snmp.receive)}`);
  if (corba) printWrapped(`CORBA: ${corba.listen}; ${counted(corba) || 'no connections'}`);
  if (log?.halted)
    printWrapped(`Log: full and halted; ${log.refused} record(s) were not logged`, 'red');
  if (pm && (pm.points > 0 || pm.files > 0 || counted(pm.samples))) {
    printWrapped(
      `Performance: ${pm.points} point(s), ${pm.files} file(s) waiting; samples ${counted(pm.samples) || 'none'}`,
    );
  }
}

export function printGatewayStatus(status: FullStatus): void {
  const { site, version, epoch, startedAt, alarms, health, storage, reloadError } = status;
  printWrapped(`${site}: up ${since(startedAt)}, epoch ${epoch}, Trapline ${version}`, 'bold');
  const active = SEVERITIES.filter((each) => alarms[each] > 0).map(
    (each) => `${alarms[each]} ${each}`,
  );
  printWrapped(`Alarms: ${active.join(', ') || 'none'}`, styleOf(health));
  if (storage.state === 'failed') {
    printWrapped(
      `Storage: FAILED ${ago(storage.since)}: ${storage.reason}. Nothing is confirmed to equipment until then.`,
      'alert',
    );
  } else {
    printWrapped(
      `Storage: ok, ${megabytes(storage.bytes)} of notifications (limit ${megabytes(storage.maxBytes)})`,
    );
  }
  for (const line of reloadError?.split('\n') ?? []) printWrapped(`Reload refused: ${line}`, 'red');
  printServices(status);
  print();
  printSources(status.sources);
  print();
  const { managers, outputs = [] } = status;
  if (managers.length > 0 || outputs.length === 0) printManagers(managers);
  if (managers.length > 0 && outputs.length > 0) print();
  printOutputs(outputs, status.removedOutputs);
  if (status.agentx) printAgentxStatus(status.agentx);
}
