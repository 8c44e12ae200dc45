import type { Outgoing } from '../../src/profiles/schema.ts';
import type { Scope } from '../../src/profiles/template.ts';

export const NEWLINES = { cr: '\r', lf: '\n', crlf: '\r\n' } as const;

/** The entries that have all their variables: a login is left out if no user is set. */
export function commandsOf(entries: readonly Outgoing[] | undefined, scope: Scope): string[] {
  return (entries ?? []).flatMap(({ text }) => text?.text(scope) ?? []);
}
