import type { Command } from 'commander';

/** A command's module. It adds options, subcommands and the action to the command it is given. */
export interface CommandModule {
  /** `wholeProgram` builds the command line with every command's details. */
  define(command: Command, wholeProgram: () => Promise<Command>): void;
}

type Entry = readonly [name: string, summary: string, load: () => Promise<CommandModule>];

/** Every command, under its heading in the help. Only the one that runs is loaded. */
export const CATALOGUE: Readonly<Record<string, readonly Entry[]>> = {
  'Set up and run:': [
    [
      'demo',
      'Run a simulated site, a lossy link, the gateway and a manager',
      () => import('./commands/demo.ts'),
    ],
    ['simulate', 'Run a simulated server to practise on', () => import('./commands/simulate.ts')],
    ['init', 'Write a commented configuration', () => import('./commands/init.ts')],
    ['check', 'Validate a configuration and its profiles', () => import('./commands/check.ts')],
    [
      'doctor',
      'Try each source and manager, and say what to fix',
      () => import('./commands/doctor.ts'),
    ],
    ['run', 'Run the gateway', () => import('./commands/run.ts')],
    [
      'manager',
      'Run the OSS side: store, confirm and forward traps',
      () => import('./commands/manager.ts'),
    ],
  ],
  'Ask the running gateway:': [
    ['status', 'Show sources, managers and storage', () => import('./commands/status.ts')],
    ['alarms', 'List, explain, acknowledge and purge alarms', () => import('./commands/alarms.ts')],
    ['log', 'Query and export the alarm log', () => import('./commands/log.ts')],
    ['pm', 'Show and control performance registers', () => import('./commands/pm.ts')],
    ['rules', 'List, add and remove rules', () => import('./commands/rules.ts')],
    [
      'severities',
      'List, add and change severity profiles',
      () => import('./commands/severities.ts'),
    ],
    [
      'shelves',
      'Hold alarms back, for good or for maintenance',
      () => import('./commands/shelves.ts'),
    ],
    [
      'sources',
      'Take a source out of service, or put it back',
      () => import('./commands/sources.ts'),
    ],
    [
      'forwarding',
      'Suspend and resume forwarding to a manager',
      () => import('./commands/forwarding.ts'),
    ],
    [
      'outputs',
      'Show and test outputs, and what they set aside',
      () => import('./commands/outputs.ts'),
    ],
    [
      'subscriptions',
      'List and detach CORBA subscriptions',
      () => import('./commands/subscriptions.ts'),
    ],
    [
      'test-alarm',
      'Raise and clear an alarm, and see who confirms it',
      () => import('./commands/test-alarm.ts'),
    ],
    ['users', 'Manage who may use the console and the API', () => import('./commands/users.ts')],
    ['reload', 'Apply the changed configuration', () => import('./commands/reload.ts')],
    ['backup', 'Copy the state while the gateway runs', () => import('./commands/backup.ts')],
  ],
  'Work with equipment:': [
    [
      'discover',
      'Find BMCs and SNMP devices, and print their entries',
      () => import('./commands/discover.ts'),
    ],
    [
      'sensors',
      "Read a BMC's sensors, or show the gateway's readings",
      () => import('./commands/sensors.ts'),
    ],
    ['sel', "Read a BMC's event log", () => import('./commands/sel.ts')],
    ['fru', "Read a BMC's inventory", () => import('./commands/fru.ts')],
    ['threshold', "Set a sensor's thresholds", () => import('./commands/threshold.ts')],
    [
      'identify',
      "Turn a server's identify light on or off",
      () => import('./commands/identify.ts'),
    ],
    ['capture', 'Save what a BMC answers, for a bug report', () => import('./commands/capture.ts')],
    [
      'profile',
      'List device profiles, and try one on a capture',
      () => import('./commands/profile.ts'),
    ],
  ],
  'Print definitions:': [
    ['mib', 'Print TRAPLINE-MIB', () => import('./commands/mib.ts')],
    [
      'export',
      'Print what snmptt, snmp_exporter, Zabbix or Prometheus needs',
      () => import('./commands/export.ts'),
    ],
    ['idl', 'Print the CORBA IDL', () => import('./commands/idl.ts')],
    ['yang', 'Print the YANG module of alarm types', () => import('./commands/yang.ts')],
    ['schema', 'Print a JSON Schema for editors', () => import('./commands/schema.ts')],
    ['completion', 'Print a shell completion script', () => import('./commands/completion.ts')],
  ],
};
