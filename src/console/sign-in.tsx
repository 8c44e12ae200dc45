import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { SessionJson } from '../http/access/routes.ts';
import { messageOf } from '../model/errors.ts';
import { get, operator, post, token, tokenRefused } from './api.ts';
import { refresh } from './connection.ts';
import { sentence } from './format.ts';
import { Brand } from './parts/layout.tsx';
import { useStore } from './store.ts';

function TokenFields(): VNode {
  const name = useStore(operator);
  return (
    <>
      <label class="field">
        Token
        <input type="password" name="token" autocomplete="current-password" required />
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
    </>
  );
}

function PasswordFields(): VNode {
  return (
    <>
      <label class="field">
        Name
        <input type="text" name="user" autocomplete="username" autocapitalize="none" required />
      </label>
      <label class="field">
        Password
        <input type="password" name="password" autocomplete="current-password" required />
      </label>
    </>
  );
}

export function SignIn(): VNode {
  const form = useRef<HTMLFormElement>(null);
  const [passwords, setPasswords] = useState<boolean>();
  const [withToken, setWithToken] = useState(false);
  const [failure, setFailure] = useState('');
  const refused = useStore(tokenRefused);
  const byPassword = passwords && !withToken;
  useEffect(() => {
    get<{ passwords: boolean }>('/session').then(
      ({ data }) => setPasswords(data.passwords),
      () => setPasswords(false),
    );
  }, []);
  useEffect(() => form.current?.querySelector('input')?.focus(), [passwords, withToken]);
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(form.current as HTMLFormElement));
    setFailure('');
    try {
      // A character that no header can carry is in no token either.
      const typed = String(fields.token)
        .trim()
        .replace(/[^ -~]/g, '?');
      token.set(byPassword ? (await post<SessionJson>('/session', fields)).token : typed);
      refresh();
    } catch (error) {
      setFailure(`${sentence(messageOf(error))}.`);
    }
  };
  const lapsed = byPassword ? 'You have been signed out.' : 'That token was not accepted.';
  if (passwords === undefined) return <main class="gate" />;
  return (
    <main class="gate">
      <form ref={form} class="card" onSubmit={submit}>
        <Brand title="Trapline" note={location.host} />
        <h1>Sign in</h1>
        {byPassword ? <PasswordFields /> : <TokenFields />}
        {(failure || refused) && (
          <p class="notice" role="alert">
            {failure || lapsed}
          </p>
        )}
        <button type="submit" class="button primary">
          Sign in
        </button>
        {passwords && (
          <button type="button" class="link" onClick={() => setWithToken(!withToken)}>
            {withToken ? 'Use a name and password' : 'Use a token'}
          </button>
        )}
      </form>
    </main>
  );
}
