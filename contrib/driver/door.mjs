// A driver for a door switch whose state is a file, such as /sys/class/gpio/gpio17/value:
//   - { name: door, type: external, driver: ./door.mjs, file: /sys/class/gpio/gpio17/value }
import { readFile } from 'node:fs/promises';

/** @type {import('trapline/driver').DriverFactory<{ name: string, type: string, file?: string }>} */
export function createDriver({ name, file }, context) {
  if (!file) throw new Error(`add ${context.configPath}.file`);
  const key = { resource: name, type: 'door-open' };
  /** @type {import('trapline/driver').Timer | undefined} */
  let timer;
  let stopped = false;

  /** @returns {Promise<import('trapline/driver').Observation[]>} */
  async function look() {
    try {
      const open = (await readFile(file, 'utf8')).trim() === '1';
      context.contact();
      return [
        { kind: 'link', up: true },
        open
          ? { kind: 'raise', ...key, severity: 'minor', text: 'The door is open' }
          : { kind: 'clear', ...key },
      ];
    } catch (error) {
      return [{ kind: 'link', up: false, reason: `cannot read ${file} (${error.code})` }];
    }
  }

  /** @returns {Promise<void>} */
  async function poll() {
    // A repeat changes nothing and writes nothing. The report fails only once we are stopped.
    await context.report(await look()).catch(() => {});
    if (!stopped) timer = context.clock.after(500, poll);
  }

  return {
    start: () => void poll(),
    async stop() {
      stopped = true;
      timer?.cancel();
    },
  };
}
