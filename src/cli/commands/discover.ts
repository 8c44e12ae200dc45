import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Probe, ProbeTarget } from '../../../drivers/kit/discovery.ts';
import { systemClock } from '../../model/clock.ts';
import { formatEndpoint } from '../../model/endpoint.ts';
import { TraplineError } from '../../model/errors.ts';
import { printable } from '../../model/text.ts';
import { type BmcFlags, targetFromFlags } from '../bmc-options.ts';
import { entriesOf, yamlLines } from '../discover/entries.ts';
import { scan } from '../discover/scan.ts';
import { MOST_ADDRESSES, parseTargets } from '../discover/targets.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';
import { print, printJson, progress } from '../output.ts';

interface Flags extends BmcFlags, GlobalOptions {
  community?: string;
  rate: string;
}

const USUAL_TIMEOUT = 2000;
const FASTEST = 200;
/** Between lines of progress, where they cannot replace each other. */
const PROGRESS_EVERY = 5000;

const variable = (name: string): string => `\${${name}}`;

function say(text: string): void {
  progress('');
  process.stderr.write(`${printable(text)}\n`);
}

async function loadProbes(): Promise<Map<string, Probe>> {
  const { DEFINITIONS } = await import('../../gateway/drivers.ts');
  const probes = new Map<string, Probe>();
  for (const { type, discover } of DEFINITIONS) if (discover) probes.set(type, await discover());
  return probes;
}

/** With -E the entries use the variable that is already set. */
function writtenFor({ user, passwordEnv }: Flags): ProbeTarget['written'] {
  const given = ['IPMITOOL_PASSWORD', 'IPMI_PASSWORD'].find(
    (name) => passwordEnv && name in process.env,
  );
  return {
    user: user ?? variable('BMC_USER'),
    password: variable(given ?? 'BMC_PASSWORD'),
    community: variable('SNMP_COMMUNITY'),
  };
}

async function discover(typed: string[], flags: Flags): Promise<void> {
  const targets = parseTargets(typed);
  const { user, password, timeout = USUAL_TIMEOUT } = targetFromFlags({ ...flags, host: 'any' });
  const rate = Number(flags.rate);
  if (!(rate >= 0.1 && rate <= FASTEST))
    throw new TraplineError('usage', `--rate takes a number from 0.1 to ${FASTEST}`);
  if (password !== undefined && user === undefined)
    throw new TraplineError('usage', 'a password needs its account; add -U USER');
  const ca = flags.ca && resolve(flags.ca);
  if (ca) (await import('../../http/client/connect.ts')).readAuthorities(ca);
  const stop = new AbortController();
  const interrupt = (): void => {
    say('Finishing the addresses that have been begun; Ctrl-C again ends at once.');
    stop.abort();
  };
  process.once('SIGINT', interrupt);
  let [tried, saidAt] = [0, systemClock.monotonic()];
  const ofAll = (): string =>
    `${tried} of ${targets.length} ${targets.length === 1 ? 'address' : 'addresses'}`;
  const found = await scan(targets, {
    probes: await loadProbes(),
    account: user === undefined || password === undefined ? undefined : { user, password },
    community: flags.community ?? (process.env.SNMP_COMMUNITY || 'public'),
    written: writtenFor(flags),
    timeout,
    ca,
    rate,
    signal: stop.signal,
    warn: (text) => say(`trapline: ${text}`),
    onFound({ target: { host, port }, type, description }): void {
      say(
        `Found ${type} at ${port ? formatEndpoint({ host, port }) : host}: ${description.slice(0, 120)}`,
      );
    },
    onTried(count): void {
      tried = count;
      progress(`Tried ${ofAll()}`);
      if (process.stderr.isTTY || systemClock.monotonic() - saidAt < PROGRESS_EVERY) return;
      saidAt = systemClock.monotonic();
      say(`Tried ${ofAll()}`);
    },
  });
  process.off('SIGINT', interrupt);
  progress('');
  const entries = entriesOf(found);
  if (flags.json) printJson(entries);
  else for (const line of yamlLines(found)) print(line);
  // JSON has no comments to carry the notes.
  for (const [index, { notes = [] }] of flags.json ? found.entries() : []) {
    for (const note of notes) say(`${entries[index]?.name}: ${note}`);
  }
  const variables = new Set(JSON.stringify(entries).match(/(?<=\$\{)\w+/g));
  const next =
    found.length > 0
      ? `Add the entries to your configuration, and set ${[...variables].join(' and ')}.`
      : 'An SNMP device stays silent to a wrong community; check --community, the addresses and any firewall.';
  say(`Tried ${ofAll()} and found ${found.length === 0 ? 'nothing' : found.length}. ${next}`);
}

export function define(command: Command): void {
  command
    .argument(
      '<target...>',
      `a host, HOST:PORT, a range (192.0.2.10-20) or a network (192.0.2.0/24); ${MOST_ADDRESSES} addresses at most`,
    )
    .option('-U, --user <name>', 'the account on the BMCs')
    .option('-P, --password <password>', 'its password; other users can see it, so prefer -E or -f')
    .option('-E, --password-env', 'read the password from IPMITOOL_PASSWORD or IPMI_PASSWORD')
    .option('-f, --password-file <file>', "read the password from a file's first line")
    .option('--community <community>', 'the SNMP community (else SNMP_COMMUNITY, or public)')
    .option('--ca <file>', "the authority that signed the BMCs' certificates")
    .option('-N, --timeout <seconds>', 'the wait for an answer (2)')
    .option('--rate <count>', 'addresses begun each second', '20')
    .action((typed: string[]) => discover(typed, optionsOf<Flags>(command)));
}
