import type { Command } from 'commander';
import { findConfigFile, optionsOf } from '../options.ts';
import { printJson } from '../output.ts';

export function define(command: Command): void {
  command
    .option('--v1', 'in SMIv1 with TRAP-TYPE, for managers that read nothing newer')
    .addHelpText('after', '\nWith a configuration, it follows snmp.root and the device profiles.')
    .action(async (): Promise<void> => {
      const options = optionsOf<{ v1?: boolean }>(command);
      const file = findConfigFile(options);
      const { loadConfig } = await import('../../gateway/config.ts');
      const { mibText } = await import('../../north/snmp/mib-text.ts');
      const { driverAlarmTypes } = await import('../../gateway/drivers.ts');
      const smi = options.v1 ? 1 : 2;
      const text = await mibText(
        file === undefined ? undefined : loadConfig(file),
        smi,
        await driverAlarmTypes(),
      );
      if (options.json) printJson({ module: 'TRAPLINE-MIB', smi, text });
      else process.stdout.write(text);
    });
}
