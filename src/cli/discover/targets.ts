import { isIPv4, isIPv6 } from 'node:net';
import { parseEndpoint } from '../../model/endpoint.ts';
import { TraplineError } from '../../model/errors.ts';

export interface Target {
  host: string;
  port: number | undefined;
}

export const MOST_ADDRESSES = 4096;
const FORMS =
  'give a host, HOST:PORT, a range such as 192.0.2.10-20, or a network such as 192.0.2.0/24';
/** From here up, addresses are multicast, reserved or broadcast. */
const FIRST_GROUP = 224 * 2 ** 24;

const numberOf = (address: string): number =>
  address.split('.').reduce((sum, part) => sum * 256 + Number(part), 0);
const addressOf = (number: number): string =>
  [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');

/** The first and last address of an IPv4 address, range or network. */
function spanOf(text: string): [number, number] | undefined {
  const [, start = '', mark, rest = ''] = /^([\d.]+)(?:([-/])([\d.]+))?$/.exec(text) ?? [];
  if (!isIPv4(start)) return undefined;
  const first = numberOf(start);
  if (!mark) return [first, first];
  if (mark === '-') {
    const end = rest.includes('.') ? rest : start.replace(/\d+$/, rest);
    return isIPv4(end) && numberOf(end) >= first ? [first, numberOf(end)] : undefined;
  }
  if (!/^\d\d?$/.test(rest) || Number(rest) > 32) return undefined;
  const size = 2 ** (32 - Number(rest));
  const base = first - (first % size);
  // The ends are the network's own address and its broadcast, except in a /31 (RFC 3021).
  return size <= 2 ? [base, base + size - 1] : [base + 1, base + size - 2];
}

function targetsOf(typed: string): Target[] {
  const refuse = (why: string): never => {
    throw new TraplineError('usage', `"${typed.slice(0, 100)}" ${why}`);
  };
  if (isIPv6(typed))
    return /^(ff[\da-f]{2}:|::$)/i.test(typed)
      ? refuse("is not one device's address")
      : [{ host: typed.toLowerCase(), port: undefined }];
  const [, place = '', digits] = /^(.*?)(?::(\d{1,5}))?$/s.exec(typed) ?? [];
  const port = digits === undefined ? undefined : Number(digits);
  if (port === 0 || (port ?? 0) > 65535) refuse('has no valid port; give one from 1 to 65535');
  const inBrackets = /^\[(.*)\]$/.exec(place)?.[1];
  if (inBrackets && isIPv6(inBrackets))
    return targetsOf(inBrackets).map(({ host }) => ({ host, port }));
  const span = spanOf(place);
  if (!span) {
    // A resolver would take 10.1 or 0x7f.1 for an address.
    const name = /^[\d./-]*$|^(0x[\da-f]+|\d+)(\.(0x[\da-f]+|\d+))*$|[:[]/i.test(place)
      ? undefined
      : parseEndpoint(place, 1)?.host;
    return name ? [{ host: name.toLowerCase(), port }] : refuse(`is not understood; ${FORMS}`);
  }
  const [first, last] = span;
  const count = last - first + 1;
  if (count > MOST_ADDRESSES)
    refuse(`has ${count} addresses, and the limit is ${MOST_ADDRESSES}; give a smaller network`);
  if (first < 2 ** 24 || last >= FIRST_GROUP)
    refuse("is not a device's address; leave out multicast, broadcast and 0.x.x.x");
  return Array.from({ length: count }, (_, index) => ({ host: addressOf(first + index), port }));
}

/** Each address once, in the order given. Nothing is sent before all are understood. */
export function parseTargets(typed: readonly string[]): Target[] {
  const targets = new Map<string, Target>();
  for (const each of typed
    .flatMap((word) => word.split(','))
    .map((word) => word.trim())
    .filter(Boolean)) {
    for (const target of targetsOf(each)) targets.set(`${target.host} ${target.port}`, target);
    if (targets.size > MOST_ADDRESSES) {
      throw new TraplineError(
        'usage',
        `the targets have more than ${MOST_ADDRESSES} addresses; search them in parts`,
      );
    }
  }
  if (targets.size === 0) throw new TraplineError('usage', `there is no target; ${FORMS}`);
  return [...targets.values()];
}
