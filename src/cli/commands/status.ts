import type { Command } from 'commander';
import type { ManagerStatus } from '../../manager/api.ts';
import { Client } from '../client.ts';
import { type FullStatus, printGatewayStatus } from '../gateway-status.ts';
import { printManagerStatus } from '../manager-status.ts';
import { optionsOf } from '../options.ts';
import { printJson } from '../output.ts';

export function define(command: Command): void {
  command.action(async () => {
    const options = optionsOf(command);
    const status = await (await Client.for(options)).get<FullStatus | ManagerStatus>('/status');
    if (options.json) printJson(status);
    else if (status.role === 'manager') printManagerStatus(status);
    else printGatewayStatus(status);
  });
}
