import { createReadStream, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { checkExamples, describeResult, prepareTrial } from '../../../drivers/kit/trial.ts';
import { decodeText } from '../../config/decode.ts';
import { allProtocols } from '../../gateway/drivers.ts';
import { codeOf, TraplineError } from '../../model/errors.ts';
import { shippedProfiles } from '../../profiles/alarm-types.ts';
import { loadProfile, type Profile } from '../../profiles/profile.ts';
import { resolveReference } from '../../profiles/reference.ts';
import { optionsOf } from '../options.ts';
import { print, printJson, printTable, styleOf } from '../output.ts';

const LARGEST_CAPTURE = 32 * 2 ** 20;

const load = async (typed: string): Promise<Profile> =>
  loadProfile(resolveReference(typed, resolve), await allProtocols());

async function readCapture(file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > LARGEST_CAPTURE) break;
    }
  } catch (error) {
    throw new TraplineError(
      'usage',
      `${file}: cannot read the capture (${codeOf(error)}); check the path`,
    );
  }
  if (length > LARGEST_CAPTURE) {
    throw new TraplineError('usage', `${file}: larger than the limit of 32 MiB; try a part of it`);
  }
  const bytes = Buffer.concat(chunks);
  // A byte-order mark shows that an editor saved it; otherwise the bytes are the equipment's.
  const marked = /^(efbbbf|fffe|feff)/.test(bytes.toString('hex', 0, 3));
  return marked ? Buffer.from(decodeText(bytes)) : bytes;
}

function list(command: Command): void {
  const profiles = shippedProfiles();
  if (optionsOf(command).json) printJson(profiles);
  else {
    printTable(profiles, [
      { title: 'NAME', value: ({ name }) => name },
      { title: 'PROTOCOL', value: ({ protocol }) => protocol },
      { title: 'DESCRIPTION', value: ({ description }) => description },
    ]);
  }
}

async function tryCapture(typed: string, capture: string, command: Command): Promise<void> {
  const trial = await prepareTrial(await load(typed), await allProtocols());
  const lines = trial(await readCapture(capture));
  if (optionsOf(command).json) {
    printJson([...lines]);
    return;
  }
  let read = 0;
  let rejected = 0;
  for (const { line, input, results } of lines) {
    print(`${String(line).padStart(4)}  ${input.slice(0, 200)}`, 'dim');
    for (const result of results) {
      const style = result.kind === 'rejected' ? 'yellow' : styleOf(String(result.severity));
      print(`      -> ${describeResult(result)}`, style);
    }
    read++;
    if (results.some(({ kind }) => kind === 'rejected')) rejected++;
  }
  print(`${read} line(s), ${rejected} not understood`);
}

export function define(command: Command): void {
  command
    .command('list', { isDefault: true })
    .description('List the shipped device profiles')
    .action((_: unknown, own: Command) => list(own));
  command
    .command('show')
    .description("Print a profile's file, as a start for your own")
    .argument('<profile>', 'a shipped name or a path')
    .action(async (typed: string, _: unknown, own: Command) => {
      const { document } = await load(typed);
      if (optionsOf(own).json) printJson(document.data);
      else
        for (const line of decodeText(readFileSync(document.file)).trimEnd().split('\n'))
          print(line);
    });
  command
    .command('check')
    .description('Validate a profile and run its examples')
    .argument('<profile>', 'a shipped name or a path')
    .action(async (typed: string, _: unknown, own: Command) => {
      const examples = await checkExamples(await load(typed), await allProtocols());
      if (optionsOf(own).json) printJson({ profile: typed, examples });
      else print(`${typed} is valid; ${examples} example(s) passed`);
    });
  command
    .command('new')
    .description('Print a first profile for an SNMP device, from the output of snmpwalk')
    .argument('<walk>', 'a file, or - for standard input')
    .option('--mibs <dir>', "the vendor's MIB files, which give names, units and states")
    .action(async (walk: string, { mibs }: { mibs?: string }) => {
      const { printDraft } = await import('./profile-new.ts');
      await printDraft(walk, await readCapture(walk), mibs);
    });
  command
    .command('try')
    .description('Show what each line of a capture becomes')
    .argument('<profile>', 'a shipped name or a path')
    .argument('<capture>', 'a file, or - for standard input')
    .action((typed: string, capture: string, _: unknown, own: Command) =>
      tryCapture(typed, capture, own),
    );
}
