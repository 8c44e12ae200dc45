import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { SEVERITIES, type Severity } from '../../model/severity.ts';
import { address, amend, hrefWith } from '../address.ts';
import { count, words } from '../format.ts';
import { Glyph, type Tone } from './badge.tsx';
import { Icon } from './icon.tsx';

export const PAGE_SIZE = 50;

/** Sets `q` in the address. The key "/" leads here. */
export function Search({ label }: { label: string }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);
  const { q = '' } = address.value.query;
  useEffect(() => {
    if (input.current && timer.current === undefined) input.current.value = q;
  }, [q]);
  useEffect(() => () => clearTimeout(timer.current), []);
  const typed = (): void => {
    clearTimeout(timer.current);
    timer.current = setTimeout(() => {
      timer.current = undefined;
      amend({ q: input.current?.value, page: undefined });
    }, 150);
  };
  return (
    <label class="search">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        placeholder={label}
        aria-label={label}
        maxLength={200}
        onInput={typed}
      />
      <kbd>/</kbd>
    </label>
  );
}

/** Whether each word of the search is in one of the texts. */
export function found(search: string | undefined, ...texts: string[]): boolean {
  const all = texts.join('\n').toLowerCase();
  return (search ?? '')
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}

/** One choice of several, kept in the address under `name`. The empty value is the default. */
export function Segments(props: {
  name: string;
  label: string;
  options: [value: string, label: string, count?: number][];
}): VNode {
  const chosen = address.value.query[props.name] ?? '';
  return (
    <fieldset class="segments" aria-label={props.label}>
      {props.options.map(([value, label, n]) => (
        <button
          key={value}
          type="button"
          aria-pressed={value === chosen}
          onClick={() => amend({ [props.name]: value, page: undefined })}
        >
          {label}
          {n ? <span class="count">{count(n)}</span> : null}
        </button>
      ))}
    </fieldset>
  );
}

/** A drop-down list whose choice is kept in the address under `name`. */
export function Choice(props: {
  name: string;
  label: string;
  options: readonly (readonly [value: string, label: string])[];
}): VNode {
  return (
    <select
      aria-label={props.label}
      value={address.value.query[props.name] ?? ''}
      onChange={(event) => amend({ [props.name]: event.currentTarget.value, page: undefined })}
    >
      {props.options.map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

export const ORDERS = [
  ['', 'Worst first'],
  ['newest', 'Newest first'],
] as const;

/** A filter that a link has set, with the way to remove it. */
export function Chip({ name, label }: { name: string; label?: string }): VNode | null {
  const value = address.value.query[name];
  if (!value) return null;
  return (
    <a
      class="button chip"
      href={hrefWith({ [name]: undefined, page: undefined })}
      aria-label={`Showing ${label ?? value} alone; show all`}
    >
      <span>{label ?? value}</span>
      <Icon name="close" />
    </a>
  );
}

export function SeverityTiles({ counts }: { counts: Record<Severity, number> }): VNode {
  const tiles = SEVERITIES.map((tone) => ({
    value: tone,
    label: words(tone),
    tone,
    count: counts[tone],
  }));
  return <Tiles name="severity" tiles={tiles} />;
}

export function chosenTiles(name: string): string[] {
  return address.value.query[name]?.split(',').filter(Boolean) ?? [];
}

/** Counts that double as filters, kept in the address under `name`. */
export function Tiles(props: {
  name: string;
  tiles: { value: string; label: string; tone: Tone; count: number }[];
}): VNode {
  const chosen = chosenTiles(props.name);
  const toggle = (value: string): void => {
    const next = chosen.includes(value)
      ? chosen.filter((each) => each !== value)
      : [...chosen, value];
    amend({ [props.name]: next.join(','), page: undefined });
  };
  return (
    <fieldset class="tiles" aria-label={`Filter by ${props.name}`}>
      {props.tiles.map((tile) => (
        <button
          key={tile.value}
          type="button"
          class={`tile ${tile.count > 0 ? tile.tone : 'zero'}`}
          aria-pressed={chosen.includes(tile.value)}
          onClick={() => toggle(tile.value)}
        >
          <span>
            <Glyph tone={tile.tone} />
            {tile.label}
          </span>
          <strong>{count(tile.count)}</strong>
        </button>
      ))}
    </fieldset>
  );
}

/** The page in the address, from 0, but never past the end. */
export function pageOf(total = Number.POSITIVE_INFINITY): number {
  const asked = Math.floor(Number(address.value.query.page)) || 0;
  return Math.max(0, Math.min(asked, 1e6, Math.ceil(total / PAGE_SIZE) - 1));
}

export function rowsOfPage<T>(rows: readonly T[]): T[] {
  const first = pageOf(rows.length) * PAGE_SIZE;
  return rows.slice(first, first + PAGE_SIZE);
}

export function Pager({ total }: { total: number }): VNode | null {
  const page = pageOf(total);
  // The last page may have emptied.
  useEffect(() => {
    if (pageOf() !== page) amend({ page });
  }, [total]);
  if (total <= PAGE_SIZE) return null;
  const last = Math.min(total, (page + 1) * PAGE_SIZE);
  const turn = (by: number): void => {
    amend({ page: page + by });
    scrollTo(0, 0);
  };
  return (
    <nav class="pager" aria-label="Pages">
      <span>
        {count(page * PAGE_SIZE + 1)}–{count(last)} of {count(total)}
      </span>
      <button
        type="button"
        class="button"
        aria-label="Previous page"
        disabled={page === 0}
        onClick={() => turn(-1)}
      >
        <Icon name="left" />
      </button>
      <button
        type="button"
        class="button"
        aria-label="Next page"
        disabled={last === total}
        onClick={() => turn(1)}
      >
        <Icon name="right" />
      </button>
    </nav>
  );
}

/** For a list whose `page` in the address is the number that the shown rows lie before. */
export function OlderPager({
  next,
  label = 'Older',
}: {
  next: number | undefined;
  label?: string;
}): VNode | null {
  const { page } = address.value.query;
  if (next === undefined && !page) return null;
  const turn = (before: number | undefined): void => {
    amend({ page: before });
    scrollTo(0, 0);
  };
  return (
    <nav class="pager" aria-label="Pages">
      <button type="button" class="button" disabled={!page} onClick={() => turn(undefined)}>
        Newest
      </button>
      <button type="button" class="button" disabled={next === undefined} onClick={() => turn(next)}>
        {label}
        <Icon name="right" />
      </button>
    </nav>
  );
}
