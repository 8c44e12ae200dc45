import type { ManagerStatus } from '../manager/api.ts';
import { SEVERITIES, severityRank } from '../model/severity.ts';
import { formatDuration } from '../model/text.ts';
import type { RemovedOutput } from '../outputs/status.ts';
import { print, printTable } from './output.ts';
import { printOutputs } from './outputs-table.ts';

type Site = ManagerStatus['sites'][number];

const MOST_SITES = 200;

const rankOf = ({ worstSeverity }: Site): number =>
  worstSeverity ? severityRank(worstSeverity) : 0;

function noteOf({ storageFailed, liningUp, problem }: Site): string {
  return [storageFailed && 'storage failed', liningUp && 'lining up', problem]
    .filter(Boolean)
    .join('; ');
}

function printSites(sites: readonly Site[]): void {
  const worstFirst = sites.toSorted(
    (a, b) => rankOf(b) - rankOf(a) || a.site.localeCompare(b.site),
  );
  printTable(worstFirst.slice(0, MOST_SITES), [
    { title: 'SITE', value: (site) => site.site },
    { title: 'ADDRESS', value: (site) => site.address },
    {
      title: 'STATE',
      value: (site) => site.state,
      style: (site) => (site.state === 'up' ? 'green' : 'red'),
    },
    { title: 'WORST', value: (site) => site.worstSeverity, style: true },
    { title: 'ALARMS', value: (site) => site.activeAlarms, right: true },
    { title: 'APPLIED', value: (site) => site.appliedThrough, right: true },
    { title: 'MISSING', value: (site) => site.backlog, right: true },
    {
      title: 'LAST CONTACT',
      value: (site) => `${formatDuration(Date.now() - Date.parse(site.lastContact))} ago`,
    },
    { title: 'NOTE', value: noteOf },
  ]);
  if (sites.length > MOST_SITES)
    print(`and ${sites.length - MOST_SITES} more; --json lists all`, 'dim');
}

/** What `trapline status` shows of a manager. */
export function printManagerStatus(status: ManagerStatus): void {
  const { name, version, listen, sites, alarms, storage, outputs, counters, seq } = status;
  const up = formatDuration(Date.now() - Date.parse(status.startedAt));
  print(
    `Manager ${name ? `${name} ` : ''}on ${listen}: Trapline ${version}, up ${up}, seq ${seq}`,
    'bold',
  );
  if (storage.reason !== null)
    print(`Storage failed, so nothing is confirmed: ${storage.reason}`, 'alert');
  const active = SEVERITIES.filter((each) => alarms[each] > 0).map(
    (each) => `${alarms[each]} ${each}`,
  );
  const unreachable = sites.filter(({ state }) => state === 'unreachable').length;
  print(
    `Sites: ${sites.length}, ${unreachable} unreachable. Alarms: ${active.join(', ') || 'none'}.`,
  );
  const counted = Object.entries(counters).filter(([, count]) => count > 0);
  if (counted.length > 0)
    print(`Counted: ${counted.map(([key, count]) => `${key} ${count}`).join(', ')}.`);
  print();
  if (sites.length > 0) printSites(sites);
  else print(`No site has been heard from; give a gateway a managers entry with this address.`);
  const { removedOutputs = [] } = status as { removedOutputs?: RemovedOutput[] };
  if (outputs.length + removedOutputs.length > 0) print();
  printOutputs(outputs, removedOutputs);
}
