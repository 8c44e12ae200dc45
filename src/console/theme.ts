import { remembered, Store } from './store.ts';

const system = matchMedia('(prefers-color-scheme: dark)');
/** Empty follows the system. */
const chosen = remembered('localStorage', 'theme');

export const theme = new Store('light');

const systemTheme = (): string => (system.matches ? 'dark' : 'light');

function apply(): void {
  const name = chosen.value || systemTheme();
  document.documentElement.dataset.theme = name;
  theme.set(name);
}

export function followTheme(): void {
  system.addEventListener('change', apply);
  chosen.changes.add(apply);
  apply();
}

/** Choosing the system's own theme means following the system again. */
export function toggleTheme(): void {
  const other = theme.value === 'dark' ? 'light' : 'dark';
  chosen.set(other === systemTheme() ? '' : other);
}
