import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import type { Account, Discovery, Probe, ProbeTarget } from '../../../drivers/kit/discovery.ts';
import { sleep, systemClock } from '../../model/clock.ts';
import { codeOf, messageOf } from '../../model/errors.ts';
import type { Target } from './targets.ts';

export interface Found extends Discovery {
  type: string;
  target: Target;
}

export interface ScanOptions extends Pick<ProbeTarget, 'timeout' | 'community' | 'ca' | 'written'> {
  /** By the type of source that each finds. */
  probes: ReadonlyMap<string, Probe>;
  account: Account | undefined;
  /** Addresses begun in a second. */
  rate: number;
  /** No further address is begun once it aborts. */
  signal: AbortSignal;
  onFound(found: Found): void;
  onTried(count: number): void;
  warn(text: string): void;
}

/** Each holds a socket for every protocol. */
const MOST_AT_ONCE = 64;

/** Lets the password be tried once at each target, and not again at an address where it has failed. */
class LoginGate {
  readonly #account: Account | undefined;
  /** Whether it has failed, once the latest try at each address is over. */
  readonly #failed = new Map<string, Promise<boolean>>();
  readonly #tried = new Set<Target>();

  constructor(account: Account | undefined) {
    this.#account = account;
  }

  async pass(
    address: string,
    target: Target,
    logIn: (account: Account) => Promise<void>,
  ): Promise<string> {
    const account = this.#account;
    if (!account) return 'No login was tried; give -U and -E to try one';
    if (this.#tried.has(target))
      return 'No login was tried, since the password has had its one try at this address';
    this.#tried.add(target);
    let note = 'No login was tried, since one has already failed at this address';
    const attempt = async (failedBefore = false): Promise<boolean> => {
      if (failedBefore) return true;
      try {
        await logIn(account);
        note = 'The login works';
        return false;
      } catch (error) {
        note = `The login failed: ${messageOf(error)}`;
        return true;
      }
    };
    const failed = Promise.resolve(this.#failed.get(address)).then(attempt);
    this.#failed.set(address, failed);
    await failed;
    return note;
  }
}

/** What answers at the targets, in their order. */
export async function scan(targets: readonly Target[], options: ScanOptions): Promise<Found[]> {
  const { timeout, community, ca, written, signal } = options;
  const gate = new LoginGate(options.account);
  const begun = new Set<string>();
  const results: Found[][] = [];
  let tried = 0;

  const tryTarget = async (target: Target): Promise<Found[]> => {
    const { host, port } = target;
    const addresses = isIP(host)
      ? [{ address: host, family: 0 }]
      : await lookup(host, { all: true });
    const address = (addresses.find(({ family }) => family === 4) ?? addresses[0])?.address ?? host;
    // A name and its address are one device.
    if (begun.has(`${address} ${port}`)) return [];
    begun.add(`${address} ${port}`);
    const tryLogin: ProbeTarget['tryLogin'] = (logIn) => gate.pass(address, target, logIn);
    const probed = [...options.probes].map(async ([type, probe]): Promise<Found[]> => {
      try {
        const discovery = await probe({ host, port, timeout, community, ca, written, tryLogin });
        if (!discovery) return [];
        const found = { ...discovery, type, target };
        options.onFound(found);
        return [found];
      } catch (error) {
        options.warn(`${host}: the search for ${type} failed: ${messageOf(error)}`);
        return [];
      }
    });
    return (await Promise.all(probed)).flat();
  };

  const running = new Set<Promise<void>>();
  for (const [index, target] of targets.entries()) {
    if (index > 0) await sleep(systemClock, 1000 / options.rate, signal);
    if (running.size >= MOST_AT_ONCE) await Promise.race(running);
    if (signal.aborted) break;
    const task: Promise<void> = tryTarget(target)
      .then(
        (found) => {
          results[index] = found;
        },
        (error: unknown) =>
          options.warn(
            `${target.host}: its name cannot be looked up (${codeOf(error)}); check its spelling`,
          ),
      )
      .finally(() => {
        running.delete(task);
        options.onTried(++tried);
      });
    running.add(task);
  }
  await Promise.all(running);
  return results.flat();
}
