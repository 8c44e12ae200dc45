import { randomBytes } from 'node:crypto';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { exampleSources } from '../../gateway/drivers.ts';
import { codeOf, TraplineError } from '../../model/errors.ts';
import { managerTemplate } from '../manager-init.ts';
import { optionsOf } from '../options.ts';
import { print, printJson } from '../output.ts';

const SERVICE_FOLDER = '/etc/trapline';
const SET_GROUP = 0o2000;

function defaultState(ofManager: boolean | undefined, forService: boolean): string {
  if (forService) return ofManager ? '/var/lib/trapline-manager' : '/var/lib/trapline';
  return ofManager ? './manager-state' : './state';
}

const secret = (): string => randomBytes(12).toString('hex');

function template(site: string, state: string): string {
  return `# Trapline. Only "site" and "state" are needed; an absent section opens no port.
# After a change run "trapline check", then "trapline reload".
# Any secret may be text, \${VARIABLE} or { file: PATH }. Durations take ms, s, m, h or d.

site: ${JSON.stringify(site)}   # the name that managers know this gateway by
state: ${JSON.stringify(state)}   # the journal's folder; relative paths start at this file

sources:
${exampleSources()}

managers:
  # - name: noc   # "trapline manager" at the OSS, with the same two communities
  #   address: 192.0.2.1:162
  #   delivery: acknowledged
  #   community: "${secret()}"
  #   ackCommunity: "${secret()}"
  # - name: nms   # any receiver of SNMP informs
  #   address: 192.0.2.2:162
  #   delivery: inform
  #   community: "${secret()}"

rules:
  # - { match: { type: los }, transient: { activeFor: 30s } }   # ignore short fades

# snmp:   # the agent, for polling alarms and sensors
#   listen: 0.0.0.0:161
#   community: "${secret()}"

# agentx:   # serve the same objects through snmpd, if that owns port 161
#   connect: /var/agentx/master

# http:   # the console, the API and Prometheus metrics
#   listen: 127.0.0.1:8161
#   token: "${secret()}"

# corba:   # the 3GPP Alarm and Notification IRPs
#   listen: 127.0.0.1:2809
`;
}

export function define(command: Command): void {
  command
    .argument('[file]', 'where to write it, in place of --config; the default is trapline.yaml')
    .option('--site <name>', "the site's name", hostname())
    .option('--manager', "write a manager's configuration, by default to manager.yaml")
    .option('--force', 'replace the file if it exists')
    .action((given: string | undefined) => {
      const options = optionsOf<{ site: string; force?: boolean; manager?: boolean }>(command);
      const file =
        given ??
        options.config ??
        (process.env.TRAPLINE_CONFIG || (options.manager ? 'manager.yaml' : 'trapline.yaml'));
      try {
        mkdirSync(dirname(file), { recursive: true });
        const forService = dirname(resolve(file)) === SERVICE_FOLDER;
        const state = options.state ?? defaultState(options.manager, forService);
        const text = options.manager ? managerTemplate(state) : template(options.site, state);
        // The package's folder hands down its group, which is the service's.
        const mode = statSync(dirname(file)).mode & SET_GROUP && forService ? 0o640 : 0o600;
        writeFileSync(file, text, { mode, flag: options.force ? 'w' : 'wx' });
      } catch (error) {
        throw codeOf(error) === 'EEXIST'
          ? new TraplineError(
              'conflict',
              `${file} exists already; edit it, or replace it with --force`,
            )
          : new TraplineError(
              'unavailable',
              `cannot write ${file} (${codeOf(error)}); choose another place`,
            );
      }
      if (options.json) printJson({ file });
      else if (options.manager)
        print(`Wrote ${file}. Start the manager with "trapline manager --config ${file}".`);
      else
        print(
          `Wrote ${file}. Add your equipment and managers to it, then run "trapline doctor" and "trapline run".`,
        );
    });
}
