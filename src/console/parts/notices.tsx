import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../../model/errors.ts';
import { address, hrefAt, pathAt } from '../address.ts';
import { access, post, Refusal } from '../api.ts';
import { lastHeard, link, refresh } from '../connection.ts';
import { dateTime, sentence } from '../format.ts';
import { useStore } from '../store.ts';
import { Icon } from './icon.tsx';

export function LinkNotice(): VNode | null {
  if (useStore(link) !== 'lost') return null;
  return (
    <p class="banner" role="alert">
      <Icon name="offline" />
      <span>
        <strong>Connection lost.</strong> What you see is from{' '}
        <time>{dateTime(lastHeard.value)}</time> and may no longer be true. Trying again…
      </span>
    </p>
  );
}

export interface Action {
  /** False for a viewer. */
  allowed: boolean;
  disabled: boolean;
  /** Why the last attempt failed, or that it is still pending. */
  failure: VNode | null;
  /** Resolves to the answer, or to undefined if it failed. */
  run<T = object>(path: string, body?: object): Promise<T | undefined>;
}

/** Posts an operator's action, and then reads the views again. */
export function useAction(): Action {
  // A site that is slow to answer must not hold up a click on another row.
  const [busy, setBusy] = useState<readonly string[]>([]);
  const [error, setError] = useState('');
  const [pending, setPending] = useState(false);
  const allowed = useStore(access) === 'full';
  const lost = useStore(link) === 'lost';
  const run = async <T,>(path: string, body?: object): Promise<T | undefined> => {
    if (busy.includes(path)) return undefined;
    setBusy((paths) => [...paths, path]);
    setError('');
    try {
      const answer = await post<T>(pathAt(address.value.site, path), body);
      setPending((answer as { action?: { state: string } }).action?.state === 'pending');
      return answer;
    } catch (cause) {
      const doubt = cause instanceof Refusal ? '' : '; the action may not have been carried out';
      setError(messageOf(cause) + doubt);
      return undefined;
    } finally {
      setBusy((paths) => paths.filter((each) => each !== path));
      refresh();
    }
  };
  let failure: VNode | null = null;
  if (busy.length > 0 && !error) failure = <p class="loading brief">Waiting for the answer…</p>;
  else if (error) {
    failure = (
      <p class="notice" role="alert">
        {sentence(error)}
      </p>
    );
  } else if (pending) {
    failure = (
      <p class="notice mild" role="status">
        The site did not answer, so the action was stored.{' '}
        <a href={hrefAt(undefined, 'actions')}>Follow it under Actions.</a>
      </p>
    );
  }
  return { allowed, disabled: lost, failure, run };
}
