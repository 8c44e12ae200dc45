import { token } from './api.ts';
import { Store } from './store.ts';

/** What the fragment says: `#/VIEW?key=value`. Views keep their filters here, so links can be shared. */
export interface Address {
  view: string;
  query: Readonly<Record<string, string>>;
}

type Changes = Record<string, string | number | undefined>;

export const address = new Store<Address>({ view: '', query: {} });

export function href(view: string, query: Changes = {}): string {
  const pairs = Object.entries(query).flatMap(([key, value]) =>
    value ? [[key, String(value)]] : [],
  );
  return `#/${view}${pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : ''}`;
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
  const [, view = '', query = ''] = /^#\/([\w-]*)\??(.*)$/.exec(location.hash) ?? [];
  address.set({ view, query: Object.fromEntries(new URLSearchParams(query)) });
}

export function followAddress(): void {
  addEventListener('hashchange', read);
  read();
}
