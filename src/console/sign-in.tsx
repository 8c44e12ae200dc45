import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { operator, token, tokenRefused } from './api.ts';
import { refresh } from './connection.ts';
import { Brand } from './parts/layout.tsx';
import { useStore } from './store.ts';

export function SignIn(): VNode {
  const field = useRef<HTMLInputElement>(null);
  const refused = useStore(tokenRefused);
  const name = useStore(operator);
  useEffect(() => field.current?.focus(), []);
  const submit = (event: Event): void => {
    event.preventDefault();
    // A character that no header can carry is in no token either.
    token.set((field.current?.value ?? '').trim().replace(/[^ -~]/g, '?'));
    refresh();
  };
  return (
    <main class="gate">
      <form class="card" onSubmit={submit}>
        <Brand title="Trapline" note={location.host} />
        <h1>Sign in</h1>
        <label class="field">
          Token
          <input
            ref={field}
            type="password"
            name="token"
            autocomplete="current-password"
            required
          />
          <small>
            The value of <code>http.token</code>, or of <code>http.readToken</code> to look only.
          </small>
        </label>
        <label class="field">
          Your name
          <input
            type="text"
            name="operator"
            autocomplete="username"
            maxLength={64}
            value={name}
            onInput={(event) => operator.set(event.currentTarget.value)}
          />
          <small>Recorded with what you acknowledge, comment on or shelve.</small>
        </label>
        {refused && (
          <p class="notice" role="alert">
            That token was not accepted.
          </p>
        )}
        <button type="submit" class="button primary">
          Sign in
        </button>
      </form>
    </main>
  );
}
