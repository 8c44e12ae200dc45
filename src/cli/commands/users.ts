import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import { ROLES } from '../../http/access/roles.ts';
import type { UserJson } from '../../http/access/routes.ts';
import { TraplineError } from '../../model/errors.ts';
import { act, clientOf, show } from '../api-command.ts';
import { optionsOf } from '../options.ts';

const pathOf = (name: string, rest: string): string => `/users/${encodeURIComponent(name)}/${rest}`;

/** Asks twice on a terminal, and otherwise reads the first line of standard input. */
async function readPassword(command: Command, name: string): Promise<string> {
  // Nobody should type a password twice only to learn that nothing is running.
  await (await clientOf(command)).get('/users');
  if (!process.stdin.isTTY) {
    const [line = ''] = (await text(process.stdin)).replace(/^\ufeff/, '').split(/\r?\n/);
    if (line !== '') return line;
    const message = 'no password came on standard input; pipe one in, or run this on a terminal';
    throw new TraplineError('usage', message);
  }
  const unseen = new Writable({ write: (_chunk, _encoding, done): void => done() });
  const terminal = createInterface({ input: process.stdin, output: unseen, terminal: true });
  terminal.on('SIGINT', () => process.exit(130));
  const typed: string[] = [];
  for (const prompt of [`Password for ${name}: `, 'Once more: ']) {
    process.stderr.write(prompt);
    typed.push(await terminal.question(''));
    process.stderr.write('\n');
  }
  terminal.close();
  if (typed[0] === typed[1]) return typed[0] as string;
  throw new TraplineError('usage', 'the two passwords differ; nothing was changed');
}

function describeTokens({ tokens }: UserJson): string | undefined {
  const each = tokens.map(({ name, expiresAt }) =>
    expiresAt ? `${name} (until ${expiresAt.slice(0, 10)})` : name,
  );
  return each.join(', ') || undefined;
}

function list(command: Command): Promise<void> {
  return show<UserJson>(command, '/users', {}, 'No users. Add one with "trapline users add".', [
    { title: 'NAME', value: (user) => user.name },
    { title: 'ROLE', value: (user) => user.role },
    { title: 'PASSWORD', value: (user) => (user.hasPassword ? 'set' : undefined) },
    { title: 'TOKENS', value: describeTokens },
  ]);
}

async function add(name: string, _: unknown, command: Command): Promise<void> {
  const options = optionsOf<{ role: string; password: boolean }>(command);
  const password = options.password ? await readPassword(command, name) : undefined;
  const body = { name, role: options.role, password };
  await act<UserJson>(command, '/users', body, (user) => `Added ${user.name} as ${user.role}.`);
}

async function setPassword(name: string, _: unknown, command: Command): Promise<void> {
  const body = { password: await readPassword(command, name) };
  const done = `${name} has a new password, and has to sign in again.`;
  await act(command, pathOf(name, 'password'), body, () => done);
}

function makeToken(user: string, _: unknown, command: Command): Promise<void> {
  const { name, expires } = optionsOf<{ name?: string; expires?: string }>(command);
  return act<{ token: string }>(
    command,
    pathOf(user, 'tokens'),
    { name, expires },
    ({ token }) => token,
  );
}

export function define(command: Command): void {
  command
    .addHelpText(
      'after',
      '\nA viewer reads. An operator also acts on alarms. An administrator may do everything.\nA password is asked for on a terminal, and otherwise read from standard input.',
    )
    .action(() => list(command));
  command
    .command('list')
    .description('List the users and the names of their tokens')
    .action((_, self: Command) => list(self));
  command
    .command('add <name>')
    .description('Add a user')
    .addOption(new Option('--role <role>', 'what the user may do').choices(ROLES).default('viewer'))
    .option('--no-password', 'for a script, which has tokens alone')
    .action(add);
  command.command('password <name>').description("Set a user's password").action(setPassword);
  command
    .command('role <name> <role>')
    .description(`Change a user's role: ${ROLES.join(', ')}`)
    .action((name: string, role: string, _, self: Command) =>
      act<UserJson>(
        self,
        pathOf(name, 'role'),
        { role },
        (user) => `${user.name} is now ${user.role}.`,
      ),
    );
  command
    .command('remove <name>')
    .description('Remove a user, with all tokens and sessions')
    .action((name: string, _, self: Command) =>
      act(self, pathOf(name, 'remove'), {}, () => `Removed ${name}.`),
    );
  command
    .command('token <name>')
    .description("Print a new token with the user's name and role; it is shown this once")
    .option('--name <name>', 'what it is for')
    .option('--expires <duration>', 'how long it lasts, such as 90d')
    .action(makeToken);
  command
    .command('revoke <name> <token-name>')
    .description("Revoke one of a user's tokens")
    .action((name: string, token: string, _, self: Command) =>
      act(
        self,
        pathOf(name, `tokens/${encodeURIComponent(token)}/revoke`),
        {},
        () => `Revoked ${token}.`,
      ),
    );
}
