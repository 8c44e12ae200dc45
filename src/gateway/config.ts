import * as z from 'zod';
import { alarmSections, checkAlarmConfig } from '../alarms/config.ts';
import { takingVariables, UserDocument } from '../config/document.ts';
import { choice, name, path } from '../config/values.ts';
import { httpSection } from '../http/config.ts';
import { journalSection } from '../journal/config.ts';
import { TraplineError } from '../model/errors.ts';
import { corbaSection } from '../north/corba/config.ts';
import { checkSnmpConfig, snmpSections } from '../north/snmp/config.ts';
import { gatewayOutputs } from '../outputs/config.ts';
import { pmSection } from '../pm/config.ts';
import { sourcesSection } from './sources-config.ts';

const sections = z.strictObject({
  site: name().describe('The name that managers know this gateway by'),
  state: path().describe('The folder for the journal'),
  logLevel: choice(['debug', 'info', 'warn', 'error']).prefault('info'),
  journal: journalSection.prefault({}),
  sources: sourcesSection.prefault([]),
  ...snmpSections,
  outputs: gatewayOutputs.prefault([]),
  corba: corbaSection.optional(),
  http: httpSection.optional(),
  pm: pmSection.prefault({}),
  ...alarmSections,
});
export type GatewayConfig = z.output<typeof sections>;

export const gatewaySchema = sections.superRefine(
  (config, context) => {
    for (const { path, message } of [...checkSnmpConfig(config), ...checkAlarmConfig(config)]) {
      context.addIssue({ code: 'custom', path: [...path], message });
    }
    for (const [at, output] of config.outputs.entries()) {
      if (!config.managers.some((manager) => manager.name === output.name)) continue;
      const message = "is a manager's name too; give each its own";
      context.addIssue({ code: 'custom', path: ['outputs', at, 'name'], message });
    }
  },
  { when: ({ issues }) => issues.length === 0 },
);
takingVariables(gatewaySchema);

/** Keys that only a manager's configuration has. */
const OF_MANAGER = ['listen', 'community', 'ackCommunity', 'users'];

export function isOfManager(document: UserDocument): boolean {
  const keys = Object.keys(document.data ?? {});
  return !keys.includes('site') && OF_MANAGER.some((key) => keys.includes(key));
}

/** Reads and validates a configuration file. */
export function loadConfig(file: string): GatewayConfig {
  const document = UserDocument.read(file);
  if (isOfManager(document)) {
    throw new TraplineError(
      'config',
      `${file} is a manager's configuration, for "trapline manager"; this command takes a site's`,
    );
  }
  return document.parse(gatewaySchema);
}

/** Validates a configuration given as YAML or as data. Relative paths start at `file`. */
export function parseConfig(input: string | object, file = 'trapline.yaml'): GatewayConfig {
  const text = typeof input === 'string' ? input : JSON.stringify(input, null, 1);
  return new UserDocument(text, file).parse(gatewaySchema);
}
