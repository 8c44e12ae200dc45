import { type Link, LinkError, type LinkOptions } from './types.ts';

export * from './types.ts';

/** Loads the chosen interface. Nothing is opened or sent before `connect` or the first request. */
export async function openLink(_options: LinkOptions): Promise<Link> {
  throw new LinkError('ipmi.device', 'PLACEHOLDER');
}
