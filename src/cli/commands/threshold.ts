import type { Command } from 'commander';

// PLACEHOLDER
export function define(_command: Command): void {}
