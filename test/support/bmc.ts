// What these make is removed when the present test ends.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { onTestFinished } from 'vitest';
import { type LinkOptions, openLink } from '../../drivers/ipmi/link/index.ts';
import type { SerialMode } from '../../drivers/ipmi/link/serial-codecs.ts';
import { type BmcOptions, SimulatedBmc } from '../../src/demo/bmc/index.ts';
import type { SerialOptions } from '../../src/demo/bmc/serial-server.ts';
import { until } from './process.ts';
import { start, tempDir } from './scope.ts';

export async function startBmc(options?: BmcOptions) {
  const bmc = await SimulatedBmc.start(options);
  onTestFinished(() => bmc.close());
  return bmc;
}

export async function linkTo(peer: { options: LinkOptions }, options?: LinkOptions) {
  const link = await openLink({ ...peer.options, ...options });
  onTestFinished(() => link.close());
  return link;
}

/** Puts the BMC behind a pseudo-terminal, made by socat. */
export async function serialPortOf(
  bmc: SimulatedBmc,
  mode: SerialMode,
  options?: SerialOptions,
  path = join(tempDir(), 'tty'),
) {
  const socat = start('socat', [`PTY,link=${path},raw,echo=0`, 'STDIO']);
  const readable = socat.process.stdout!.setEncoding('latin1');
  const line = new Duplex({
    read() {},
    write: (chunk, _, done) => void socat.process.stdin!.write(chunk, () => done()),
  });
  readable.on('data', (text: string) => line.push(Buffer.from(text, 'latin1')));
  bmc.serveSerial(line, mode, options);
  await until(() => existsSync(path));
  return { path, unplug: () => socat.stop('SIGTERM') };
}
