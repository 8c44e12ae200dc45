import type { Command } from 'commander';
import { loadConfig } from '../../gateway/config.ts';
import { diagnose } from '../../gateway/doctor.ts';
import type { GatewayStatus } from '../../http/status.ts';
import { Client } from '../client.ts';
import { configFile, optionsOf } from '../options.ts';
import { printJson, printTable, progress } from '../output.ts';

export function define(command: Command): void {
  command
    .addHelpText(
      'after',
      '\nIt changes nothing, and may run beside the gateway. The status is 1 if anything failed.',
    )
    .action(async () => {
      const options = optionsOf(command);
      const config = loadConfig(configFile(options));
      progress('Trying each source and manager');
      const running = await new Client(config.state, 5000)
        .get<GatewayStatus>('/status')
        .catch(() => undefined);
      const findings = await diagnose(config, running);
      progress('');
      if (findings.some(({ level }) => level === 'failed')) process.exitCode = 1;
      if (options.json) printJson(findings);
      else {
        printTable(findings, [
          { title: 'SUBJECT', value: ({ subject }) => subject },
          { title: 'RESULT', value: ({ level }) => level, style: true },
          { title: 'DETAIL', value: ({ text }) => text },
        ]);
      }
      // A driver that ran out of time may still hold a socket.
      setTimeout(() => process.exit(), 1000).unref();
    });
}
