import type { Engine } from '../../src/profiles/engine.ts';
import type { Scope } from '../../src/profiles/template.ts';
import { type Client, Refused } from './client.ts';
import type { SnmpNames } from './decoder.ts';
import type { SnmpRule } from './profile-keys.ts';

/** Rules that poll the same objects, and so share one request. */
export interface Poll {
  kind: 'get' | 'walk';
  oids: string[];
  rules: SnmpRule[];
  /** It is part of the list of present alarms. */
  lists: boolean;
}

/** What to poll. A rule that wants a variable that is not yet known is left out. */
export function pollsOf(rules: readonly SnmpRule[], names: SnmpNames, scope: Scope): Poll[] {
  const polls = new Map<string, Poll>();
  for (const rule of rules) {
    const { get, walk, list } = rule.definition;
    const oids = (get ?? walk ?? []).map((each) => names.oidOf(each.text(scope)));
    if (oids.length === 0 || oids.includes(undefined)) continue;
    const kind = get ? 'get' : 'walk';
    const key = `${kind} ${oids}`;
    const poll = polls.get(key) ?? { kind, oids: oids as string[], rules: [], lists: false };
    poll.rules.push(rule);
    poll.lists ||= list === 'whole';
    polls.set(key, poll);
  }
  return [...polls.values()];
}

/** Polls and applies the rules. It throws only if the agent does not answer. */
export async function runPoll(
  poll: Poll,
  client: Client,
  names: SnmpNames,
  engine: Engine,
): Promise<void> {
  try {
    const rows =
      poll.kind === 'walk'
        ? await client.walk(poll.oids)
        : new Map([[undefined, await client.get(poll.oids)]]);
    for (const [index, bindings] of rows) {
      const message = { ...names.message(poll.kind, bindings, index), listed: poll.lists };
      if (!bindings.some(Boolean)) {
        engine.count('missing', `the agent has no ${poll.oids.join(', ')}`);
        if (poll.lists) engine.spoilList();
      }
      // A row that no rule wants is no alarm, as in a table that keeps cleared entries.
      engine.offer(message, poll.rules);
    }
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    engine.reject('refused', `${poll.kind} ${poll.oids[0]}: ${error.message}`);
  }
}
