import { writeFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { sourcesSection } from '../../src/gateway/sources-config.ts';
import type { Driver } from '../../src/model/driver.ts';
import { recordingContext } from './driver-context.ts';
import { until } from './process.ts';
import { tempDir } from './scope.ts';

export type Recording = ReturnType<typeof recordingContext>;

export async function makeDriver(source: Record<string, unknown>, recording = recordingContext()) {
  const [settings] = sourcesSection.parse([{ name: 'source1', ...source }]);
  const { createDriver } = await import(`../../drivers/${settings!.type}/index.ts`);
  return (await createDriver(settings, recording.context)) as Driver;
}

/** Starts a source's driver. Give an earlier `recording` for a restart. */
export async function startDriver(source: Record<string, unknown>, recording = recordingContext()) {
  const driver = await makeDriver(source, recording);
  await driver.start();
  onTestFinished(() => driver.stop());
  const { seen } = recording;
  const active = () => [...seen.active.keys()].sort();
  return {
    driver,
    seen,
    recording,
    active,
    /** Waits until exactly these `resource|type|qualifier` are active. */
    becomes: (...keys: string[]) =>
      until(
        () => String(active()) === String(keys.sort()),
        () => `[${keys}] in place of [${active()}]; rejected ${JSON.stringify(seen.rejected)}`,
        20_000,
      ),
    link: (up: boolean) => until(() => seen.linkUp === up, `link ${up}`, 20_000),
    value: (id: string) => seen.readings.get(id)?.value,
    /** Raises, clears and events, as `kind type`. */
    history: () =>
      seen.observations.flatMap((each) => ('type' in each ? `${each.kind} ${each.type}` : [])),
    reason: () => seen.observations.findLast((each) => each.kind === 'link')?.reason,
  };
}

export function writeProfile(text: string, dir = tempDir(), name = 'profile.yaml') {
  writeFileSync(join(dir, name), text);
  return join(dir, name);
}

/** A terminal server's port. `answer` gets each command that ends in `end`. */
export async function lineServer(end: string, answer: (command: string) => string | undefined) {
  const sockets = new Set<Socket>();
  const commands: string[] = [];
  const server = createServer((socket) => {
    sockets.add(socket.setNoDelay(true));
    let held = '';
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
    socket.on('data', (chunk) => {
      const parts = (held + chunk).split(end);
      held = parts.pop()!;
      for (const command of parts.map((each) => each.trim())) {
        commands.push(command);
        socket.write(answer(command) ?? '');
      }
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const hangUp = () => sockets.forEach((socket) => void socket.destroy());
  onTestFinished(() => {
    hangUp();
    server.close();
  });
  return {
    path: `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`,
    commands,
    hangUp,
    say: (data: string | Buffer) => sockets.forEach((socket) => void socket.write(data)),
  };
}
