/** For the commands that a manager passes on to a site. `Client` reads the flag. */
import type { Command } from 'commander';
import type { ActionJson } from '../manager/operate/action-log.ts';
import { act } from './api-command.ts';

export function withSite(command: Command): Command {
  return command.option('--site <name>', 'on a manager: the site to do this at');
}

/** What to say of a manager's answer that is not the site's result. */
export function describeUnfinished(answer: object): string | undefined {
  const { action, site, ...result } = answer as { action?: ActionJson; site?: string };
  if (!action) return undefined;
  if (action.state === 'pending') {
    const why = action.reason ?? 'the site has not answered yet';
    return `Pending as action ${action.id} (${why}). It is applied when ${site} answers.`;
  }
  if (action.state === 'cancelled') return `Action ${action.id} is not applied: ${action.reason}.`;
  return Object.keys(result).length === 0 ? `Applied at ${site}.` : undefined;
}

/** As `act`, for an action that may have to wait for its site. */
export function actAtSite<Result extends object>(
  command: Command,
  path: string,
  body: object,
  describe: ((result: Result) => string) | ((result: Result) => void),
): Promise<void> {
  return act<Result>(
    command,
    path,
    body,
    (result) => describeUnfinished(result) ?? describe(result),
  );
}
