import { CommanderError } from 'commander';
import { codeOf, TraplineError } from '../model/errors.ts';
import { printable } from '../model/text.ts';
import { fromIpmitool } from './bmc-habits.ts';
import { buildProgram, commandIn } from './program.ts';

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const expected = error instanceof TraplineError;
  const text = expected ? error.message : `unexpected failure: ${(error as Error)?.stack ?? error}`;
  process.stderr.write(`trapline: ${text.split('\n').map(printable).join('\n')}\n`);
  return expected && (error.code === 'usage' || error.code === 'config') ? 2 : 1;
}

// `trapline log | head` closes the pipe early.
process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : report(error)));
// A full disk or a closed terminal under the log must not stop the gateway.
process.stderr.on('error', () => {});

const args = fromIpmitool(process.argv.slice(2));
const name = commandIn(args);
buildProgram((each) => each === name)
  .then((program) => program.parseAsync(args, { from: 'user' }))
  .catch((error: unknown) => {
    process.exitCode = report(error);
  });
