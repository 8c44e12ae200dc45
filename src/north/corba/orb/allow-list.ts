import { lookup } from 'node:dns/promises';
import { BlockList, isIP } from 'node:net';
import { codeOf } from '../../../model/errors.ts';
import { SystemException } from './exceptions.ts';

const family = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** The addresses of a host. A connection goes to the address that was checked, never to the name. */
export async function addressesOf(host: string): Promise<string[]> {
  if (isIP(host)) return [host];
  try {
    return (await lookup(host, { all: true })).map(({ address }) => address);
  } catch (error) {
    throw new SystemException('TRANSIENT', `cannot resolve ${host}: ${codeOf(error)}`);
  }
}

/** The addresses that may connect, and be connected to. */
export class AllowList {
  readonly #networks = new BlockList();

  /** Each network is `ADDRESS` or `ADDRESS/BITS`. */
  constructor(networks: readonly string[]) {
    for (const network of networks) {
      const [address = '', bits] = network.split('/');
      if (bits === undefined) this.#networks.addAddress(address, family(address));
      else this.#networks.addSubnet(address, Number(bits), family(address));
    }
  }

  /** An IPv4-mapped IPv6 address counts as the IPv4 address. */
  has(address: string): boolean {
    return isIP(address) !== 0 && this.#networks.check(address, family(address));
  }

  /** The allowed addresses of a host; there is at least one. */
  async resolve(host: string): Promise<string[]> {
    const allowed = (await addressesOf(host)).filter((address) => this.has(address));
    if (allowed.length > 0) return allowed;
    throw new SystemException('NO_PERMISSION', `${host} is not an allowed address`);
  }
}
