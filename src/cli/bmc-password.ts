import { TraplineError } from '../model/errors.ts';
import { printable } from '../model/text.ts';
import type { BmcFlags } from './bmc-options.ts';

const LONGEST = 1024;

/** Reads a line from the terminal without showing it. */
function askSecretly(question: string): Promise<string> {
  const { stdin, stderr } = process;
  return new Promise((resolve) => {
    let typed: string[] = [];
    const finish = (): void => {
      stdin.off('data', take).setRawMode(false).pause();
      stderr.write('\n');
    };
    const take = (keys: string): void => {
      for (const key of keys) {
        if (key === '\r' || key === '\n') {
          finish();
          resolve(typed.join(''));
          return;
        }
        if (key === '\x03' || key === '\x04') {
          finish();
          process.kill(process.pid, 'SIGINT');
          return;
        }
        if (key === '\x7f' || key === '\b') typed.pop();
        else if (key === '\x15') typed = [];
        else if (typed.length < LONGEST) typed.push(key);
      }
    };
    stdin.setRawMode(true).setEncoding('utf8').on('data', take).resume();
    stderr.write(printable(question));
  });
}

/** A BMC counts a login with no password towards locking the account, so none is tried by accident. */
export async function withPassword<Flags extends BmcFlags>(flags: Flags): Promise<Flags> {
  const given = (flags.password ?? flags.passwordFile ?? flags.passwordEnv) !== undefined;
  const needless = flags.authType?.toLowerCase() === 'none' || flags.cipherSuite === '0';
  if (given || needless || flags.host === undefined) return flags;
  const remedy = "give it with -E, -f FILE or -P, or -P '' if it is empty";
  if (!process.stdin.isTTY)
    throw new TraplineError('usage', `${flags.host} needs a password; ${remedy}`);
  const password = await askSecretly(
    `Password for ${flags.user ? `${flags.user} at ` : ''}${flags.host}: `,
  );
  if (password === '') throw new TraplineError('usage', `no password was typed; ${remedy}`);
  return { ...flags, password };
}
