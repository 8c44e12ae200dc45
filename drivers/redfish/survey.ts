/** One reading of a whole service, for the commands that keep no state. */
import { ServerPolicy, type Severities } from '../kit/server/policy.ts';
import { assess } from './health/assess.ts';
import type { Verdict } from './health/judge.ts';
import type { Connection } from './service/connection.ts';
import { ServiceFailure } from './service/failures.ts';
import { Tree, type TreeOptions } from './tree/tree.ts';

export async function walk(connection: Connection, options: TreeOptions = {}): Promise<Tree> {
  const tree = new Tree(connection, options);
  await tree.read();
  if (tree.items.length > 0) return tree;
  const why = unreadable(tree)[0] ?? 'it lists no systems or chassis';
  throw new ServiceFailure(
    'protocol',
    `${connection.transport.address} shows nothing (${why}); check the account's role`,
  );
}

export const verdictsOn = (tree: Tree, severities?: Severities): Verdict[] =>
  assess(tree.items, { policy: new ServerPolicy(severities), crossed: () => undefined });

/** Each resource that failed, with the reason. */
export const unreadable = (tree: Tree): string[] =>
  tree.all.flatMap(({ uri, failure }) => (failure ? `${uri}: ${failure.message}` : []));
