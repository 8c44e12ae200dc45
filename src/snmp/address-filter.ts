import { BlockList } from 'node:net';

const MOST_REMEMBERED = 1024;

const familyOf = (address: string): 'ipv4' | 'ipv6' => (address.includes(':') ? 'ipv6' : 'ipv4');

/** Tests senders against a list of addresses and networks. */
export class AddressFilter {
  readonly #networks = new BlockList();
  // A check builds a native object, which costs more than the rest of a request.
  readonly #verdicts = new Map<string, boolean>();

  constructor(networks: readonly string[]) {
    for (const network of networks) {
      const [address = '', bits] = network.split('/');
      if (bits === undefined) this.#networks.addAddress(address, familyOf(address));
      else this.#networks.addSubnet(address, Number(bits), familyOf(address));
    }
  }

  allows(address: string): boolean {
    let verdict = this.#verdicts.get(address);
    if (verdict === undefined) {
      verdict = this.#networks.check(address.replace(/%.*/, ''), familyOf(address));
      if (this.#verdicts.size === MOST_REMEMBERED) this.#verdicts.clear();
      this.#verdicts.set(address, verdict);
    }
    return verdict;
  }
}
