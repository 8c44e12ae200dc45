import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { parseEndpoint } from '../../model/endpoint.ts';
import { TraplineError } from '../../model/errors.ts';
import { optionsOf } from '../options.ts';
import { print, printJson } from '../output.ts';
import { stopSignal } from '../service.ts';

const ACCOUNT = { user: 'monitor', password: 'secret' };
/** The offset of "failure detected" in a power supply's sensor. */
const FAILED = 1;

async function simulate(command: Command): Promise<void> {
  const options = optionsOf<{ listen: string; fault?: boolean }>(command);
  const address = parseEndpoint(options.listen, 623);
  if (!address) throw new TraplineError('usage', '--listen takes HOST:PORT, as in 127.0.0.1:6230');
  const stopped = stopSignal();
  const { SimulatedBmc } = await import('../../demo/bmc/index.ts');
  const bmc = await SimulatedBmc.start({ ...address, ...ACCOUNT });
  const say = options.json ? (): void => {} : print;
  let failed = false;
  const toggle = (): void => {
    failed = !failed;
    bmc.setState('PSU2 Status', FAILED, failed);
    say(failed ? 'Power supply 2 has failed.' : 'Power supply 2 is repaired.');
  };
  if (options.json) printJson({ host: address.host, port: bmc.port, ...ACCOUNT });
  say(`A simulated server answers IPMI at ${address.host}:${bmc.port}.`);
  say(`Its user is "${ACCOUNT.user}", with the password "${ACCOUNT.password}".`);
  if (options.fault) toggle();
  process.on('SIGUSR2', toggle);
  // A job in the background would be stopped for reading the terminal.
  const keys = options.fault || !process.stdin.isTTY ? undefined : createInterface(process.stdin);
  if (keys?.on('line', toggle)) say('Enter breaks a power supply, or repairs it. Ctrl-C ends.');
  await stopped;
  keys?.close();
  await bmc.close();
}

export function define(command: Command): void {
  command
    .option('--listen <host:port>', 'where its BMC answers', '127.0.0.1:6230')
    .option('--fault', 'start with a failed power supply, and read no keys')
    .addHelpText('after', '\nEnter, or SIGUSR2, breaks a power supply or repairs it.')
    .action(() => simulate(command));
}
