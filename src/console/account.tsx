import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SessionJson } from '../http/access/routes.ts';
import { post, role, token, user } from './api.ts';
import { words } from './format.ts';
import { Drawer } from './parts/drawer.tsx';
import { Icon } from './parts/icon.tsx';
import { Facts } from './parts/layout.tsx';
import { useAction } from './parts/notices.tsx';
import { Store, useStore } from './store.ts';

const panelIsOpen = new Store(false);

async function signOut(): Promise<void> {
  const ending = post('/session/end');
  panelIsOpen.set(false);
  token.set('');
  // Without an answer the session ends by itself, once it has been idle.
  await ending.catch(() => {});
}

function PasswordForm(): VNode {
  const action = useAction();
  const [said, setSaid] = useState('');
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    const { again, ...body } = Object.fromEntries(new FormData(form));
    setSaid(again === body.password ? '' : 'The two new passwords differ.');
    const session =
      again === body.password && (await action.run<SessionJson>('/session/password', body));
    if (!session) return;
    token.set(session.token);
    form.reset();
    setSaid('Your password is changed, and your other sessions have ended.');
  };
  const fields = [
    ['current', 'Present password', 'current-password'],
    ['password', 'New password', 'new-password'],
    ['again', 'New password, once more', 'new-password'],
  ] as const;
  return (
    <form class="well" onSubmit={submit}>
      {fields.map(([name, label, autocomplete]) => (
        <label key={name} class="field">
          {label}
          <input type="password" name={name} autocomplete={autocomplete} required />
        </label>
      ))}
      <div class="toolbar">
        <button type="submit" class="button" disabled={action.disabled}>
          Change password
        </button>
      </div>
      {said && <p role="status">{said}</p>}
      {action.failure}
    </form>
  );
}

/** Drawn outside the rail, whose colours it must not take. */
export function AccountPanel(): VNode | null {
  if (!useStore(panelIsOpen)) return null;
  return (
    <Drawer title={user.value} onClose={() => panelIsOpen.set(false)}>
      <section>
        <Facts facts={[['Role', words(role.value)]]} />
        <div class="toolbar">
          <button type="button" class="button" onClick={signOut}>
            <Icon name="leave" />
            Sign out
          </button>
        </div>
      </section>
      <PasswordForm />
    </Drawer>
  );
}

export function Account(): VNode | null {
  const name = useStore(user);
  if (!name && !token.value) return null;
  const label = name ? `Signed in as ${name}` : 'Sign out';
  return (
    <button
      type="button"
      class="plain"
      title={label}
      aria-label={label}
      onClick={name ? () => panelIsOpen.set(true) : signOut}
    >
      <Icon name={name ? 'user' : 'leave'} />
    </button>
  );
}
