import type { Command } from 'commander';
import type { ManagerStatus } from '../../manager/api.ts';
import { ask } from '../api-command.ts';
import { type FullStatus, printGatewayStatus } from '../gateway-status.ts';
import { printManagerStatus } from '../manager-status.ts';

export function define(command: Command): void {
  command.action(() =>
    ask<FullStatus | ManagerStatus>(command, '/status', {}, (status) =>
      status.role === 'manager' ? printManagerStatus(status) : printGatewayStatus(status),
    ),
  );
}
