import { useLayoutEffect, useState } from 'preact/hooks';
import { messageOf } from '../model/errors.ts';
import { address, pathAt } from './address.ts';
import { type Answer, get, isRemote } from './api.ts';
import { acted, changes, link } from './connection.ts';

export interface Resource<T> extends Omit<Answer<T>, 'data'> {
  /** The latest answer. It stays while the next is awaited, and when that fails. */
  data?: T;
  /** Why the latest request failed. */
  error?: string;
}

interface Options {
  /** Milliseconds from one answer to the next request. */
  every?: number;
  /** Also read it again whenever an alarm changes. */
  live?: boolean;
  /** Read it again whenever this changes. */
  version?: string;
}

// Each such read crosses the site's link, which may be thin or metered.
const EVERY_REMOTE = 10_000;

/** Keeps the answer of a GET fresh, with one request under way at most. */
export function useResource<T>(
  route: string,
  { every: wanted = 3000, live = false, version }: Options = {},
): Resource<T> {
  const path = pathAt(address.value.site, route);
  const every = isRemote(path) ? Math.max(wanted, EVERY_REMOTE) : wanted;
  const [state, setState] = useState<Resource<T>>({});
  useLayoutEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let busy = false;
    let again = false;
    let ended = false;
    const load = async (): Promise<void> => {
      again = busy;
      if (busy) return;
      busy = true;
      clearTimeout(timer);
      const result = await get<T>(path).then(
        (answer): Resource<T> => ({ ...answer, error: undefined }),
        (error: unknown): Resource<T> => ({ error: messageOf(error) }),
      );
      busy = false;
      if (ended) return;
      setState((earlier) => ({ ...earlier, ...result }));
      if (!document.hidden) timer = setTimeout(load, again ? 0 : every);
    };
    void load();
    const stops = [
      live ? (isRemote(path) ? acted : changes).add(load) : undefined,
      link.changes.add(() => link.value === 'live' && !busy && void load()),
    ];
    return (): void => {
      ended = true;
      clearTimeout(timer);
      for (const stop of stops) stop?.();
    };
  }, [path, every, live, version]);
  return state;
}
