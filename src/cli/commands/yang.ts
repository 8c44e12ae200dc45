import type { Command } from 'commander';
import { DEFINITIONS } from '../../gateway/drivers.ts';
import { loadIdentities, MODULE, yangModule } from '../../north/http/restconf/alarm-types.ts';
import { shippedAlarmTypes } from '../../sources/source-types.ts';
import { optionsOf } from '../options.ts';
import { printJson } from '../output.ts';

export function define(command: Command): void {
  command.action(async (): Promise<void> => {
    await loadIdentities(() => shippedAlarmTypes(DEFINITIONS));
    if (optionsOf(command).json) printJson({ ...MODULE, text: yangModule() });
    else process.stdout.write(yangModule());
  });
}
