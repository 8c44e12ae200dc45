import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../../model/errors.ts';
import { access, post, Refusal } from '../api.ts';
import { lastHeard, link, refresh } from '../connection.ts';
import { dateTime, words } from '../format.ts';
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
  /** False with the read-only token. */
  allowed: boolean;
  disabled: boolean;
  /** Why the last attempt failed. */
  failure: VNode | null;
  /** Resolves to whether it was done. */
  run(path: string, body?: object): Promise<boolean>;
}

/** Posts an operator's action, and then reads the views again. */
export function useAction(): Action {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState('');
  const allowed = useStore(access) === 'full';
  const lost = useStore(link) === 'lost';
  const run = async (path: string, body?: object): Promise<boolean> => {
    if (busy) return false;
    setBusy(true);
    setError('');
    try {
      await post(path, body);
      return true;
    } catch (cause) {
      const doubt = cause instanceof Refusal ? '' : '; the action may not have been carried out';
      setError(messageOf(cause) + doubt);
      return false;
    } finally {
      setBusy(false);
      refresh();
    }
  };
  const failure = error ? (
    <p class="notice" role="alert">
      {words(error)}
    </p>
  ) : null;
  return { allowed, disabled: lost, failure, run };
}
