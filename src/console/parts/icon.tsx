import type { VNode } from 'preact';

// Strokes on a grid of 20.
const PATHS = {
  alarms: 'M4 14.5h12l-1.5-2.5V8.5a4.5 4.5 0 0 0-9 0V12zM8.5 17h3',
  equipment: 'M3 4h14v5H3zM3 11h14v5H3zM6 6.5h.5M6 13.5h.5',
  links: 'M2.5 11h3l2-6 4 10 2-5h4',
  managers: 'M17 3 3 9l5.5 2.5L11 17zM17 3l-8.5 8.5',
  log: 'M7 5h10M7 10h10M7 15h10M3 5h.5M3 10h.5M3 15h.5',
  fleet: 'M3 3h5.5v5.5H3zM11.5 3H17v5.5h-5.5zM3 11.5h5.5V17H3zM11.5 11.5H17V17h-5.5z',
  actions: 'M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14zM10 6v4l2.8 1.8',
  user: 'M10 3.5a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM4 17a6 5 0 0 1 12 0',
  search: 'M9 3.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM13 13l4 4',
  close: 'M5 5l10 10M15 5 5 15',
  check: 'M4 10.5l4 4 8-9',
  left: 'M12 5l-5 5 5 5',
  right: 'M8 5l5 5-5 5',
  cause: 'M5 3v8a2 2 0 0 0 2 2h9M12.5 9.5 16 13l-3.5 3.5',
  shelf: 'M3 4h14v4H3zM4.5 8v8h11V8M8.5 11h3',
  download: 'M10 3v10M6 9.5l4 4 4-4M4 17h12',
  light:
    'M10 7a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM10 2v1.5M10 16.5V18M2 10h1.5M16.5 10H18M4.3 4.3l1.1 1.1M14.6 14.6l1.1 1.1M4.3 15.7l1.1-1.1M14.6 5.4l1.1-1.1',
  dark: 'M16.5 12A7 7 0 0 1 8 3.5a7 7 0 1 0 8.5 8.5z',
  leave: 'M8 3.5H4v13h4M8.5 10H17M13.5 6.5 17 10l-3.5 3.5',
  offline:
    'M3 3l14 14M2.5 8a11 11 0 0 1 3-2M9 4.6A11 11 0 0 1 17.5 8M5.5 11.5a7 7 0 0 1 3.5-2M13 10.4l1.5 1.1M10 15.5v.1',
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
