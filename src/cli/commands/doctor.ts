import type { Command } from 'commander';
import { UserDocument } from '../../config/document.ts';
import { isOfManager, loadConfig } from '../../gateway/config.ts';
import { type Diagnosis, diagnose } from '../../gateway/doctor.ts';
import type { GatewayStatus } from '../../http/status.ts';
import { Client } from '../client.ts';
import { configFile, optionsOf } from '../options.ts';
import { printJson, printTable, progress } from '../output.ts';

function statusOf<Status>(state: string): Promise<Status | undefined> {
  return new Client(state, 5000).get<Status>('/status').catch(() => undefined);
}

async function diagnoseFile(file: string): Promise<Diagnosis[]> {
  if (isOfManager(UserDocument.read(file))) {
    const config = (await import('../../manager/config.ts')).loadManagerConfig(file);
    const { diagnoseManager } = await import('../../gateway/manager-doctor.ts');
    return diagnoseManager(config, await statusOf(config.state));
  }
  const config = loadConfig(file);
  progress('Trying each source and manager');
  return diagnose(config, await statusOf<GatewayStatus>(config.state));
}

export function define(command: Command): void {
  command
    .addHelpText(
      'after',
      '\nIt changes nothing, and may run beside the gateway. The status is 1 if anything failed.',
    )
    .action(async () => {
      const options = optionsOf(command);
      const findings = await diagnoseFile(configFile(options));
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
