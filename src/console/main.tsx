import { render } from 'preact';
import { followAddress } from './address.ts';
import { connect } from './connection.ts';
import { Console } from './shell.tsx';
import { followTheme } from './theme.ts';

/** "/" leads to the filter, and the arrow keys, or j and k, from row to row. */
function onKey(event: KeyboardEvent): void {
  const target = event.target as Element;
  if (
    event.ctrlKey ||
    event.metaKey ||
    event.altKey ||
    target.closest('input:not([type=checkbox]), select, dialog')
  )
    return;
  const links = [...document.querySelectorAll<HTMLElement>('a.row-link')];
  const at = links.findIndex((link) => link.closest('tr')?.contains(target));
  const steps: Record<string, number> = {
    j: 1,
    k: -1,
    ...(at < 0 ? {} : { ArrowDown: 1, ArrowUp: -1 }),
  };
  const step = steps[event.key];
  const next =
    event.key === '/'
      ? document.querySelector<HTMLElement>('.search input')
      : step && links[at + step];
  if (!next) return;
  event.preventDefault();
  next.focus();
}

followTheme();
followAddress();
connect();
addEventListener('keydown', onKey);
render(<Console />, document.getElementById('console') as HTMLElement);
