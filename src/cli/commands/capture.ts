import { readFileSync, statSync, writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import type { Resources } from '../../demo/redfish/resources.ts';
import { type Endpoint, formatEndpoint, parseEndpoint } from '../../model/endpoint.ts';
import { codeOf, TraplineError } from '../../model/errors.ts';
import { printable } from '../../model/text.ts';
import {
  addBmcOptions,
  type BmcFlags,
  linkOptionsFromFlags,
  targetFromFlags,
} from '../bmc-options.ts';
import { withServer } from '../bmc-session.ts';
import { type GlobalOptions, optionsOf } from '../options.ts';
import { print, safeJson } from '../output.ts';

interface Options extends BmcFlags, GlobalOptions {
  output?: string;
  replay?: string;
  listen: string;
}

const LARGEST_FILE = 64 << 20;

async function save(file: string | undefined, options: Options): Promise<void> {
  const { text, contents, counts, notes } = await withServer(options, (server) => server.capture());
  try {
    if (file === undefined) process.stdout.write(text);
    else writeFileSync(file, text);
  } catch (error) {
    throw new TraplineError(
      'unavailable',
      `cannot write ${file} (${codeOf(error)}); choose another place`,
    );
  }
  if (options.json && file !== undefined) print(safeJson({ file, ...counts, notes }));
  const summary = `Captured ${contents}${file === undefined ? '' : ` in ${file}`}`;
  const lines = [...notes, `${summary}; serial numbers, asset tags and GUIDs are masked.`];
  process.stderr.write(`${lines.map(printable).join('\n')}\n`);
}

function readCaptureFile(file: string): Buffer {
  try {
    if (statSync(file).size <= LARGEST_FILE) return readFileSync(file);
  } catch (error) {
    throw new TraplineError('usage', `cannot read ${file} (${codeOf(error)}); check --replay`);
  }
  throw new TraplineError(
    'usage',
    `${file} is larger than 64 MiB, which no capture is; check --replay`,
  );
}

async function serveRedfish(
  resources: Resources,
  listen: Endpoint,
  options: Options,
): Promise<void> {
  const { replayRedfish } = await import('../../demo/redfish/replay.ts');
  const { stopSignal } = await import('../service.ts');
  const given = targetFromFlags({ ...options, host: listen.host });
  const bmc = await replayRedfish(resources, listen, given);
  const stopped = stopSignal();
  const {
    url,
    certificate: { fingerprint },
    options: { user, password },
  } = bmc;
  const account = `user "${user}"${given.password === undefined ? ` with the password "${password}"` : ''}`;
  print(
    options.json
      ? safeJson({ url, user, fingerprint })
      : `Replaying ${options.replay} on ${url} for ${account}, with the fingerprint ${fingerprint}; Ctrl-C ends it.`,
  );
  await stopped;
  await bmc.close();
}

async function replay(file: string, options: Options): Promise<void> {
  const listen = parseEndpoint(options.listen);
  if (!listen) throw new TraplineError('usage', '--listen takes HOST:PORT, as in 127.0.0.1:6230');
  const { decodeText } = await import('../../config/decode.ts');
  const text = decodeText(readCaptureFile(file));
  const resources = (await import('../../demo/redfish/replay.ts')).redfishCaptureIn(text, file);
  if (resources) return serveRedfish(resources, listen, options);
  const { user, password, kg } = linkOptionsFromFlags(options);
  const { parseCapture } = await import('../../../drivers/ipmi/capture/format.ts');
  const { replayCapture } = await import('../../demo/bmc/replay.ts');
  const { stopSignal } = await import('../service.ts');
  const bmc = await replayCapture(parseCapture(text, file), {
    ...listen,
    user,
    password,
    kg,
  });
  const stopped = stopSignal();
  const { host, port } = bmc.options;
  const account = `user "${bmc.account.user}"${password === undefined ? ` with the password "${bmc.account.password}"` : ''}`;
  print(
    options.json
      ? safeJson({ host, port, user: bmc.account.user })
      : `Replaying ${file} on ${formatEndpoint({ host, port })} for ${account}; Ctrl-C ends it.`,
  );
  await stopped;
  await bmc.close();
}

export function define(command: Command): void {
  addBmcOptions(command)
    .argument('[file]', 'where to save the capture (else standard output)')
    .option('-o, --output <file>', 'the same as the argument')
    .option('--replay <file>', 'serve a capture as a simulated BMC, to the account in -U and -P')
    .option('--listen <host:port>', 'where --replay listens', '127.0.0.1:6230')
    .action((file: string | undefined) => {
      const options = optionsOf<Options>(command);
      return options.replay === undefined
        ? save(file ?? options.output, options)
        : replay(options.replay, options);
    });
}
