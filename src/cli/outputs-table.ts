import type { OutputStatus, RemovedOutput } from '../outputs/status.ts';
import { print, printTable } from './output.ts';

/** For `status` and `outputs`, at a gateway and at a manager. */
export function printOutputs(
  outputs: readonly OutputStatus[],
  removed: readonly RemovedOutput[] = [],
): void {
  if (outputs.length > 0) {
    printTable(outputs, [
      { title: 'OUTPUT', value: ({ name }) => name },
      { title: 'TYPE', value: ({ type }) => type },
      { title: 'STATE', value: ({ error }) => (error === null ? 'ok' : 'failed'), style: true },
      { title: 'CURSOR', value: ({ cursor }) => cursor, right: true },
      { title: 'BACKLOG', value: ({ backlog }) => backlog, right: true },
      { title: 'MISSED', value: ({ missed }) => missed, right: true },
      { title: 'REFUSED', value: ({ refused }) => refused, right: true },
      { title: 'TO', value: ({ target }) => target },
    ]);
  }
  for (const { name, error } of outputs) if (error) print(`${name}: ${error}`, 'red');
  for (const { name, backlog } of removed) {
    const remedy = `put it back, or run "trapline outputs forget ${name}"`;
    print(`${name}: removed with ${backlog} notification(s) unsent; ${remedy}`, 'yellow');
  }
}
