/** Collections, which come in pages and may hold their members or only links to them. */
import type { Connection } from './connection.ts';
import { asResourceFailure, ResourceFailure } from './failures.ts';
import { at, isWhole, type Json, linkOf, numberOf } from './json.ts';

export interface Page {
  members: readonly unknown[];
  /** Of the whole collection, if the service says. */
  count: number | undefined;
  next: string | undefined;
}

/** What is remembered of one collection. */
export interface Expansion {
  /** `$expand` failed where a plain request worked. */
  refused?: boolean;
}

const MOST_PAGES = 250;

function pageOf(body: Json, path: string): Page {
  const count = numberOf(body['Members@odata.count']);
  // iLO 4 has whole members under Items, and numbers its pages.
  const members = [body.Items, body.Members, at(body, 'links', 'Member')].find(Array.isArray);
  const empty = body.Members == null && (count ?? body.Total) === 0;
  if (!members && !empty) throw new ResourceFailure('answered with no list of Members');
  const number = numberOf(at(body, 'links', 'NextPage', 'page'));
  const next = linkOf(body['Members@odata.nextLink'] ?? body['@odata.nextLink']);
  return {
    members: members ?? [],
    count,
    next: next ?? (number ? `${path.split('?')[0]}?page=${number}` : undefined),
  };
}

/** The query that brings a collection's members with it, if the service offers one. */
export function expandQuery(root: Json): string | undefined {
  const offered = at(root, 'ProtocolFeaturesSupported', 'ExpandQuery');
  const what = at(offered, 'NoLinks') === true ? '.' : at(offered, 'ExpandAll') === true ? '*' : '';
  return what ? `$expand=${what}${at(offered, 'Levels') === true ? '($levels=1)' : ''}` : undefined;
}

export const withQuery = (path: string, query: string): string =>
  `${path}${path.includes('?') ? '&' : '?'}${query}`;

export async function plainPage(connection: Connection, path: string): Promise<Page> {
  return pageOf(await connection.get(path), path);
}

/** With its members whole if the service will give them so. */
export async function expandedPage(
  connection: Connection,
  path: string,
  expansion: Expansion,
): Promise<Page> {
  const query = expandQuery(await connection.root());
  if (!query || expansion.refused || /(\$|%24)expand=/.test(path))
    return plainPage(connection, path);
  const page = await plainPage(connection, withQuery(path, query)).catch(asResourceFailure);
  if (page instanceof ResourceFailure) {
    const plain = await plainPage(connection, path);
    expansion.refused = true;
    return plain;
  }
  if (page.members.length > 0 && !page.members.some(isWhole)) expansion.refused = true;
  return page;
}

/** The pages from `first` on. It throws if they go round in a circle or do not end. */
export async function* pagesFrom(
  first: Page,
  read: (path: string) => Promise<Page>,
): AsyncGenerator<Page> {
  const followed = new Set<string>();
  let page = first;
  let listed = 0;
  for (;;) {
    yield page;
    listed += page.members.length;
    // A link to a next page may be given even on the last.
    if (!page.next || page.members.length === 0 || listed === page.count) return;
    if (followed.has(page.next)) throw new ResourceFailure('has pages that go round in a circle');
    if (followed.size >= MOST_PAGES)
      throw new ResourceFailure(`has more than ${MOST_PAGES} pages`, { costly: true });
    followed.add(page.next);
    page = await read(page.next);
  }
}
