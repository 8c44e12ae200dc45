import type { Command } from 'commander';
import { Client } from '../client.ts';
import { type AnyStatus, printGatewayStatus } from '../gateway-status.ts';
import { optionsOf } from '../options.ts';
import { printJson } from '../output.ts';

export function define(command: Command): void {
  command.action(async () => {
    const options = optionsOf(command);
    const status = await (await Client.for(options)).get<AnyStatus>('/status');
    if (options.json) printJson(status);
    else printGatewayStatus(status);
  });
}
