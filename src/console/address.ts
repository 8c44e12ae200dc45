import { token } from './api.ts';
import { Store } from './store.ts';

/**
 * What the fragment says: `#/VIEW?key=value`, or on a manager `#/sites/SITE/VIEW?key=value` for one
 * site's page. Views keep their filters here, so links can be shared.
 */
export interface Address {
  site?: string;
  view: string;
  query: Readonly<Record<string, string>>;
}

type Changes = Record<string, string | number | undefined>;

/** The site that a manager lists its alarms about itself under. It has no page. */
export const OWN_SITE = '@manager';

export const address = new Store<Address>({ view: '', query: {} });

export function hrefAt(site: string | undefined, view: string, query: Changes = {}): string {
  const pairs = Object.entries(query).flatMap(([key, value]) =>
    value ? [[key, String(value)]] : [],
  );
  const place = site === undefined ? '' : `sites/${encodeURIComponent(site)}/`;
  return `#/${place}${view}${pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : ''}`;
}

/** On a site's page it stays on that page, so the gateway's views work there unchanged. */
export function href(view: string, query: Changes = {}): string {
  return hrefAt(address.value.site, view, query);
}

/** Where a manager serves one of a gateway's routes for a site. */
export function pathAt(site: string | undefined, path: string): string {
  const managers = site === undefined || /^\/(sites|fleet|actions|session)\b/.test(path);
  return managers ? path : `/sites/${encodeURIComponent(site)}${path}`;
}

/** The present address with some keys changed; an empty value removes its key. */
export function hrefWith(changes: Changes): string {
  return href(address.value.view, { ...address.value.query, ...changes });
}

/** Changes keys without a step in the browser's history. */
export function amend(changes: Changes): void {
  history.replaceState(null, '', hrefWith(changes));
  read();
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function read(): void {
  if (location.hash.startsWith('#token=')) {
    token.set(decoded(location.hash.slice('#token='.length)).replace(/[^ -~]/g, '?'));
    history.replaceState(null, '', location.pathname);
  }
  const [, site, view = '', query = ''] =
    /^#\/(?:sites\/([^/?]+)\/?)?([\w-]*)\??(.*)$/.exec(location.hash) ?? [];
  address.set({
    site: site && decoded(site),
    view,
    query: Object.fromEntries(new URLSearchParams(query)),
  });
}

export function followAddress(): void {
  addEventListener('hashchange', read);
  read();
}
